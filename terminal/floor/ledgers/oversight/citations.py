"""Every citation and summary sanction, of every day."""

from datetime import date

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.oversight.citations import CitationClosed, CitationSigned, Cited, Penalty
from terminal.model.price import Price


class Citation(Struct):
    event: Cited
    date: date
    signed: CitationSigned | None = None
    closed: CitationClosed | None = None

    @property
    def stands(self) -> bool:
        return self.closed is None or self.closed.outcome == "upheld"

    @property
    def penalty(self) -> Penalty:
        return (self.closed and self.closed.penalty) or self.event.penalty

    @property
    def fine(self) -> Price | None:
        """Imposed by a summary sanction, or else recommended."""
        if not self.stands:
            return None
        return self.event.imposed if self.event.summary else self.penalty.fine

    @property
    def status(self) -> str:
        return self.closed.outcome if self.closed else "sanctioned" if self.event.summary else "in review"


class Citations(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Citation] = {}

    def from_alert(self, alert: str) -> list[Citation]:
        """Those that stand, and rest on this alert."""
        standing = (each for each in self.by_id.values() if each.stands)
        return [
            each
            for each in standing
            if alert in (each.event.evidence.alerts if each.event.evidence else (each.event.alert,))
        ]

    @on(Cited)
    def _cited(self, event: Cited) -> None:
        self.by_id[event.id] = Citation(event, self.state.date)

    @on(CitationSigned)
    def _signed(self, event: CitationSigned) -> None:
        self.by_id[event.id].signed = event

    @on(CitationClosed)
    def _closed(self, event: CitationClosed) -> None:
        self.by_id[event.id].closed = event
