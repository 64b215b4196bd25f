"""The cabinet's queues and its ledger."""

from datetime import date

from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.market import Side
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.series import terms
from terminal.model.trades import Traded


class CabinetLedger(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._by_day: dict[date, list[TradeRecord]] = {}

    def matches(self, day: date) -> list[TradeRecord]:
        return self._by_day.get(day, [])

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if event.venue == "cabinet":
            self._by_day.setdefault(self.state.date, []).append(self.state.trades[event.id])

    @on(TradeReprinted)
    def _reprinted(self, event: TradeReprinted) -> None:
        if self.state[Reprints].first(self.state.trades[event.original]).event.venue == "cabinet":
            self._by_day.setdefault(self.state.date, []).append(self.state.trades[event.trade])


def queue(state: FloorState, side: Side) -> list[tuple[int, OrderRecord]]:
    """Every series' orders on one side, each with its place in that series' line."""
    cabinet = state[Cabinet]
    names = sorted(cabinet.arrivals, key=terms)
    return [entry for series in names for entry in enumerate(cabinet.queue(series, side), 1)]
