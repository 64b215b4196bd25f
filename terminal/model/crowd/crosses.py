"""Crosses, Rules 6.47(a), 6.47(b) and 6.76(c)."""

from typing import Literal

from terminal.model.base import Event
from terminal.model.book.orders import Position
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price, price_text
from terminal.model.series import Series

CrossKind = Literal["regular", "facilitation", "electronic"]


class Cross(OutcryTrade, tag="cross", frozen=True, kw_only=True):
    """The ticket is the order that meets the market. The other is `contra_order` from the handheld, or keyed."""

    kind: CrossKind = "regular"
    contra_order: str = ""
    contra_account: Account = "customer"
    contra_position: Position = "open"


class CrossExposed(Event, tag="cross_exposed", frozen=True, kw_only=True):
    id: str
    by: str
    order: str
    contra: str
    series: Series
    side: Side
    qty: int
    price: Price

    def audit_text(self) -> str:
        return (
            f"{self.by} began the electronic cross {self.id}: {self.order} is shown to {self.side} {self.qty} "
            f"{self.series} at {price_text(self.price)}"
        )


class Crossed(Event, tag="crossed", frozen=True, kw_only=True):
    """`crossed` of `qty` traded between the two sides. `note` says why an electronic cross came to nothing."""

    id: str
    by: str
    kind: CrossKind
    series: Series
    side: Side
    qty: int
    price: Price
    crossed: int
    trades: tuple[str, ...]
    note: str = ""

    def audit_text(self) -> str:
        return (
            f"{self.by}'s {self.kind} cross {self.id}: {self.crossed} of {self.qty} {self.series} crossed at "
            f"{price_text(self.price)}" + (f". {self.note}" if self.note else "")
        )
