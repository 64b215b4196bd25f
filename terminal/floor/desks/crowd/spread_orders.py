"""A spread order from entry to its end. The order and deck desks send here the commands that name one."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.side import Resting
from terminal.floor import checks, gate, holds
from terminal.floor.desks.book.execution import oversize, plan_sweep, print_fills
from terminal.floor.desks.crowd import spread_fills, spreads
from terminal.floor.desks.crowd.spread_fills import REPORT_TIMER, in_hand, live_order
from terminal.floor.desks.crowd.tickets import spare_id
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event, Refusal
from terminal.model.book.orders import Cancel, Replace
from terminal.model.broker.deck import MarkAgreed, PassOrder, Represent, UnmarkAgreed, WorkOrder
from terminal.model.clock import time_text
from terminal.model.crowd.spread_orders import (
    SpreadOrder,
    SpreadOrderAccepted,
    SpreadOrderCancelled,
    SpreadOrderFilled,
    SpreadOrderMarked,
    SpreadOrderPassed,
    SpreadOrderReopened,
    SpreadOrderReplaced,
    SpreadOrderUnmarked,
)
from terminal.model.crowd.spreads import Leg, SpreadRequest, net_of, net_text, unpriced
from terminal.model.day.business_day import Opened
from terminal.model.market import opposite
from terminal.model.price import CENT, Price, price_text
from terminal.model.series import terms
from terminal.model.trades import Party, TradeRefused
from terminal.model.venue import VENUE
from terminal.rules.book.allocation import Share


def is_spread(state: FloorState, id: str) -> bool:
    return id in state[SpreadOrders].by_id


def _root(order: SpreadOrderRecord) -> str:
    return terms(order.legs[0].series).root


def _check_net(state: FloorState, legs: Sequence[Leg], net: Price | None, field: str) -> None:
    if net is None:
        return
    sides = {leg.side for leg in legs}
    if (sides == {"buy"} and net <= 0) or (sides == {"sell"} and net >= 0):
        wanted = "bought, so its net is a debit, above" if "buy" in sides else "sold, so its net is a credit, below"
        raise state.rules.refusal("floor.input", f"Every leg is {wanted} zero", field)
    ladder = state.class_of(legs[0].series).increments
    if net % (step := ladder.at(CENT)):
        raise state.rules.refusal(ladder.code, f"{net_text(net)} is off the {price_text(step)} increment", field)


def _check_size(state: FloorState, legs: Sequence[Leg], qty: int) -> None:
    checks.size(state, qty)
    checks.size(state, qty * max(leg.ratio for leg in legs))


def _broker_for(state: FloorState, command: SpreadOrder, root: str) -> str:
    if command.to:
        return checks.member(state, command.to, "to", "broker").name
    if state.members[command.by].role == "broker":
        return command.by
    for member in state.at_post(root, "broker"):
        return member.name
    raise state.rules.refusal("spreads.order", f"No Floor Broker is at the {root} post: name one to send it to", "to")


def check_order(state: FloorState, command: SpreadOrder) -> str:
    """The broker who gets it."""
    refusal = state.rules.refusal
    checks.new_id(state, command.id)
    root = spreads.check_legs(state, command.legs, tied=command.stock is not None, trading=bool(command.request))
    if any(leg.price for leg in command.legs):
        raise refusal("spreads.order", "An order has one net price, and none for each leg", "legs")
    _check_size(state, command.legs, command.qty)
    _check_net(state, command.legs, command.net, "net")
    spreads.check_stock(state, command.stock)
    if command.stock and command.stock.qty < command.qty:
        raise refusal("floor.input", f"{command.qty:,} units need at least as many shares or futures", "stock")
    checks.client_fields(state, command)
    broker = _broker_for(state, command, root)
    if command.request:
        if broker != command.by:
            raise refusal("deck.hold", "Only the broker who holds an order asks the crowd about it", "request")
        if command.request == command.id:
            raise refusal("floor.id", "The request is called out, so it needs an id of its own", "request")
        checks.new_id(state, command.request)
        checks.at_post(state, broker, root, "by", "broker")
    return broker


@handles(SpreadOrder, "firm", "broker", "maker", live=True)
def enter(floor: Floor, command: SpreadOrder) -> None:
    broker = check_order(floor.state, command)
    legs = tuple(replace(leg, position=leg.position or command.position) for leg in command.legs)
    same = set(SpreadOrderAccepted.__struct_fields__) & set(command.__struct_fields__) - {"legs"}
    terms = {name: getattr(command, name) for name in same}
    floor.emit(SpreadOrderAccepted(owner=command.by, broker=broker, legs=legs, **terms))
    if command.request:
        asked = SpreadRequest(by=broker, id=command.request, qty=command.qty, legs=unpriced(legs), order=command.id)
        spreads.request(floor, asked)


def _drop_mark(floor: Floor, order: SpreadOrderRecord, fate: str, reason: str) -> None:
    """An agreed trade binds, so an official must hear that it was never reported."""
    if agreed := order.agreed:
        floor.emit(SpreadOrderUnmarked(id=order.id, reason=reason))
        floor.stop_timer(REPORT_TIMER, order.id)
        text = (
            f"{mention.order(order.id)} {fate} with {agreed.qty:,} agreed at {time_text(agreed.at)} "
            f"and not reported. {reason}"
        )
        floor.alert(floor.rules.why("deck.report_within", text), who=agreed.broker, root=_root(order), urgency="urgent")


def _end(floor: Floor, order: SpreadOrderRecord, reason: str) -> None:
    qty = holds.free(floor.state, order, but=("agreed",))
    if qty or not order.withdrawn:
        floor.emit(SpreadOrderCancelled(id=order.id, qty=qty, reason=reason))
        _drop_mark(floor, order, "has ended", reason)


def cancel(floor: Floor, command: Cancel) -> None:
    _end(floor, live_order(floor.state, command.id, command.by), f"Cancelled by {mention.member(command.by)}")


def replacement(state: FloorState, command: Replace) -> SpreadOrderReplaced:
    """The command's price is the new net."""
    order = live_order(state, command.id, command.by)
    holds.check_free(state, order)
    spreads.check_legs(state, order.legs, tied=True, trading=False)
    qty = order.qty if command.qty is None else command.qty
    net = order.net if command.price is None else command.price
    _check_size(state, order.legs, qty)
    if qty <= order.traded:
        text = f"{order.traded} of {mention.order(order.id)} are done, so the new size must be more than that"
        raise state.rules.refusal("execution.replace", text, "qty")
    _check_net(state, order.legs, command.price, "price")
    if (qty, net) == (order.qty, order.net):
        raise state.rules.refusal("execution.replace", "Give a new size or a new price", "qty")
    return SpreadOrderReplaced(id=order.id, by=command.by, qty=qty, net=net)


def represent(floor: Floor, command: Represent) -> None:
    state = floor.state
    order = in_hand(state, command.id, command.by)
    checks.at_post(state, command.by, spreads.check_legs(state, order.legs, tied=True, trading=False), "by", "broker")
    spread_fills.stamp_represented(floor, order)


def mark_agreed(floor: Floor, command: MarkAgreed) -> None:
    state = floor.state
    order = in_hand(state, command.id, command.by)
    if order.agreed:
        text = f"{mention.order(order.id)} was marked as agreed at {time_text(order.agreed.at)}: report that first"
        raise floor.rules.refusal("deck.report_within", text, "id")
    checks.at_post(state, command.by, spreads.check_legs(state, order.legs, tied=True), "by", "broker")
    qty = (holds.free(state, order) or order.leaves) if command.qty is None else command.qty
    spread_fills.check_part(state, order, qty)
    if not order.represented:
        spread_fills.stamp_represented(floor, order)
    floor.emit(SpreadOrderMarked(id=order.id, broker=command.by, qty=qty))
    _start_report_clock(floor, order.id)


def _start_report_clock(floor: Floor, id: str) -> None:
    # One tick past the deadline, so that a report keyed exactly on it is in time.
    floor.start_timer(REPORT_TIMER, id, floor.now + floor.rules.span("deck.report_within") + 1)


def restart_report_clocks(floor: Floor, opened: list[Opened]) -> None:
    """A report that was not yet late has its whole time again from the reopening of any leg."""
    series = {event.series for event in opened}
    for id in [subject for _, _, kind, subject in floor.state.timers if kind == REPORT_TIMER]:
        if any(leg.series in series for leg in floor.state[SpreadOrders].by_id[id].legs):
            _start_report_clock(floor, id)


def unmark_agreed(floor: Floor, command: UnmarkAgreed) -> None:
    if not in_hand(floor.state, command.id, command.by).agreed:
        raise floor.rules.refusal("floor.state", f"{command.id} is not marked as agreed", "id")
    floor.emit(SpreadOrderUnmarked(id=command.id, reason=checks.text(floor.state, command.reason)))
    floor.stop_timer(REPORT_TIMER, command.id)


@fires(REPORT_TIMER)
def report_is_late(floor: Floor, id: str) -> None:
    order = floor.state[SpreadOrders].by_id[id]
    if order.agreed and any(floor.state.books[leg.series].phase != "open" for leg in order.legs):
        _start_report_clock(floor, id)
    elif (agreed := order.agreed) and not floor.state[Outages].current:
        text = (
            f"{mention.member(agreed.broker)} agreed {agreed.qty:,} of {mention.order(id)} at {time_text(agreed.at)}, "
            f"and has not reported it within {floor.rules.value_text('deck.report_within')}"
        )
        floor.alert(floor.rules.why("deck.report_within", text), who=agreed.broker, root=_root(order))


def pass_order(floor: Floor, command: PassOrder) -> None:
    state = floor.state
    order = in_hand(state, command.id, command.by)
    holds.check_free(state, order)
    if command.to == command.by:
        raise floor.rules.refusal("deck.pass", "Name another broker", "to")
    checks.at_post(state, command.to, _root(order), "to", "broker")
    floor.emit(SpreadOrderPassed(id=order.id, by=command.by, broker=command.to))


class BookedLeg(Struct, frozen=True):
    leg: Leg  # at the book's best price
    fills: list[Share[Resting]]


def plan_with_book(state: FloorState, command: WorkOrder) -> list[BookedLeg]:
    """Every leg at the book's best price, or none of them."""
    order, refusal = in_hand(state, command.id, command.by), state.rules.refusal
    spread_fills.check_part(state, order, command.qty)
    if order.entered.stock:
        raise refusal("spreads.stock_first", "An order tied to stock trades in the crowd, and not with the book", "id")
    planned = []
    for leg in order.legs:
        book = gate.admit(state, leg.series, "electronic")
        contracts = command.qty * leg.ratio
        best = book.ours().price(opposite(leg.side))
        sweep = plan_sweep(state, book, leg.side, contracts, best)
        too_large = None if state.opened.mode == "live" else oversize(state, leg.series, contracts)
        if why := too_large or (None if sweep.fills else sweep.blocked):
            raise Refusal(why, "qty")
        if best is None or sweep.left:
            text = f"The book has {contracts - sweep.left:,} of the {contracts:,} {leg.series} at its best price"
            raise refusal("spreads.with_book", text, "qty")
        planned.append(BookedLeg(replace(leg, price=best), sweep.fills))
    net = net_of(each.leg for each in planned)
    spread_fills.check_limit(state, order, net)
    if command.price is not None and net > command.price:
        raise refusal("spreads.with_book", f"The book's net is now {net_text(net)}", "price")
    return planned


def work_order(floor: Floor, command: WorkOrder) -> None:
    state = floor.state
    planned = plan_with_book(state, command)
    order = state[SpreadOrders].by_id[command.id]
    trades: list[str] = []
    for number, each in enumerate(planned, 1):
        leg, id = each.leg, spare_id(state, f"{command.id}/{len(order.fills) + 1}.{number}")
        party = spread_fills.accept_leg(floor, order, id, leg, command.qty).party()
        market = state.market(leg.series)
        if floor.matcher.live:  # the venue decides who gets them, so each leg is one trade
            contracts, book = command.qty * leg.ratio, Party(VENUE, VENUE, "firm")
            trades.append(floor.trade(leg.series, leg.price, contracts, leg.side, party, book, "electronic", market))
        else:
            trades += print_fills(floor, leg.series, leg.side, party, each.fills, "electronic", market)
    net = net_of(each.leg for each in planned)
    floor.emit(SpreadOrderFilled(id=order.id, broker=order.broker, qty=command.qty, net=net, trades=tuple(trades)))


def end_lapsed(floor: Floor, _: list[Event]) -> None:
    """Day orders end at the close, and any order with a leg that has expired. So do units freed after a cancel."""
    state = floor.state
    for order in state[SpreadOrders].live():
        if order.withdrawn:
            _end(floor, order, order.withdrawn.marked)
        elif any(leg.series not in state.books for leg in order.legs):
            _end(floor, order, "A leg's series expired")
        elif state.closed and order.entered.tif != "gtc":
            _end(floor, order, "Expired at the close")
        elif state.closed:
            _drop_mark(floor, order, "carries over", "Trading closed")


def hand_back(floor: Floor, refusals: list[TradeRefused]) -> None:
    """Units of which the venue took no leg are still the broker's to do."""
    ledger = floor.state[SpreadOrders]
    named = (leg.spread for each in refusals for leg in floor.state.trades[each.trade].orders.values())
    for order in (ledger.by_id[id] for id in dict.fromkeys(named) if id in ledger.by_id):
        taken = max(
            -(-sum(each.event.qty for each in ledger.prints(order, leg) if each.status != "refused") // leg.ratio)
            for leg in order.legs
        )
        if taken < order.traded:
            floor.emit(SpreadOrderReopened(id=order.id, qty=order.traded - taken))
    end_lapsed(floor, [])
