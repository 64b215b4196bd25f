"""Quotes: our market makers', the away exchanges' and the underlying's."""

from typing import Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Why
from terminal.model.price import ZERO, Price, price_text
from terminal.model.references import MemberName, Public, Root
from terminal.model.series import Series

Side = Literal["buy", "sell"]
SIDES: tuple[Side, Side] = ("buy", "sell")


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


def better_for(side: Side, price: Price, than: Price) -> bool:
    """Whether someone on `side` would rather trade at `price`: a buyer lower, a seller higher."""
    return price < than if side == "buy" else price > than


def best_for(side: Side, *prices: Price | None) -> Price | None:
    """The price that someone on `side` would choose, of those there are."""
    known = [price for price in prices if price is not None]
    return (min if side == "buy" else max)(known) if known else None


class TwoSided(Struct, frozen=True):
    """A bid and an offer. A size of 0 means that side is absent."""

    bid: Public[Price] = ZERO
    bid_size: Public[int] = 0
    ask: Public[Price] = ZERO
    ask_size: Public[int] = 0

    def price(self, side: Side) -> Price | None:
        """The bid for "buy", the offer for "sell"."""
        if side == "buy":
            return self.bid if self.bid_size else None
        return self.ask if self.ask_size else None

    def size(self, side: Side) -> int:
        return self.bid_size if side == "buy" else self.ask_size

    @property
    def width(self) -> Price | None:
        """A missing bid counts as zero. With no offer there is no width."""
        return self.ask - self.bid if self.ask_size else None

    def __str__(self) -> str:
        bid = f"{price_text(self.bid)} ×{self.bid_size}" if self.bid_size else "no bid"
        ask = f"{price_text(self.ask)} ×{self.ask_size}" if self.ask_size else "no offer"
        return f"{bid} – {ask}"


def two_sided(bid: Price, bid_size: int, ask: Price, ask_size: int) -> TwoSided:
    """A side with no price or no size is absent."""
    if not (bid and bid_size):
        bid, bid_size = ZERO, 0
    if not (ask and ask_size):
        ask, ask_size = ZERO, 0
    return TwoSided(bid, bid_size, ask, ask_size)


class Away(Struct, frozen=True, omit_defaults=True):
    exchange: Public[str]
    quote: TwoSided
    firm: Public[bool] = True
    rotation: Public[bool] = False


class Underlying(Struct, frozen=True):
    bid: Public[Price]
    ask: Public[Price]
    last: Public[Price]


class Market(Struct, frozen=True, omit_defaults=True):
    """One series at one moment: what a trade or a ruling was judged against."""

    ours: TwoSided
    nbbo: TwoSided
    away: tuple[Away, ...] = ()
    underlying: Underlying | None = None
    excluded: Public[tuple[str, ...]] = ()  # away exchanges declared unreliable, 6.94(e)
    firm: Public[bool] = True  # ours; not so in a fast market

    def protected(self) -> list[Away]:
        """The away quotes that counted."""
        return [each for each in self.away if each.firm and not each.rotation and each.exchange not in self.excluded]


class Quote(Command, tag="quote", frozen=True, kw_only=True):
    series: Series
    bid: Price
    bid_size: int
    ask: Price
    ask_size: int
    via: Literal["electronic", "outcry"] = "electronic"
    who: str = ""  # a broker or official keys what this maker said aloud

    in_time_for = ("call",)


class AwayQuote(Command, tag="away_quote", frozen=True, kw_only=True):
    exchange: str
    series: Series
    bid: Price
    bid_size: int
    ask: Price
    ask_size: int
    firm: bool = True
    rotation: bool = False


class UnderlyingQuote(Command, tag="underlying", frozen=True, kw_only=True):
    root: str = field(name="class")
    bid: Price
    ask: Price
    last: Price


def is_market_data(command: Command) -> bool:
    """There are too many of these to keep twice, and their events say all that they said."""
    return command.via == "electronic" if type(command) is Quote else type(command) in (AwayQuote, UnderlyingQuote)


class Quoted(Event, tag="quoted", frozen=True, kw_only=True):
    """A maker's electronic quote replaced its last. `limit` was its legal width."""

    who: MemberName
    series: Series
    quote: TwoSided
    limit: Public[Price] = ZERO

    audited = False


class QuoteSpoken(Event, tag="quote_spoken", frozen=True, kw_only=True):
    who: MemberName
    series: Series
    quote: TwoSided
    limit: Public[Price]
    why: Why
    keyed_by: MemberName = ""

    @property
    def legal(self) -> bool:
        return (self.quote.width or 0) <= self.limit

    def audit_text(self) -> str:
        return f"{self.who} quoted {self.series} {self.quote} in the crowd; the limit was {price_text(self.limit)}"


class AwayQuoted(Event, tag="away_quoted", frozen=True, kw_only=True):
    series: Series
    away: Away

    audited = False


class UnderlyingMoved(Event, tag="underlying_moved", frozen=True, kw_only=True):
    root: Root = field(name="class")
    underlying: Underlying

    audited = False
