"""What a broker does with an order in hand, and print-throughs, Rule 6.46(d)."""

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.clock import Time, span_text
from terminal.model.market import Market
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, OrderId, Public, Sentence, TradeId


class Represent(Command, tag="represent", frozen=True, kw_only=True):
    id: str


class MarkAgreed(Command, tag="mark_agreed", frozen=True, kw_only=True):
    id: str
    qty: int | None = None  # none is the whole balance


class UnmarkAgreed(Command, tag="unmark_agreed", frozen=True, kw_only=True):
    id: str
    reason: str


class BookOrder(Command, tag="book_order", frozen=True, kw_only=True):
    id: str


class WorkOrder(Command, tag="work_order", frozen=True, kw_only=True):
    """Trade part of a held order with the book. The rest stays in hand."""

    id: str
    qty: int
    price: Price | None = None  # the worst to pay or take; none is the order's limit


class PassOrder(Command, tag="pass_order", frozen=True, kw_only=True):
    id: str
    to: str


class PickUp(Command, tag="pick_up", frozen=True, kw_only=True):
    """Take an order that nobody holds, or one's own back from the book."""

    id: str


class MakeGood(Command, tag="make_good", frozen=True, kw_only=True):
    id: str


class Represented(Event, tag="represented", frozen=True, kw_only=True):
    id: OrderId
    broker: MemberName
    market: Market

    def audit_text(self) -> str:
        return f"{self.broker} represented {self.id}, with our market {self.market.ours}, NBBO {self.market.nbbo}"


class AgreedMarked(Event, tag="agreed_marked", frozen=True, kw_only=True):
    id: OrderId
    broker: MemberName
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.broker} marked {self.qty} of {self.id} as agreed in the crowd"


class AgreedUnmarked(Explained, tag="agreed_unmarked", frozen=True, kw_only=True):
    id: OrderId
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.id} is no longer marked as agreed: {self.reason}"


class Reported(Event, tag="agreed_reported", frozen=True, kw_only=True):
    """The report of a trade that had been marked as agreed."""

    id: OrderId
    broker: MemberName
    agreed: Public[Time]
    left: Public[int] = 0  # agreed, and still to report

    def audit_text(self) -> str:
        rest = f"; {self.left:,} are still to report" if self.left else ""
        return f"{self.broker} reported {self.id}, {span_text(self.at - self.agreed)} after it was agreed{rest}"


class PrintedThrough(Event, tag="print_through", frozen=True, kw_only=True):
    id: OrderId
    broker: Public[MemberName]
    trade: TradeId
    qty: Public[int]
    limit: Public[Price]
    opening: Public[bool]
    why: Why

    def audit_text(self) -> str:
        return str(self.why)


class MadeGood(Event, tag="made_good", frozen=True, kw_only=True):
    """Contracts owed under 6.46(d) that the broker's own account supplied."""

    id: OrderId
    broker: Public[MemberName]
    trade: TradeId
    qty: Public[int]
    price: Public[Price]

    def audit_text(self) -> str:
        return f"{self.broker} made good {self.qty} of {self.id} at {price_text(self.price)}, as {self.trade}"
