"""When a class rotates: at the opening, after a halt, or on an official's order. Rules 6.64 and 5.20."""

from collections.abc import Sequence

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.day.rotation_series import (
    attempt,
    auction,
    finish,
    lmm_has_quoted,
    orders_by_series,
    taking_part,
)
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model.clock import span_text, time_text
from terminal.model.day.business_day import DayBegan, FloorOpened, SeriesListed, some_series
from terminal.model.day.halts import Engaged, Halted, Resumed
from terminal.model.day.presence import PostCovered
from terminal.model.day.rotations import (
    DelayOpen,
    Indicated,
    Indication,
    OpenDelayed,
    Rotate,
    RotationBegan,
    RotationKind,
)
from terminal.model.market import Quoted, UnderlyingMoved
from terminal.model.series import Series, terms
from terminal.rules.day.rotations import Opening


def attempt_all(floor: Floor, series: Sequence[Series]) -> None:
    orders = orders_by_series(floor.state) if series else {}
    for each in series:
        attempt(floor, each, orders.get(each, ()))


def _alert_unquoted(floor: Floor, root: str, series: Sequence[Series]) -> None:
    """One alert for the class. After a halt makers are expected to have pulled their quotes, so it is only a notice."""
    state, waiting = floor.state, floor.state[Rotations].waiting
    books = [state.books[each] for each in series if each in waiting]
    if missing := tuple(book.series for book in books if not lmm_has_quoted(state, taking_part(state, book))):
        legal = " within the legal width" if any(lmm_has_quoted(state, state.books[each]) for each in missing) else ""
        text = f"The LMM has not quoted {some_series(missing)}{legal}. Each opens when its quote comes"
        floor.alert(
            floor.rules.why("rotation.lmm", text),
            who=state.classes[root].lmm,
            root=root,
            series=missing[0] if len(missing) == 1 else "",
            urgency="notice" if waiting[missing[0]].kind == "reopening" else "warning",
        )


def _price(floor: Floor, root: str, series: Sequence[Series]) -> None:
    attempt_all(floor, series)
    _alert_unquoted(floor, root, series)


def _in_phase(state: FloorState, root: str, phase: str) -> tuple[Series, ...]:
    books = state.classes[root].books
    return tuple(book.series for book in books if book.phase == phase and book.terms.expiry >= state.date)


def _begin(floor: Floor, root: str, kind: RotationKind, by: str = "") -> tuple[Series, ...]:
    if series := _in_phase(floor.state, root, "preopen"):
        floor.emit(RotationBegan(root=root, kind=kind, series=series, by=by))
    return series


def _rung(state: FloorState) -> bool:
    return state.now >= state.today_at("day.open")


def _open_if_due(floor: Floor, root: str) -> None:
    rotations = floor.state[Rotations]
    if root not in rotations.begun and root not in rotations.delayed and _rung(floor.state):
        _price(floor, root, _begin(floor, root, "opening"))


def await_the_open(floor: Floor, _: list[FloorOpened] | list[DayBegan]) -> None:
    state = floor.state
    if state[Rotations].begun != set(state.classes):
        bell = state.today_at("day.open")
        floor.start_timer("opening_bell", "", bell)
        floor.start_timer("late_underlying", "", max(bell, floor.now) + floor.rules.span("rotation.late_underlying"))


@fires("opening_bell")
def ring(floor: Floor, _: str) -> None:
    for root in floor.state.classes:
        if root in floor.state[Rotations].underlying_open:
            _open_if_due(floor, root)


def open_with_the_underlying(floor: Floor, moves: list[UnderlyingMoved]) -> None:
    for move in moves:
        _open_if_due(floor, move.root)


@fires("late_underlying")
def report_late_underlyings(floor: Floor, _: str) -> None:
    state, rotations = floor.state, floor.state[Rotations]
    late = [
        root
        for root in state.classes
        if root not in rotations.underlying_open | rotations.begun
        and root not in rotations.delayed
        and _in_phase(state, root, "preopen")
    ]
    if late:
        wait = span_text(floor.now - state.today_at("day.open"))
        text = f"No opening in the underlying of {', '.join(late)} after {wait}: report it to an Exchange officer"
        floor.alert(floor.rules.why("rotation.late_underlying", text), root=late[0])


@handles(Rotate, "official", code="rotation.official", live=not_live.VENUE_ROTATIONS)
def rotate(floor: Floor, command: Rotate) -> None:
    """Opens what has not opened, or tries again what is waiting. A class that is all open rotates afresh."""
    state, root = floor.state, command.root
    if checks.class_in_session(state, root).halt:
        raise floor.rules.refusal("halts.no_trading", f"{root} is halted: resuming it starts a rotation", "class")
    if command.second:
        checks.member(state, command.second, "with", "official")
    if root not in state[Rotations].begun and not _rung(state):
        raise floor.rules.refusal("day.open", f"Trading starts at {time_text(state.today_at('day.open'))}", "class")
    _begin(floor, root, "opening", command.by)
    if waiting := state[Rotations].waiting_in(root):
        floor.stop_timer("gathering", root)
        _price(floor, root, waiting)
    elif series := _in_phase(state, root, "open"):
        floor.emit(RotationBegan(root=root, kind="intraday", series=series, by=command.by))
        if command.gather:
            floor.start_timer("gathering", root, floor.now + floor.rules.span("rotation.gathering"))
        else:
            _price(floor, root, series)
    else:
        raise floor.rules.refusal("floor.listed", f"{root} has no series left", "class")


@fires("gathering")
def set_prices(floor: Floor, root: str) -> None:
    _price(floor, root, floor.state[Rotations].waiting_in(root))


@fires("rotation")
def try_again(floor: Floor, series: Series) -> None:
    _price(floor, terms(series).root, [series])


def _idle(state: FloorState, series: Series) -> bool:
    """Waiting for a quote or for the system, and for no clock."""
    return (
        series in state[Rotations].waiting
        and state.timers.due("rotation", series) is None
        and state.timers.due("gathering", terms(series).root) is None
    )


def open_on_a_quote(floor: Floor, quotes: list[Quoted]) -> None:
    """Not at once: the other makers get time to quote, and an official may rotate sooner."""
    state = floor.state
    for quote in quotes if state[Rotations].waiting else ():
        if _idle(state, quote.series) and quote.who in (
            state.class_of(quote.series).lead,
            state.class_of(quote.series).lmm,
        ):
            floor.start_timer("rotation", quote.series, floor.now + floor.rules.span("rotation.after_lmm"))


def open_when_able(floor: Floor, events: list[Engaged] | list[PostCovered]) -> None:
    """The system is back, or a maker who has already quoted stands in for the LMM."""
    for event in events:
        attempt_all(floor, [each for each in floor.state[Rotations].waiting_in(event.root) if _idle(floor.state, each)])


def open_new_series(floor: Floor, events: list[SeriesListed]) -> None:
    for root in dict.fromkeys(terms(series).root for event in events for series in event.series):
        if root in floor.state[Rotations].begun and floor.state.opened.mode != "live":
            _begin(floor, root, "opening")


def reopen(floor: Floor, events: list[Resumed]) -> None:
    state = floor.state
    for event in events:
        begun = event.root in state[Rotations].begun
        due = _rung(state) and event.root in state[Rotations].underlying_open
        if begun or (due and event.root not in state[Rotations].delayed):
            series = _begin(floor, event.root, "reopening" if begun else "opening")
            _price(floor, event.root, series if event.rotation else _open_uncrossed(floor, series))


def _open_uncrossed(floor: Floor, series: Sequence[Series]) -> list[Series]:
    """Rule 5.20(d), with no rotation. Returns the series that need one all the same, since their orders cross."""
    orders, crossed = orders_by_series(floor.state), []
    for each in series:
        if auction(floor.state.books[each], orders.get(each, ())).crosses:
            crossed.append(each)
        else:
            finish(floor, each, orders.get(each, ()), Opening(floor.rules.why("halts.index_reopening", "No rotation")))
    return crossed


def abandon_rotation(floor: Floor, _: list[Halted]) -> None:
    """A halt stops the clocks of the rotation that it interrupts."""
    rotations = floor.state[Rotations]
    for *_due, kind, subject in list(floor.state.timers):
        if (kind == "rotation" and subject not in rotations.waiting) or (
            kind == "gathering" and not rotations.waiting_in(subject)
        ):
            floor.stop_timer(kind, subject)


@handles(DelayOpen, "official", code="rotation.delay", live=not_live.VENUE_ROTATIONS)
def delay_open(floor: Floor, command: DelayOpen) -> None:
    state = floor.state
    index = checks.class_in_session(state, command.root).listing.index
    officials = checks.officials(state, "rotation.delay", command.by, command.second) if index else (command.by,)
    if command.root in state[Rotations].begun:
        raise floor.rules.refusal(
            "rotation.start", f"The opening of {command.root} has begun: halt it instead", "class"
        )
    reason, officer = checks.text(state, command.reason), checks.text(state, command.officer, "officer", required=False)
    floor.emit(OpenDelayed(root=command.root, officials=officials, reason=reason, officer=officer))


@handles(Indication, "maker", "broker", "firm", code="rotation.indications", live=True)
def indicate(floor: Floor, command: Indication) -> None:
    state, series = floor.state, command.series
    if checks.accepting(state, series).phase == "open" or state.closed:
        raise floor.rules.refusal("rotation.indications", f"{series} has already opened", "series")
    if command.bid:
        checks.price(state, series, command.bid, "bid")
    checks.price(state, series, command.ask, "ask")
    if command.bid >= command.ask:
        raise floor.rules.refusal("floor.input", "The bid must be below the offer", "ask")
    floor.emit(Indicated(who=command.by, series=series, bid=command.bid, ask=command.ask))
