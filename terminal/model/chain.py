"""An option chain as read from a vendor's file."""

from datetime import date

from msgspec import Struct

from terminal.model.price import Price
from terminal.model.series import Terms


class ChainQuote(Struct, frozen=True):
    terms: Terms
    bid: Price
    ask: Price
    line: int
    exchange: str = ""


class Skipped(Struct, frozen=True):
    line: int
    reason: str


class Chain(Struct, frozen=True, kw_only=True):
    quotes: tuple[ChainQuote, ...]
    day: date | None = None
    spots: dict[str, Price] = {}  # the underlying's price by root, where the file gives it
    skipped: tuple[Skipped, ...] = ()
