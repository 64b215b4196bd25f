"""What a member holds that was not traded on this floor: positions brought in from a file, and stock hedges."""

from msgspec import Struct, field

from terminal.model.base import Command, Event
from terminal.model.price import ZERO, Price, price_text
from terminal.model.references import Owner, Private, Root
from terminal.model.series import Series


class OpeningOption(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    series: Series
    qty: Private[int] = 0  # negative for a short
    price: Private[Price | None] = None  # what its profit is measured from
    client: Private[str] = ""


class OpeningStock(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    root: Root = field(name="class")
    qty: Private[int] = 0
    price: Private[Price | None] = None
    client: Private[str] = ""


class LoadPositions(Command, tag="load_positions", frozen=True, kw_only=True):
    """These take the place of any that the member loaded before, so a file loaded twice counts once."""

    options: tuple[OpeningOption, ...] = ()
    stock: tuple[OpeningStock, ...] = ()


class HedgeStock(Command, tag="hedge_stock", frozen=True, kw_only=True):
    """Buy at the stock's offer, or with negative `shares` sell at its bid, for the member's own account."""

    root: str = field(name="class")
    shares: int


class PositionsLoaded(Event, tag="positions_loaded", frozen=True, kw_only=True):
    who: Owner
    options: tuple[OpeningOption, ...] = ()
    stock: tuple[OpeningStock, ...] = ()

    def audit_text(self) -> str:
        return f"{self.who} loaded opening positions: {len(self.options):,} in options and {len(self.stock):,} in stock"


class StockHedged(Event, tag="stock_hedged", frozen=True, kw_only=True):
    who: Owner
    root: Root = field(name="class")
    shares: Private[int] = 0
    price: Private[Price] = ZERO

    def audit_text(self) -> str:
        act = "bought" if self.shares > 0 else "sold"
        return f"{self.who} {act} {abs(self.shares):,} simulated shares of {self.root} at {price_text(self.price)}"
