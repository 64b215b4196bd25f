"""Crosses, Rules 6.47(a), 6.47(b) and 6.76(c)."""

from typing import Annotated, Literal

from terminal.model.base import Event, Explained
from terminal.model.book.orders import Position
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.references import New, OrderId, Owner, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

CrossId = Annotated[str, RefersTo("case", "cross")]

CrossKind = Literal["regular", "facilitation", "electronic"]


class Cross(OutcryTrade, tag="cross", frozen=True, kw_only=True):
    """The ticket is the order that is offered to the market. The other side is `contra_order`, or is keyed here."""

    kind: CrossKind = "regular"
    contra_order: str = ""
    contra_account: Account = "customer"
    contra_position: Position = "open"
    contra_give_up: str = ""
    contra_client: str = ""
    contra_cmta: str = ""


class CrossExposed(Event, tag="cross_exposed", frozen=True, kw_only=True):
    id: New[CrossId]
    by: Owner
    order: OrderId
    contra: OrderId
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]

    def audit_text(self) -> str:
        return (
            f"{self.by} began the electronic cross {self.id}: {self.order} is shown to {self.side} {self.qty} "
            f"{self.series} at {price_text(self.price)}"
        )


class Crossed(Explained, tag="crossed", frozen=True, kw_only=True):
    """`crossed` of `qty` traded between the two sides. `note` says why an electronic cross came to nothing."""

    id: New[CrossId]
    by: Owner
    kind: Public[CrossKind]
    series: Series
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    crossed: Public[int]
    trades: tuple[TradeId, ...]
    note: Sentence = ""

    def audit_text(self) -> str:
        return (
            f"{self.by}'s {self.kind} cross {self.id}: {self.crossed} of {self.qty} {self.series} crossed at "
            f"{price_text(self.price)}" + (f". {self.note}" if self.note else "")
        )
