"""Turns an entry's text into a quote, or says why it is not one."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time

from terminal.formats.chains.conventions import read_billionths, same_expiry
from terminal.formats.chains.entries import ChainEntry
from terminal.formats.chains.symbols import Symbol, more_exact, read_right, read_root, read_symbol
from terminal.formats.tables.dates import Order, read_date, read_stamp, read_time, readings
from terminal.formats.tables.numbers import Ambiguous, Mark, is_blank, read_price
from terminal.model.chain import ChainQuote, Meaning
from terminal.model.clock import ZONE
from terminal.model.price import DOLLAR, Price
from terminal.model.series import Terms

_HIGHEST = 100_000_000 * DOLLAR


class NoQuote(Exception):
    def __init__(self, reason: str, value: str = "") -> None:
        self.reason = reason
        self.value = value[:60]


def on_the_exchanges_clock(stamp: date | datetime) -> tuple[date, time | None]:
    """A time that names no zone is left as it is written."""
    if not isinstance(stamp, datetime):
        return stamp, None
    stamp = stamp.astimezone(ZONE) if stamp.tzinfo else stamp
    return stamp.date(), stamp.time()


@dataclass
class Quoter:
    """Reads entries by one file's conventions."""

    mark: Mark | None
    order: Order | None
    thousandths: bool
    root: str
    billionths: frozenset[Meaning] = frozenset()  # the columns whose prices are in billionths of a dollar
    undated: str = ""  # a quote date that could not be read, if there was one
    _prices: dict[str, Price] = field(default_factory=dict)
    _stamps: dict[str, tuple[date | None, time | None]] = field(default_factory=dict)

    def quote(self, entry: ChainEntry) -> ChainQuote:
        """Raises NoQuote for a bad entry, and Ambiguous where the whole file is in doubt."""
        ask = self._price(entry, "ask")
        if not ask:
            raise NoQuote("the ask is 0, so there is no quote")
        bid = self._price(entry, "bid")
        symbol = read_symbol(entry.cell("symbol"))
        terms = self._from_symbol(entry, symbol) if symbol else self._from_columns(entry)
        if not terms.strike:
            raise NoQuote("the strike is 0")
        exchange = entry.cell("exchange").upper().strip("*") or (symbol.exchange if symbol else "")
        day, at = self._stamp(entry.cell("date"))
        return ChainQuote(terms, bid, ask, entry.row.line, exchange, day, at, entry.row.sheet)

    def spot(self, entry: ChainEntry) -> Price | None:
        with suppress(NoQuote, Ambiguous):
            if price := self._price(entry, "spot"):
                return price
        with suppress(NoQuote, Ambiguous):
            bid, ask = self._price(entry, "spot_bid"), self._price(entry, "spot_ask")
            if bid and ask:
                return (bid + ask) // 2
        return None

    def _price(self, entry: ChainEntry, meaning: Meaning) -> Price:
        cell = entry.cell(meaning)
        if meaning in self.billionths and not is_blank(cell):
            return self._in_billionths(cell, meaning)
        if cell not in self._prices:
            if is_blank(cell):
                raise NoQuote(f"the {meaning} is missing", cell)
            try:
                price = read_price(cell, self.mark)
            except Ambiguous:
                raise
            except ValueError:
                raise NoQuote(f"the {meaning} is not a number", cell) from None
            if not 0 <= price < _HIGHEST:
                raise NoQuote(f"the {meaning} is {'negative' if price < 0 else 'too large'}", cell)
            self._prices[cell] = price
        return self._prices[cell]

    def _in_billionths(self, cell: str, meaning: Meaning) -> Price:
        try:
            price = read_billionths(cell, self.mark)
        except ValueError:
            raise NoQuote(f"the {meaning} is not in billionths of a dollar, as the others are", cell) from None
        if price is None or not 0 <= price < _HIGHEST:
            raise NoQuote(f"the {meaning} is missing", cell)
        return price

    def _in_dollars(self, strike: Price) -> Price:
        return strike // 1000 if self.thousandths else strike

    def _from_symbol(self, entry: ChainEntry, symbol: Symbol) -> Terms:
        """The symbol names the series. A column that contradicts it makes the row unsafe to use."""
        text = entry.cell("symbol")
        strike = symbol.strike if symbol.in_dollars else self._in_dollars(symbol.strike)
        if not is_blank(entry.cell("strike")):
            stated = self._in_dollars(self._price(entry, "strike"))
            if stated != strike and (symbol.in_dollars or symbol.strike not in (stated, stated * 1000)):
                raise NoQuote("the strike and the symbol disagree", f"{entry.cell('strike')} and {text}")
            strike = stated
        if read_right(entry.cell("type")) not in (None, symbol.right):
            raise NoQuote("the type and the symbol disagree", f"{entry.cell('type')} and {text}")
        days = readings(entry.cell("expiry")).values()
        if days and not any(same_expiry(day, symbol.expiry) for day in days):
            raise NoQuote("the expiry and the symbol disagree", f"{entry.cell('expiry')} and {text}")
        right = entry.right if entry.paired and entry.right else symbol.right
        if right != symbol.right and not entry.shared_symbol:
            raise NoQuote("the symbol is on the wrong side of its row", text)
        root = read_root(entry.cell("root"))
        return Terms(root if root and more_exact(root, symbol.root) else symbol.root, symbol.expiry, right, strike)

    def _from_columns(self, entry: ChainEntry) -> Terms:
        if "symbol" in entry.at and not {"root", "strike"} <= entry.at.keys():
            raise NoQuote("the option symbol cannot be read", entry.cell("symbol"))
        strike = self._in_dollars(self._price(entry, "strike"))
        root = (
            read_root(entry.cell("root") or entry.cell("underlying"))
            if "root" in entry.at
            else entry.stated_root or self.root
        )
        if root is None:
            raise NoQuote("the class is not a ticker", entry.cell("root"))
        right = read_right(entry.cell("type")) if "type" in entry.at else entry.right
        if right is None and "type" in entry.at:
            raise NoQuote("the type is neither call nor put", entry.cell("type"))
        if right is None:
            raise NoQuote("nothing says call or put: add a Type column, or put 'calls' or 'puts' in the file's name")
        if not entry.expiry and "expiry" not in entry.at:
            raise NoQuote("nothing gives the expiry: add an Expiry column, or put exp-YYYY-MM-DD in the file's name")
        if not readings(entry.expiry):
            raise NoQuote("the expiry is not a date with a day, month and year", entry.expiry)
        return Terms(root, read_date(entry.expiry, self.order), right, strike)

    def _stamp(self, cell: str) -> tuple[date | None, time | None]:
        if cell not in self._stamps:
            try:
                self._stamps[cell] = on_the_exchanges_clock(read_stamp(cell, self.order))
            except ValueError:
                # The quote is good without its date, so the file is not refused for it.
                self._stamps[cell] = None, read_time(cell)
                self.undated = self.undated or cell[:40]
        return self._stamps[cell]
