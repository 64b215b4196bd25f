"""What a file says outside its columns: in titles, a footer, a sheet's name and its own name."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import pairwise

from terminal.formats.chains.symbols import read_right, read_root
from terminal.formats.tables.dates import MONTHS, Order, read_stamp, readings
from terminal.formats.tables.numbers import Mark, read_price
from terminal.formats.tables.rows import TableRow
from terminal.model.price import Price
from terminal.model.series import Right

_TICKER = r"([$^]?[A-Za-z][A-Za-z0-9.]{0,5})"
_TITLE_ROOTS = (
    re.compile(rf"option quote for {_TICKER} on ", re.IGNORECASE),
    re.compile(rf"\b(?:symbol|ticker|underlying|class) ?[:=] ?{_TICKER}\b", re.IGNORECASE),
    re.compile(r"^([A-Z][A-Z0-9.]{0,5}) (?:\(|(?i:options?|calls|puts)\b)"),
)
_NAME_ROOTS = (
    re.compile(rf"^{_TICKER}[-_ ](?:options?|chain|calls|puts|quotedata|volatility)(?![a-z])", re.IGNORECASE),
    re.compile(r"(?<![A-Za-z0-9])(?!CBOE|CALL|PUT|EOD|EXP|OCC|OPRA|CHAIN)([A-Z]{1,5})(?![A-Za-z0-9])"),
)
# What people call a file of any class.
_NOT_TICKERS = re.compile(
    r"all|(?i:options?|opts?|calls?|puts?|chains?|stocks?|equity|index|full|my|the|new|old|raw|daily|weekly|live|latest"
    r"|today|data|csv|json|export|sample|test|demo|final|clean|quotes?|market|cboe|nasdaq|yahoo|ibkr|eod)"
)
_COMPANY = re.compile(r"\S+ \([A-Za-z]{3}")
_EXPIRES = re.compile(r"(?<![a-z])exp(?:iry|iration|ires|iring)?(?:[-_ ]date| on)?(?![a-z])[-_:=. ]*", re.IGNORECASE)
_TAKEN = re.compile(r"[0-9]:[0-9]{2}|as of|date|download|export|generated|created|printed|quote", re.IGNORECASE)
_SIDE_WORD = re.compile(r"(?<![a-z])(calls?|puts?)(?![a-z])", re.IGNORECASE)
_MONTH_FIRST_VENDORS = re.compile(r"option quote for|barchart\.com", re.IGNORECASE)
_VENDOR_STAMP = re.compile(r"option quote for|as of| (@|at) [0-9]", re.IGNORECASE)
_LABELLED = re.compile(r"(?:last|last price|underlying price|spot) ?[:=] ?(.+)", re.IGNORECASE)


def stated_root(titles: Sequence[TableRow], file_name: str) -> str | None:
    found = [form.search(row.text) for form in _TITLE_ROOTS for row in titles]
    named = (match for form in _NAME_ROOTS for match in form.finditer(file_name))
    found += [match for match in named if not _NOT_TICKERS.fullmatch(match[1])]
    return next((read_root(match[1]) for match in found if match and not _is_period(match)), None)


def _is_period(match: re.Match[str]) -> bool:
    """As in "MARCH CALLS". Such a ticker is still known after a label, or before a company's name."""
    return match.start(1) == 0 and match[1].lower() in (*MONTHS, "weekly", "leaps") and not _COMPANY.match(match.string)


def stated_right(text: str) -> Right | None:
    rights = {read_right(word) for word in _SIDE_WORD.findall(text)}
    return rights.pop() if len(rights) == 1 else None


def stated_expiry(text: str, *, heading: bool = False) -> str | None:
    """The text of the expiry that a title names. In a `heading` over a table, a date with no time is one too."""
    if (match := _EXPIRES.search(text)) and readings(text[match.end() :]):
        return text[match.end() :]
    return text if heading and readings(text) and not _TAKEN.search(text) else None


def stated_stamp(rows: Sequence[TableRow], order: Order | None) -> date | datetime | None:
    """When the quotes were taken: a date with a time of day, or one that is labelled so."""
    # A vendor's own stamp outranks whatever a later export added.
    for row in sorted(rows, key=lambda row: not _VENDOR_STAMP.search(row.text)):
        text = _EXPIRES.split(row.text)[0]
        if _TAKEN.search(text):
            with suppress(ValueError):
                return read_stamp(text, "month first" if _MONTH_FIRST_VENDORS.search(text) else order)
    return None


def stated_spot(titles: Sequence[TableRow], mark: Mark | None) -> Price | None:
    """The underlying's last price: after its label, under it, or after the company's name."""
    cells = [match[1] for row in titles for cell in row.cells if (match := _LABELLED.fullmatch(cell))]
    for above, below in pairwise(titles):
        cells += [below.cell(index) for index, cell in enumerate(above.cells) if cell.lower() == "last"]
    cells += [row.cell(1) for row in titles if re.fullmatch(r"\S+ \(.+\)", row.cells[0])]
    for cell in cells:
        for spelling in (mark, "."):
            with suppress(ValueError):
                if (price := read_price(cell, spelling)) > 0:
                    return price
    return None
