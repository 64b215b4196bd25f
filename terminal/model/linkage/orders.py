"""P/A and Principal Orders, locked markets and the 80/20 test: Rules 6.93, 6.95 and 6.96."""

from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.market import Market, Side
from terminal.model.price import ZERO, Price, price_text
from terminal.model.references import (
    MemberName,
    New,
    OrderId,
    Owner,
    PartyName,
    Public,
    RefersTo,
    Root,
    Sentence,
    TradeId,
)
from terminal.model.series import Series

LinkageId = Annotated[str, RefersTo("case", "linkage")]
LockId = Annotated[str, RefersTo("case", "lock")]

Kind = Literal["pa", "principal"]
KIND_TITLES: dict[Kind, str] = {"pa": "P/A", "principal": "Principal"}


class PrincipalOrder(Command, tag="principal_order", frozen=True, kw_only=True):
    id: str
    exchange: str
    series: Series
    side: Side
    qty: int
    price: Price


class AgentOrder(Command, tag="pa_order", frozen=True, kw_only=True):
    """A P/A Order for a customer's `order`. By default it is for the whole balance, at the exchange's quote."""

    id: str
    exchange: str
    order: str
    qty: int | None = None
    price: Price | None = None


class AgentRequest(Command, tag="pa_request", frozen=True, kw_only=True):
    order: str


class AgentDecline(Command, tag="pa_decline", frozen=True, kw_only=True):
    order: str
    reason: str


class LinkageResponse(Command, tag="linkage_response", frozen=True, kw_only=True):
    """The away exchange filled `qty` of our order, and cancelled the rest."""

    id: str
    qty: int
    price: Price | None = None

    in_time_for = ("linkage_wait",)


class LateFill(Command, tag="linkage_late_fill", frozen=True, kw_only=True):
    id: str
    accept: bool

    in_time_for = ("linkage_late",)


class IncomingOrder(Command, tag="linkage_order", frozen=True, kw_only=True):
    id: str
    exchange: str
    kind: Kind
    series: Series
    side: Side
    qty: int
    price: Price


class LinkageAnswer(Command, tag="linkage_answer", frozen=True, kw_only=True):
    """The LMM fills `qty` of an incoming order, and cancels the rest."""

    id: str
    qty: int

    in_time_for = ("linkage_address",)


class CancelAnswer(Command, tag="linkage_cancel", frozen=True, kw_only=True):
    """The sender cancels our answer because it came late."""

    id: str


class FirmSizes(Command, tag="firm_sizes", frozen=True, kw_only=True):
    exchange: str
    customer: int
    principal: int


class QuarterVolume(Command, tag="quarter_volume", frozen=True, kw_only=True):
    """A maker's figures for the previous quarter, in place of the journal's."""

    who: str
    root: str = field(name="class")
    customer: int
    principal: int


class LinkageOpened(Event, tag="linkage_opened", frozen=True, kw_only=True):
    """`member` sent it or, if it is `inbound`, answers for it. `side` is the sender's."""

    id: New[LinkageId]
    inbound: Public[bool]
    kind: Public[Kind]
    member: MemberName
    exchange: Public[str]
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    firm: Public[int]  # the firm size that applies
    why: Why
    order: OrderId = ""  # the customer's, behind our P/A Order
    quoted: Public[Price] = ZERO  # ours, when it came in
    automatic: Public[bool] = False

    def audit_text(self) -> str:
        route = (self.exchange, "us") if self.inbound else (self.member, self.exchange)
        return (
            f"{route[0]} sent {route[1]} {KIND_TITLES[self.kind]} Order {self.id}: {self.side} {self.qty} "
            f"{self.series} at {price_text(self.price)}. {self.why}"
        )


class LinkageAnswered(Event, tag="linkage_answered", frozen=True, kw_only=True):
    id: LinkageId
    qty: Public[int]
    price: Public[Price]
    market: Market
    late: Public[bool] = False
    trades: tuple[TradeId, ...] = ()  # made here, for an incoming order

    def audit_text(self) -> str:
        filled = f"{self.qty} filled at {price_text(self.price)}" if self.qty else "nothing filled"
        return f"Linkage Order {self.id} was answered{' late' if self.late else ''}: {filled}"


class LinkageTimedOut(Event, tag="linkage_timed_out", frozen=True, kw_only=True):
    """Our order was not filled in full in time. `unmoved`: the exchange still showed its price."""

    id: LinkageId
    unmoved: Public[bool]

    def audit_text(self) -> str:
        quote = "had not moved" if self.unmoved else "had moved"
        return f"Linkage Order {self.id} was not filled in full in time, and the away quote {quote}"


class LateFillSettled(Event, tag="linkage_late_fill_settled", frozen=True, kw_only=True):
    id: LinkageId
    stands: Public[bool]
    why: Why

    def audit_text(self) -> str:
        return f"The late fill of {self.id} {'stands' if self.stands else 'is void'}: {self.why}"


class AgentRequested(Event, tag="pa_requested", frozen=True, kw_only=True):
    order: OrderId
    by: MemberName
    lmm: MemberName

    def audit_text(self) -> str:
        return f"{self.by} asked {self.lmm} to send a P/A Order for {self.order}"


class AgentDeclined(Explained, tag="pa_declined", frozen=True, kw_only=True):
    order: OrderId
    by: MemberName
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.by} sent no P/A Order for {self.order}: {self.reason}"


class FirmSizesSet(Event, tag="firm_sizes_set", frozen=True, kw_only=True):
    exchange: Public[str]
    customer: Public[int]
    principal: Public[int]

    def audit_text(self) -> str:
        return f"{self.exchange} is firm for {self.customer} to customers and {self.principal} to Principal Orders"


class QuarterVolumeSet(Event, tag="quarter_volume_set", frozen=True, kw_only=True):
    by: MemberName
    who: Owner
    root: Root = field(name="class")
    customer: Public[int]
    principal: Public[int]

    def audit_text(self) -> str:
        return (
            f"{self.by} entered {self.who}'s last quarter in {self.root}: "
            f"{self.customer:,} with customers, {self.principal:,} by Principal Orders"
        )


class MarketLocked(Event, tag="market_locked", frozen=True, kw_only=True):
    """`side` is ours. Where the away exchange made the lock, `member` and `name` are empty."""

    id: New[LockId]
    member: MemberName
    name: PartyName  # of its quote or order in the book
    series: Series
    side: Public[Side]
    why: Why

    def audit_text(self) -> str:
        return str(self.why)


class LockEnded(Explained, tag="lock_ended", frozen=True, kw_only=True):
    id: LockId
    reason: Sentence

    def audit_text(self) -> str:
        return f"Lock {self.id} ended: {self.reason}"
