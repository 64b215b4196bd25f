"""A spread in a broker's hands, from entry to its end. Sizes are in units, and a net below zero is a credit.

The commands that cancel, replace, represent, mark, work and pass an order take a spread order's id too.
"""

from typing import Literal

from terminal.model.base import Command, Event, Explained
from terminal.model.book.orders import Position, instructions_text
from terminal.model.clock import Time, span_text
from terminal.model.crowd.spreads import Leg, Stock, legs_text, net_text
from terminal.model.members import Account
from terminal.model.price import Price
from terminal.model.references import MemberName, OrderId, Private, Public, Sentence, TradeId


def net_limit_text(net: Price | None) -> str:
    return "market" if net is None else net_text(net)


class SpreadOrder(Command, tag="spread_order", frozen=True, kw_only=True):
    id: str
    qty: int
    legs: tuple[Leg, ...]
    account: Account
    net: Price | None = None  # the most to pay; none is at the market
    position: Position = "open"  # of each leg that names none
    stock: Stock | None = None  # for the whole order
    tif: Literal["day", "gtc"] = "day"
    to: str = ""  # without it, a broker keeps its own order, and anyone else's goes to the first broker at the post
    not_held: bool = False
    all_or_none: bool = False
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    request: str = ""  # with this id, the broker also asks the crowd for a net price at once


class SpreadOrderAccepted(Event, tag="spread_order_accepted", frozen=True, kw_only=True):
    id: OrderId
    owner: MemberName
    broker: MemberName
    qty: Public[int]
    legs: tuple[Leg, ...]  # each with its position
    account: Public[Account]
    net: Public[Price | None]
    stock: Stock | None = None
    tif: Public[Literal["day", "gtc"]] = "day"
    not_held: Public[bool] = False
    all_or_none: Public[bool] = False
    give_up: Private[str] = ""
    client: Private[str] = ""
    cmta: Private[str] = ""

    def audit_text(self) -> str:
        tied = f", tied to {self.stock}" if self.stock else ""
        sent = f", and sent it to {self.broker}" if self.broker != self.owner else ""
        return (
            f"{self.owner} entered {self.id}, {self.qty} times at {net_limit_text(self.net)}: {legs_text(self.legs)}"
            f"{tied}, {self.account.replace('_', ' ')}{instructions_text(self.not_held, self.all_or_none)}{sent}"
        )


class SpreadOrderPassed(Event, tag="spread_order_passed", frozen=True, kw_only=True):
    id: OrderId
    by: MemberName
    broker: MemberName

    def audit_text(self) -> str:
        return f"{self.by} passed {self.id} to {self.broker}"


class SpreadOrderRepresented(Event, tag="spread_order_represented", frozen=True, kw_only=True):
    """With the nets from joining and from taking the national market in every leg."""

    id: OrderId
    broker: MemberName
    joining: Public[Price | None]
    taking: Public[Price | None]

    @property
    def market_text(self) -> str:
        return " to ".join("no market" if net is None else net_text(net) for net in (self.joining, self.taking))

    def audit_text(self) -> str:
        return f"{self.broker} represented {self.id}, with the legs' NBBO at {self.market_text}"


class SpreadOrderMarked(Event, tag="spread_order_marked", frozen=True, kw_only=True):
    id: OrderId
    broker: MemberName
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.broker} marked {self.qty} of {self.id} as agreed in the crowd"


class SpreadOrderUnmarked(Explained, tag="spread_order_unmarked", frozen=True, kw_only=True):
    id: OrderId
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.id} is no longer marked as agreed: {self.reason}"


class SpreadOrderReported(Event, tag="spread_order_reported", frozen=True, kw_only=True):
    """The report of a trade that had been marked as agreed."""

    id: OrderId
    broker: MemberName
    agreed: Public[Time]
    left: Public[int] = 0  # agreed, and still to report
    in_time: Public[bool] = False  # the report clock was still running, as it may be long after a halt

    def audit_text(self) -> str:
        rest = f"; {self.left:,} are still to report" if self.left else ""
        return f"{self.broker} reported {self.id}, {span_text(self.at - self.agreed)} after it was agreed{rest}"


class SpreadOrderFilled(Event, tag="spread_order_filled", frozen=True, kw_only=True):
    id: OrderId
    broker: MemberName
    qty: Public[int]
    net: Public[Price]
    trades: tuple[TradeId, ...]
    stock: Stock | None = None

    def audit_text(self) -> str:
        tied = f", with {self.stock}" if self.stock else ""
        return f"{self.broker} filled {self.qty} of {self.id} at {net_text(self.net)}{tied}: {', '.join(self.trades)}"


class SpreadOrderReplaced(Event, tag="spread_order_replaced", frozen=True, kw_only=True):
    id: OrderId
    by: MemberName
    qty: Public[int]
    net: Public[Price | None]

    def audit_text(self) -> str:
        return f"{self.by} changed {self.id} to {self.qty} at {net_limit_text(self.net)}"


class SpreadOrderCancelled(Explained, tag="spread_order_cancelled", frozen=True, kw_only=True):
    """Units that wait for their stock leg are not among `qty`. They are cancelled too if that leg fails."""

    id: OrderId
    qty: Public[int]
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} cancelled: {self.reason}"


class SpreadOrderReopened(Event, tag="spread_order_reopened", frozen=True, kw_only=True):
    id: OrderId
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.qty} of {self.id} are open again, since the venue refused their trade"
