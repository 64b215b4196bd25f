"""The SizeQuote Mechanism, Rule 6.47(f)."""

from typing import Annotated

from terminal.model.base import Command, Event, Explained
from terminal.model.book.orders import Position, limit_text
from terminal.model.market import Market, Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, OrderId, Private, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

SizeQuoteId = Annotated[str, RefersTo("case", "sizequote")]


class SizeQuoteRequest(Command, tag="sizequote_request", frozen=True, kw_only=True):
    id: str
    series: Series
    side: Side
    qty: int
    price: Price | None = None  # the customer's limit
    facilitate: bool = True
    account: Account = "customer"
    position: Position = "open"
    order: str = ""  # an order on the broker's handheld that this request works


class SizeQuoteRespond(Command, tag="sizequote_respond", frozen=True, kw_only=True):
    id: str
    price: Price
    qty: int
    who: str = ""  # the requester keys what this member shouted


class SizeQuoteExecute(Command, tag="sizequote_execute", frozen=True, kw_only=True):
    id: str
    improve: int | None = None
    price: Price | None = None
    matching: tuple[str, ...] | None = None
    trade_through: bool = False


class SizeQuoteCancel(Command, tag="sizequote_cancel", frozen=True, kw_only=True):
    id: str


class SizeQuoteRequested(Event, tag="sizequote_requested", frozen=True, kw_only=True):
    id: New[SizeQuoteId]
    broker: MemberName
    order: OrderId
    series: Series
    side: Public[Side]
    qty: Public[int]
    limit: Private[Price | None]
    market: Market

    def audit_text(self) -> str:
        return (
            f"{self.broker} asked for SizeQuote {self.id} to {self.side} {self.qty} {self.series} "
            f"at {limit_text(self.limit)}, committing to facilitate all of it"
        )


class SizeQuoteResponded(Event, tag="sizequote_responded", frozen=True, kw_only=True):
    id: SizeQuoteId
    who: MemberName
    price: Public[Price]
    qty: Public[int]
    keyed_by: MemberName = ""

    def audit_text(self) -> str:
        keyed = f" (keyed by {self.keyed_by})" if self.keyed_by else ""
        return f"{self.who} answered {self.id} with {self.qty} at {price_text(self.price)}{keyed}"


class SizeQuoteExecuted(Event, tag="sizequote_executed", frozen=True, kw_only=True):
    id: SizeQuoteId
    price: Public[Price]
    trades: tuple[TradeId, ...]
    market: Market

    def audit_text(self) -> str:
        return f"SizeQuote {self.id} was executed at {price_text(self.price)}, with the NBBO {self.market.nbbo}"


class SizeQuoteCancelled(Explained, tag="sizequote_cancelled", frozen=True, kw_only=True):
    id: SizeQuoteId
    reason: Sentence
    # The best response given up by the broker's own choice: what 6.47(f)(iv) measures later trades against.
    forgone: Public[Price | None] = None

    def audit_text(self) -> str:
        return f"SizeQuote {self.id} was cancelled: {self.reason}"
