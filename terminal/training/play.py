"""Plays a drill on a floor: sets each scene, watches the trainee, and marks the step when it is decided."""

from collections.abc import Iterable, Sequence
from copy import deepcopy

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.day.lessons import MOST_FAULTS
from terminal.floor.engine import Floor
from terminal.floor.wiring import floor_on
from terminal.model.base import Accepted, Command, Event, Rejected, command_kinds, name_of
from terminal.model.clock import SECOND, Time, moment
from terminal.model.day.lessons import Standing
from terminal.model.market import Quoted
from terminal.model.oversight.alerts import Alerted
from terminal.training.drill import Cue, Deal, DrillStep
from terminal.training.grading import (
    Decision,
    Fault,
    Fills,
    breaches,
    empty_reason,
    price_verdict,
    whole_seconds,
    wrong_terms,
)

# These look, ask or take note, so they are no answer where the right move is none.
_HARMLESS = ("acknowledge", "note", "call_market", "represent", "spread_request", "indication", "confirm_terms")


class Turn(Struct, frozen=True, kw_only=True):
    """The step in hand."""

    began: Time
    best: Fills  # by good play, from this very position
    unavoidable: tuple[str, ...]
    worked: dict[str, int]  # the orders in hand that good play fills, and what it leaves of each
    events: tuple[Event, ...] = ()  # since the scene was set
    did: tuple[str, ...] = ()


class Position(Struct, frozen=True, kw_only=True):
    """All that changes as a drill is played. It is frozen, so the window's thread may read it."""

    decisions: tuple[Decision, ...] = ()
    turn: Turn | None = None
    ids: dict[str, str] = {}  # the trainee's own ids, by those that the file gave its moves


def standing(deal: Deal, position: Position) -> Standing:
    made, steps = position.decisions, len(deal.steps)
    passed = all(each.right for each in made)
    return Standing(
        done=len(made),
        steps=steps,
        score=sum(each.score for each in made) // steps,
        seconds=sum(each.seconds for each in made),
        result="playing" if len(made) < steps else "passed" if passed else "failed",
        faults=tuple(str(fault.why) for each in made for fault in each.faults)[:MOST_FAULTS],
    )


def _told(events: Iterable[Event]) -> Iterable[str]:
    for event in events:
        if isinstance(event, Quoted):
            yield f"{event.who} quoted {event.series} {event.quote} on the screen"
        elif event.audited and not isinstance(event, Alerted | Rejected):
            yield event.audit_text()


class Play:
    def __init__(self, deal: Deal, *, exam: bool) -> None:
        self.deal, self.exam, self._me = deal, exam, deal.seat.name
        self.position = Position()
        self.blocked: tuple[Cue, Rejected] | None = None  # why a step could not be played

    @property
    def step(self) -> DrillStep | None:
        done = len(self.position.decisions)
        return self.deal.steps[done] if done < len(self.deal.steps) else None

    def own(self, command: Command) -> Command:
        ids = self.position.ids
        return replace(command, **{key: ids[id] for key in ("id", "order") if (id := getattr(command, key, "")) in ids})

    def follow(self, floor: Floor, events: Sequence[Event], *, done: bool = False) -> list[Event]:
        """Take in what has just happened, and return what the next scene made. `done` is the trainee's own word."""
        if (step := self.step) and (turn := self.position.turn):
            self._watch(floor, step, turn, events, done)
        made: list[Event] = []
        while (step := self.step) and self.position.turn is None:
            made += self._begin(floor, step)
        return made

    def _run(self, floor: Floor, cues: Iterable[Cue]) -> list[Event]:
        events: list[Event] = []
        for cue in cues:
            at = max(floor.now, moment(floor.state.date, cue.at)) if cue.at else floor.now
            events += (made := floor.handle(self.own(cue.command), at))
            if refusal := next((each for each in made if isinstance(each, Rejected)), None):
                self.blocked = self.blocked or (cue, refusal)
        return events

    def _begin(self, floor: Floor, step: DrillStep) -> list[Event]:
        """Good play is tried on a copy first. An earlier mistake may have left nothing to decide."""
        state = floor.state
        copy = floor_on(deepcopy(state, {id(each): each for each in (state.rules, state.opened)}))
        scene, good = self._run(copy, step.scene), self._run(copy, step.move)
        if any(isinstance(each, Rejected) for each in (*scene, *good)):
            better = floor.rules.why(step.rule, step.why.rstrip("."))
            self._mark(Decision(ask=step.ask, did=(), faults=(), better=better, allowed=step.seconds, reached=False))
            return []
        events = self._run(floor, step.scene)
        unavoidable = tuple(each.code for each in good if isinstance(each, Alerted))
        after = copy.state.orders
        worked = {
            id: after[id].leaves
            for id, order in state.orders.live.items()
            if order.broker == self._me and id in after.by_id and after[id].traded > order.traded
        }
        turn = Turn(began=floor.now, best=Fills.of(self._me, good), unavoidable=unavoidable, worked=worked)
        self.position = replace(self.position, turn=turn)
        return events

    def _mark(self, decision: Decision) -> None:
        self.position = replace(self.position, decisions=(*self.position.decisions, decision), turn=None)

    def _commands(self, events: Iterable[Event]) -> list[Command]:
        mine = (each for each in events if isinstance(each, Accepted) and each.by == self._me)
        return [msgspec.json.decode(each.command, type=command_kinds()[each.do]) for each in mine]

    def _watch(self, floor: Floor, step: DrillStep, turn: Turn, events: Sequence[Event], done: bool) -> None:
        fresh, ids = self._commands(events), dict(self.position.ids)
        for command in fresh:
            written = [getattr(cue.command, "id", "") for cue in step.move if type(cue.command) is type(command)]
            unused = [id for id in written if id and id not in ids and id not in floor.state.used_ids]
            if unused and (own := getattr(command, "id", "")) not in written:
                ids[unused[0]] = own
        turn = replace(turn, events=(*turn.events, *events), did=(*turn.did, *_told(events if fresh else ())))
        self.position = replace(self.position, turn=turn, ids=ids)
        got = Fills.of(self._me, turn.events)
        # Without terms, an order may be filled in several parts and by any legal route.
        answered = self._answer(step, turn) is not None and bool(step.terms or not turn.best.total)
        late = self.exam and floor.now > turn.began + step.seconds * SECOND
        if done or late or answered or got.total >= max(turn.best.total, 1):
            self._mark(self._judge(floor, step, turn, got))

    def _answer(self, step: DrillStep, turn: Turn) -> Command | None:
        """The trainee's last command of the kind that the step asks for, or of any kind where it asks for none."""
        for command in reversed(self._commands(turn.events)):
            if type(command) is type(step.move[-1].command) if step.move else name_of(type(command)) not in _HARMLESS:
                return command
        return None

    def _miss(self, floor: Floor, step: DrillStep, turn: Turn, got: Fills) -> str:
        answer = self._answer(step, turn)
        if not step.move:
            return "The right move was to leave it" if answer else ""
        if answer and (wrong := wrong_terms(answer, self.own(step.move[-1].command), step.terms)):
            return wrong
        if answer and (wrong := empty_reason(answer, step.mentions)):
            return wrong
        if answer is None and (step.terms or not turn.best.total):
            return "You did not make the move that this called for"
        if got.contracts != turn.best.contracts:
            return f"The customer's fill should have been to {turn.best}, and was {'to ' * bool(got.total)}{got}"
        for id, left in turn.worked.items():
            if (order := floor.state.orders.live.get(id)) and order.leaves > left:
                return f"You traded a new order, so {order.leaves:,} of {id} are still open and could be filled again"
        return ""

    def _judge(self, floor: Floor, step: DrillStep, turn: Turn, got: Fills) -> Decision:
        faults, price = breaches(self._me, turn.events, turn.unavoidable), ""
        if miss := self._miss(floor, step, turn, got):
            faults.append(Fault("move", floor.rules.why(step.rule, miss)))
        if got.total and got.contracts == turn.best.contracts:
            price, fault = price_verdict(floor.rules, got, turn.best)
            faults += [fault] if fault else []
        return Decision(
            ask=step.ask,
            did=turn.did,
            faults=tuple(dict.fromkeys(faults)),
            better=floor.rules.why(step.rule, step.why.rstrip(".")),
            price=price,
            seconds=whole_seconds(floor.now - turn.began),
            allowed=step.seconds,
        )
