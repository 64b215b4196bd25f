"""What only the whole file can show: its decimal mark, its order of day and month, and its units."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from statistics import median_low

from terminal.formats.chains.entries import ChainEntry
from terminal.formats.chains.symbols import read_symbol
from terminal.formats.tables.dates import ORDERS, Order, date_order, readings
from terminal.formats.tables.numbers import Mark, decimal_mark, is_number, read_number, read_price
from terminal.model.chain import Meaning
from terminal.model.price import CENT, DOLLAR, Price

_LAST_SATURDAY_EXPIRY = date(2015, 12, 31)
_SATURDAY = 5
_HIGH_INDEXES = ("SPX", "NDX", "RUT", "RUI", "OEX", "XEO", "MNX")
_ENTRIES_TO_SAMPLE = 2000
_NO_PRICE = str(2**63 - 1)  # what a feed of whole numbers sends for a missing price
_BILLIONTHS_IN_A_UNIT = 10**9 // DOLLAR


def file_mark(entries: Sequence[ChainEntry]) -> Mark | None:
    cells = {cell for entry in entries for cell in (entry.cell("bid"), entry.cell("ask"), entry.cell("strike"))}
    return decimal_mark(cells) or decimal_mark({cell for entry in entries[:50] for cell in entry.row.cells})


def file_order(entries: Sequence[ChainEntry]) -> Order | None:
    """By a day above 12, by the symbols, or because the other order would put an expiry on a weekend."""
    expiries = {entry.expiry: entry for entry in entries}
    if order := date_order(expiries.keys() | {entry.cell("date") or entry.cell("last_trade") for entry in entries}):
        return order
    possible = set(ORDERS)
    for cell, entry in expiries.items():
        symbol = read_symbol(entry.cell("symbol"))
        for order, day in readings(cell).items():
            closed = day.weekday() > _SATURDAY or (day.weekday() == _SATURDAY and day > _LAST_SATURDAY_EXPIRY)
            if not same_expiry(day, symbol.expiry) if symbol else closed:
                possible.discard(order)
    return possible.pop() if len(possible) == 1 else None


def same_expiry(one: date, other: date) -> bool:
    """Vendors give either the last trading day or the Saturday after it."""
    return abs((one - other).days) <= 2


def read_billionths(cell: str, mark: Mark | None) -> Price | None:
    """None for a missing price. Raises ValueError unless it is a whole number of our own units."""
    if cell == _NO_PRICE:
        return None
    units, rest = divmod(int(cell) if cell.isdecimal() else read_number(cell, mark), _BILLIONTHS_IN_A_UNIT)
    if rest:
        raise ValueError(f"{cell[:40]!r} is not in billionths of a dollar")
    return Price(int(units))


def in_billionths(entries: Sequence[ChainEntry], meaning: Meaning, mark: Mark | None) -> bool:
    """Whether a column's prices are all too large and too round to be anything else."""
    found = False
    for entry in entries[:: len(entries) // _ENTRIES_TO_SAMPLE + 1]:
        if is_number(cell := entry.cell(meaning)):
            try:
                price = read_billionths(cell, mark)
            except ValueError:
                return False
            if price and price < (DOLLAR // 4 if meaning == "strike" else CENT // 2):
                return False
            found = found or bool(price)
    return found


def strikes_in_thousandths(entries: Sequence[ChainEntry], mark: Mark | None, root: str, spot: Price | None) -> bool:
    """Whether 25000 means 25.00: by the symbols, else the underlying's price, else how prices change with strike."""
    strikes: list[Price] = []
    asks: dict[tuple[object, ...], dict[Price, Price]] = {}
    step = len(entries) // _ENTRIES_TO_SAMPLE + 1
    for entry in entries[::step]:
        symbol = read_symbol(entry.cell("symbol"))
        with suppress(ValueError):
            if "strike" in entry.at:
                strike = read_price(entry.cell("strike"), mark)
            elif symbol and not symbol.in_dollars:
                strike = symbol.strike
            else:
                continue
            if symbol and symbol.in_dollars and strike in (symbol.strike, symbol.strike * 1000):
                return strike != symbol.strike
            strikes.append(strike)
            root = symbol.root if symbol else entry.cell("root").upper() or root
            kind = symbol[:3] if symbol else (root, entry.expiry, entry.cell("type") or entry.right)
            asks.setdefault(kind, {})[strike] = read_price(entry.cell("ask"), mark)
            spot = read_price(entry.cell("spot") or entry.cell("spot_bid"), mark) or spot
    if not strikes or any(strike % DOLLAR for strike in strikes):
        return False
    middle = median_low(strikes)
    if spot:
        return middle > 100 * spot and middle >= 500 * DOLLAR
    if middle >= 100_000 * DOLLAR:
        return True
    # Nearly all strikes are whole quarters of a dollar.
    if 10 * sum(strike % (250 * DOLLAR) > 0 for strike in strikes) > len(strikes) or not middle:
        return False
    if root.lstrip("$^").startswith(_HIGH_INDEXES):
        return False
    # A price moves by at most a dollar for a dollar of strike, so by far less for a thousandth.
    steps = [pair for series in asks.values() for pair in pairwise(sorted(series.items()))]
    if any(50 * abs(high[1] - low[1]) > high[0] - low[0] for low, high in steps):
        return False
    return any(high[1] != low[1] for low, high in steps) or middle >= 10_000 * DOLLAR
