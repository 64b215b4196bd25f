"""Satisfaction Orders, in and out, and the loss when one goes unfilled: Rule 6.94(a) and (c)."""

from typing import Annotated

from terminal.model.base import Command, Event, Why
from terminal.model.clock import Time
from terminal.model.linkage.trade_throughs import Ground
from terminal.model.market import Side
from terminal.model.price import Price, money_text, price_text
from terminal.model.references import MemberName, New, Public, RefersTo, TradeId
from terminal.model.series import Series

SatisfactionId = Annotated[str, RefersTo("case", "satisfaction")]

_ANSWERING = ("satisfaction_due",)


class SatisfactionOrder(Command, tag="satisfaction_order", frozen=True, kw_only=True):
    id: str
    exchange: str
    trade: str
    qty: int
    price: Price | None = None  # its Reference Price, where the sender gives one


class Satisfy(Command, tag="satisfy", frozen=True, kw_only=True):
    trade: str

    in_time_for = _ANSWERING


class CorrectPrice(Command, tag="satisfaction_correct", frozen=True, kw_only=True):
    trade: str
    price: Price | None = None  # the nearest that is through no market, unless given
    agreed: bool = False  # by the other party to a Linkage Order

    in_time_for = _ANSWERING


class CiteException(Command, tag="satisfaction_cite", frozen=True, kw_only=True):
    id: str
    ground: Ground
    reason: str = ""
    trade: str = ""  # here and below: for an earlier day's order, whose id has been used again

    in_time_for = _ANSWERING


class SendSatisfaction(Command, tag="satisfaction_send", frozen=True, kw_only=True):
    id: str
    trade: str  # an away trade, such as W1
    qty: int | None = None


class SatisfactionReply(Command, tag="satisfaction_reply", frozen=True, kw_only=True):
    """The answer to ours: `qty` filled, or a `ground`, or the price `corrected`."""

    id: str
    qty: int = 0
    ground: Ground | None = None
    initiator: str = ""  # with the ground third_market
    corrected: Price | None = None

    in_time_for = _ANSWERING


class RejectFill(Command, tag="satisfaction_reject", frozen=True, kw_only=True):
    id: str
    qty: int

    in_time_for = ("satisfaction_spare",)


class NotifyLoss(Command, tag="satisfaction_loss", frozen=True, kw_only=True):
    """The aggrieved party traded elsewhere at `price`, `ago` seconds before this notice."""

    id: str
    price: Price
    ago: int = 0
    trade: str = ""


class RuleOnLoss(Command, tag="satisfaction_rule", frozen=True, kw_only=True):
    id: str
    liable: bool
    reason: str = ""
    trade: str = ""


class AwayOpening(Command, tag="away_opening", frozen=True, kw_only=True):
    exchange: str
    series: Series
    bid: Price
    ask: Price
    price: Price | None = None


class SatisfactionOpened(Event, tag="satisfaction_opened", frozen=True, kw_only=True):
    """`member` sent it or, if it is `inbound`, answers for it. `side` is that of the quote traded through."""

    id: New[SatisfactionId]
    trade: TradeId
    inbound: Public[bool]
    member: MemberName
    exchange: Public[str]
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    why: Why

    def audit_text(self) -> str:
        route = (self.exchange, self.member) if self.inbound else (self.member, self.exchange)
        return (
            f"{route[0]} sent {route[1]} Satisfaction Order {self.id} for {self.trade}: {self.side} {self.qty} "
            f"{self.series}. {self.why}"
        )


class SatisfactionFilled(Event, tag="satisfaction_filled", frozen=True, kw_only=True):
    """Our `member` took the other side of an order to `side`."""

    id: SatisfactionId
    trade: TradeId
    qty: Public[int]
    price: Public[Price]
    member: MemberName
    series: Series
    side: Public[Side]
    why: Why

    def audit_text(self) -> str:
        return f"{self.member} filled {self.qty} of {self.id} at {price_text(self.price)}: {self.why}"


class SatisfactionReceived(Event, tag="satisfaction_received", frozen=True, kw_only=True):
    """Our Satisfaction Order was filled. For `spare` of its contracts, the customer orders had already gone."""

    id: SatisfactionId
    trade: TradeId
    qty: Public[int]
    spare: Public[int]

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} were filled" + (f", {self.spare} for orders now gone" if self.spare else "")


class SatisfactionCancelled(Event, tag="satisfaction_cancelled", frozen=True, kw_only=True):
    id: SatisfactionId
    trade: TradeId
    why: Why
    ground: Public[Ground | None] = None
    initiator: Public[str] = ""

    def audit_text(self) -> str:
        return f"Satisfaction Order {self.id} was cancelled: {self.why}"


class SatisfactionOverdue(Event, tag="satisfaction_overdue", frozen=True, kw_only=True):
    id: SatisfactionId
    trade: TradeId

    def audit_text(self) -> str:
        return f"Satisfaction Order {self.id} was not answered in time"


class SatisfactionSettled(Event, tag="satisfaction_settled", frozen=True, kw_only=True):
    """The sender rejected part of a fill, or let the time for that pass."""

    id: SatisfactionId
    trade: TradeId
    rejected: Public[int]

    def audit_text(self) -> str:
        return (
            f"{self.rejected} of the fill of {self.id} were rejected" if self.rejected else f"{self.id}'s fill stands"
        )


class CustomerProtected(Event, tag="customer_protected", frozen=True, kw_only=True):
    """The customer on `side` of `trade` gets `price`. `amount` is what that adds to the member's cost."""

    trade: TradeId
    side: Public[Side]
    price: Public[Price]
    amount: Public[Price]
    member: MemberName
    why: Why

    def audit_text(self) -> str:
        return str(self.why)


class MitigationPriced(Event, tag="mitigation_priced", frozen=True, kw_only=True):
    id: SatisfactionId
    trade: TradeId
    price: Public[Price | None]  # none where nobody was offering
    why: Why

    def audit_text(self) -> str:
        return f"{self.id}: {self.why}"


class LossNotified(Event, tag="loss_notified", frozen=True, kw_only=True):
    id: SatisfactionId
    trade: TradeId
    qty: Public[int]
    price: Public[Price]
    amount: Public[Price]
    established: Public[Time]
    timely: Public[bool]

    def audit_text(self) -> str:
        return (
            f"A loss of {money_text(self.amount)} on {self.id} was notified {'in time' if self.timely else 'late'}: "
            f"{self.qty} traded at {price_text(self.price)}"
        )


class LossRuled(Event, tag="loss_ruled", frozen=True, kw_only=True):
    id: SatisfactionId
    trade: TradeId
    by: MemberName
    amount: Public[Price]
    why: Why

    def audit_text(self) -> str:
        return f"{self.by} ruled on {self.id}: {self.why}"
