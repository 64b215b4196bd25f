"""SizeQuote requests, their responses and their ends."""

from typing import Literal

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.consent import ShoutWithdrawn
from terminal.model.crowd.sizequote import (
    SizeQuoteCancelled,
    SizeQuoteExecuted,
    SizeQuoteMatchAnswered,
    SizeQuoteMatchAsked,
    SizeQuoteRequested,
    SizeQuoteResponded,
)
from terminal.model.day.business_day import DayBegan
from terminal.model.price import Price
from terminal.rules.crowd.sizequote import crowd_best


class Match(Struct, frozen=True):
    """A member's answer about one price."""

    price: Price
    answer: Literal["asked", "yes", "no", "silent"]


class SizeQuote(Struct):
    request: SizeQuoteRequested
    responses: dict[str, SizeQuoteResponded] = {}  # each member's latest, in the order given
    matches: dict[str, Match] = {}
    deleted: list[SizeQuoteResponded] = []  # shouts that the broker keyed and then deleted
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
        self.forgone: list[SizeQuote] = []  # cancelled after a response: today, or earlier if the order is live

    def working(self, order: str) -> SizeQuote | None:
        return next((each for each in self.open.values() if each.request.order == order), None)

    @on(SizeQuoteRequested)
    def _requested(self, event: SizeQuoteRequested) -> None:
        self.by_id[event.id] = self.open[event.id] = SizeQuote(event)
        self.history.append(self.by_id[event.id])
        self.state.used_ids.add(event.id)

    @on(SizeQuoteResponded)
    def _responded(self, event: SizeQuoteResponded) -> None:
        """A yes covers only the response for which it was given. A no stands while the price does."""
        sizequote = self.by_id[event.id]
        sizequote.responses.pop(event.who, None)
        sizequote.responses[event.who] = event
        if (match := sizequote.matches.get(event.who)) and match.answer in ("asked", "yes"):
            del sizequote.matches[event.who]

    @on(ShoutWithdrawn)
    def _withdrawn(self, event: ShoutWithdrawn) -> None:
        if event.kind == "sizequote":
            sizequote = self.open[event.subject]
            response = sizequote.responses.pop(event.who)
            if (match := sizequote.matches.get(event.who)) and (match.answer != "no" or not event.by):
                del sizequote.matches[event.who]
            if event.by == sizequote.request.broker:
                sizequote.deleted.append(response)

    @on(SizeQuoteMatchAsked)
    def _match_asked(self, event: SizeQuoteMatchAsked) -> None:
        self.open[event.id].matches |= dict.fromkeys(event.asked, Match(event.price, "asked"))

    @on(SizeQuoteMatchAnswered)
    def _match_answered(self, event: SizeQuoteMatchAnswered) -> None:
        self.open[event.id].matches[event.who] = Match(event.price, event.answer)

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
        self.by_id = dict(self.open)  # only a journal from before the close ended requests has any
        self.forgone = [each for each in self.forgone if each.request.order in self.state.orders.live]
