"""A series is known by its name, such as "XYZ 2006-03-18 C 25"."""

import re
from calendar import FRIDAY
from datetime import date, timedelta
from functools import lru_cache
from typing import Annotated, Literal

from msgspec import Meta, Struct

from terminal.model.clock import Today
from terminal.model.price import Price, parse_price, price_text
from terminal.model.references import RefersTo

Series = Annotated[str, Meta(extra={"unit": "series"}), RefersTo("series")]
Right = Literal["C", "P"]

_FRIDAY_EXPIRIES = date(2015, 2, 1)  # before this, a standard series expired on the Saturday after
_NAME = re.compile(r"([A-Z0-9][A-Z0-9.]{0,9})\s+([0-9]{4}-[0-9]{2}-[0-9]{2})\s+([CP])\s+(\S+)")


class Terms(Struct, frozen=True, order=True):
    root: str
    expiry: date
    right: Right
    strike: Price

    @property
    def name(self) -> Series:
        return f"{self.root} {self.expiry.isoformat()} {self.right} {strike_text(self.strike)}"

    @property
    def short(self) -> str:
        """For screens, as the floor says it: "XYZ Mar 25 C". It depends on the day, so it is never stored."""
        return f"{self.root} {expiry_text(self.expiry)} {strike_text(self.strike)} {self.right}"

    @property
    def compact(self) -> str:
        """With its whole date, such as "XYZ 18Mar06 25C"."""
        return f"{self.root} {self.expiry:%d%b%y} {strike_text(self.strike)}{self.right}"


def expiry_text(expiry: date) -> str:
    """The month. The day too unless it is the month's standard expiry, and the year outside the next twelve months."""
    third_friday = expiry - timedelta(days=expiry < _FRIDAY_EXPIRIES)
    standard = third_friday.weekday() == FRIDAY and 15 <= third_friday.day <= 21
    today = Today.day or expiry
    near = 0 <= (expiry.year - today.year) * 12 + expiry.month - today.month < 12
    return ("" if standard else str(expiry.day)) + f"{expiry:%b}" + ("" if near else f"'{expiry:%y}")


def strike_text(strike: Price) -> str:
    return price_text(strike).rstrip("0").rstrip(".")


@lru_cache(maxsize=1 << 17)
def terms(series: Series) -> Terms:
    """Read a series' name, in any letter case. Raises ValueError with the cause."""
    match = _NAME.fullmatch(series.strip().upper())
    if match is None:
        raise ValueError(f"{series[:60]!r} is not a series: write it like XYZ 2006-03-18 C 25")
    try:
        expiry = date.fromisoformat(match[2])
    except ValueError:
        raise ValueError(f"{match[2]} is not a date") from None
    strike = parse_price(match[4])
    if not strike:
        raise ValueError("a strike must be above zero")
    return Terms(match[1], expiry, "C" if match[3] == "C" else "P", strike)
