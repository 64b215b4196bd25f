"""Uncompared trades of every day, and the openings that fix their loss."""

from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.business_day import Opened
from terminal.model.oversight.uncompared import DamagesClaimed, LossFixed, UncomparedNoticed, UncomparedResolved
from terminal.model.series import Series
from terminal.rules.oversight.uncompared import OpeningMarket


class Uncompared(Struct):
    notice: UncomparedNoticed
    trade: TradeRecord
    loss: LossFixed | None = None
    damages: DamagesClaimed | None = None
    resolved: UncomparedResolved | None = None

    @property
    def unpriced(self) -> bool:
        return not (self.loss or self.damages or self.resolved)


class UncomparedTrades(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_trade: dict[str, Uncompared] = {}
        self.openings: dict[
            tuple[date, Series], OpeningMarket
        ] = {}  # each day's first, kept for a notice that comes late

    @on(Opened)
    def _opened(self, event: Opened) -> None:
        state = self.state
        if state.previous_date and event.series in state.trades.by_series:
            self.openings.setdefault(
                (state.date, event.series), OpeningMarket(event.price, state.books[event.series].ours())
            )

    @on(UncomparedNoticed)
    def _noticed(self, event: UncomparedNoticed) -> None:
        self.by_trade[event.trade] = Uncompared(event, self.state.trades[event.trade])

    @on(LossFixed)
    def _fixed(self, event: LossFixed) -> None:
        self.by_trade[event.trade].loss = event

    @on(DamagesClaimed)
    def _claimed(self, event: DamagesClaimed) -> None:
        self.by_trade[event.trade].damages = event

    @on(UncomparedResolved)
    def _resolved(self, event: UncomparedResolved) -> None:
        self.by_trade[event.trade].resolved = event
