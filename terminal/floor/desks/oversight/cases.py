"""Taking a case, noting on it, closing it and reopening it."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.oversight.cases import Case, Cases
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.oversight.alerts import AlertAcknowledged
from terminal.model.oversight.cases import (
    AssignCase,
    CaseAssigned,
    CaseClosed,
    CaseNoted,
    CaseOutcome,
    CaseReopened,
    CloseCases,
    NoteCase,
    ReopenCase,
)


def known_case(state: FloorState, id: str, field: str = "case") -> Case:
    if id not in state[Cases].by_id:
        raise state.rules.refusal("floor.state", f"There is no case {id[:64]}", field)
    return state[Cases].by_id[id]


def _open_case(state: FloorState, id: str, field: str = "case") -> Case:
    case = known_case(state, id, field)
    if case.closed:
        raise state.rules.refusal("floor.state", f"{case.closed.by} has already closed {id}", field)
    return case


def close(floor: Floor, case: Case, by: str, outcome: CaseOutcome, reason: str) -> None:
    floor.emit(CaseClosed(case=case.id, alert=case.first.id, by=by, outcome=outcome, reason=reason))
    for alert in case.alerts:
        if not alert.acknowledged:
            floor.emit(AlertAcknowledged(alert=alert.raised.id, by=by))


@handles(AssignCase, "official", live=True)
def assign(floor: Floor, command: AssignCase) -> None:
    case = _open_case(floor.state, command.case)
    owner = command.by if command.who is None else command.who
    if owner:
        checks.member(floor.state, owner, "who", "official")
    if owner == case.owner:
        raise floor.rules.refusal("floor.state", f"{case.id} is with {owner or 'nobody'} already", "who")
    floor.emit(CaseAssigned(case=case.id, alert=case.first.id, by=command.by, owner=owner))


@handles(NoteCase, "official", live=True)
def add_note(floor: Floor, command: NoteCase) -> None:
    case = known_case(floor.state, command.case)
    note = checks.text(floor.state, command.note, "note")
    floor.emit(CaseNoted(case=case.id, alert=case.first.id, by=command.by, note=note))


@handles(CloseCases, "official", live=True)
def close_cases(floor: Floor, command: CloseCases) -> None:
    if not command.cases:
        raise floor.rules.refusal("floor.input", "Name a case to close", "cases")
    cases = [_open_case(floor.state, id, "cases") for id in dict.fromkeys(command.cases)]
    reason = checks.text(floor.state, command.reason)
    for case in cases:
        close(floor, case, command.by, command.outcome, reason)


@handles(ReopenCase, "official", live=True)
def reopen(floor: Floor, command: ReopenCase) -> None:
    case = known_case(floor.state, command.case)
    if not case.closed:
        raise floor.rules.refusal("floor.state", f"{case.id} is open", "case")
    reason = checks.text(floor.state, command.reason)
    floor.emit(CaseReopened(case=case.id, alert=case.first.id, by=command.by, reason=reason))
