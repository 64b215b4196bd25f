"""Halts (Rule 6.65), fast markets (6.28) and the approval of Step-Up (6.76(b)(5))."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.classes import OptionClass
from terminal.floor.registry import fires, handles, reacts
from terminal.floor.state import FloorState
from terminal.model.clock import span_text
from terminal.model.day import DayClosed, Opened
from terminal.model.halts import (
    EndFastMarket,
    FastMarket,
    FastMarketDeclared,
    FastMarketEnded,
    FastMarketReviewed,
    Halt,
    Halted,
    Resume,
    Resumed,
    ReviewFastMarket,
    StepUp,
    StepUpSet,
)


@handles(Halt, "official", code="halts.officials")
def halt(floor: Floor, command: Halt) -> None:
    option_class = checks.class_in_session(floor.state, command.root)
    officials = checks.officials(floor.state, "halts.officials", command.by, command.second)
    if option_class.halt:
        raise floor.rules.refusal("halts.no_trading", f"{command.root} is already halted", "class")
    floor.emit(Halted(root=command.root, officials=officials, reason=checks.text(floor.state, command.reason)))


@handles(Resume, "official", code="halts.officials")
def resume(floor: Floor, command: Resume) -> None:
    option_class = checks.option_class(floor.state, command.root)
    officials = checks.officials(floor.state, "halts.officials", command.by, command.second)
    if not option_class.halt:
        raise floor.rules.refusal("halts.no_trading", f"{command.root} is not halted", "class")
    floor.emit(Resumed(root=command.root, officials=officials, reason=checks.text(floor.state, command.reason)))
    for book in option_class.books:
        if book.phase == "rotation":
            floor.emit(Opened(series=book.series, price=None, qty=0))


@handles(FastMarket, "official", code="fast.officials")
def declare_fast(floor: Floor, command: FastMarket) -> None:
    checks.class_in_session(floor.state, command.root)
    officials = checks.officials(floor.state, "fast.officials", command.by, command.second)
    if not 1 <= command.multiple <= (most := floor.rules.number("widths.fast_multiple")):
        raise floor.rules.refusal("widths.fast_multiple", f"Widths may be 1 to {most} times the table", "multiple")
    reason = checks.text(floor.state, command.reason)
    floor.emit(FastMarketDeclared(root=command.root, officials=officials, multiple=command.multiple, reason=reason))
    _start_review_clock(floor, command.root)


def _start_review_clock(floor: Floor, root: str) -> None:
    floor.start_timer("fast_review", root, floor.now + floor.rules.span("fast.review"))


def _fast_class(state: FloorState, root: str) -> OptionClass:
    option_class = checks.option_class(state, root)
    if not option_class.fast:
        raise state.rules.refusal("fast.review", f"{root} is not in a fast market", "class")
    return option_class


@handles(ReviewFastMarket, "official", code="fast.officials")
def review_fast(floor: Floor, command: ReviewFastMarket) -> None:
    _fast_class(floor.state, command.root)
    reason = checks.text(floor.state, command.reason, required=False)
    floor.emit(FastMarketReviewed(root=command.root, by=command.by, reason=reason))
    _start_review_clock(floor, command.root)


@handles(EndFastMarket, "official", code="fast.officials")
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


@reacts(DayClosed)
def end_fast_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    for option_class in floor.state.classes.values():
        if option_class.fast:
            _end_fast(floor, option_class.root, (), "Trading closed")


@handles(StepUp, "official", code="execution.step_up_officials")
def step_up(floor: Floor, command: StepUp) -> None:
    checks.option_class(floor.state, command.root)
    officials = checks.officials(floor.state, "execution.step_up_officials", command.by, command.second)
    checks.size(floor.state, command.qty, least=0)
    floor.emit(StepUpSet(root=command.root, officials=officials, qty=command.qty))
