"""One member's orders and fills."""

from msgspec import Struct

from terminal.floor.ledgers.orders import OrderRecord
from terminal.floor.ledgers.trades import TradeRecord
from terminal.floor.state import FloorState
from terminal.model.market import SIDES, Side
from terminal.model.price import Price
from terminal.views.market import Tape

_PLACES = {
    "arriving": "Pending",
    "book": "In the book",
    "handheld": "On handheld",
    "cabinet": "In the cabinet",
    "crowd": "In the crowd",
}


class OrderRow(Struct):
    order: OrderRecord
    filled: int  # by trades that stand
    average: Price | None
    status: str


class Fill(Struct):
    trade: TradeRecord
    side: Side

    @property
    def key(self) -> tuple[str, Side]:
        return self.trade.made.id, self.side


def order_row(state: FloorState, order: OrderRecord) -> OrderRow:
    trades = [trade for id in order.trades if (trade := state.trades[id]).stands]
    filled = sum(trade.made.qty for trade in trades)
    average = (2 * sum(trade.price * trade.made.qty for trade in trades) + filled) // (2 * filled) if filled else None
    if order.leaves:
        status = _PLACES[order.place]
    elif order.cancelled:
        status = "Cancelled"
    else:
        status = "Pending" if any(trade.status == "pending" for trade in trades) else "Filled"
    if undone := order.traded - filled:
        status = f"{status}, {undone} undone" if filled or status != "Filled" else "Undone"
    return OrderRow(order, filled, average, status)


def orders_of(state: FloorState, member: str) -> list[OrderRow]:
    """Live orders first, and the newest first."""
    mine = [order for order in reversed(state.orders.by_id.values()) if member in (order.owner, order.broker)]
    return [order_row(state, order) for order in sorted(mine, key=lambda order: not order.leaves)]


def fills_of(state: FloorState, member: str) -> list[Fill]:
    trades = reversed(state[Tape].by_member.get(member, ()))
    return [Fill(trade, side) for trade in trades for side in SIDES if member in trade.members(side)]
