"""An order presented against a firm quote, Rule 6.86."""

from typing import Annotated

from terminal.model.base import Command, Event
from terminal.model.market import Side
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, Public, RefersTo
from terminal.model.series import Series

PresentationId = Annotated[str, RefersTo("case", "presentation")]


class PresentOrder(Command, tag="present_order", frozen=True, kw_only=True):
    """A broker tells the crowd that it will trade at our disseminated price."""

    series: Series
    side: Side
    qty: int


class ReportBackingAway(Command, tag="backed_away", frozen=True, kw_only=True):
    id: str
    who: str

    in_time_for = ("firm_quote",)


class OrderPresented(Event, tag="order_presented", frozen=True, kw_only=True):
    id: New[PresentationId]
    by: MemberName
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    sizes: dict[MemberName, int]  # of the makers quoting that price

    def audit_text(self) -> str:
        makers = ", ".join(f"{who} for {size}" for who, size in self.sizes.items())
        order = f"{self.side} {self.qty} {self.series} at {price_text(self.price)}"
        return f"{self.by} presented an order to {order} ({self.id}); firm: {makers}"


class BackedAway(Event, tag="maker_backed_away", frozen=True, kw_only=True):
    id: PresentationId
    who: MemberName
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.who} backed away from {self.qty} contracts on {self.id}"
