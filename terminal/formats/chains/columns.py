"""What each column means, from its name and from what it holds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from terminal.formats.chains.symbols import more_exact, read_right, read_root, read_symbol
from terminal.formats.tables.dates import readings
from terminal.formats.tables.json_rows import KEY, PARENT
from terminal.formats.tables.numbers import decimal_mark, is_blank, is_number, read_price
from terminal.formats.tables.rows import TableRow
from terminal.formats.tables.sections import HeaderTest, name_key
from terminal.model.chain import Column, Meaning
from terminal.model.series import Right

Role = tuple[Meaning | None, Right | None]
Roles = dict[Role, list[int]]

_QUOTE = (
    "{0} {0}price {0}px {0}prc {0}usd px{0} best{0} best{0}price nbbo{0} option{0} "
    "closing{0} close{0} close{0}price {0}eod {0}1545 last{0} {0}px00"
)
_SPOT = "underlying{0} underlying{0}price underlying{0}eod underlying{0}1545 stock{0} und{0} underclose{0}price"
# Where a file has several columns for one meaning, the name listed first wins.
_NAMES: dict[Meaning, str] = {
    "bid": f"{_QUOTE.format('bid')} bp",
    "ask": f"{_QUOTE.format('ask')} {_QUOTE.format('offer')} asked ap",
    "strike": "strike strikeprice strikes strikepx strikeprc strk exerciseprice optionstrike pricestrike k",
    "expiry": "expiration expirationdate expiry expirydate expdate exdate exp expire expiredate expires expirdate "
    "expiredt expirationday optionexpiration maturity maturitydate lasttradedateorcontractmonth expireunix",
    "type": "optiontype callput putcall cpflag cp pc right type contracttype opttype callorput putorcall "
    "putcallind putcallindicator optionright kind side",
    "symbol": "optionsymbol contractsymbol occsymbol osisymbol occ osi contractname contract contractid option "
    "optionroot optionticker localsymbol instrument series description call put calls puts",
    "root": "root rootsymbol tradingclass optionclass class underlyingsymbol underlyingticker ticker symbol "
    "stocksymbol undlticker chainsymbol actsymbol sym underlying underlier stock underlyingassetticker",
    "exchange": "exchange exch exchangecode optionexchange venue",
    "date": "quotedatetime quotereadtime quotedate biddate askdate datadate asofdate asof effectivedate snapshotdate "
    "snapshottime datetime date tradedate timestamp quotetime quotetimeinlong tsrecv tsevent lastupdated updated "
    "regularmarkettime",
    "last_trade": "lasttradedate lasttradetime lasttradedatetime lasttradedateest lasttradedateedt",
    "multiplier": "multiplier contractsize contractmultiplier sharespercontract",
    "index": "indexflag isindex exercisestyle exercisetype optionstyle style",
    "spot": "underlyingprice underlyinglast activeunderlyingprice activeunderlyingprice1545 underlyinglastprice "
    "underlyingclose underlyingassetprice stockprice stkpx spot spotprice undprice",
    "spot_bid": _SPOT.format("bid"),
    "spot_ask": _SPOT.format("ask"),
}
_KNOWN = {name: (meaning, rank) for meaning, names in _NAMES.items() for rank, name in enumerate(names.split())}
_SIDE_WORDS = ("calls", "call", "c", "puts", "put", "p")
_STOCK_PRICES = (
    "currentprice",
    "regularmarketprice",
    "quoteregularmarketprice",
    "underlyinglast",
    "lastprice",
    "last",
    "price",
)
_REPEAT = re.compile(r"(\.[0-9]|_[12xy]| ?2| \(2\))$")  # how pandas and spreadsheets rename a second "Bid"
# A vendor's group or family of fields, before a name that we know.
_FAMILY = re.compile(
    r"^(?i:details|(?:last|latest)[_ ]?quote|quote|option|opt|cf|contract|instrument)(?:[._ ]|(?=[A-Z][a-z]))"
)
_THOUSANDTHS = re.compile("(in)?(x?1000s?|thousandths|millis?|mills)$")
_UNUSED: Role = (None, None)
_PARENT_RANK = 50
_UNNAMED_RANK = 100
_ROWS_TO_SAMPLE = 200


def says_thousandths(name: str) -> bool:
    """As "Strike (x1000)" does."""
    return name_key(name).startswith("strike") and _THOUSANDTHS.search(name_key(name)) is not None


@lru_cache(maxsize=4096)
def _by_name(name: str) -> tuple[Meaning | None, Right | None, int]:
    if name.startswith(PARENT):
        return _of_parent(name.removeprefix(PARENT))
    key = name_key(_REPEAT.sub("", name))
    if says_thousandths(name):
        key = _THOUSANDTHS.sub("", key)
    # A remark in brackets may be a date's format, but "Bid (size)" is no bid.
    elif _KNOWN.get(bare := name_key(name.partition("(")[0]), (None,))[0] in ("expiry", "date", "type"):
        key = key if "days" in key else bare
    if key in _KNOWN:
        return _KNOWN[key][0], read_right(key) if len(key) > 1 else None, _KNOWN[key][1]
    for word in _SIDE_WORDS:
        for rest in (key.removeprefix(word), key.removesuffix(word)):
            if rest in _KNOWN:
                return _KNOWN[rest][0], read_right(word), _KNOWN[rest][1]
    return _by_name(_FAMILY.sub("", name)) if len(name) < 80 and _FAMILY.match(name) else (None, None, _UNNAMED_RANK)


def _of_parent(name: str) -> tuple[Meaning | None, Right | None, int]:
    """A field of an object around the records. Its prices are the underlying's, and a record's own outranks it."""
    if name_key(name) in _STOCK_PRICES:
        return "spot", None, _PARENT_RANK + _STOCK_PRICES.index(name_key(name))
    meaning, side, rank = _by_name(name)
    if meaning in ("bid", "ask", "exchange", "last_trade"):
        return None, None, _UNNAMED_RANK
    return meaning, side, _PARENT_RANK + rank


def _names_a_chain(cells: Sequence[str]) -> bool:
    meanings = {_by_name(cell)[0] for cell in cells}
    return {"bid", "ask"} <= meanings and bool(meanings & {"strike", "symbol"})


def _names_quotes(cells: Sequence[str]) -> bool:
    return {"bid", "ask"} <= {_by_name(cell)[0] for cell in cells}


# The stricter test comes first, so that a small table of the stock's own quote is left among the titles.
HEADER_TESTS: tuple[HeaderTest, ...] = (_names_a_chain, _names_quotes)


def understand(
    header: TableRow, rows: Sequence[TableRow], titles: Sequence[TableRow], notes: list[str]
) -> tuple[Column, ...]:
    """A meaning for each column. Two columns keep the same meaning only where nothing tells them apart."""
    sample = [row for row in rows[:_ROWS_TO_SAMPLE] if any(map(is_number, row.cells))] or rows[:_ROWS_TO_SAMPLE]
    values = [[row.cell(at) for row in sample if not is_blank(row.cell(at))] for at in range(len(header.cells))]
    rivals: dict[Role, dict[int, list[int]]] = {}
    two_bids = sum(_by_name(name)[0] == "bid" for name in header.cells) > 1
    for index, name in enumerate(header.cells):
        meaning, side, rank = _by_content(name, values[index], two_bids)
        if meaning:
            rivals.setdefault((meaning, side), {}).setdefault(rank, []).append(index)
    best = {role: ranks[min(ranks)] for role, ranks in rivals.items()}
    if ("root", None) in rivals:
        ranked = [index for _, indexes in sorted(rivals["root", None].items()) for index in indexes]
        best |= _root_columns(ranked, header, rows)
    roles = {index: role for role, indexes in best.items() for index in indexes}
    if len(best.get(("bid", None), ())) == len(best.get(("ask", None), ())) == 2:
        left = _marked_left_side(header, titles, values, best)
        if left is None:
            left = _left_side_by_price(sample, best)
            notes.append(
                f"The {'calls' if left == 'C' else 'puts'} are taken to be on the left: the file does not say."
            )
        # One type column beside two bids means that the second bid is something other than a put's.
        if len(best.get(("type", None), ())) != 1:
            for (meaning, side), indexes in best.items():
                if side is None and len(indexes) == 2:
                    roles[indexes[0]], roles[indexes[1]] = (meaning, left), (meaning, "P" if left == "C" else "C")
    for (meaning, _), indexes in best.items():
        for index in indexes[1:]:
            repeats = meaning not in ("bid", "ask", "strike", "expiry") or values[index] == values[indexes[0]]
            if repeats and roles[index] == roles[indexes[0]]:
                del roles[index]
    return tuple(
        Column(index, name, *roles.get(index, _UNUSED), sample=tuple(values[index][:5]))
        for index, name in enumerate(header.cells)
    )


def _root_columns(ranked: Sequence[int], header: TableRow, rows: Sequence[TableRow]) -> Roles:
    """Of several columns of tickers, the most exact names the class, and the least exact its underlying."""
    if len(ranked) == 1:
        return {}
    distinct = {tuple(map(row.cell, ranked)) for row in rows}
    tickers = [dict(zip(ranked, map(read_root, cells), strict=True)) for cells in distinct]

    def refines(index: int, other: int) -> bool:
        return any((one := row[index]) and (two := row[other]) and more_exact(one, two) for row in tickers)

    def variety(index: int) -> int:
        return len({row[index] for row in tickers} - {None})

    exact = max(ranked, key=lambda index: any(refines(index, other) for other in ranked))
    others = [
        index for index in ranked if header.cell(index) != header.cell(exact) and variety(index) <= variety(exact)
    ]
    chosen: Roles = {("root", None): [exact]}
    if others:
        chosen["underlying", None] = [min(others, key=variety)]
    return chosen


def _mostly(test: Callable[[str], object], values: Sequence[str]) -> bool:
    return 2 * sum(1 for value in values if test(value)) >= len(values) > 0


def _by_content(name: str, values: Sequence[str], two_bids: bool) -> tuple[Meaning | None, Right | None, int]:
    """Names such as "Symbol", "Type" and "Underlying" mean different things to different vendors."""
    meaning, side, rank = _by_name(name)
    if _mostly(read_symbol, values):
        return "symbol", side, rank if meaning == "symbol" else _UNNAMED_RANK
    if name.startswith(KEY) and _mostly(readings, values) and not _mostly(is_number, values):
        return "expiry", None, _UNNAMED_RANK
    if meaning == "root" and _mostly(is_number, values):
        return "spot" if name_key(name) in ("underlying", "stock") else None, None, _UNNAMED_RANK
    if meaning == "root" and not _mostly(read_root, values):
        return None, None, rank
    if meaning in (None, "symbol", "type", "root") and _mostly(read_right, values):
        # A lone C or P could be a ticker or an exchange's code, so an unknown column must show more than that.
        spelt_out = all(len(value) > 1 for value in values)
        both = {value.upper() for value in values} == {"C", "P"}
        codes = two_bids or meaning == "root" or re.search("^[abl]x$|exch", name_key(name))
        if meaning == "type" or spelt_out or (both and not codes):
            return "type", side, rank if meaning == "type" else _UNNAMED_RANK
    if meaning in ("symbol", "type") or (meaning == "date" and values and not any(map(readings, values))):
        return None, None, rank
    return meaning, side, rank


def _marked_left_side(
    header: TableRow, titles: Sequence[TableRow], values: Sequence[Sequence[str]], best: Roles
) -> Right | None:
    """By the symbols or types in the rows, or by "Calls" and "Puts" in the header or just above it."""
    marks: list[Right | None] = []
    for index in sorted(at for (meaning, _), ats in best.items() if meaning in ("symbol", "type") for at in ats):
        rights = {symbol.right if (symbol := read_symbol(value)) else read_right(value) for value in values[index]}
        marks += rights - {None}
    if marks in (["C", "P"], ["P", "C"]):
        return marks[0]
    for row in (header, *titles[-1:]):
        marks = [read_right(cell) for cell in row.cells if len(cell) > 1 and read_right(cell)]
        if len(set(marks)) == 2:
            return marks[0]
    return None


def _left_side_by_price(rows: Sequence[TableRow], best: Roles) -> Right:
    """As the strike rises, a call gets cheaper and a put dearer. With no sign either way, calls are on the left."""
    if ("strike", None) not in best:
        return "C"
    indexes = (best["strike", None][0], *best["ask", None])
    mark = decimal_mark(row.cell(index) for row in rows for index in indexes)
    points = []
    for row in rows:
        with suppress(ValueError):
            strike, left, right = (read_price(row.cell(index), mark) for index in indexes)
            points.append((strike, left - right))
    slopes = [(after[0] - before[0]) * (after[1] - before[1]) for before, after in pairwise(points)]
    return "P" if sum(slope > 0 for slope in slopes) > sum(slope < 0 for slope in slopes) else "C"
