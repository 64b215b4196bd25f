"""Builds each book from snapshots and increments, and passes on only how it ended up."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from terminal.exchange.fix.fields import Message
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.clock import SECOND, Time
from terminal.model.market import Away, AwayQuote, TwoSided, Underlying, UnderlyingQuote, two_sided
from terminal.model.members import FEED
from terminal.model.price import ZERO, Price
from terminal.model.venue import Levels, VenueDepth

_BID, _OFFER, _TRADE = "0", "1", "2"
_DELETE = "2"


class MarketDataEntry(NamedTuple):
    kind: str
    market: str  # "" for the venue itself
    price: Price
    size: int
    firm: bool


class MarketData:
    """A book's name is its series, or a stock's symbol."""

    def __init__(self, own_market: str) -> None:
        self._own = own_market
        self._books: dict[str, dict[object, MarketDataEntry]] = {}
        self._homes: dict[str, str] = {}  # the book of each entry that has an id
        self._changed: dict[str, None] = {}
        self._quickest = self._late = 0
        self.spoiled: set[str] = set()  # a bad message left these in doubt: they need a new snapshot

    def time(self, message: Message, now: Time) -> None:
        """A backlog anywhere makes prices old. The quickest message so far shows how the two clocks differ."""
        if (sent := message.time(52)) is not None:
            self._quickest = min(self._quickest or now - sent, now - sent)
            self._late = (now - sent - self._quickest) // SECOND

    def snapshot(self, message: Message) -> None:
        name = _name(message)
        self._books[name] = {}
        self._apply([(name, entry) for entry in message.entries(268)], name)
        self.spoiled.discard(name)

    def increment(self, message: Message) -> None:
        entries, name = [], ""
        for entry in message.entries(268):
            # An entry may leave its instrument to its id, or to the entry before it.
            name = _name(entry) or self._homes.get(entry[280] or entry[278], name)
            entries.append((name, entry))
        self._apply(entries, "")

    def _apply(self, entries: list[tuple[str, Message]], touched: str) -> None:
        names = dict.fromkeys([touched, *(name for name, _ in entries)])
        try:
            for name, entry in entries:
                if name in self._books:  # an increment means nothing without its snapshot
                    self._enter(name, entry)
        except ValueError:
            for name in filter(None, names):
                self._books.pop(name, None)
                self.spoiled.add(name)
            raise
        self._changed |= names

    def _enter(self, name: str, entry: Message) -> None:
        book, id = self._books[name], entry[278]
        old = book.pop(entry[280] or id, None)
        self._homes.pop(entry[280] or id, None)
        kind = entry[269] or (old.kind if old else "")
        if kind not in (_BID, _OFFER, _TRADE):
            return
        market = ("" if entry[275] == self._own else entry[275]) or (old.market if old else "")
        price, size = entry.price(270), entry.size(271)
        price = old.price if old and price is None else price or ZERO
        size = old.size if old and size is None else size
        # A stock, an away exchange and a last sale have one price each, where the venue's book has many.
        place = (kind, market) if market or kind == _TRADE or " " not in name else (kind, market, price)
        book.pop(place, None)
        if entry[279] != _DELETE and price > 0 and size != 0:
            book[id if id and kind != _TRADE else place] = MarketDataEntry(
                kind, market, price, size or 0, "I" not in entry[276].split()
            )
            if id and kind != _TRADE:
                self._homes[id] = name

    def commands(self, state: FloorState) -> Iterator[Command]:
        changed, self._changed = self._changed, {}
        for name in changed:
            if name in self._books and name in state.books:
                yield from _series(state, name, list(self._books[name].values()), self._late)
            elif name in self._books and name in state.classes:
                yield from _stock(state, name, list(self._books[name].values()))

    def again(self) -> None:
        """What was last passed on may not have been stored."""
        self._changed = dict.fromkeys(self._books)


def _name(message: Message) -> str:
    return message.series() or ("" if message[202] or message[167] == "OPT" else message[55].upper())


def _levels(entries: list[MarketDataEntry], kind: str, market: str) -> Levels:
    sizes: Counter[Price] = Counter()
    for entry in entries:
        if (entry.kind, entry.market) == (kind, market) and entry.size:
            sizes[entry.price] += entry.size
    return tuple(sorted(sizes.items(), reverse=kind == _BID))


def _series(state: FloorState, series: str, entries: list[MarketDataEntry], late: int) -> Iterator[Command]:
    bids, asks = _levels(entries, _BID, ""), _levels(entries, _OFFER, "")
    yield VenueDepth(by=FEED, series=series, bids=bids, asks=asks, late=late)
    shown = state.books[series].away
    for market in sorted({entry.market for entry in entries if entry.market and entry.kind != _TRADE} | set(shown)):
        bid, ask = (next(iter(_levels(entries, kind, market)), (0, 0)) for kind in (_BID, _OFFER))
        quote: TwoSided = two_sided(Price(bid[0]), bid[1], Price(ask[0]), ask[1])
        firm = all(entry.firm for entry in entries if entry.market == market)
        if shown.get(market) != Away(market, quote, firm):
            sides: dict[str, Any] = {
                "bid": quote.bid,
                "bid_size": quote.bid_size,
                "ask": quote.ask,
                "ask_size": quote.ask_size,
            }
            yield AwayQuote(by=FEED, exchange=market, series=series, firm=firm, rotation=False, **sides)


def _stock(state: FloorState, root: str, entries: list[MarketDataEntry]) -> Iterator[Command]:
    bids, asks, sales = ([each.price for each in entries if each.kind == kind] for kind in (_BID, _OFFER, _TRADE))
    was = state.classes[root].underlying
    now = Underlying(
        max(bids, default=ZERO), min(asks, default=ZERO), sales[-1] if sales else was.last if was else ZERO
    )
    if entries and now != was:
        yield UnderlyingQuote(by=FEED, root=root, bid=now.bid, ask=now.ask, last=now.last)
