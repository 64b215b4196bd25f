"""Option symbols as vendors write them."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from terminal.formats.tables.dates import MONTHS, full_year, read_date
from terminal.model.price import Price, parse_price
from terminal.model.series import Right

# A mini or adjusted root ends in one digit, as AAPL7 does, and runs straight into the year.
_ROOT = r"[$^]?(?P<root>[A-Z][A-Z./]{0,7}[0-9]?)"
_STRIKE = r"(?P<strike>[0-9]{1,8}(?:\.[0-9]{1,4})?)"
_RIGHT = r"(?P<right>CALL|PUT|C|P)"
_EXCHANGE = r"(?:-(?P<exchange>[A-Z0-9]{1,4}))?"
_DAY_FIRST = r"[0-9]{1,2}[A-Z]{3}[0-9]{2}"
_MONTH_NAMED = r"[A-Z]{3} ?[0-9]{1,2}[, ']+[0-9]{2,4}"
_DATE = rf"(?P<date>[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}|[0-9/]{{6,10}}|{_MONTH_NAMED}|{_DAY_FIRST})"
_OCC = re.compile(rf"(?:O:|US\.|[.-])?{_ROOT} *(?P<date>(?:20)?[0-9]{{6}}) ?{_RIGHT} ?{_STRIKE}{_EXCHANGE}")
_SPELT_OUT = (
    re.compile(rf"{_ROOT}[ |-]+{_DATE}[ |-]+\$?{_STRIKE}[ -]?{_RIGHT}"),
    re.compile(rf"{_ROOT}(?: US)? +{_DATE} +{_RIGHT} ?\$?{_STRIKE}(?: EQUITY| INDEX)?"),
    re.compile(rf"(?P<root>[A-Z][A-Z.]{{0,7}})(?P<date>{_DAY_FIRST}){_RIGHT}{_STRIKE}"),
)
_MONTH_FIRST = re.compile(rf"{_ROOT}_(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})(?P<year>[0-9]{{2}}){_RIGHT}{_STRIKE}")
_CBOE = re.compile(rf"(?:.*\()?{_ROOT}(?P<year>[0-9]{{2}})(?P<day>[0-9]{{2}})(?P<letter>[A-X]){_STRIKE}{_EXCHANGE}\)?")
_CBOE_BEFORE_2010 = re.compile(
    rf"(?P<year>[0-9]{{2}}) (?P<month>[A-Z]{{3}}) {_STRIKE} "
    rf"\((?P<root>[A-Z]{{1,3}}) ?(?P<letter>[A-X])[A-Z]{_EXCHANGE}\)"
)
_TICKER = re.compile(r"[$^._]?([A-Z0-9][A-Z0-9./_-]{0,9}|[A-Z]{1,6} [A-Z])(?: US(?: EQUITY| INDEX)?)?")
_RIGHTS: dict[str, Right] = {"c": "C", "call": "C", "calls": "C", "p": "P", "put": "P", "puts": "P"}
_FRIDAY = 4


class Symbol(NamedTuple):
    root: str
    expiry: date
    right: Right
    strike: Price
    exchange: str = ""
    in_dollars: bool = True  # False where the strike is a bare number, which some vendors write in thousandths


def read_right(cell: str) -> Right | None:
    return _RIGHTS.get(cell.lower())


def read_root(cell: str) -> str | None:
    match = _TICKER.fullmatch(cell.upper())
    return re.sub("[/_ -]", ".", match[1]).rstrip(".") if match and re.search("[A-Z]", match[1]) else None


def more_exact(root: str, than: str) -> bool:
    """As SPXW is than SPX, and the adjusted AAPL1 or 2AAPL than AAPL."""
    return root != than and re.fullmatch(rf"[0-9]?{re.escape(than)}(?:[A-Z0-9]|[AP]M)?", root) is not None


@lru_cache(maxsize=1 << 16)
def read_symbol(cell: str) -> Symbol | None:
    try:
        return _symbol(cell.upper()) if len(cell) < 80 else None
    except ValueError:
        return None


def _symbol(text: str) -> Symbol | None:
    in_dollars = True
    if match := _OCC.fullmatch(text):
        digits = match["date"]
        expiry = date(full_year(int(digits[:-4])), int(digits[-4:-2]), int(digits[-2:]))
        in_dollars = text[0] in ".-" or "." in match["strike"] or _is_padded(match["strike"])
    elif match := _CBOE.fullmatch(text):
        expiry = date(full_year(int(match["year"])), _month(match["letter"]), int(match["day"]))
    elif (match := _CBOE_BEFORE_2010.fullmatch(text)) and MONTHS.get(match["month"].lower()) == _month(match["letter"]):
        # These give no day: the series expired on the Saturday after the third Friday.
        fifteenth = date(full_year(int(match["year"])), _month(match["letter"]), 15)
        expiry = fifteenth + timedelta((_FRIDAY - fifteenth.weekday()) % 7 + 1)
    elif match := _MONTH_FIRST.fullmatch(text):
        expiry = date(full_year(int(match["year"])), int(match["month"]), int(match["day"]))
    elif match := next(filter(None, (form.fullmatch(text) for form in _SPELT_OUT)), None):
        expiry = read_date(match["date"].replace("'", " "), "month first")
    else:
        return None
    parts = match.groupdict()
    is_call = parts["letter"] <= "L" if "letter" in parts else parts["right"][0] == "C"
    strike = parse_price(match["strike"]) // (1000 if _is_padded(match["strike"]) else 1)
    root = match["root"].replace("/", ".")
    return Symbol(root, expiry, "C" if is_call else "P", strike, parts.get("exchange") or "", in_dollars)


def _is_padded(strike: str) -> bool:
    """The OCC's form: eight digits, in thousandths of a dollar."""
    return len(strike) == 8 and strike.isdigit()


def _month(letter: str) -> int:
    """A to L are the calls' months, M to X the puts'."""
    return (ord(letter) - ord("A")) % 12 + 1
