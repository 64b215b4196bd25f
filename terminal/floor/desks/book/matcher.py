"""Our own Consolidated Book as the matcher: each request takes effect at once."""

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor import gate
from terminal.floor.desks.book.execution import execute, plan_sweep, print_fills
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.state import FloorState
from terminal.model.base import Command, Why
from terminal.model.book.orders import OrderCancelled, OrderReplaced, Routed
from terminal.model.market import SIDES, Quoted, Side, TwoSided, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, Traded
from terminal.rules.book.allocation import Share


class LocalBook:
    live = False

    def __init__(self, floor: Floor) -> None:
        self._floor = floor

    def admit(self, command: Command) -> None:
        """Our own book is always there."""

    def submit(self, order: OrderRecord) -> None:
        execute(self._floor, order)

    def cancel(self, order: OrderRecord, reason: str) -> None:
        self._floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason=reason))

    def replace(self, replaced: OrderReplaced) -> None:
        self._floor.emit(replaced)
        order = self._floor.state.orders[replaced.id]
        if order.place == "arriving":
            self.submit(order)

    def route(self, order: OrderRecord, broker: str, why: Why) -> None:
        self._floor.emit(Routed(id=order.id, qty=order.leaves, broker=broker, why=why))

    def quote(self, quoted: Quoted) -> None:
        floor, maker = self._floor, quoted.who
        state = floor.state
        book = state.books[quoted.series]
        takes = {side: _takes(state, book, maker, quoted.quote, side) for side in SIDES if book.phase == "open"}
        if not any(takes.values()):
            floor.emit(quoted)
            return
        gate.admit(state, book.series, "electronic")
        before = state.market(book.series)
        floor.emit(quoted)
        taker = Party(maker, maker, "market_maker", quote=True)
        for side, fills in takes.items():
            print_fills(floor, book.series, side, taker, fills, "electronic", before)

    def record_trade(self, trade: Traded) -> None:
        self._floor.emit(trade)

    def bust(self, trade: str, why: Why) -> None:
        self._floor.emit(TradeBusted(trade=trade, why=why))

    def adjust(self, trade: str, price: Price, why: Why) -> None:
        self._floor.emit(TradeAdjusted(trade=trade, price=price, why=why))


def _takes(state: FloorState, book: SeriesBook, maker: str, quote: TwoSided, side: Side) -> list[Share[Resting]]:
    """What one side of a new quote trades on arrival. It is refused if its balance would be left crossing us."""
    price, facing = quote.price(side), book.sides[opposite(side)]
    if price is None or facing.best is None or better_for(side, price, facing.best.price):
        return []
    sweep = plan_sweep(state, book, side, quote.size(side), price, without=maker)
    reached = sum(level.qty for level in facing if not better_for(side, price, level.price))
    if (own := facing.resting.get(maker)) and not better_for(side, price, own.price):
        reached -= own.qty
    if sweep.left and reached > quote.size(side) - sweep.left:
        text = f"At {price_text(price)} this quote would trade with our book through an away market"
        raise state.rules.refusal("execution.trade_through", text, "bid" if side == "buy" else "ask")
    return sweep.fills
