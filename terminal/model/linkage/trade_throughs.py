"""Trade-throughs, ours and the away exchanges', and the nine exceptions of Rule 6.94(b)."""

from typing import Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Why
from terminal.model.market import Side
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, OrderId, Owner, Public, Root, TradeId
from terminal.model.series import Series

# Why a Satisfaction Order is not filled. Each is the clause `through.<ground>`.
Ground = Literal[
    "failure",
    "no_response",
    "away_non_firm",
    "our_non_firm",
    "away_rotation",
    "our_rotation",
    "complex",
    "late",
    "third_market",
    "not_block",
    "oversize",
]
GROUND_TITLES: dict[Ground, str] = {
    "failure": "Systems failure",
    "no_response": "Linkage Order ignored",
    "away_non_firm": "Their quote not firm",
    "our_non_firm": "Own quotes not firm",
    "away_rotation": "Their rotation",
    "our_rotation": "Own rotation",
    "complex": "Complex Trade",
    "late": "Claimed too late",
    "third_market": "Third market",
    "not_block": "Not a Block Trade",
    "oversize": "More than was quoted",
}


def quote_word(side: Side) -> str:
    return "bid" if side == "buy" else "offer"


class PassedQuote(Struct, frozen=True, omit_defaults=True):
    """An away bid ("buy") or offer ("sell") that a trade went through."""

    exchange: Public[str]
    side: Public[Side]
    price: Public[Price]
    size: Public[int]
    exception: Why | None = None

    def __str__(self) -> str:
        return f"{self.exchange}'s {price_text(self.price)} {quote_word(self.side)}"


class AwayTrade(Command, tag="away_trade", frozen=True, kw_only=True):
    """A last sale on another exchange. `block`: it looks like a Block Trade, if it is large enough."""

    exchange: str
    series: Series
    price: Price
    qty: int
    block: bool = True


class GoodFaith(Command, tag="good_faith", frozen=True, kw_only=True):
    """The member's order to an exchange outside the Plan was ignored for `waited` seconds."""

    exchange: str
    series: Series
    waited: int


class TradedThrough(Event, tag="traded_through", frozen=True, kw_only=True):
    """One command's trades at one price. Its id is that of the first trade."""

    trades: tuple[TradeId, ...]
    series: Series
    price: Public[Price]
    qty: Public[int]
    member: MemberName  # who answers for it
    passed: tuple[PassedQuote, ...]
    block: Public[bool] = False
    sender: Public[str] = ""  # the exchange whose Linkage Order we filled
    receiver: Public[str] = ""  # the exchange that filled ours

    @property
    def id(self) -> str:
        return self.trades[0]

    def audit_text(self) -> str:
        quotes = ", ".join(f"{each}{f' [{each.exception}]' if each.exception else ''}" for each in self.passed)
        return (
            f"{self.member}'s {'Block Trade ' if self.block else ''}{self.id}, {self.qty} {self.series} "
            f"at {price_text(self.price)}, went through {quotes}"
        )


class TradedThroughUs(Event, tag="traded_through_us", frozen=True, kw_only=True):
    """Another exchange traded through our bid or offer, which held these customer `orders`."""

    id: TradeId
    exchange: Public[str]
    series: Series
    price: Public[Price]
    qty: Public[int]
    side: Public[Side]
    ours: Public[Price]
    orders: tuple[OrderId, ...]
    customers: Public[int]
    block: Public[bool] = False

    def audit_text(self) -> str:
        return (
            f"{self.id}: {self.exchange} traded {self.qty} {self.series} at {price_text(self.price)}, through our "
            f"{price_text(self.ours)} {quote_word(self.side)} with {self.customers} customer contracts in it"
        )


class GoodFaithShown(Event, tag="good_faith_shown", frozen=True, kw_only=True):
    by: Owner
    exchange: Public[str]
    root: Root = field(name="class")
    waited: Public[int]

    def audit_text(self) -> str:
        return f"{self.by} reported that {self.exchange} ignored its {self.root} order for {self.waited} s"
