"""The cabinet's queues, its ledger and the after-close report."""

from datetime import date

from terminal.floor.ledgers.cabinet import Cabinet
from terminal.floor.ledgers.orders import OrderRecord
from terminal.floor.ledgers.trades import TradeRecord
from terminal.floor.parts import Part, on
from terminal.floor.state import FloorState
from terminal.model.clock import stamp_text
from terminal.model.market import SIDES, Side
from terminal.model.price import premium, price_text
from terminal.model.series import terms
from terminal.model.trades import Traded
from terminal.views.market import trade_status

REPORT_HEADER = (
    "Trade", "Time", "Series", "Contracts", "Price per contract", "Total",
    "Buy order", "Buy member", "Buy account", "Buy position",
    "Sell order", "Sell member", "Sell account", "Sell position",
    "Official", "Status",
)  # fmt: skip


class CabinetLedger(Part):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._by_day: dict[date, list[TradeRecord]] = {}

    def matches(self, day: date) -> list[TradeRecord]:
        return self._by_day.get(day, [])

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if event.venue == "cabinet":
            self._by_day.setdefault(self.state.date, []).append(self.state.trades[event.id])


def queue(state: FloorState, side: Side) -> list[tuple[int, OrderRecord]]:
    """Every series' orders on one side, each with its place in that series' line."""
    cabinet = state[Cabinet]
    names = sorted(cabinet.arrivals, key=terms)
    return [entry for series in names for entry in enumerate(cabinet.queue(series, side), 1)]


def report_rows(state: FloorState, day: date) -> list[list[str]]:
    """Rule 6.80(b)(6), under REPORT_HEADER."""
    rows = []
    for trade in state[CabinetLedger].matches(day):
        made = trade.made
        row = [made.id, stamp_text(made.at), made.series, str(made.qty)]
        row += [price_text(premium(trade.price, 1)), price_text(premium(trade.price, made.qty))]
        for party in map(made.party, SIDES):
            row += [party.name, party.member, party.account, party.position]
        rows.append([*row, made.official, trade_status(trade)])
    return rows
