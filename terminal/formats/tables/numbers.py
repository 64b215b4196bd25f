"""Numbers with either decimal mark, thousands groups, a currency sign, an exponent or old fractions."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from terminal.model.price import DOLLAR, Price

Mark = Literal[".", ","]

_NUMBER = re.compile(r"[-+−]?\$? ?[.,]?[0-9][0-9.,' ]*(?:[eE][-+]?[0-9]+)?")
_CURRENCY = re.compile(r"(?:US)?\$|USD", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FRACTION = re.compile(r"(?:([0-9]{1,6}) )?([0-9]{1,2})[/⁄](2|4|8|16|32|64)")
_FORMS: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(r"([0-9]{0,12}|[1-9][0-9]{0,2}(?:[,' ][0-9]{3}){1,3})(?:\.([0-9]{0,24}))?([eE][-+]?[0-9]{1,2})?"),
    ",": re.compile(r"([0-9]{0,12}|[1-9][0-9]{0,2}(?:[.' ][0-9]{3}){1,3})(?:,([0-9]{0,24}))?([eE][-+]?[0-9]{1,2})?"),
}
_BLANKS = {"", "-", "--", "---", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none", "<empty>"}


class Ambiguous(ValueError):
    """A value with two readings, where nothing in the file says which is meant."""


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    """Empty, or one of the ways in which exports say "no value"."""
    return cell.lower() in _BLANKS


def decimal_mark(cells: Iterable[str]) -> Mark | None:
    """The mark used by the cells that can be read only one way. None where there are none, or they disagree."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        digits = _unsigned(cell)[1]
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
        if len(marks) == 1:
            votes[marks[0]] += 1
    return "." if votes["."] > 9 * votes[","] else "," if votes[","] > 9 * votes["."] else None


def read_number(cell: str, mark: Mark | None) -> Decimal:
    """Raises ValueError, or Ambiguous for a value such as 1,250 when `mark` is not known."""
    sign, digits = _unsigned(cell)
    if fraction := _FRACTION.fullmatch(digits):
        return sign * (int(fraction[1] or 0) + Decimal(fraction[2]) / int(fraction[3]))
    if mark is None and _EITHER_WAY.fullmatch(digits):
        raise Ambiguous(
            f"{cell!r} could have a decimal mark or a thousands separator: "
            "write numbers with two decimals and no thousands separator"
        )
    for form in (_FORMS[mark or "."], *_FORMS.values()):
        match = form.fullmatch(digits)
        if match and (match[1] or match[2]):
            return sign * Decimal(f"0{re.sub('[^0-9]', '', match[1])}.{match[2] or 0}{match[3] or ''}")
    raise ValueError(f"{cell[:40]!r} is not a number")


def read_price(cell: str, mark: Mark | None) -> Price:
    """To the nearest ten-thousandth, since exports carry float noise such as 0.30000000000000004."""
    return Price(round(read_number(cell, mark) * DOLLAR))


def _unsigned(cell: str) -> tuple[int, str]:
    text = _CURRENCY.sub("", cell).replace("−", "-").replace("’", "'").strip()
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    if text.startswith("-"):
        return -1, text[1:].strip()
    if text.endswith("-"):
        return -1, text[:-1].strip()
    return 1, text.removeprefix("+")
