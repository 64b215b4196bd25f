"""Trades made aloud in the crowd, Rules 6.75 and 6.76(d)."""

from typing import Annotated

from msgspec import Struct

from terminal.model.base import Command, Event, Explained
from terminal.model.book.orders import Position
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, OrderId, Owner, Private, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

AssignmentId = Annotated[str, RefersTo("case", "assignment")]


class Voice(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A member who will trade at the price. Equal turns spoke together."""

    who: MemberName
    qty: Public[int]
    turn: Public[int]
    customer: Public[bool] = False  # a broker who speaks for a public order
    directed: Public[int] = 0  # what the LMM gives that order out of its guarantee, 6.82(d)(2)

    def __str__(self) -> str:
        public = " for a customer" if self.customer else ""
        given = f" with {self.directed} of the LMM's share" if self.directed else ""
        return f"{self.who} for {self.qty} in turn {self.turn}{public}{given}"


class OutcryTrade(Command, tag="outcry_trade", frozen=True, kw_only=True):
    """The order that a member takes into the crowd: keyed here, or some of `order` from a broker's handheld."""

    id: str
    series: Series
    side: Side
    qty: int
    price: Price
    account: Account
    order: str = ""
    position: Position = "open"
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    crowd: tuple[Voice, ...] = ()
    trade_through: bool = False


class OutcryTraded(Event, tag="outcry_traded", frozen=True, kw_only=True):
    """`order` is the handheld's order, or "" for a keyed one."""

    id: Private[str]
    by: Owner
    order: Private[OrderId]
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    crowd: tuple[Voice, ...]
    trades: tuple[TradeId, ...]

    def audit_text(self) -> str:
        heard = ", ".join(map(str, self.crowd)) or "nobody"
        return (
            f"{self.by} reported {self.id}: {self.side} {self.qty} {self.series} at {price_text(self.price)} "
            f"in the crowd, and heard {heard}"
        )


class RequestAssignment(Command, tag="request_assignment", frozen=True, kw_only=True):
    """The crowd left an order short at the established price. A keyed order goes onto the broker's handheld."""

    id: str
    series: Series
    side: Side
    qty: int
    price: Price
    account: Account
    order: str = ""
    position: Position = "open"
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    worst: Price | None = None  # holds makers who quoted away from `price` to their own prices, as far as this one


class AssignContracts(Command, tag="assign_contracts", frozen=True, kw_only=True):
    id: str
    decline: bool = False


class AssignmentRequested(Event, tag="assignment_requested", frozen=True, kw_only=True):
    id: New[AssignmentId]
    broker: MemberName
    order: OrderId
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    worst: Public[Price | None] = None

    def audit_text(self) -> str:
        return (
            f"{self.broker} asked an official for an assignment ({self.id}): the crowd left {self.order} short by "
            f"{self.qty} {self.series} at {price_text(self.price)}"
            + (f", or at makers' own prices as far as {price_text(self.worst)}" if self.worst else "")
        )


class AssignmentEnded(Explained, tag="assignment_ended", frozen=True, kw_only=True):
    id: AssignmentId
    outcome: Sentence
    trades: tuple[TradeId, ...] = ()

    def audit_text(self) -> str:
        return f"Assignment {self.id}: {self.outcome}"
