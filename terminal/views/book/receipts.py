"""What happened to me, in the words that come first: "You sold 50 at 2.30"."""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.state import FloorState
from terminal.model.market import SIDES, Side
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.views.book.blotter import order_row

_MOST_FILLS = 4


def fills_text(member: str, trades: Iterable[TradeRecord], only: Side | None = None, *, who: str = "You") -> str:
    """The member's part in these trades, by side, series and price. It is empty if the member had none."""
    filled: Counter[tuple[Side, Series, Price]] = Counter()
    pending = False
    for trade in trades:
        for side in (only,) if only else SIDES:
            if trade.stands and member in trade.members(side):
                filled[side, trade.event.series, trade.price] += trade.event.qty
                pending |= trade.status == "pending"
    parts = [
        f"{'bought' if side == 'buy' else 'sold'} {qty:,} at {price_text(price)} ({terms(series).short})"
        for (side, series, price), qty in filled.items()
    ]
    if len(parts) > _MOST_FILLS:
        parts[_MOST_FILLS - 1 :] = [f"and {len(parts) - _MOST_FILLS + 1} more fills"]
    return f"{who} {', '.join(parts)}{', pending confirmation' if pending else ''}" if parts else ""


class FillsNow(Struct, frozen=True):
    text: str
    all_stand: bool


def fills_now(state: FloorState, member: str, ids: Iterable[str]) -> FillsNow:
    """Earlier fills, after any confirmation, adjustment or bust."""
    trades = [trade for id in ids if (trade := state.trades.by_id.get(id))]
    undone = ", ".join(trade.event.id for trade in trades if not trade.stands)
    return FillsNow(sentences(fills_text(member, trades), undone and f"▲ Undone: {undone}"), not undone)


def order_text(state: FloorState, order: OrderRecord, *, noted: bool = True) -> str:
    """Where an order stands and, if `noted`, why it went there. It follows the order's fills."""
    row = order_row(state, order)
    left = f" ({order.leaves:,} left)" if order.leaves and order.traded else ""
    return sentences(f"{order.id}: {row.progress.lower()}{left}", row.note if noted else "")


def sentences(*parts: str | None) -> str:
    return ". ".join(filter(None, parts))
