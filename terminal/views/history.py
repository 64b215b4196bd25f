"""Prices and widths through the day, for the charts."""

from collections import defaultdict, deque
from typing import NamedTuple

from terminal.floor.desks.quotes import width_limit
from terminal.floor.parts import Part, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day import DayBegan
from terminal.model.market import Quoted, QuoteSpoken, UnderlyingMoved
from terminal.model.price import Price
from terminal.model.series import Series

_KEPT = 1000  # points a series; the journal has them all


class MarketPoint(NamedTuple):
    at: Time
    bid: Price
    ask: Price


class WidthPoint(NamedTuple):
    at: Time
    who: str
    width: Price
    limit: Price  # in the crowd, which is the limit that bites
    spoken: bool


class History(Part):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.underlying: dict[str, list[tuple[Time, Price]]] = defaultdict(list)
        self.market: dict[Series, deque[MarketPoint]] = defaultdict(lambda: deque(maxlen=_KEPT))
        self.widths: dict[Series, deque[WidthPoint]] = defaultdict(lambda: deque(maxlen=_KEPT))

    @on(UnderlyingMoved)
    def _underlying(self, event: UnderlyingMoved) -> None:
        points = self.underlying[event.root]
        if event.underlying.last and (not points or points[-1][1] != event.underlying.last):
            points.append((event.at, event.underlying.last))

    @on(Quoted)
    def _quoted(self, event: Quoted) -> None:
        points, ours = self.market[event.series], self.state.books[event.series].ours()
        if points and points[-1].at == event.at:
            points.pop()
        if ours.ask_size:
            points.append(MarketPoint(event.at, ours.bid, ours.ask))
        if (width := event.quote.width) is not None:
            limit = width_limit(self.state, event.series, event.who, event.quote.bid, electronic=False).amount
            self.widths[event.series].append(WidthPoint(event.at, event.who, width, limit, False))

    @on(QuoteSpoken)
    def _spoken(self, event: QuoteSpoken) -> None:
        if (width := event.quote.width) is not None:
            self.widths[event.series].append(WidthPoint(event.at, event.who, width, event.limit, True))

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        for points in (self.underlying, self.market, self.widths):
            points.clear()
