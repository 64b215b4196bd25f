"""Trades, and what may happen to one afterwards."""

from typing import Literal

from msgspec import Struct

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.book.orders import Position
from terminal.model.market import Market, Side
from terminal.model.members import FEED, Account
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, OrderId, Owner, PartyName, Private, Public, Sentence, TradeId
from terminal.model.series import Series

Venue = Literal[
    "electronic", "rotation", "sizequote", "cabinet", "outcry", "cross", "spread", "linkage", "transfer", "ruling"
]
ALOUD: tuple[Venue, ...] = ("sizequote", "outcry", "cross", "spread", "transfer")


class Party(Struct, frozen=True, omit_defaults=True):
    """One side of a trade."""

    name: PartyName  # as printed: an order's id, a member for a quote or a voice, or FIRM
    member: Owner  # who executed it
    account: Public[Account]
    order: OrderId = ""  # the order that it fills
    quote: Private[bool] = False  # it came out of the member's electronic quote
    position: Private[Position] = "open"
    assigned: Public[bool] = False  # by an official, 6.37 Commentary .05
    why: Why | None = None  # how it came to get this many


class Traded(Event, tag="trade", frozen=True, kw_only=True):
    id: TradeId
    series: Series
    price: Public[Price]
    qty: Public[int]
    buying: Party
    selling: Party
    venue: Public[Venue]
    market: Market
    taker: Public[Side | None] = None  # the side that came to the other
    pending: Public[bool] = False  # until the exchange confirms it
    official: MemberName = ""  # in whose name a cabinet trade was matched

    def party(self, side: Side) -> Party:
        return self.buying if side == "buy" else self.selling

    @property
    def made_here(self) -> bool:
        """Not so where another exchange filled an order that we sent it."""
        return self.venue != "linkage" or (self.taker is not None and self.party(self.taker).member == FEED)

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
    trade: TradeId

    def audit_text(self) -> str:
        return f"The exchange confirmed {self.trade}"


class TradeRefused(Explained, tag="trade_refused", frozen=True, kw_only=True):
    trade: TradeId
    reason: Sentence

    def audit_text(self) -> str:
        return f"The exchange refused {self.trade}: {self.reason}"


class TradeAdjusted(Event, tag="trade_adjusted", frozen=True, kw_only=True):
    trade: TradeId
    price: Public[Price]
    why: Why

    def audit_text(self) -> str:
        return f"{self.trade} was adjusted to {price_text(self.price)}: {self.why}"


class TradeBusted(Event, tag="trade_busted", frozen=True, kw_only=True):
    trade: TradeId
    why: Why

    def audit_text(self) -> str:
        return f"{self.trade} was busted: {self.why}"
