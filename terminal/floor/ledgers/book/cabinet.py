"""The cabinet's own book."""

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.orders import OrderAccepted
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Side
from terminal.model.series import Series
from terminal.model.trades import Traded
from terminal.rules.book.cabinet import in_priority


class Cabinet(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.arrivals: dict[Series, list[OrderRecord]] = {}
        self.waiting: dict[Series, None] = {}  # where a buy and a sell may both be left

    def queue(self, series: Series, side: Side) -> list[OrderRecord]:
        """The live orders of one side, first in priority first."""
        arrivals = self.arrivals.get(series, ())
        return in_priority(each for each in arrivals if each.side == side and each.leaves and each.place == "cabinet")

    @on(OrderAccepted)
    def _accepted(self, event: OrderAccepted) -> None:
        if event.place == "cabinet":
            self.arrivals.setdefault(event.series, []).append(self.state.orders[event.id])
            self._note_waiting(event.series)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if event.series in self.waiting:
            self._note_waiting(event.series)

    def _note_waiting(self, series: Series) -> None:
        if self.queue(series, "buy") and self.queue(series, "sell"):
            self.waiting[series] = None
        else:
            self.waiting.pop(series, None)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.arrivals.clear()
        self.waiting.clear()
