"""What a trade needs of the spread order that it fills, and the stamps that it leaves on it."""

from collections.abc import Sequence

from terminal.floor import checks, holds
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.book.orders import OrderAccepted
from terminal.model.crowd.spread_orders import SpreadOrderReported, SpreadOrderRepresented, net_limit_text
from terminal.model.crowd.spreads import Leg, Stock, legs_text, net_text, same_legs, unpriced
from terminal.model.market import better_for
from terminal.model.price import Price
from terminal.rules.crowd.spreads import book_net

REPORT_TIMER = "spread_report"


def national_market(state: FloorState, legs: Sequence[Leg]) -> tuple[Price | None, Price | None]:
    """The net from joining the NBBO in every leg, and the net from taking it."""
    if any(leg.series not in state.books for leg in legs):
        return None, None
    markets = [state.books[leg.series].nbbo() for leg in legs]
    return book_net(legs, markets, taking=False), book_net(legs, markets)


def live_order(state: FloorState, id: str, by: str, field: str = "id") -> SpreadOrderRecord:
    """A spread order with units left, which `by` owns or holds."""
    order, refusal = state[SpreadOrders].by_id.get(id), state.rules.refusal
    if order is None:
        raise refusal("floor.state", f"There is no spread order {id[:64]}", field)
    if by not in (order.entered.owner, order.broker):
        raise refusal("floor.role", f"{id} is not {by}'s order", field)
    if order.withdrawn or not order.leaves:
        raise refusal("floor.state", f"{id} is {'cancelled' if order.withdrawn else 'filled'}", field)
    return order


def in_hand(state: FloorState, id: str, broker: str, field: str = "id") -> SpreadOrderRecord:
    order = live_order(state, id, broker, field)
    if order.broker != broker:
        raise state.rules.refusal("deck.hold", f"{id} is not on {broker}'s handheld", field)
    return order


def check_part(state: FloorState, order: SpreadOrderRecord, qty: int, *, but: tuple[holds.HoldKind, ...] = ()) -> None:
    checks.size(state, qty)
    if qty > order.leaves:
        raise state.rules.refusal("outcry.limit", f"{mention.order(order.id)} has only {order.leaves:,} left", "qty")
    holds.check_free(state, order, qty, but=but, field="qty")


def check_legs_match(state: FloorState, order: SpreadOrderRecord, legs: Sequence[Leg], field: str = "legs") -> None:
    if not same_legs(order.legs, legs):
        text = f"{mention.order(order.id)} is to {legs_text(unpriced(order.legs))}"
        raise state.rules.refusal("outcry.limit", text, field)


def check_limit(state: FloorState, order: SpreadOrderRecord, net: Price) -> None:
    if not order.within_limit(net):
        text = f"{net_text(net)} is beyond {mention.order(order.id)}'s limit of {net_limit_text(order.net)}"
        raise state.rules.refusal("outcry.limit", text, "net")


def stock_for(state: FloorState, order: SpreadOrderRecord, qty: int) -> Stock | None:
    """The stock that goes with the next `qty` units."""
    return order.stock_for(qty, order.traded + sum(units for _, units in state[Spreads].held_for(order.id)))


def check_stock(state: FloorState, order: SpreadOrderRecord, wanted: Stock | None, stock: Stock | None) -> None:
    """The trade has the stock that the order wants, at its price or better."""
    if wanted is None or stock is None:
        matches = wanted is stock
    else:
        same = (stock.side, stock.qty, stock.kind) == (wanted.side, wanted.qty, wanted.kind)
        matches = same and not better_for(wanted.side, wanted.price, stock.price)
    if not matches:
        text = f"This part of {mention.order(order.id)} is tied to {wanted or 'no stock'}"
        raise state.rules.refusal("outcry.limit", text, "stock")


def stamp_represented(floor: Floor, order: SpreadOrderRecord) -> None:
    joining, taking = national_market(floor.state, order.legs)
    floor.emit(SpreadOrderRepresented(id=order.id, broker=order.broker, joining=joining, taking=taking))


def stamp_reported(floor: Floor, order: SpreadOrderRecord, qty: int) -> None:
    """The report clock runs on until all that was agreed has been reported."""
    if not order.represented:
        stamp_represented(floor, order)
    if agreed := order.agreed:
        left = max(agreed.qty - qty, 0)
        in_time = floor.state.timers.due(REPORT_TIMER, order.id) is not None
        floor.emit(SpreadOrderReported(id=order.id, broker=order.broker, agreed=agreed.at, left=left, in_time=in_time))
        if not left:
            floor.stop_timer(REPORT_TIMER, order.id)


def accept_leg(floor: Floor, order: SpreadOrderRecord, id: str, priced: Leg, qty: int) -> OrderRecord:
    """`qty` units of one leg, as an order of the same owner, so that its position, client and give-up follow it."""
    entered = order.entered
    leg = next(each for each in order.legs if each.series == priced.series)
    floor.emit(
        OrderAccepted(
            id=id,
            owner=entered.owner,
            broker=order.broker,
            spread=order.id,
            series=leg.series,
            side=leg.side,
            qty=qty * leg.ratio,
            price=priced.price,
            position=leg.position or "open",
            place="crowd",
            account=entered.account,
            give_up=entered.give_up,
            client=entered.client,
            cmta=entered.cmta,
        )
    )
    return floor.state.orders[id]
