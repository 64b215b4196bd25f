"""SizeQuote requests, their responses and their ends."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.sizequote import SizeQuoteCancelled, SizeQuoteExecuted, SizeQuoteRequested, SizeQuoteResponded
from terminal.model.day.business_day import DayBegan
from terminal.model.price import Price
from terminal.rules.crowd.sizequote import crowd_best


class SizeQuote(Struct):
    request: SizeQuoteRequested
    responses: dict[str, SizeQuoteResponded] = {}  # each member's latest, in the order given
    executed: SizeQuoteExecuted | None = None
    cancelled: SizeQuoteCancelled | None = None

    @property
    def best(self) -> Price | None:
        return crowd_best(self.request.side, self.responses.values())

    @property
    def at_best(self) -> list[SizeQuoteResponded]:
        best = self.best
        return [response for response in self.responses.values() if response.price == best]


class SizeQuotes(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.history: list[SizeQuote] = []  # of every day
        self.by_id: dict[str, SizeQuote] = {}  # today's
        self.open: dict[str, SizeQuote] = {}
        self.forgone: list[SizeQuote] = []  # cancelled today after a response

    def working(self, order: str) -> SizeQuote | None:
        return next((each for each in self.open.values() if each.request.order == order), None)

    @on(SizeQuoteRequested)
    def _requested(self, event: SizeQuoteRequested) -> None:
        self.by_id[event.id] = self.open[event.id] = SizeQuote(event)
        self.history.append(self.by_id[event.id])
        self.state.used_ids.add(event.id)

    @on(SizeQuoteResponded)
    def _responded(self, event: SizeQuoteResponded) -> None:
        responses = self.by_id[event.id].responses
        responses.pop(event.who, None)
        responses[event.who] = event

    @on(SizeQuoteExecuted)
    def _executed(self, event: SizeQuoteExecuted) -> None:
        self.open.pop(event.id).executed = event

    @on(SizeQuoteCancelled)
    def _cancelled(self, event: SizeQuoteCancelled) -> None:
        sizequote = self.open.pop(event.id)
        sizequote.cancelled = event
        if event.forgone is not None:
            self.forgone.append(sizequote)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.by_id.clear()
        self.forgone.clear()
