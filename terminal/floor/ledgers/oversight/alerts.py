"""The official's alerts, with who acknowledged each and what was noted."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.market import Market
from terminal.model.oversight.alerts import AlertAcknowledged, Alerted, AlertNoted


class AlertRecord(Struct):
    raised: Alerted
    market: Market | None  # of its series: before its trade, or else as it was raised
    acknowledged: AlertAcknowledged | None = None
    notes: list[AlertNoted] = []


class Alerts(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, AlertRecord] = {}
        self.open: dict[str, AlertRecord] = {}

    @on(Alerted)
    def _raised(self, event: Alerted) -> None:
        trade = self.state.trades.by_id.get(event.trade) if event.trade else None
        market = self.state.market(event.series) if event.series in self.state.books else None
        if trade and trade.event.at == event.at and trade.event.market != UNKNOWN_MARKET:
            market = trade.event.market
        self.by_id[event.id] = self.open[event.id] = AlertRecord(event, market)

    @on(AlertAcknowledged)
    def _acknowledged(self, event: AlertAcknowledged) -> None:
        self.open.pop(event.alert).acknowledged = event

    @on(AlertNoted)
    def _noted(self, event: AlertNoted) -> None:
        self.by_id[event.alert].notes.append(event)
