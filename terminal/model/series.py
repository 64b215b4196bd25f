"""A series is known by its name, such as "XYZ 2006-03-18 C 25"."""

import re
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal

from msgspec import Meta, Struct

from terminal.model.price import Price, parse_price, price_text
from terminal.model.references import RefersTo

Series = Annotated[str, Meta(extra={"unit": "series"}), RefersTo("series")]
Right = Literal["C", "P"]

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
        """For narrow columns, such as "XYZ 18Mar06 25C"."""
        return f"{self.root} {self.expiry:%d%b%y} {strike_text(self.strike)}{self.right}"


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
