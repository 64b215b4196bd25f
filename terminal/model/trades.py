"""Trades, and what may happen to one afterwards."""

from typing import Literal

from msgspec import Struct

from terminal.model.base import Command, Event, Why
from terminal.model.book.orders import Position
from terminal.model.market import Market, Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.series import Series

Venue = Literal[
    "electronic", "rotation", "sizequote", "cabinet", "outcry", "cross", "spread", "linkage", "transfer", "ruling"
]


class Party(Struct, frozen=True, omit_defaults=True):
    """One side of a trade."""

    name: str  # as printed: an order's id, a member for a quote or a voice, or FIRM
    member: str  # who executed it
    account: Account
    order: str = ""  # the order that it fills
    quote: bool = False  # it came out of the member's electronic quote
    position: Position = "open"
    assigned: bool = False  # by an official, 6.37 Commentary .05
    why: Why | None = None  # how it came to get this many


class Traded(Event, tag="trade", frozen=True, kw_only=True):
    id: str
    series: Series
    price: Price
    qty: int
    buying: Party
    selling: Party
    venue: Venue
    market: Market
    taker: Side | None = None  # the side that came to the other
    pending: bool = False  # until the exchange confirms it
    official: str = ""  # in whose name a cabinet trade was matched

    def party(self, side: Side) -> Party:
        return self.buying if side == "buy" else self.selling

    def audit_text(self) -> str:
        return (
            f"{self.id}: {self.buying.name} bought {self.qty} {self.series} from {self.selling.name} "
            f"at {price_text(self.price)} ({self.venue})"
        )


class ConfirmTrade(Command, tag="confirm_trade", frozen=True, kw_only=True):
    trade: str


class RefuseTrade(Command, tag="refuse_trade", frozen=True, kw_only=True):
    trade: str
    reason: str


class TradeConfirmed(Event, tag="trade_confirmed", frozen=True, kw_only=True):
    trade: str

    def audit_text(self) -> str:
        return f"The exchange confirmed {self.trade}"


class TradeRefused(Event, tag="trade_refused", frozen=True, kw_only=True):
    trade: str
    reason: str

    def audit_text(self) -> str:
        return f"The exchange refused {self.trade}: {self.reason}"


class TradeAdjusted(Event, tag="trade_adjusted", frozen=True, kw_only=True):
    trade: str
    price: Price
    why: Why

    def audit_text(self) -> str:
        return f"{self.trade} was adjusted to {price_text(self.price)}: {self.why}"


class TradeBusted(Event, tag="trade_busted", frozen=True, kw_only=True):
    trade: str
    why: Why

    def audit_text(self) -> str:
        return f"{self.trade} was busted: {self.why}"
