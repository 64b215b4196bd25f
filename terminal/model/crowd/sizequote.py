"""The SizeQuote Mechanism, Rule 6.47(f)."""

from typing import Annotated, Literal

from terminal.model.base import Command, Event, Explained
from terminal.model.book.orders import Position, limit_text
from terminal.model.market import Market, Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, OrderId, Private, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

SizeQuoteId = Annotated[str, RefersTo("case", "sizequote")]
MATCH_CLOCK = "sizequote_match"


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
    give_up: str = ""  # these three are for an order keyed here
    client: str = ""
    cmta: str = ""


class SizeQuoteRespond(Command, tag="sizequote_respond", frozen=True, kw_only=True):
    id: str
    price: Price
    qty: int
    who: str = ""  # the requester keys what this member shouted


class SizeQuoteAskMatch(Command, tag="sizequote_ask_match", frozen=True, kw_only=True):
    """Ask those who gave the best price, and can answer for themselves, to match one increment better."""

    id: str
    price: Price | None = None  # as the broker saw it: refused if the crowd's best has moved since


class SizeQuoteMatch(Command, tag="sizequote_match", frozen=True, kw_only=True):
    id: str
    price: Price
    matches: bool = True
    qty: int | None = None  # of the response, as the member saw it

    in_time_for = (MATCH_CLOCK,)


class SizeQuoteExecute(Command, tag="sizequote_execute", frozen=True, kw_only=True):
    id: str
    improve: int | None = None
    price: Price | None = None
    matching: tuple[str, ...] | None = None  # the voices that match one increment better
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


class SizeQuoteMatchAsked(Event, tag="sizequote_match_asked", frozen=True, kw_only=True):
    id: SizeQuoteId
    price: Public[Price]
    asked: tuple[MemberName, ...]

    def audit_text(self) -> str:
        return f"The broker asked {', '.join(self.asked)} to match {price_text(self.price)} in {self.id}"


class SizeQuoteMatchAnswered(Event, tag="sizequote_match_answered", frozen=True, kw_only=True):
    id: SizeQuoteId
    who: MemberName
    price: Public[Price]
    answer: Public[Literal["yes", "no", "silent"]]

    def audit_text(self) -> str:
        said = {"yes": "will match", "no": "will not match", "silent": "did not answer, so does not match"}
        return f"{self.who} {said[self.answer]} {price_text(self.price)} in {self.id}"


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
