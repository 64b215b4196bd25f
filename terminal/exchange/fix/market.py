"""Builds each book from snapshots and increments, and passes on only how it ended up.

A book that an increment does not fit is emptied, shown as stale and asked for again.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import time
from typing import Literal, NamedTuple

from msgspec.structs import asdict

from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.instruments import OPTION_TAGS, Instruments
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.clock import SECOND, Time, moment
from terminal.model.market import Away, AwayQuote, TwoSided, Underlying, UnderlyingQuote, two_sided
from terminal.model.members import FEED
from terminal.model.price import ZERO, Price
from terminal.model.venue import Levels, VenueDepth, VenueSale

SNAPSHOT_ID = "P"  # starts the id of each request for one picture of a book

_BID, _OFFER, _TRADE = "0", "1", "2"
_NEW, _CHANGE, _DELETE = "0", "1", "2"
_NAMING = (55, 48, *OPTION_TAGS)
_SALES: dict[str, Literal["new", "corrected", "cancelled"]] = {_NEW: "new", _CHANGE: "corrected", _DELETE: "cancelled"}


class MarketDataEntry(NamedTuple):
    kind: str
    market: str  # "" for the venue itself
    maker: str
    price: Price
    size: int
    firm: bool
    id: str

    @property
    def line(self) -> tuple[str, str, str]:
        """Whose bids, or whose offers, it is among."""
        return self.kind, self.market, self.maker


class _Misfit(Exception):
    pass


class MarketData:
    """A book's name is its series, or a stock's symbol."""

    def __init__(self, own_market: str, instruments: Instruments) -> None:
        self._own, self._instruments = own_market, instruments
        self._books: dict[str, list[MarketDataEntry]] = {}  # oldest first
        self._homes: dict[str, tuple[str, str]] = {}  # the book and the kind of each entry that has an id
        self._changed: dict[str, None] = {}
        self._sales: list[VenueSale] = []
        self._quickest = self._late = 0
        self._date = ""  # of the latest message, for a trade that gives only its time
        self._deep: bool | None = None  # entries with no id are price levels, and not each the one best quote
        self.spoiled: set[str] = set()  # these cannot be trusted until their next snapshot
        self.unsure: set[str] = set()  # a snapshot of one of these will show whether the feed is deep

    def time(self, message: Message, now: Time) -> None:
        """A backlog anywhere makes prices old. The quickest message so far shows how the two clocks differ."""
        self._date = message[52][: len("YYYYMMDD")]
        if (sent := message.time(122 if message[43] == "Y" else 52)) is not None:
            self._quickest = min(self._quickest or now - sent, now - sent)
            self._late = (now - sent - self._quickest) // SECOND

    def spoil(self, *names: str) -> None:
        """With no name, every book."""
        for name in names or list(self._books):
            self._books.pop(name, None)
            self.spoiled.add(name)
            self._changed[name] = None

    def snapshot(self, message: Message) -> None:
        if not (name := self._instruments.name(message.without(268))):
            raise ValueError("it names no series that is known here")
        known = {(each.line, each.price): each.id for each in self._books.get(name, ())}
        book = []
        try:
            for fields in _entries(message):
                entry = self._entry(fields, fields[269])
                if entry.kind == _TRADE:
                    self._sale(name, fields, entry, "recalled")
                if entry.kind in (_BID, _OFFER, _TRADE) and _shows(name, entry):
                    # A 4.4 snapshot has no ids, and later increments still use the old ones.
                    book.append(entry._replace(id=entry.id or known.pop((entry.line, entry.price), "")))
                if entry.id:
                    self._homes[entry.id] = (name, entry.kind)
        except ValueError:
            self.spoil(name)
            raise
        sides = Counter(each.line for each in book if each.kind != _TRADE)
        if max(sides.values(), default=0) > 1:
            self._deep = True
        elif name in self.unsure and self._deep is None:
            self._deep = False
        self._books[name], self._changed[name] = book, None
        self.spoiled.discard(name)
        self.unsure.discard(name)

    def increment(self, message: Message) -> None:
        named: list[tuple[str, Message]] = []
        try:
            for fields in _entries(message):
                named.append((self._name(fields, named), fields))
            if message[262].startswith(SNAPSHOT_ID):  # a picture, though it is made of increments
                for name, _ in named:
                    self._books[name] = []
                    self.spoiled.discard(name)
            if not self._deep and len(named) > 1:
                lines = [(name, *self._entry(each, each[269]).line) for name, each in named if _is_plain_new(each)]
                self._deep = True if len(set(lines)) < len(lines) else self._deep
            for name, fields in named:
                try:
                    self._enter(name, fields)
                except _Misfit:
                    self.spoil(*filter(None, [name]))
        except ValueError:
            self.spoil(*filter(None, (name for name, _ in named)))
            raise

    def _name(self, fields: Message, earlier: list[tuple[str, Message]]) -> str:
        """An entry may leave its instrument to an id, or give only how it differs from the entry before."""
        before, id = earlier[-1][0] if earlier else "", fields[280] or fields[278]
        home = ""
        if id and (fields[280] or fields[279] != _NEW):
            here = (name for name, each in reversed(earlier) if each[278] == id)
            home = next(here, "") or self._homes.get(id, ("", ""))[0]
        if not fields.has_any(_NAMING):
            return home or ("" if id and fields[279] != _NEW else before)
        if name := self._instruments.name(fields, home or before):
            return home if home.startswith(f"{name} ") else name  # the class alone, beside an id
        raise ValueError("an entry names no series that is known here")

    def _entry(self, fields: Message, kind: str) -> MarketDataEntry:
        market, conditions = "" if fields[275] == self._own else fields[275], fields[276].split()
        if kind not in (_BID, _OFFER, _TRADE):  # an opening price or a volume, which nothing here reads
            return MarketDataEntry(kind, market, "", ZERO, 0, True, fields[278])
        price, size = fields.price(270, rounded=kind == _TRADE) or ZERO, fields.size(271) or 0
        return MarketDataEntry(kind, market, fields[282], price, size, not {"I", "B"} & {*conditions}, fields[278])

    def _enter(self, name: str, fields: Message) -> None:
        action, id = fields[279], fields[280] if fields[280] and fields[279] != _NEW else fields[278]
        if action not in _SALES:
            raise ValueError(f"tag 279 is {action[:20]!r}, which is no update action")
        entry = self._entry(fields, fields[269] or self._homes.get(fields[280] or id, ("", ""))[1])
        if not name and entry.kind in ("", _BID, _OFFER):
            raise _Misfit
        if action != _NEW:
            self._homes.pop(id, None)
        if entry.id and action != _DELETE:
            self._homes[entry.id] = (name, entry.kind)
        if entry.kind == _TRADE:
            self._sale(name, fields, entry._replace(id=id), _SALES[action])
        if not name or name in self.spoiled or entry.kind not in ("", _BID, _OFFER, _TRADE):
            return
        if entry.kind == _TRADE and (" " in name or action == _DELETE):
            return
        book = self._books.setdefault(name, [])  # a first picture may be made of New entries
        old = self._replaced(name, entry._replace(id=id), fields)
        if old:
            book.remove(old)
        if old and action == _CHANGE:
            entry = old._replace(
                price=entry.price if fields[270] else old.price,
                size=entry.size if fields[271] else old.size,
                firm=entry.firm if fields[276] else old.firm,
                id=entry.id or old.id,
            )
        if action != _DELETE and _shows(name, entry):
            book.append(entry)
        self._changed[name] = None

    def _replaced(self, name: str, entry: MarketDataEntry, fields: Message) -> MarketDataEntry | None:
        """The entry that this one changes, deletes or takes the place of."""
        book, new = self._books[name], fields[279] == _NEW
        if entry.id and (same := next((each for each in book if each.id == entry.id), None)):
            return same
        kind, market, maker = entry.line
        line = [each for each in book if each.kind == kind and each.market == market and each.maker == maker]
        free = [each for each in line if not (entry.id and each.id)]
        if entry.kind == _TRADE:
            return line[-1] if line else None
        if fields[290] and not entry.id and not new:
            ranked = sorted(line, key=lambda each: each.price, reverse=entry.kind == _BID)
            if 0 < (place := fields.size(290) or 0) <= len(ranked):
                return ranked[place - 1]
            raise _Misfit
        if level := next((each for each in free if each.price == entry.price), None):
            return level
        # With no id, the standard has one best quote for each side and exchange. Many feeds mean price levels.
        best_only = entry.market or entry.maker or " " not in name or self._deep is False
        if new and (entry.id or fields[290] or not free or (self._deep and not best_only)):
            return free[-1] if best_only and free and not fields[290] else None
        if new and not best_only:
            self.unsure.add(name)
            better = (entry.price > free[-1].price) == (entry.kind == _BID)
            return None if better or len(free) > 1 else free[-1]
        if len(free) == 1 and (best_only or fields[279] == _CHANGE or not entry.price) and len(line) == 1:
            return free[0]
        if new or (not line and not entry.id and entry.kind):  # the first quote of a side, or none left to delete
            return None
        raise _Misfit

    def _sale(
        self,
        name: str,
        fields: Message,
        entry: MarketDataEntry,
        action: Literal["new", "recalled", "corrected", "cancelled"],
    ) -> None:
        if " " in name:
            traded = Message([(0, f"{fields[272] or self._date}-{fields[273]}")]).time(0)
            sale = VenueSale(
                by=FEED,
                series=name,
                price=entry.price,
                qty=entry.size,
                id=entry.id,
                market=entry.market,
                traded=traded,
                action=action,
            )
            self._sales.append(sale)

    def commands(self, state: FloorState) -> Iterator[Command]:
        changed, self._changed = self._changed, {}
        for name in changed:
            if name in state.books and name in self.spoiled:
                yield from _series(state, name, [], 0, doubted=True)
            elif name in self._books and name in state.books:
                yield from _series(state, name, self._books[name], self._late)
            elif name in self._books and name in state.classes:
                yield from _stock(state, name, self._books[name])
        sales, self._sales = self._sales, []
        for sale in sales:
            old = sale.action == "recalled" and sale.traded and sale.traded < moment(state.date, time(0))
            if sale.series in state.books and not old:
                yield sale

    def again(self, *names: str) -> None:
        """What was last passed on may not have been stored, or came before its series was listed."""
        self._changed |= dict.fromkeys(names or [*self._books, *self.spoiled])


def _entries(message: Message) -> list[Message]:
    entries = list(message.entries(268))
    if len(entries) != (message.size(268) or 0):
        raise ValueError(f"tag 268 counts {message[268]} entries, and it has {len(entries)}")
    return entries


def _is_plain_new(fields: Message) -> bool:
    return fields[279] == _NEW and not fields[278] and fields[269] in (_BID, _OFFER)


def _shows(name: str, entry: MarketDataEntry) -> bool:
    """A stock's prices may come with no size."""
    return entry.price > 0 and (entry.kind != _TRADE and entry.size > 0 if " " in name else True)


def _levels(entries: list[MarketDataEntry], kind: str, market: str) -> Levels:
    sizes: Counter[Price] = Counter()
    for entry in entries:
        if (entry.kind, entry.market) == (kind, market):
            sizes[entry.price] += entry.size
    return tuple(sorted(sizes.items(), reverse=kind == _BID))


def _series(
    state: FloorState, series: str, entries: list[MarketDataEntry], late: int, *, doubted: bool = False
) -> Iterator[Command]:
    bids, asks = _levels(entries, _BID, ""), _levels(entries, _OFFER, "")
    yield VenueDepth(by=FEED, series=series, bids=bids, asks=asks, late=late, doubted=doubted)
    shown = state.books[series].away
    for market in sorted({entry.market for entry in entries if entry.market} | set(shown)):
        bid, ask = (next(iter(_levels(entries, kind, market)), (ZERO, 0)) for kind in (_BID, _OFFER))
        quote: TwoSided = two_sided(*bid, *ask)
        firm = all(entry.firm for entry in entries if entry.market == market)
        if shown.get(market) != Away(market, quote, firm):
            yield AwayQuote(by=FEED, exchange=market, series=series, firm=firm, rotation=False, **asdict(quote))


def _stock(state: FloorState, root: str, entries: list[MarketDataEntry]) -> Iterator[Command]:
    bids, asks, sales = ([each.price for each in entries if each.kind == kind] for kind in (_BID, _OFFER, _TRADE))
    was = state.classes[root].underlying
    now = Underlying(
        max(bids, default=ZERO), min(asks, default=ZERO), sales[-1] if sales else was.last if was else ZERO
    )
    if entries and now != was:
        yield UnderlyingQuote(by=FEED, root=root, bid=now.bid, ask=now.ask, last=now.last)
