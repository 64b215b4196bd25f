"""The official's alerts, with who acknowledged each and what was noted."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.oversight.alerts import AlertAcknowledged, Alerted, AlertNoted


class AlertRecord(Struct):
    raised: Alerted
    acknowledged: AlertAcknowledged | None = None
    notes: list[AlertNoted] = []


class Alerts(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, AlertRecord] = {}
        self.open: dict[str, AlertRecord] = {}

    @on(Alerted)
    def _raised(self, event: Alerted) -> None:
        self.by_id[event.id] = self.open[event.id] = AlertRecord(event)

    @on(AlertAcknowledged)
    def _acknowledged(self, event: AlertAcknowledged) -> None:
        self.open.pop(event.alert).acknowledged = event

    @on(AlertNoted)
    def _noted(self, event: AlertNoted) -> None:
        self.by_id[event.alert].notes.append(event)
