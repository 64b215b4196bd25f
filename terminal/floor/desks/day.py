"""The close of the day."""

from terminal.floor.engine import Floor
from terminal.floor.registry import fires, reacts
from terminal.model.day import DayBegan, DayClosed, FloorOpened
from terminal.model.orders import OrderCancelled


@reacts(FloorOpened, DayBegan)
def wind_the_bell(floor: Floor, _: list[FloorOpened] | list[DayBegan]) -> None:
    floor.start_timer("close", "", floor.state.today_at("day.close"))


@fires("close")
def close(floor: Floor, _: str) -> None:
    floor.emit(DayClosed())
    for order in list(floor.state.orders.live.values()):
        if order.tif != "gtc":
            floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason="Expired at the close"))
