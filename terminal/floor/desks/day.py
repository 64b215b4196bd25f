"""The close, the next business day, and the listing and expiry of series."""

from terminal.floor.engine import Floor
from terminal.floor.registry import fires, handles, reacts
from terminal.model.clock import time_text
from terminal.model.day import DayBegan, DayClosed, FloorOpened, ListSeries, NextDay, SeriesExpired, SeriesListed
from terminal.model.orders import OrderCancelled
from terminal.model.series import terms
from terminal.rules.calendar import next_business_day


@reacts(FloorOpened, DayBegan)
def wind_the_bell(floor: Floor, _: list[FloorOpened] | list[DayBegan]) -> None:
    floor.start_timer("close", "", floor.state.today_at("day.close"))


@fires("close")
def close(floor: Floor, _: str) -> None:
    floor.emit(DayClosed())
    for order in list(floor.state.orders.live.values()):
        if order.tif != "gtc":
            floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason="Expired at the close"))


@handles(NextDay, "official", "feed")
def next_day(floor: Floor, _: NextDay) -> None:
    state = floor.state
    if not state.closed:
        text = f"Today's trading runs until {time_text(state.today_at('day.close'))}: the next day follows the close"
        raise floor.rules.refusal("day.close", text)
    date = next_business_day(state.date)
    if expired := tuple(series for series, book in state.books.items() if book.terms.expiry < date):
        for order in list(state.orders.live.values()):
            if terms(order.series).expiry < date:
                floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason="The series expired"))
        floor.emit(SeriesExpired(series=expired))
    floor.emit(DayBegan(date=date))


@handles(ListSeries, "official", "feed")
def list_series(floor: Floor, command: ListSeries) -> None:
    new = tuple(series for series in dict.fromkeys(command.series) if series not in floor.state.books)
    if not new:
        raise floor.rules.refusal("floor.listed", "Name a series that is not listed yet", "series")
    for series in new:
        if terms(series).expiry < floor.state.date:
            raise floor.rules.refusal("floor.listed", f"{series} has expired", "series")
    floor.emit(SeriesListed(series=new))
