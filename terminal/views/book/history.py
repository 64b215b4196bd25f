"""Prices and widths through the day, for the charts. They are packed in arrays, since a day has very many."""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Quoted, QuoteSpoken, UnderlyingMoved
from terminal.model.price import Price
from terminal.model.series import Series

Key = tuple[str, ...]


class MarketPoint(NamedTuple):
    at: Time
    bid: Price
    ask: Price


class WidthPoint(NamedTuple):
    at: Time
    width: Price
    limit: Price  # in the crowd, which is the limit that bites
    spoken: int


class History(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._lines: dict[Key, array[int]] = {}
        self.last_close: dict[str, Price] = {}  # by class; on its first day, the first price seen

    def _add(self, key: Key, at: Time, values: list[int], *, always: bool = False) -> None:
        """A point that changes nothing is left out."""
        line = self._lines.get(key)
        if line is None:
            line = self._lines[key] = array("q")
        if always or line[-len(values) :].tolist() != values:
            line.append(at)
            line.fromlist(values)

    def _points(self, key: Key, size: int) -> Iterator[tuple[int, ...]]:
        line = self._lines.get(key, array("q"))
        return zip(*(line[column::size] for column in range(size)), strict=True)

    def underlying(self, root: str) -> list[tuple[Time, Price]]:
        return [(Time(at), Price(last)) for at, last in self._points(("underlying", root), 2)]

    def market(self, series: Series) -> list[MarketPoint]:
        """The last market of each instant: a series is requoted one maker at a time."""
        return list({point[0]: MarketPoint._make(point) for point in self._points(("market", series), 3)}.values())

    def widths(self, series: Series, who: str) -> list[WidthPoint]:
        return list(map(WidthPoint._make, self._points(("width", series, who), 4)))

    @on(UnderlyingMoved)
    def _underlying(self, event: UnderlyingMoved) -> None:
        if event.underlying.last:
            self.last_close.setdefault(event.root, event.underlying.last)
            self._add(("underlying", event.root), event.at, [event.underlying.last])

    @on(Quoted)
    def _quoted(self, event: Quoted) -> None:
        sides = self.state.books[event.series].sides
        if ask := sides["sell"].best:
            bid = sides["buy"].best
            self._add(("market", event.series), event.at, [bid.price if bid else 0, ask.price])
        if (width := event.quote.width) is not None:
            limit = width_limit(self.state, event.series, event.who, event.quote.bid, electronic=False).amount
            self._add(("width", event.series, event.who), event.at, [width, limit, False])

    @on(QuoteSpoken)
    def _spoken(self, event: QuoteSpoken) -> None:
        if (width := event.quote.width) is not None:
            self._add(("width", event.series, event.who), event.at, [width, event.limit, True], always=True)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        for key, line in self._lines.items():
            if key[0] == "underlying":
                self.last_close[key[1]] = Price(line[-1])
        self._lines.clear()


def stock_prices(state: FloorState, root: str) -> list[tuple[Time, Price]]:
    return state[History].underlying(root)


def markets(state: FloorState, series: Series) -> list[MarketPoint]:
    return state[History].market(series)


def sales(state: FloorState, series: Series) -> list[tuple[Time, Price]]:
    return [(each.event.at, each.price) for each in state.trades.from_date(state.date, series) if each.is_sale]
