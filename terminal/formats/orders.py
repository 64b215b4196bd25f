"""A broker's orders from a CSV file or a workbook, by what the columns mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeVar

from msgspec import Struct

from terminal.formats.chains.conventions import same_expiry
from terminal.formats.chains.symbols import read_right, read_root, read_symbol
from terminal.formats.spread_rows import (
    BadRow,
    LegRow,
    Marks,
    Sign,
    group_rows,
    legs_of,
    names_a_strategy,
    net_of_legs,
    rows_needed,
    signed_net,
    split_sign,
    spread_id,
)
from terminal.formats.tables.dates import Order as DateOrder
from terminal.formats.tables.dates import date_order, read_date, readings
from terminal.formats.tables.numbers import Ambiguous, Mark, decimal_mark, is_blank, is_number, read_number, read_price
from terminal.formats.tables.rows import TableRow, place
from terminal.formats.tables.sections import Section, name_key, read_sections
from terminal.formats.text import FormatError
from terminal.model.book.orders import Position, TimeInForce
from terminal.model.chain import Skipped
from terminal.model.crowd.spreads import Leg, Stock
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import DOLLAR, MAX_CONTRACTS, Price
from terminal.model.series import Series, Terms, terms

T = TypeVar("T")
Meaning = Literal[
    "id", "side", "qty", "symbol", "root", "expiry", "strike", "right", "price", "kind", "account", "client",
    "position", "tif", "give_up", "cmta", "instructions", "not_held", "all_or_none", "spread", "leg", "net", "debit",
]  # fmt: skip
Fixes = Mapping[str, Meaning | None]  # the user's corrections, by column name

MOST_ORDERS = 2000
# Each meaning's title, and its usual names.
MEANINGS: dict[Meaning, tuple[str, str]] = {
    "id": ("Order id", "id orderid order orderno ordernumber clordid ref reference orderref ticket"),
    "side": ("Side", "side action buysell bs buyorsell direction instruction orderside transaction"),
    "qty": ("Contracts", "qty quantity contracts size orderqty orderquantity ordersize lots volume"),
    "symbol": ("Option symbol", "series option optionsymbol contract occ occsymbol osi instrument description"),
    "root": ("Class", "root class underlying underlyingsymbol ticker symbol sym stock"),
    "expiry": ("Expiry", "expiry expiration expirationdate expirydate expdate exp expires maturity maturitydate"),
    "strike": ("Strike", "strike strikeprice strikepx exerciseprice"),
    "right": ("Call or put", "right callput putcall cp pc optiontype putorcall callorput type"),
    "price": ("Limit", "price limit limitprice limitpx px lmt lmtprice orderprice"),
    "kind": ("Limit or market", "ordertype ordtype pricetype"),
    "account": ("Account type", "accounttype accttype capacity origin"),
    "client": ("Client", "client account acct accountid accountname accountnumber accountno clientname customer"),
    "position": ("Open or close", "position openclose oc positioneffect poseffect openorclose"),
    "tif": ("Time in force", "tif timeinforce duration lasts validity"),
    "give_up": ("Give-up", "giveup clearing clearingfirm clearingmember clearer"),
    "cmta": ("Carrying firm (CMTA)", "cmta cmtafirm cmtanumber cmtano carryingfirm carrying carrier carriedby"),
    "instructions": ("Instructions", "instructions specialinstructions handling execinst conditions qualifiers"),
    "not_held": ("Not held", "notheld nh"),
    "all_or_none": ("All or none", "allornone aon"),
    "spread": ("Spread", "spread spreadid spreadref strategy strategyid comboid multilegid parentid package"),
    "leg": ("Leg number", "leg legno legnumber legnum"),
    "net": ("Net price", "net netprice netlimit spreadprice spreadlimit netdebitcredit"),
    "debit": ("Debit or credit", "debitcredit creditdebit debitorcredit drcr dbcr crdr"),
}
_BY_NAME = {name: meaning for meaning, (_, names) in MEANINGS.items() for name in names.split()}


def _words(table: Mapping[T, str]) -> dict[str, T]:
    return {word: value for value, words in table.items() for word in words.split()}


_SIDES: dict[str, tuple[Side, Position | None]] = _words(
    {
        ("buy", None): "b buy",
        ("sell", None): "s sell",
        ("buy", "open"): "bto buytoopen buyopen",
        ("buy", "close"): "btc buytoclose buyclose",
        ("sell", "open"): "sto selltoopen sellopen",
        ("sell", "close"): "stc selltoclose sellclose",
    }
)
_ACCOUNTS: dict[str, Account] = _words(
    {
        "customer": "c cust customer publiccustomer",
        "firm": "f firm bd brokerdealer",
        "market_maker": "m mm maker marketmaker",
        "away_market_maker": "away awaymm awaymaker awaymarketmaker",
    }
)
_POSITIONS: dict[str, Position] = _words({"open": "o open opening toopen", "close": "c close closing toclose"})
_TIMES: dict[str, TimeInForce] = _words({"day": "d day", "gtc": "gtc goodtillcancel goodtillcancelled goodtilcanceled"})
_IS_MARKET = _words({True: "m mkt market", False: "l lmt lim limit"})
_YES = _words({True: "y yes true 1 x nh aon", False: "n no false 0"})
_STOCK = ("stock", "stk", "shares", "equity", "cs", "common")
_INSTRUCTION = re.compile(r"\b(?:(nh|not[ _-]?held)|aon|all[ _-]?or[ _-]?none)\b", re.IGNORECASE)


class FileColumn(Struct, frozen=True):
    name: str
    meaning: Meaning | None
    sample: str


class _FileTerms(Struct, frozen=True, kw_only=True):
    line: int
    sheet: str
    id: str
    qty: int
    account: Account
    account_given: bool  # otherwise a known client's account type takes its place
    tif: TimeInForce
    give_up: str
    client: str
    cmta: str
    not_held: bool
    all_or_none: bool


class FileOrder(_FileTerms, frozen=True, kw_only=True):
    series: Series
    side: Side
    price: Price | None
    position: Position


class FileSpread(_FileTerms, frozen=True, kw_only=True):
    """`line` is its first leg's."""

    legs: tuple[Leg, ...]
    net: Price | None
    stock: Stock | None


class OrderFile(Struct, frozen=True):
    columns: tuple[FileColumn, ...]
    orders: tuple[FileOrder, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    problem: str = ""  # why the columns, as understood, cannot give an order
    spreads: tuple[FileSpread, ...] = ()


def _named(name: str) -> Meaning | None:
    return _BY_NAME.get(name_key(name)) or _BY_NAME.get(name_key(name.partition("(")[0]))


def _is_header(cells: Sequence[str]) -> bool:
    meanings = set(map(_named, cells)) - {None}
    return "qty" in meanings and len(meanings) >= 3


def _meaning(name: str, values: Sequence[str]) -> Meaning | None:
    """Names such as "Type", "Symbol" and "Account" mean different things in different systems."""

    def mostly(found: Iterable[object]) -> bool:
        return 2 * sum(map(bool, found)) > len(values)

    named, keys = _named(name), [name_key(value) for value in values]
    if named == "instructions" and not any(map(_INSTRUCTION.search, values)):
        return None
    if name_key(name) == "strategy" and not any(map(names_a_strategy, values)):
        return None
    if name_key(name) == "spread" and all(is_number(value) and not value.isdecimal() for value in values):
        return None  # the market's width
    # A stock leg's symbol is only its class.
    options = [value for value in values if not read_root(value)]
    if named in (None, "root", "symbol") and (
        mostly(map(read_symbol, values)) or (named and options and all(map(read_symbol, options)))
    ):
        return "symbol"
    if named == "symbol" and values:
        return "root" if name_key(name) == "instrument" and mostly(map(read_root, values)) else None
    if name_key(name) == "type" and mostly(key in _IS_MARKET for key in keys):
        return "kind"
    if name_key(name) == "type" and mostly(key in _SIDES for key in keys):
        return "side"
    if name_key(name) in ("account", "acct") and mostly(key in _ACCOUNTS for key in keys):
        return "account"
    return named


def _columns(section: Section, fixes: Fixes) -> list[FileColumn]:
    columns = []
    for index, given in enumerate(section.header.cells):
        values = [cell for row in section.rows[:200] if not row.is_note and not is_blank(cell := row.cell(index))]
        name = given if given and section.header.cells.count(given) == 1 else f"{given} (column {index + 1})".strip()
        columns.append(FileColumn(name, fixes.get(name, _meaning(given, values)), ", ".join(values[:3])))
    return columns


def _lacking(columns: Sequence[FileColumn]) -> str:
    meanings = [column.meaning for column in columns if column.meaning]
    for meaning in meanings:
        if len(names := [repr(each.name) for each in columns if each.meaning == meaning]) > 1:
            return f"{' and '.join(names)} could each be the {MEANINGS[meaning][0].lower()}: leave all but one unused"
    needed: list[Meaning] = ["side", "qty"]
    needed += [] if "symbol" in meanings else ["root", "expiry", "strike", "right"]
    needed += [] if {"kind", "net"} & set(meanings) else ["price"]
    missing = [MEANINGS[meaning][0].lower() for meaning in needed if meaning not in meanings]
    return f"No column gives the {', '.join(missing)}: say which does" if missing else ""


class OrderTable:
    def __init__(self, section: Section, columns: Sequence[FileColumn], listed: Sequence[Terms]) -> None:
        self.at = {column.meaning: index for index, column in enumerate(columns)}
        self.listed: dict[tuple[str, str, Price], list[Terms]] = {}
        for each in listed:
            self.listed.setdefault((each.root, each.right, each.strike), []).append(each)
        numbers = (
            split_sign(self.cell(row, name))[0] for row in section.rows for name in ("price", "net", "strike", "qty")
        )
        self.mark: Mark | None = decimal_mark(numbers)
        self.order: DateOrder | None = date_order(self.cell(row, "expiry") for row in section.rows)

    def cell(self, row: TableRow, meaning: Meaning) -> str:
        cell = row.cell(self.at.get(meaning))
        return "" if meaning not in ("id", "client", "give_up", "cmta", "root") and is_blank(cell) else cell

    def word(self, row: TableRow, meaning: Meaning, words: Mapping[str, T], default: T | None = None) -> T:
        cell = self.cell(row, meaning)
        found = words.get(name_key(cell)) if cell else default
        if found is None:
            raise BadRow(f"{MEANINGS[meaning][0]} {'not understood' if cell else 'missing'}", cell)
        return found

    def series(self, row: TableRow) -> Series:
        if symbol := read_symbol(self.cell(row, "symbol")):
            wanted = Terms(symbol.root, symbol.expiry, symbol.right, symbol.strike)
            if not self._agrees(row, wanted):
                raise BadRow("The symbol and the other columns disagree", self.cell(row, "symbol"))
        else:
            root, right = read_root(self.cell(row, "root")), read_right(self.cell(row, "right"))
            if root is None or right is None:
                raise BadRow("Series not understood", self.cell(row, "symbol") or row.text)
            strike = read_price(self.cell(row, "strike"), self.mark)
            wanted = Terms(root, self._expiry(self.cell(row, "expiry")), right, strike)
        rivals = self.listed.get((wanted.root, wanted.right, wanted.strike), [])
        if not rivals and not (symbol and symbol.in_dollars) and wanted.strike % DOLLAR == 0:
            rivals = self.listed.get((wanted.root, wanted.right, wanted.strike // 1000), [])  # in thousandths
            wanted = Terms(wanted.root, wanted.expiry, wanted.right, rivals[0].strike) if rivals else wanted
        # Systems give either the last trading Friday or the Saturday after it.
        near = [each for each in rivals if same_expiry(each.expiry, wanted.expiry) and _weekend(each, wanted)]
        if wanted not in rivals and len(near) != 1:
            raise BadRow("Series not listed here", wanted.name)
        return wanted.name if wanted in rivals else near[0].name

    def _agrees(self, row: TableRow, wanted: Terms) -> bool:
        strike, right = self.cell(row, "strike"), self.cell(row, "right")
        same_strike = not strike or read_price(strike, self.mark) in (wanted.strike, wanted.strike * 1000)
        days, root = readings(self.cell(row, "expiry")).values(), read_root(self.cell(row, "root"))
        same_day = not days or any(same_expiry(day, wanted.expiry) for day in days)
        # An adjusted or weekly root, such as XYZ1, extends its underlying's.
        same_root = root is None or wanted.root.replace(".", "").startswith(root.replace(".", ""))
        return same_strike and same_day and same_root and read_right(right) in (None, wanted.right)

    def _expiry(self, cell: str) -> date:
        """A date that reads two ways is settled where only one of them is an expiry here."""
        days = set(readings(cell).values())
        if self.order is None and len(days) > 1:
            days &= {each.expiry for rivals in self.listed.values() for each in rivals}
        return days.pop() if self.order is None and len(days) == 1 else read_date(cell, self.order)

    def price(self, row: TableRow) -> Price | None:
        """A blank price never becomes a market order."""
        cell = self.cell(row, "price")
        said = bool(_IS_MARKET.get(cell.lower()))
        market = self.word(row, "kind", _IS_MARKET, said)
        price = None if said or not cell else read_price(cell, self.mark)
        if market and not price:
            return None
        if market or said:
            raise BadRow("The order type and the limit disagree", cell)
        if price is None or price <= 0:
            raise BadRow("No limit above zero, and not marked as a market order", cell)
        return price

    def _size(self, row: TableRow) -> tuple[Side, int, Position]:
        side, implied = self.word(row, "side", _SIDES)
        qty = read_number(self.cell(row, "qty"), self.mark)
        qty = -qty if qty < 0 and side == "sell" else qty
        if not 0 < qty <= MAX_CONTRACTS or qty % 1:
            raise BadRow("Not a whole number of contracts above zero", self.cell(row, "qty"))
        position = self.word(row, "position", _POSITIONS, implied or "open")
        if implied not in (None, position):
            raise BadRow("The side and open or close disagree", self.cell(row, "side"))
        return side, int(qty), position

    def _terms(self, rows: Sequence[TableRow]) -> dict[str, Any]:
        """What holds for a whole order. A spread may give each on one leg, or the same on every leg."""

        def one(meaning: Meaning) -> TableRow:
            given = {self.cell(row, meaning): row for row in rows if self.cell(row, meaning)}
            if len(set(map(str.casefold, given))) > 1:
                raise BadRow(f"The legs differ in their {MEANINGS[meaning][0].lower()}", " and ".join(given))
            return next(iter(given.values()), rows[0])

        said = self.cell(one("instructions"), "instructions")
        if name_key(_INSTRUCTION.sub("", said)) not in ("", "and"):
            raise BadRow("Instructions not understood", said)
        held = [bool(found[1]) for found in _INSTRUCTION.finditer(said)]
        return {
            "line": rows[0].line,
            "sheet": rows[0].sheet,
            "account": self.word(one("account"), "account", _ACCOUNTS, "customer"),
            "tif": self.word(one("tif"), "tif", _TIMES, "day"),
            "give_up": self.cell(one("give_up"), "give_up"),
            "client": self.cell(one("client"), "client"),
            "cmta": self.cell(one("cmta"), "cmta"),
            "account_given": bool(self.cell(one("account"), "account")),
            "not_held": self.word(one("not_held"), "not_held", _YES, default=False) or True in held,
            "all_or_none": self.word(one("all_or_none"), "all_or_none", _YES, default=False) or False in held,
        }

    def read(self, row: TableRow) -> FileOrder:
        side, qty, position = self._size(row)
        series, price = self.series(row), self.price(row)
        return FileOrder(
            id=self.cell(row, "id"),
            series=series,
            side=side,
            qty=qty,
            price=price,
            position=position,
            **self._terms([row]),
        )

    def marks(self, row: TableRow) -> Marks:
        net = self.cell(row, "net") or any(split_sign(self.cell(row, name))[1] for name in ("price", "kind", "debit"))
        leg = re.sub(r"[.,]0+$", "", self.cell(row, "leg"))
        return Marks(self.cell(row, "id"), self.cell(row, "spread"), leg, bool(net))

    def _is_stock(self, row: TableRow) -> bool:
        bare = not any(self.cell(row, name) for name in ("expiry", "strike", "right"))
        symbol = self.cell(row, "symbol")
        return name_key(self.cell(row, "right")) in _STOCK or (
            bare and not read_symbol(symbol) and bool(read_root(symbol or self.cell(row, "root")))
        )

    def _amount(self, row: TableRow, meaning: Meaning) -> Price | None:
        text, _ = split_sign(self.cell(row, meaning))
        return None if not text or _IS_MARKET.get(text.lower()) else read_price(text, self.mark)

    def _stock(self, rows: Sequence[TableRow], root: str) -> Stock | None:
        if not rows:
            return None
        row = rows[0]
        price, named = self._amount(row, "price"), read_root(self.cell(row, "root") or self.cell(row, "symbol"))
        if len(rows) > 1 or not root.startswith(named or root):
            raise BadRow("A spread is tied to one stock, its own", row.text)
        if price is None or price <= 0 or split_sign(self.cell(row, "price"))[1]:
            raise BadRow("The stock leg needs its own price", row.text)
        side, shares, _ = self._size(row)
        return Stock(side, shares, price)

    def _net(self, rows: Sequence[TableRow], priced: Sequence[LegRow], legs: Sequence[Leg]) -> Price | None:
        """From its own column, from one price for all the legs, or from a price for each."""
        cells = [self.cell(row, name) for row in rows for name in ("net", "price", "kind", "debit")]
        signs: set[Sign] = {split_sign(cell)[1] for cell in cells} - {0}
        nets = {net for row in rows if (net := self._amount(row, "net")) is not None}
        prices = [row.price for row in priced if row.price is not None]
        if any(_IS_MARKET.get(cell.lower()) for cell in cells):
            if any(nets) or any(prices):
                raise BadRow("The order type and the limit disagree", rows[0].text)
            return None
        if not nets and len(prices) == len(priced) > 1 and len(set(prices)) > 1 and min(prices) > 0:
            net = net_of_legs(priced)
            if net and signs - {1 if net > 0 else -1}:
                raise BadRow("The legs' sides and the net's sign disagree", rows[0].text)
            return net
        if not nets and len(prices) > 1 and not signs:
            raise BadRow("The price could be each leg's or the net: write DB or CR after it", rows[0].text)
        nets = nets or set(prices)
        if len(nets) != 1 or len(signs) > 1:
            raise BadRow("A spread needs one net price, or to be marked as a market order", rows[0].text)
        return signed_net(legs, nets.pop(), next(iter(signs), 0))

    def read_spread(self, rows: Sequence[TableRow]) -> FileSpread:
        options = [row for row in rows if not self._is_stock(row)]
        marks = self.marks(rows[0])
        numbers = [self.marks(row).leg for row in rows]
        gaps = all(map(str.isdecimal, numbers)) and max(map(int, numbers)) > len(rows)
        if len(rows) < max(2, rows_needed(marks)) or not options or gaps:
            raise BadRow("A leg of its spread is missing", rows[0].text)
        priced = [LegRow(self.series(row), *self._size(row), self._amount(row, "price")) for row in options]
        qty, legs = legs_of(priced)
        stock = self._stock([row for row in rows if row not in options], terms(legs[0].series).root)
        net = self._net(options, priced, legs)
        return FileSpread(id=spread_id(marks), qty=qty, legs=legs, net=net, stock=stock, **self._terms(rows))


def _weekend(one: Terms, other: Terms) -> bool:
    return {one.expiry.isoweekday(), other.expiry.isoweekday()} == {5, 6}


def _read_rows(
    path: Path, section: Section, table: OrderTable, rows: Sequence[TableRow], *, spread: bool
) -> Sequence[FileOrder | FileSpread | Skipped]:
    """One order. A fault in one leg skips every leg."""
    try:
        for row in filter(section.overflows, rows):
            raise BadRow("More cells than the header has", row.text)
        return [table.read_spread(rows) if spread else table.read(rows[0])]
    except Ambiguous as error:
        raise FormatError(f"{path}, {place(rows[0].line, rows[0].sheet)}: {error}") from None
    except ValueError as error:
        reason, value = "A number or a date cannot be read", str(error)
    except BadRow as bad:
        reason, value = bad.args
    return [Skipped(row.line, reason, value, row.sheet) for row in rows]


def read_orders(path: Path, listed: Sequence[Terms], fixes: Fixes | None = None) -> OrderFile:
    """Raises FormatError where the file is unreadable or ambiguous. Bad rows are skipped, with their reasons."""
    sections = read_sections(path, [_is_header])
    if (count := sum(len(section.rows) for section in sections)) > MOST_ORDERS:
        raise FormatError(f"{path} has {count:,} rows, and a deck takes {MOST_ORDERS:,} at a time: split the file")
    understood = [_columns(section, fixes or {}) for section in sections]
    columns = tuple({column.name: column for each in understood for column in each}.values())
    if problem := next(filter(None, map(_lacking, understood)), ""):
        return OrderFile(columns, problem=problem)
    found: list[FileOrder | FileSpread | Skipped] = []
    for section, its_columns in zip(sections, understood, strict=True):
        table = OrderTable(section, its_columns, listed)
        notes = [row for row in section.rows if row.is_total or row.is_note]
        found += [Skipped(row.line, "A total or a note", row.text, row.sheet) for row in notes]
        for rows, spread in group_rows([row for row in section.rows if not (row.is_total or row.is_note)], table.marks):
            found += _read_rows(path, section, table, rows, spread=spread)
    return OrderFile(
        columns,
        tuple(each for each in found if isinstance(each, FileOrder)),
        tuple(sorted((each for each in found if isinstance(each, Skipped)), key=lambda each: (each.sheet, each.line))),
        spreads=tuple(each for each in found if isinstance(each, FileSpread)),
    )
