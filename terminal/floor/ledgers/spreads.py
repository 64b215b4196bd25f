"""Requests for a net price, and spreads from agreement to print or release."""

from typing import TYPE_CHECKING

from msgspec import Struct

from terminal.floor.parts import Part, on
from terminal.model.day import DayBegan
from terminal.model.spreads import SpreadAgreed, SpreadReleased, SpreadRequested, SpreadResponded, SpreadTraded

if TYPE_CHECKING:
    from terminal.floor.state import FloorState


class Inquiry(Struct):
    request: SpreadRequested
    responses: dict[str, SpreadResponded] = {}  # each member's latest, in the order given


class Spread(Struct):
    agreed: SpreadAgreed
    traded: SpreadTraded | None = None
    released: SpreadReleased | None = None


class Spreads(Part):
    def __init__(self, state: "FloorState") -> None:
        super().__init__(state)
        self.inquiries: dict[str, Inquiry] = {}  # a broker's latest, until it trades
        self.by_id: dict[str, Spread] = {}  # today's
        self.held: dict[str, Spread] = {}

    def standing(self) -> list[Inquiry]:
        """The requests whose answers still count."""
        since = self.state.now - self.state.rules.span("outcry.call_stands")
        return [each for each in self.inquiries.values() if each.request.at >= since]

    def inquiry(self, id: str) -> Inquiry | None:
        return next((each for each in self.standing() if each.request.id == id), None)

    @on(SpreadRequested)
    def _requested(self, event: SpreadRequested) -> None:
        self.inquiries[event.broker] = Inquiry(event)
        self.state.used_ids.add(event.id)

    @on(SpreadResponded)
    def _responded(self, event: SpreadResponded) -> None:
        if inquiry := self.inquiry(event.id):
            inquiry.responses.pop(event.who, None)
            inquiry.responses[event.who] = event

    @on(SpreadAgreed)
    def _agreed(self, event: SpreadAgreed) -> None:
        self.by_id[event.id] = self.held[event.id] = Spread(event)
        self.inquiries.pop(event.broker, None)
        self.state.used_ids.add(event.id)

    @on(SpreadTraded)
    def _traded(self, event: SpreadTraded) -> None:
        self.held.pop(event.id).traded = event

    @on(SpreadReleased)
    def _released(self, event: SpreadReleased) -> None:
        self.held.pop(event.id).released = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.inquiries.clear()
        self.by_id.clear()
