"""An option chain as read from a vendor's file."""

import re
from datetime import date, time
from typing import Literal

from msgspec import Struct

from terminal.model.clock import Time
from terminal.model.price import Price
from terminal.model.series import Right, Terms

Meaning = Literal[
    "symbol",
    "root",
    "underlying",
    "expiry",
    "type",
    "strike",
    "bid",
    "ask",
    "exchange",
    "date",
    "last_trade",
    "spot",
    "spot_bid",
    "spot_ask",
    "multiplier",
    "index",
]

# With the endings of weekly, quarterly and afternoon-settled roots.
_BROAD_INDEX = re.compile(r"(DJX|MNX|MRUT|MXEA|MXEF|NANOS|NDX|NQX|OEX|RUI|RUT|SPX|VIX|XEO|XND|XSP)(W|Q|P|PM|AM)?")
_NARROW_INDEXES = ("BKX", "HGX", "OSX", "SOX", "UTY", "XAU")


class Column(Struct, frozen=True):
    """What one column of the file was taken to mean."""

    index: int
    name: str
    meaning: Meaning | None = None  # None: not used
    side: Right | None = None  # set where a row holds a call and a put, and the column is about only one of them
    sample: tuple[str, ...] = ()


class ChainQuote(Struct, frozen=True):
    terms: Terms
    bid: Price
    ask: Price
    line: int
    exchange: str = ""
    day: date | None = None  # the row's own date and time, in the exchange's zone if it named one
    at: time | None = None
    sheet: str = ""  # in a workbook of several sheets


class Skipped(Struct, frozen=True):
    line: int
    reason: str  # the same words for the same fault, so that reasons can be counted
    value: str = ""
    sheet: str = ""


class Chain(Struct, frozen=True, kw_only=True):
    quotes: tuple[ChainQuote, ...]
    day: date | None = None  # the last day quoted; a file saved at a weekend can hold series that expired before it
    at: Time | None = None  # when on that day, if the file says
    indexes: frozenset[str] = frozenset()  # the roots that the file marks as such
    spots: dict[str, Price] = {}  # the underlying's price by root, where the file gives it
    skipped: tuple[Skipped, ...] = ()
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()  # what the file left unsaid and the reader worked out

    def index(self, root: str) -> Literal["broad", "narrow"] | None:
        """None for a stock. An index that is known only by the file's mark is taken to be broad."""
        if root in _NARROW_INDEXES:
            return "narrow"
        return "broad" if root in self.indexes or _BROAD_INDEX.fullmatch(root) else None

    def latest(self) -> tuple[ChainQuote, ...]:
        """One quote a series: the newest, then the all-exchange one, then the tightest that is not crossed."""
        ranked = sorted(
            self.quotes,
            key=lambda q: (q.day or date.min, q.at or time.min, not q.exchange, q.bid <= q.ask, q.bid - q.ask),
        )
        return tuple(sorted({quote.terms: quote for quote in ranked}.values(), key=lambda quote: quote.terms))
