"""Halts (Rule 6.65), fast markets (6.28) and disengaging the system (6.90(g))."""

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.ledgers.day.halts import HaltRecord, Halts
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.clock import span_text
from terminal.model.day.business_day import DayClosed
from terminal.model.day.halts import (
    Concurred,
    Disengage,
    Disengaged,
    EndFastMarket,
    Engage,
    Engaged,
    FastMarket,
    FastMarketDeclared,
    FastMarketEnded,
    FastMarketReviewed,
    Ground,
    Halt,
    Halted,
    HaltReported,
    ReportHalt,
    Resume,
    Resumed,
    ReviewFastMarket,
)


@handles(Halt, "official", code="halts.officials", live=not_live.VENUE_HALTS)
def halt(floor: Floor, command: Halt) -> None:
    state, root, ground = floor.state, command.root, command.ground
    closing = state.closed and state[Rotations].waiting_in(root)
    option_class = state.classes[root] if closing else checks.class_in_session(state, root)
    officials = checks.officials(state, "halts.officials", command.by, command.second)
    if option_class.halt:
        raise floor.rules.refusal("halts.no_trading", f"{root} is already halted", "class")
    if ground == "fast_market" and not option_class.fast:
        raise floor.rules.refusal("ground.fast_market", f"{root} is not in a fast market", "ground")
    if ground == "index" and not option_class.listing.index:
        raise floor.rules.refusal("ground.index", f"{root} is not an index", "ground")
    reason, officer = (
        checks.text(state, command.reason),
        _officer(state, command.officer, officer_to_halt(state, root, ground)),
    )
    floor.emit(Halted(root=root, officials=officials, reason=reason, ground=ground, officer=officer))
    if ground == "fast_market":
        _end_fast(floor, root, officials, "It ended in a halt")


def officer_to_halt(state: FloorState, root: str, ground: Ground) -> Why | None:
    """Why an Exchange officer must concur in this halt, if one must."""
    for other, option_class in state.classes.items() if ground == "primary_data" else ():
        halted = option_class.halt is not None and option_class.halt.ground == ground
        if other != root and (halted or state[Halts].condition(other, ground)):
            return state.rules.why(
                "ground.primary_data", f"{other} is affected too, so an Exchange officer must concur"
            )
    return None


def officer_to_resume(state: FloorState, root: str) -> Why | None:
    halt, failure = state.classes[root].halt, state[Halts].condition(root, "dissemination")
    if halt and halt.ground == "dissemination":
        return state.rules.why("ground.dissemination", "An Exchange officer joins in the decision to resume")
    if failure and not failure.concurred and state.timers.due("without_data", root) is None and not state.closed:
        return state.rules.why("halts.without_data", "Dissemination is still down, so an Exchange officer must concur")
    return None


def _officer(state: FloorState, name: str, needed: Why | None) -> str:
    if needed and not name.strip():
        raise Refusal(needed, "officer")
    return checks.text(state, name, "officer", required=False)


@handles(Resume, "official", code="halts.officials", live=not_live.VENUE_HALTS)
def resume(floor: Floor, command: Resume) -> None:
    state, root = floor.state, command.root
    option_class = checks.option_class(state, root)
    officials = checks.officials(state, "halts.officials", command.by, command.second)
    if not option_class.halt:
        raise floor.rules.refusal("halts.no_trading", f"{root} is not halted", "class")
    if not command.rotation and not option_class.listing.index:
        raise floor.rules.refusal("halts.index_reopening", "Only an index may reopen with no rotation", "rotation")
    reason, officer = (
        checks.text(state, command.reason),
        _officer(state, command.officer, officer_to_resume(state, root)),
    )
    floor.emit(Resumed(root=root, officials=officials, reason=reason, officer=officer, rotation=command.rotation))
    if officer and (failure := state[Halts].condition(root, "dissemination")) and not failure.concurred:
        floor.emit(Concurred(classes=(root,), officials=officials, officer=officer))


def reporters(state: FloorState, record: HaltRecord) -> list[str]:
    """Those who ordered a halt. With none of them on the roster, any official may report it."""
    return [who for who in record.halted.officials if who in state.members]


@handles(ReportHalt, "official", code="halts.report", live=True)
def report_halt(floor: Floor, command: ReportHalt) -> None:
    record = floor.state[Halts].by_id.get(command.id)
    if record is None:
        raise floor.rules.refusal("floor.state", f"There is no halt {command.id[:64]}", "id")
    if record.report:
        raise floor.rules.refusal("halts.report", f"{record.report.by} has already reported {record.id}", "id")
    if not record.resumed:
        raise floor.rules.refusal("halts.report", f"{record.id} is still in force, so its length is not known", "id")
    if (officials := reporters(floor.state, record)) and command.by not in officials:
        raise floor.rules.refusal("halts.report", f"The report is for {' or '.join(officials)}, who ordered it", "id")
    note = checks.text(floor.state, command.note, "note", required=False)
    floor.emit(HaltReported(id=record.id, by=command.by, note=note))


@handles(Disengage, "official", code="halts.disengage", live=not_live.VENUE_SYSTEMS)
def disengage(floor: Floor, command: Disengage) -> None:
    state, root = floor.state, command.root
    option_class = checks.class_in_session(state, root)
    officials = checks.officials(state, "halts.disengage", command.by, command.second)
    if option_class.disengaged:
        raise floor.rules.refusal("halts.disengage", f"The system is already disengaged in {root}", "class")
    reason = checks.text(state, command.reason)
    floor.emit(Disengaged(root=root, officials=officials, reason=reason))
    if not command.quotes_sound and not option_class.halt:
        floor.emit(Halted(root=root, officials=officials, reason=reason, ground="system"))


@handles(Engage, "official", code="halts.disengage", live=not_live.VENUE_SYSTEMS)
def engage(floor: Floor, command: Engage) -> None:
    option_class = checks.option_class(floor.state, command.root)
    officials = checks.officials(floor.state, "halts.disengage", command.by, command.second)
    if not option_class.disengaged:
        raise floor.rules.refusal("halts.disengage", f"The system is not disengaged in {command.root}", "class")
    floor.emit(Engaged(root=command.root, officials=officials, reason=checks.text(floor.state, command.reason)))


@handles(FastMarket, "official", code="fast.officials", live=True)
def declare_fast(floor: Floor, command: FastMarket) -> None:
    checks.class_in_session(floor.state, command.root)
    officials = checks.officials(floor.state, "fast.officials", command.by, command.second)
    most = floor.rules.number("widths.fast_multiple")
    if not 1 <= command.multiple <= most:
        raise floor.rules.refusal("widths.fast_multiple", f"Widths may be 1 to {most} times the table", "multiple")
    reason = checks.text(floor.state, command.reason)
    finding = ""
    if command.multiple > floor.rules.number("widths.fast_ordinary"):
        stated = reason if command.finding is None else command.finding
        finding = checks.text(floor.state, stated, "finding", required=False)
        if not finding:
            text = f"Widths of ×{command.multiple} need a finding: record the exceptional circumstances"
            raise floor.rules.refusal("widths.fast_ordinary", text, "finding")
    factors = tuple(dict.fromkeys(command.factors))
    floor.emit(
        FastMarketDeclared(
            root=command.root,
            officials=officials,
            multiple=command.multiple,
            reason=reason,
            finding=finding,
            factors=factors,
        )
    )
    _start_review_clock(floor, command.root)


def _start_review_clock(floor: Floor, root: str) -> None:
    floor.start_timer("fast_review", root, floor.now + floor.rules.span("fast.review"))


def _fast_class(state: FloorState, root: str) -> OptionClass:
    option_class = checks.option_class(state, root)
    if not option_class.fast:
        raise state.rules.refusal("fast.review", f"{root} is not in a fast market", "class")
    return option_class


@handles(ReviewFastMarket, "official", code="fast.officials", live=True)
def review_fast(floor: Floor, command: ReviewFastMarket) -> None:
    _fast_class(floor.state, command.root)
    reason = checks.text(floor.state, command.reason, required=False)
    floor.emit(FastMarketReviewed(root=command.root, by=command.by, reason=reason))
    _start_review_clock(floor, command.root)


@handles(EndFastMarket, "official", code="fast.officials", live=True)
def end_fast(floor: Floor, command: EndFastMarket) -> None:
    _fast_class(floor.state, command.root)
    officials = checks.officials(floor.state, "fast.officials", command.by, command.second)
    _end_fast(floor, command.root, officials, checks.text(floor.state, command.reason, required=False))


def _end_fast(floor: Floor, root: str, officials: tuple[str, ...], reason: str) -> None:
    floor.emit(FastMarketEnded(root=root, officials=officials, reason=reason))
    floor.stop_timer("fast_review", root)


@fires("fast_review")
def review_overdue(floor: Floor, root: str) -> None:
    text = f"The fast market in {root} has gone {span_text(floor.rules.span('fast.review'))} without a review"
    floor.alert(floor.rules.why("fast.review", text), root=root, urgency="urgent")
    _start_review_clock(floor, root)


def end_fast_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    for option_class in floor.state.classes.values():
        if option_class.fast:
            _end_fast(floor, option_class.root, (), "Trading closed")
