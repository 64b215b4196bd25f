"""Orders of several legs at one net price, Rules 6.75(e) and 6.47(e). A net is a debit, or below zero a credit."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from msgspec import Struct
from msgspec.structs import replace

from terminal.model.base import Command, Event, Why
from terminal.model.book.orders import Position
from terminal.model.crowd.outcry import Voice
from terminal.model.market import Side, opposite
from terminal.model.members import Account
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.references import MemberName, New, OrderId, Owner, Private, Public, RefersTo, TradeId
from terminal.model.series import Series

SpreadId = Annotated[str, RefersTo("case", "spread")]


class Leg(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    series: Series
    side: Public[Side]
    price: Public[Price] = ZERO  # none until it is priced
    ratio: Public[int] = 1
    position: Public[Position | None] = None  # none is the order's. What the crowd hears never has one.

    @property
    def weight(self) -> int:
        """The signed multiple of its price in the net."""
        return self.ratio if self.side == "buy" else -self.ratio

    def __str__(self) -> str:
        priced = f" at {price_text(self.price)}" if self.price else ""
        return f"{self.side} {self.ratio} {self.series}{priced}" + (f" to {self.position}" if self.position else "")


class Stock(Struct, frozen=True, forbid_unknown_fields=True):
    """The leg that trades on another market. `qty` is shares, or futures contracts."""

    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    kind: Public[Literal["stock", "ssf"]] = "stock"

    def share(self, part: int, whole: int) -> int:
        return nearest(self.qty * part, whole)

    def __str__(self) -> str:
        return f"{self.side} {self.qty:,} {'shares' if self.kind == 'stock' else 'futures'} at {price_text(self.price)}"


def unpriced(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    return tuple(Leg(leg.series, leg.side, ratio=leg.ratio) for leg in legs)


def reversed_legs(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    """The other side of the same trade."""
    return tuple(Leg(leg.series, opposite(leg.side), leg.price, leg.ratio) for leg in legs)


def same_legs(some: Iterable[Leg], others: Iterable[Leg]) -> bool:
    """In any order, whatever their prices and positions."""
    return set(unpriced(some)) == set(unpriced(others))


def net_of(legs: Iterable[Leg]) -> Price:
    return sum((leg.weight * leg.price for leg in legs), ZERO)


def net_text(net: Price) -> str:
    return f"{price_text(abs(net))} {'debit' if net > 0 else 'credit'}" if net else "even"


def legs_text(legs: Iterable[Leg]) -> str:
    return ", ".join(map(str, legs))


class SpreadRequest(Command, tag="spread_request", frozen=True, kw_only=True):
    id: str
    qty: int
    legs: tuple[Leg, ...]
    order: str = ""  # the spread order in hand that it represents


class SpreadRespond(Command, tag="spread_respond", frozen=True, kw_only=True):
    """The member will take the other side, with the order paying `net`."""

    id: str
    net: Price
    qty: int
    who: str = ""  # the requester keys what this member shouted


class Taker(Struct, frozen=True):
    """One member's units of the other side."""

    who: MemberName
    qty: Public[int]
    why: Why | None = None  # how its share was worked out, where several members shared
    customer: Public[bool] = False
    own: Public[Literal["", "firm", "order"]] = ""  # in a cross: the broker's own firm, or another order that it holds
    order: OrderId = ""

    @property
    def title(self) -> str:
        return {"": self.who, "firm": f"{self.who}'s firm", "order": f"{self.who}'s other order"}[self.own]


def takers_text(takers: Sequence[Taker]) -> str:
    return takers[0].title if len(takers) == 1 else ", ".join(f"{each.title} {each.qty:,}" for each in takers)


class SpreadTrade(Command, tag="spread_trade", frozen=True, kw_only=True):
    """With one `contra` for all of it, or shared among the `crowd`. In a cross, the crowd has its share first."""

    id: str
    qty: int
    account: Account
    contra: str = ""
    crowd: tuple[Voice, ...] = ()
    legs: tuple[Leg, ...]
    stock: Stock | None = None
    position: Position = "open"
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    order: str = ""  # the spread order that it fills, whose positions, give-up and client it then has
    contra_order: str = ""  # crosses it with this spread order
    facilitate: bool = False  # crosses it with the broker's firm


class StockLeg(Command, tag="stock_leg", frozen=True, kw_only=True):
    """The price at which a held order's stock or future was done. With none, it could not be."""

    id: str
    price: Price | None = None

    in_time_for = ("stock_leg",)


class SpreadRequested(Event, tag="spread_requested", frozen=True, kw_only=True):
    id: New[SpreadId]
    broker: MemberName
    qty: Public[int]
    legs: tuple[Leg, ...]
    stock: Stock | None = None
    order: OrderId = ""

    def audit_text(self) -> str:
        asked = f"{self.broker} asked the crowd for a net price ({self.id}), {self.qty} times: {legs_text(self.legs)}"
        return asked + (f", tied to {self.stock}" if self.stock else "")


class SpreadResponded(Event, tag="spread_responded", frozen=True, kw_only=True):
    id: SpreadId
    who: MemberName
    net: Public[Price]
    qty: Public[int]
    keyed_by: MemberName = ""

    def audit_text(self) -> str:
        keyed = f" (keyed by {self.keyed_by})" if self.keyed_by else ""
        return f"{self.who} answered {self.id}: {self.qty} at {net_text(self.net)}{keyed}"


class SpreadAgreed(Event, tag="spread_agreed", frozen=True, kw_only=True):
    """With `stock`, it is held from here until that leg is done or fails."""

    id: New[SpreadId]
    broker: Owner
    qty: Public[int]
    account: Public[Account]
    contra: MemberName  # the first member in `shares`, or the only taker if `shares` is empty
    legs: tuple[Leg, ...]
    stock: Stock | None = None
    position: Private[Position] = "open"
    give_up: Private[str] = ""
    client: Private[str] = ""
    cmta: Private[str] = ""
    shares: tuple[Taker, ...] = ()
    order: OrderId = ""
    positions: Private[tuple[Position, ...]] = ()  # by leg, where any leg named its own

    def units_of(self, order: str) -> int:
        """How many of a spread order it fills, on either side."""
        return self.qty if order == self.order else sum(each.qty for each in self.shares if each.order == order)

    @property
    def takers(self) -> tuple[Taker, ...]:
        return self.shares or (Taker(self.contra, self.qty),)

    @property
    def parties(self) -> set[str]:
        return {self.broker, *(taker.who for taker in self.takers)}

    def audit_text(self) -> str:
        return (
            f"{self.broker} agreed {self.id}, {self.qty} times at {net_text(net_of(self.legs))}, "
            f"with {takers_text(self.takers)}: "
            f"{legs_text(self.legs)}" + (f". It is held until they {self.stock}" if self.stock else "")
        )


class StockLegDone(Event, tag="stock_leg_done", frozen=True, kw_only=True):
    """During a halt. It binds every party, and the options print when the halt is lifted."""

    id: SpreadId
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} reported {self.id}'s other leg done at the agreed price: it prints when the halt is lifted"


class HeldOrder(Struct, frozen=True):
    order: OrderId
    broker: MemberName


class SpreadTraded(Event, tag="spread_traded", frozen=True, kw_only=True):
    """`ahead_of` are the orders over which it took priority: booked customers', and those that other brokers hold."""

    id: SpreadId
    trades: tuple[TradeId, ...]
    ahead_of: tuple[OrderId, ...] = ()
    held: tuple[HeldOrder, ...] = ()  # those of them that are not in the book

    def as_announced(self) -> "SpreadTraded":
        """What other brokers hold is for the official's record only."""
        held = {each.order for each in self.held}
        return replace(self, ahead_of=tuple(id for id in self.ahead_of if id not in held), held=())

    def ahead_text(self) -> str:
        brokers = {each.order: each.broker for each in self.held}
        return ", ".join(f"{id} (held by {brokers[id]})" if id in brokers else id for id in self.ahead_of)

    def audit_text(self) -> str:
        ahead = f", ahead of {self.ahead_text()}{'' if self.held else ' in the book'}" if self.ahead_of else ""
        return f"{self.id} printed as {', '.join(self.trades)}{ahead}"


class SpreadReleased(Event, tag="spread_released", frozen=True, kw_only=True):
    id: SpreadId
    why: Why

    def audit_text(self) -> str:
        return f"Nobody is held to {self.id}: {self.why}"
