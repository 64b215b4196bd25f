"""The blotter's lines: one member's orders and fills, and what may be done about a fill."""

from collections.abc import Sequence

from msgspec import Struct

from terminal.floor.state import FloorState
from terminal.model.book.orders import TimeInForce
from terminal.model.clock import Time
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.model.venue import Standing
from terminal.views.book import blotter
from terminal.views.book.blotter import Fill, OrderRow
from terminal.views.oversight.errors import claim_due, latest_claim
from terminal.views.rows import LazyRows


class OrderLine(Struct, frozen=True, kw_only=True):
    id: str
    at: Time
    side: Side
    qty: int
    series: Series
    price: Price | None
    leaves: int
    account: Account
    tif: TimeInForce
    filled: int
    average: Price | None
    progress: str
    standing: Standing
    note: str


def _order_line(row: OrderRow) -> OrderLine:
    own = ("id", "at", "side", "qty", "series", "price", "leaves", "account", "tif")
    derived = ("filled", "average", "progress", "standing", "note")
    return OrderLine(
        **{name: getattr(row.order, name) for name in own}, **{name: getattr(row, name) for name in derived}
    )


def orders(state: FloorState, member: str) -> list[OrderLine]:
    return list(map(_order_line, blotter.orders_of(state, member)))


def order(state: FloorState, id: str) -> OrderLine:
    return _order_line(blotter.order_row(state, state.orders[id]))


class FillLine(Struct, frozen=True, kw_only=True):
    key: tuple[str, Side, str]
    at: Time
    trade: tuple[int, str]  # its number and its id
    order: str
    side: Side
    qty: int
    series: Series
    price: Price
    contra: str
    status: str


def fills(state: FloorState, member: str) -> Sequence[FillLine]:
    def line(fill: Fill) -> FillLine:
        event = fill.trade.event
        own = {name: getattr(fill, name) for name in ("key", "at", "side", "qty", "price")}
        own["contra"] = blotter.contra(state, fill, member)
        order = fill.name if fill.satisfied else event.party(fill.side).order or fill.name
        status = blotter.fill_status(state, fill)
        return FillLine(trade=(fill.number, event.id), order=order, series=event.series, status=status, **own)

    return LazyRows(blotter.fills_of(state, member), line)


class FillDetail(Struct, frozen=True):
    text: str = ""
    action: str = "Claim an error…"
    panel: str = ""  # where the action leads; none for a member who is no party to the trade
    due: Time | None = None


def detail(state: FloorState, member: str, key: tuple[str, Side, str] | None) -> FillDetail:
    fill = next((each for each in blotter.fills_of(state, member) if each.key == key), None) if key else None
    if fill is None:
        return FillDetail()
    text = blotter.explain_fill(state, fill, member)
    if fill.satisfied:
        return FillDetail(text, "See the trade-through…", "linkage")
    panel = "errors" if member in fill.trade.members(fill.side) else ""
    due = claim_due(state, fill.trade, member)
    if due is not None and state.now <= due:
        return FillDetail(text, "Claim an error…", panel, due)
    claimed = due is None and latest_claim(state, fill.trade)
    return FillDetail(text, "See the claim…" if claimed else "Question this trade…", panel)
