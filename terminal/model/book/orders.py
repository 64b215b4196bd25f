"""Orders, from entry to their end."""

from typing import Literal

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, OrderId, Private, Public, Sentence, TradeId
from terminal.model.series import Series

Position = Literal["open", "close"]
TimeInForce = Literal["day", "gtc", "ioc", "fok", "opening"]
Place = Literal["arriving", "book", "handheld", "cabinet", "crowd"]


def limit_text(price: Price | None) -> str:
    return "market" if price is None else price_text(price)


def instructions_text(not_held: bool, all_or_none: bool) -> str:
    """To follow an order's other terms."""
    return ", not held" * not_held + ", all or none" * all_or_none


class Order(Command, tag="order", frozen=True, kw_only=True):
    id: str
    series: Series
    side: Side
    qty: int
    account: Account
    price: Price | None = None
    position: Position = "open"
    tif: TimeInForce = "day"
    to: str = ""  # a broker whose handheld takes it instead of the book, 6.89(a)
    give_up: str = ""  # the clearing member, 6.66
    client: str = ""  # the firm's own name for the account
    cmta: str = ""  # the firm that carries the account, where the give-up transfers the trade to another
    not_held: bool = False  # the broker has discretion over price and time, and owes no print-through
    all_or_none: bool = False

    @property
    def for_a_broker(self) -> bool:
        """Whether a live venue is sent nothing, since the order goes to a handheld."""
        return bool(self.to) or self.not_held or self.all_or_none


class Cancel(Command, tag="cancel", frozen=True, kw_only=True):
    id: str


class Replace(Command, tag="replace", frozen=True, kw_only=True):
    """`qty` is the order's new whole size, what has traded included."""

    id: str
    qty: int | None = None
    price: Price | None = None


class OrderAccepted(Event, tag="order_accepted", frozen=True, kw_only=True):
    id: OrderId
    owner: MemberName
    series: Series
    side: Public[Side]
    qty: Public[int]
    account: Public[Account]
    price: Public[Price | None]
    position: Public[Position] = "open"
    tif: Public[TimeInForce] = "day"
    place: Public[Place] = "arriving"
    give_up: Private[str] = ""
    client: Private[str] = ""
    cmta: Private[str] = ""
    not_held: Public[bool] = False
    all_or_none: Public[bool] = False
    spread: OrderId = ""  # the spread order of which this is one leg of one fill
    broker: MemberName = ""  # who holds that spread order

    def audit_text(self) -> str:
        return (
            f"{self.owner} entered {self.id}: {self.side} {self.qty} {self.series} at {limit_text(self.price)}, "
            f"{self.account.replace('_', ' ')}, to {self.position}"
            + instructions_text(self.not_held, self.all_or_none)
            + (f", as a leg of {self.spread}" if self.spread else "")
        )


class OrderBooked(Event, tag="booked", frozen=True, kw_only=True):
    id: OrderId
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} rest in the book"


class Routed(Event, tag="routed", frozen=True, kw_only=True):
    id: OrderId
    qty: Public[int]
    broker: MemberName
    why: Why

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} went to {self.broker or 'a broker'}'s handheld: {self.why}"


class OrderReplaced(Event, tag="replaced", frozen=True, kw_only=True):
    id: OrderId
    by: MemberName
    qty: Public[int]
    price: Public[Price | None]
    keeps_place: Public[bool]

    def audit_text(self) -> str:
        return f"{self.by} changed {self.id} to {self.qty} at {limit_text(self.price)}"


class OrderCancelled(Explained, tag="cancelled", frozen=True, kw_only=True):
    id: OrderId
    qty: Public[int]
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} cancelled: {self.reason}"


class OrderReopened(Event, tag="order_reopened", frozen=True, kw_only=True):
    """A live venue reports that contracts which we had as cancelled are still open. Its report prevails."""

    id: OrderId
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} are open again, on the venue's word"


class FillWithdrawn(Event, tag="fill_withdrawn", frozen=True, kw_only=True):
    """A trade that no longer stands is taken off its orders' fills, so that a corrected trade can fill them."""

    trade: TradeId

    audited = False
