"""The close and its rotations (Rule 6.64(e)), the next business day, and the listing and expiry of series."""

from datetime import time

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model.book.orders import OrderBooked
from terminal.model.clock import moment, time_text
from terminal.model.day.business_day import (
    DayBegan,
    DayClosed,
    FloorOpened,
    ListSeries,
    NextDay,
    SeriesExpired,
    SeriesListed,
)
from terminal.model.day.halts import Halted
from terminal.model.day.rotations import ClosingCalled, ClosingRotation, RotationBegan, SeriesClosed
from terminal.model.series import Series, terms
from terminal.rules.day.calendar import is_business_day, next_business_day


def expiring(state: FloorState, root: str) -> tuple[Series, ...]:
    """The series on their last trading day."""
    near = [book for book in state.classes[root].books if (book.terms.expiry - state.date).days < 7]
    return tuple(book.series for book in near if book.terms.expiry < next_business_day(state.date))


def start_close_timer(floor: Floor, _: list[FloorOpened] | list[DayBegan]) -> None:
    floor.start_timer("close", "", floor.state.today_at("day.close"))


def alert_on_a_holiday(floor: Floor, _: list[FloorOpened]) -> None:
    date = floor.state.date
    if floor.state.opened.mode == "scenario" and not is_business_day(date):
        text = f"The exchange is shut on {date:%A} {date}, but the scenario runs as on an ordinary day"
        floor.alert(floor.rules.why("day.holiday", text), urgency="notice")


@fires("close")
def close(floor: Floor, _: str) -> None:
    state, called = floor.state, floor.state[Rotations].closing
    floor.emit(DayClosed())
    for *_due, kind, subject in list(state.timers):
        if kind in ("rotation", "gathering"):  # a rotation in progress gives way to the final one
            floor.stop_timer(kind, subject)
    for root, option_class in state.classes.items():
        if option_class.halt or state.opened.mode == "live":
            continue
        automatic = floor.rules.flag("closing.expiring") and not option_class.listing.index and root not in called
        if automatic and (series := expiring(state, root)):
            _call(floor, root, "", "Last trading day", series)
        if root in called:
            _begin_closing(floor, called[root])
    expire_orders(floor, [])


def _call(floor: Floor, root: str, by: str, reason: str, series: tuple[Series, ...]) -> None:
    due = max(floor.now, floor.state.today_at("day.close")) + floor.rules.span("rotation.gathering")
    if series != expiring(floor.state, root):
        due = max(due, floor.now + floor.rules.span("closing.notice"))
    floor.emit(ClosingCalled(root=root, by=by, reason=reason, series=series, due=due))


def _begin_closing(floor: Floor, call: ClosingCalled) -> None:
    floor.emit(RotationBegan(root=call.root, kind="closing", series=call.series, by=call.by))
    floor.start_timer("gathering", call.root, call.due)


@handles(ClosingRotation, "official", code="rotation.official", live=not_live.VENUE_ROTATIONS)
def call_closing(floor: Floor, command: ClosingRotation) -> None:
    state, root = floor.state, command.root
    option_class = checks.option_class(state, root)
    if option_class.halt:
        raise floor.rules.refusal("halts.no_trading", f"{root} is halted: resume it first", "class")
    if root in state[Rotations].closing:
        raise floor.rules.refusal("closing.once", f"{root} has had its closing rotation announced", "class")
    series = expiring(state, root) if command.expiring else tuple(book.series for book in option_class.books)
    if not series:
        raise floor.rules.refusal("floor.listed", f"{root} has no such series today", "expiring")
    _call(floor, root, command.by, checks.text(state, command.reason), series)
    if state.closed:
        _begin_closing(floor, state[Rotations].closing[root])


def expire_orders(floor: Floor, _: list[SeriesClosed] | list[Halted]) -> None:
    """Day orders end at the close, or with the closing rotation that they are booked for."""
    waiting = floor.state[Rotations].waiting
    for order in list(floor.state.orders.live.values()) if floor.state.closed else ():
        if order.tif != "gtc" and not (order.series in waiting and order.place == "book"):
            floor.matcher.cancel(order, "Expired at the close")


def turn_away_late_orders(floor: Floor, events: list[OrderBooked]) -> None:
    if floor.state.closed and not floor.rules.flag("closing.late_orders"):
        why = floor.rules.why("closing.late_orders", "Only orders entered before the close join its rotation")
        for event in events:
            if event.id in floor.state.orders.live:
                floor.matcher.cancel(floor.state.orders[event.id], str(why))


@handles(NextDay, "official", "feed", live=not_live.VENUE_CALENDAR)
def next_day(floor: Floor, _: NextDay) -> None:
    state, rules = floor.state, floor.rules
    if not state.closed:
        text = f"Today's trading runs until {time_text(state.today_at('day.close'))}: the next day follows the close"
        raise rules.refusal("day.close", text)
    if waiting := state[Rotations].waiting:
        raise rules.refusal("closing.once", f"The closing rotation in {terms(next(iter(waiting))).root} is not over")
    date = next_business_day(state.date)
    if state.opened.mode != "live":  # whose clock is the wall's
        floor.run_until(moment(date, rules.time("day.preopen") if state.opened.mode == "sim" else time()))
    if expired := tuple(series for series, book in state.books.items() if book.terms.expiry < date):
        for order in list(state.orders.live.values()):
            if terms(order.series).expiry < date:
                floor.matcher.cancel(order, "The series expired")
        floor.emit(SeriesExpired(series=expired))
    floor.emit(DayBegan(date=date))


@handles(ListSeries, "official", "feed", live=not_live.VENUE_LISTINGS)
def list_series(floor: Floor, command: ListSeries) -> None:
    state = floor.state
    new = tuple(series for series in dict.fromkeys(command.series) if series not in state.books)
    if not new:
        raise floor.rules.refusal("floor.listed", "Name a series that is not listed yet", "series")
    for series in new:
        if terms(series).expiry < state.date:
            raise floor.rules.refusal("floor.listed", f"{series} has expired", "series")
        if state.opened.pricing and terms(series).root not in state.opened.pricing:
            raise floor.rules.refusal("floor.listed", f"The simulator has no underlying for {series}", "series")
    floor.emit(SeriesListed(series=new))
