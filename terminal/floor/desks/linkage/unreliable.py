"""Declaring an away market unreliable, Rule 6.94(e). The official records each step as it is taken."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.unreliable import Declaration, Declarations
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.day.business_day import DayClosed
from terminal.model.fields import with_marks
from terminal.model.linkage.unreliable import (
    STEPS_DONE,
    Step,
    UnreliableRequest,
    UnreliableRequested,
    UnreliableStep,
    UnreliableStepped,
)


def _scope(state: FloorState, command: UnreliableRequest) -> tuple[str, str]:
    """The class, and its LMM. An official may log what the LMM asked by word of mouth."""
    rules, official = state.rules, state.members[command.by].role == "official"
    if command.disconnected:
        if not official:
            raise rules.refusal("unreliable.disconnected", "An official logs the Control Room's direction", "by")
        return "", ""
    root = checks.book(state, command.series).terms.root if command.series else command.root
    lmm = checks.option_class(state, root).lmm
    if not official and command.by != lmm:
        raise rules.refusal("unreliable.request", f"The request is for the LMM in {root} to make", "by")
    return root, lmm or command.by


@handles(UnreliableRequest, "maker", "official", code="unreliable.request", live=True)
def request(floor: Floor, command: UnreliableRequest) -> None:
    state, rules = floor.state, floor.rules
    (root, lmm), exchange = _scope(state, command), checks.text(state, command.exchange, "exchange")
    if state.closed:
        raise rules.refusal("day.close", "Trading has closed for the day")
    books = state.classes[root].books if root else state.books.values()
    if not any(exchange in book.away for book in books):
        raise rules.refusal("floor.state", f"{exchange[:40]} is not quoting {root or 'anything'}", "exchange")
    asked = UnreliableRequested(
        id=state.next_id("U", UnreliableRequested),
        by=command.by,
        lmm=lmm,
        exchange=exchange,
        reason=checks.text(state, command.reason),
        root=root,
        series=command.series if root else None,
        disconnected=command.disconnected,
    )
    if other := under_way(state, exchange, asked.scope):
        raise rules.refusal("floor.state", f"{other.request.id} already covers {exchange} in {asked.scope}", "exchange")
    floor.emit(asked)
    if command.disconnected:
        floor.emit(UnreliableStepped(id=asked.id, step="declare", by=command.by))
    elif command.by == lmm:
        floor.alert(
            rules.why("unreliable.request", with_marks(asked).audit_text()), root=root, series=asked.series or ""
        )


def under_way(state: FloorState, exchange: str, scope: str) -> Declaration | None:
    for each in state[Declarations].by_id.values():
        if (
            (each.request.exchange, each.request.scope) == (exchange, scope)
            and each.next
            and "restore" not in each.steps
        ):
            return each
    return None


def possible_steps(declaration: Declaration) -> list[Step]:
    """The next step first. A market that is sound again does not wait to be told that it was out."""
    steps: list[Step] = [declaration.next] if declaration.next else []
    if steps and "declare" not in declaration.steps:
        steps.append("deny")
    elif declaration.excluding and "restore" not in steps:
        steps.append("restore")
    return steps


@handles(UnreliableStep, "official", live=True)
def step(floor: Floor, command: UnreliableStep) -> None:
    state, rules = floor.state, floor.rules
    declaration = state[Declarations].by_id.get(command.id)
    if declaration is None or declaration.next is None:
        raise rules.refusal("floor.state", f"No declaration {command.id[:64]} is under way", "id")
    if command.step not in possible_steps(declaration):
        text = f"The next step for {command.id} is: {STEPS_DONE[declaration.next]}"
        raise rules.refusal(f"unreliable.{declaration.next}", text, "step")
    note = checks.text(state, command.note, "note", required=False)
    if command.step == "sign" and declaration.request.disconnected:
        note = command.by
    elif command.step == "sign" and not note:
        raise rules.refusal("unreliable.sign", "Name the officer or member of Floor Surveillance who signed", "note")
    elif command.step in ("restore", "deny") and not note:
        raise rules.refusal("unreliable.sign", "Give the reason: it goes on the record", "note")
    floor.emit(UnreliableStepped(id=command.id, step=command.step, by=command.by, note=note))


def end_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    for each in list(floor.state[Declarations].excluding):
        if each.request.disconnected:
            floor.emit(UnreliableStepped(id=each.request.id, step="restore", by="", note="The trading day ended"))
