"""Opening positions from a clearing firm's file, by what the columns mean."""

from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct

from terminal.formats.chains.symbols import read_right, read_root, read_symbol
from terminal.formats.orders import MEANINGS, FileColumn, Meaning, OrderTable
from terminal.formats.spread_rows import BadRow
from terminal.formats.tables.numbers import Ambiguous, decimal_mark, is_blank, read_number
from terminal.formats.tables.rows import TableRow, place
from terminal.formats.tables.sections import Section, name_key, read_sections
from terminal.formats.text import FormatError
from terminal.model.broker.risk import OpeningOption, OpeningStock
from terminal.model.chain import Skipped
from terminal.model.price import DOLLAR, MAX_CONTRACTS, SHARES_PER_CONTRACT, Price
from terminal.model.series import Terms

_OF_ORDERS: tuple[Meaning, ...] = ("symbol", "root", "expiry", "strike", "right", "client")
# Where several columns could serve, the name that comes first here wins.
_NAMES: dict[str, str] = {
    **{meaning: MEANINGS[meaning][1] for meaning in _OF_ORDERS},
    "qty": "net netqty netquantity netposition position pos qty quantity contracts size",
    "long": "long longqty longquantity longs",
    "short": "short shortqty shortquantity shorts",
    "side": "side longshort ls buysell bs direction",
    "price": "prevclose previousclose priorclose close closeprice closingprice settle settlement settlementprice "
    "mark markprice price avgprice averageprice tradeprice",
}
_SIGNS = dict.fromkeys(("l", "long", "b", "buy"), 1) | dict.fromkeys(("s", "short", "sell"), -1)
_STOCK = ("", "s", "stk", "stock", "equity", "cs", "shares")


class PositionFile(Struct, frozen=True):
    options: tuple[OpeningOption, ...]
    stock: tuple[OpeningStock, ...]
    skipped: tuple[Skipped, ...]
    price_column: str  # as the file names it, if it has one


def _places(cells: Sequence[str]) -> dict[str, int]:
    keys = [name_key(cell.partition("(")[0]) for cell in cells]
    found = {meaning: [keys.index(name) for name in names.split() if name in keys] for meaning, names in _NAMES.items()}
    return {meaning: places[0] for meaning, places in found.items() if places}


def _is_header(cells: Sequence[str]) -> bool:
    places = _places(cells).keys()
    return bool(places & {"qty", "long", "short"}) and bool(places & {"symbol", "root"})


class _Table:
    def __init__(self, section: Section, listed: Sequence[Terms]) -> None:
        self.at = _places(section.header.cells)
        width = len(section.header.cells)
        symbols = [sum(bool(read_symbol(row.cell(at))) for row in section.rows[:200]) for at in range(width)]
        if max(symbols):  # a column named Symbol may hold options, stocks or both
            self.at["symbol"] = symbols.index(max(symbols))
        meanings = {self.at[meaning]: meaning for meaning in reversed(_OF_ORDERS) if meaning in self.at}
        self.options = OrderTable(section, [FileColumn("", meanings.get(at), "") for at in range(width)], listed)
        numbers = ("qty", "long", "short", "price", "strike")
        self.mark = self.options.mark = decimal_mark(self.cell(row, name) for row in section.rows for name in numbers)
        self.roots = {each.root for each in listed}

    def cell(self, row: TableRow, meaning: str) -> str:
        return row.cell(self.at.get(meaning))

    def _count(self, row: TableRow, meaning: str) -> int | None:
        cell = self.cell(row, meaning)
        if is_blank(cell):
            return None
        number = read_number(cell, self.mark)
        if number % 1 or abs(number) > MAX_CONTRACTS * SHARES_PER_CONTRACT:
            raise BadRow("Not a whole quantity that one could hold", cell)
        return int(number)

    def _qty(self, row: TableRow) -> int:
        net, long, short = (self._count(row, name) for name in ("qty", "long", "short"))
        if long is not None or short is not None:
            sides = (long or 0) - abs(short or 0)
            if net not in (None, sides):
                raise BadRow("The net is not the long less the short", row.text)
            return sides
        if net is None:
            raise BadRow("No quantity", row.text)
        side = self.cell(row, "side")
        sign = _SIGNS.get(name_key(side))
        if side and (sign is None or (sign > 0 > net)):
            raise BadRow("The side is not understood, or disagrees with the quantity", side)
        return abs(net) * sign if sign else net

    def _price(self, row: TableRow) -> Price | None:
        """An average may have more decimals than a price can."""
        cell = self.cell(row, "price")
        if is_blank(cell):
            return None
        if (price := read_number(cell, self.mark)) < 0:
            raise BadRow("A price below zero", cell)
        return Price(round(price * DOLLAR))

    def _is_stock(self, row: TableRow) -> bool:
        strike, right = self.cell(row, "strike"), self.cell(row, "right")
        no_strike = is_blank(strike) or not read_number(strike, self.mark)
        no_option = not read_symbol(self.cell(row, "symbol")) and read_right(right) is None
        return no_strike and no_option and name_key(right) in _STOCK and is_blank(self.cell(row, "expiry"))

    def read(self, row: TableRow) -> OpeningOption | OpeningStock:
        qty, price, client = self._qty(row), self._price(row), self.cell(row, "client")
        if not self._is_stock(row):
            return OpeningOption(self.options.series(row), qty, price, client)
        # An option whose symbol is not understood must not become shares of its underlying.
        named = self.cell(row, "symbol") or self.cell(row, "root")
        if (root := read_root(named)) is None or root not in self.roots:
            raise BadRow("Not a series or a stock that is listed here", named)
        return OpeningStock(root, qty, price, client)


def read_positions(path: Path, listed: Sequence[Terms]) -> PositionFile:
    """Raises FormatError where the file is unreadable or ambiguous. Bad rows are skipped, with their reasons."""
    found, skipped, price_column = [], [], ""
    for section in read_sections(path, [_is_header]):
        if not _is_header(section.header.cells):
            raise FormatError(f"{path} needs a header with a quantity, and an option symbol or a class")
        table = _Table(section, listed)
        price_column = price_column or table.cell(section.header, "price")
        for row in (row for row in section.rows if not (row.is_total or row.is_note)):
            try:
                if section.overflows(row):
                    raise BadRow("More cells than the header has", row.text)
                found.append(table.read(row))
            except Ambiguous as error:
                raise FormatError(f"{path}, {place(row.line, row.sheet)}: {error}") from None
            except BadRow as bad:
                skipped.append(Skipped(row.line, bad.args[0], bad.args[1], row.sheet))
            except ValueError as error:
                skipped.append(Skipped(row.line, "A number or a date cannot be read", str(error), row.sheet))
    options = tuple(each for each in found if isinstance(each, OpeningOption) and each.qty)
    stock = tuple(each for each in found if isinstance(each, OpeningStock) and each.qty)
    return PositionFile(options, stock, tuple(skipped), price_column)
