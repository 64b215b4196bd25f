"""One member's orders and fills."""

from msgspec import Struct

from terminal.floor.ledgers.orders import OrderRecord
from terminal.floor.ledgers.trades import TradeRecord
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.live import Standing
from terminal.model.market import SIDES, Side
from terminal.model.price import Price, nearest
from terminal.views.market import Tape

_PLACES = {
    "arriving": "Pending",
    "book": "In the book",
    "handheld": "On handheld",
    "cabinet": "In the cabinet",
    "crowd": "In the crowd",
}
_WAITING = {"replace": "… Change pending", "cancel": "… Cancel pending"}


class OrderRow(Struct):
    order: OrderRecord
    filled: int  # by trades that stand
    average: Price | None
    status: str
    standing: Standing = "confirmed"  # with a live venue; the status says the same in words
    note: str = ""


class Fill(Struct):
    trade: TradeRecord
    side: Side

    @property
    def key(self) -> tuple[str, Side]:
        return self.trade.made.id, self.side


def order_row(state: FloorState, order: OrderRecord) -> OrderRow:
    trades = [trade for id in order.trades if (trade := state.trades[id]).stands]
    filled = sum(trade.made.qty for trade in trades)
    average = nearest(sum(trade.price * trade.made.qty for trade in trades), filled) if filled else None
    if order.leaves:
        status = _PLACES[order.place]
    elif order.cancelled:
        status = "Cancelled"
    else:
        status = "Pending" if any(trade.status == "pending" for trade in trades) else "Filled"
    if undone := order.traded - filled:
        status = f"{status}, {undone} undone" if filled or status != "Filled" else "Undone"
    row = OrderRow(order, filled, average, status, note=order.note)
    if state.opened.mode == "live":
        _mark(state[VenueLedger], row, trades)
    return row


def _mark(venue: VenueLedger, row: OrderRow, trades: list[TradeRecord]) -> None:
    """Say so wherever the venue has yet to answer, or has said no."""
    working = venue.latest.get(row.order.id)
    waiting = [each for each in (working.sent, *working.changes) if each.open] if working else []
    if pending := {trade.made.id for trade in trades if trade.status == "pending"}:
        waiting += [each for each in venue.open.values() if pending.intersection(each.made.trades)]
    if unknown := next((each for each in waiting if each.standing == "unknown"), None):
        row.standing, row.status, row.note = "unknown", "? Unknown", unknown.text
    elif waiting:
        row.standing, row.status = "pending", _WAITING.get(waiting[-1].made.kind, "… Pending")
    elif working and working.sent.standing == "rejected" and not row.filled:
        row.standing, row.status = "rejected", "✕ Rejected" + ", on handheld" * bool(row.order.leaves)
    elif working and row.order.leaves and working.changes and (last := working.changes[-1]).standing == "rejected":
        row.status, row.note = f"{row.status}; {last.made.kind} failed", last.text


def orders_of(state: FloorState, member: str) -> list[OrderRow]:
    """Live orders first, and the newest first."""
    mine = [order for order in reversed(state.orders.by_id.values()) if member in (order.owner, order.broker)]
    return [order_row(state, order) for order in sorted(mine, key=lambda order: not order.leaves)]


def fills_of(state: FloorState, member: str) -> list[Fill]:
    trades = reversed(state[Tape].by_member.get(member, ()))
    return [Fill(trade, side) for trade in trades for side in SIDES if member in trade.members(side)]
