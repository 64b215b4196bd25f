"""Money is an integer in ten-thousandths of a dollar per share, so no float touches a price."""

import re
from typing import TYPE_CHECKING, Annotated, TypeVar

from msgspec import Meta

if TYPE_CHECKING:

    class Price(int):
        """To mypy, a price is neither a count nor a time, and stays a price through arithmetic."""

        def __add__(self, other: int) -> "Price": ...
        def __radd__(self, other: int) -> "Price": ...
        def __sub__(self, other: int) -> "Price": ...
        def __rsub__(self, other: int) -> "Price": ...
        def __mul__(self, other: int) -> "Price": ...
        def __rmul__(self, other: int) -> "Price": ...
        def __floordiv__(self, other: int) -> "Price": ...
        def __mod__(self, other: int) -> "Price": ...
        def __neg__(self) -> "Price": ...
        def __abs__(self) -> "Price": ...

else:
    # At run time it is a plain int, which costs nothing, with a mark that tells the file formats how to write it.
    Price = Annotated[int, Meta(extra={"unit": "price"})]

Whole = TypeVar("Whole", Price, int)

ZERO = Price(0)
DOLLAR = Price(10_000)
CENT = Price(100)
SHARES_PER_CONTRACT = 100
MAX_CONTRACTS = 10_000_000

_DECIMAL = re.compile(r"(-?)\$?([0-9]{0,9})(?:\.([0-9]{0,24}))?")
_WHOLE = re.compile(r"[0-9]{1,12}|[0-9]{1,3}(?:,[0-9]{3}){1,3}")


def parse_price(text: str, *, signed: bool = False) -> Price:
    """Read dollars such as "2.30" or ".05". Raises ValueError with the cause."""
    match = _DECIMAL.fullmatch(text.strip())
    if match is None or not (match[2] or match[3]):
        raise ValueError(f"{text[:40]!r} is not a price: write it like 2.30")
    fraction = (match[3] or "").rstrip("0")
    if len(fraction) > 4:
        raise ValueError(f"{text!r} has more than four decimal places")
    price = int(match[2] or 0) * DOLLAR + int(fraction.ljust(4, "0"))
    if match[1] and not signed:
        raise ValueError(f"{text!r} is negative")
    return -price if match[1] else price


def parse_contracts(text: str) -> int:
    """Read a size such as "500" or "1,000". Raises ValueError with the cause."""
    if not _WHOLE.fullmatch(text.strip()):
        raise ValueError(f"{text[:40]!r} is not a whole number of contracts")
    return int(text.replace(",", ""))


def price_text(price: Price) -> str:
    """Two decimals, and more only where the price has them."""
    dollars, rest = divmod(abs(price), DOLLAR)
    fraction = f"{rest:04d}"
    return f"{'-' if price < 0 else ''}{dollars}.{fraction[:2]}{fraction[2:].rstrip('0')}"


def nearest(total: Whole, count: int) -> Whole:
    """`total / count` with a half rounded up, and no float on the way."""
    return (2 * total + count) // (2 * count)


def premium(price: Price, qty: int) -> Price:
    """What `qty` contracts cost at a price per share."""
    return price * qty * SHARES_PER_CONTRACT


def money_text(amount: Price) -> str:
    """Dollars with separators, such as "$1,250.00"."""
    dollars, fraction = price_text(abs(amount)).split(".")
    return f"{'-' if amount < 0 else ''}${int(dollars):,}.{fraction}"
