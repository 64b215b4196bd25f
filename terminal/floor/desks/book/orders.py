"""Order entry, cancel and replace."""

from msgspec.structs import asdict

from terminal.floor import checks, holds
from terminal.floor.desks.book.execution import hand_off
from terminal.floor.desks.crowd import spread_orders
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.book.orders import Cancel, Order, OrderAccepted, OrderReplaced, Replace
from terminal.model.market import better_for
from terminal.model.price import price_text


def check_order(state: FloorState, command: Order) -> None:
    checks.new_id(state, command.id)
    book = checks.accepting(state, command.series)
    checks.size(state, command.qty)
    if command.price is not None:
        checks.price(state, command.series, command.price)
    if command.give_up or command.client or command.cmta:
        checks.client_fields(state, command)
    if command.to:
        checks.member(state, command.to, "to", "broker")
    if command.tif in ("ioc", "fok") and (book.phase != "open" or command.to):
        text = "An immediate order needs an open book: it cannot wait for a rotation or a broker"
        raise state.rules.refusal("execution.time_in_force", text, "tif")
    if (command.not_held or command.all_or_none) and command.tif not in ("day", "gtc"):
        code = "instructions.not_held" if command.not_held else "instructions.all_or_none"
        text = "A not-held or all-or-none order may wait with a broker, so it is for the day or GTC"
        raise state.rules.refusal(code, text, "tif")
    if command.tif == "opening" and book.phase == "open":
        raise state.rules.refusal("execution.time_in_force", f"{command.series} has already opened", "tif")


def acceptance(command: Order) -> OrderAccepted:
    terms = asdict(command)
    terms["owner"] = terms.pop("by")
    del terms["to"]
    return OrderAccepted(**terms)


@handles(Order, "firm", "broker", "maker", live=True)
def enter(floor: Floor, command: Order) -> None:
    check_order(floor.state, command)
    floor.emit(acceptance(command))
    if command.to:
        why = floor.rules.why("execution.directed", f"{mention.member(command.by)} sent it to the broker")
        floor.matcher.route(floor.state.orders[command.id], command.to, why)
    elif command.not_held:
        why = floor.rules.why("instructions.not_held", "It is not held, so a broker works it")
        hand_off(floor, floor.state.orders[command.id], why)
    elif command.all_or_none and floor.matcher.live:
        why = floor.rules.why("instructions.all_or_none", "It is all or none, so it is not sent to the venue's book")
        hand_off(floor, floor.state.orders[command.id], why)
    else:
        floor.matcher.submit(floor.state.orders[command.id])


@handles(Cancel, "firm", "broker", "maker", live=True)
def cancel(floor: Floor, command: Cancel) -> None:
    if spread_orders.is_spread(floor.state, command.id):
        spread_orders.cancel(floor, command)
        return
    order = checks.live_order(floor.state, command.id, command.by)
    for hold in holds.on_order(floor.state, order.id):
        if hold.kind == "sizequote" and order.party().member == command.by:
            # The broker's own cancel must go through the SizeQuote desk, which keeps the record for (iv).
            raise floor.rules.refusal("sizequote.cancel", f"Cancel SizeQuote {mention.case(hold.id)} first", "id")
    floor.matcher.cancel(order, f"Cancelled by {mention.member(command.by)}")


def replacement(state: FloorState, command: Replace) -> OrderReplaced:
    """Only a smaller size at the same price keeps an order's place in line."""
    order = checks.live_order(state, command.id, command.by)
    # The crowd has relied on the terms of a SizeQuote or an agreed trade. Other work yields to the owner's change.
    holds.check_free(state, order, but=("cross", "assignment", "linkage"))
    if order.place not in ("book", "handheld"):
        raise state.rules.refusal(
            "execution.replace", f"{mention.order(order.id)} is being worked: cancel it and enter another", "id"
        )
    checks.accepting(state, order.series)
    qty = order.qty if command.qty is None else command.qty
    price = order.price if command.price is None else command.price
    checks.size(state, qty)
    if qty <= order.qty - order.leaves:
        text = (
            f"{order.qty - order.leaves} of {mention.order(order.id)} are done, so the new size must be more than that"
        )
        raise state.rules.refusal("execution.replace", text, "qty")
    if command.price is not None:
        checks.price(state, order.series, command.price)
    for debt in entry.debts if (entry := state[Deck].by_id.get(order.id)) else ():
        if debt.qty and price is not None and better_for(order.side, price, debt.price):
            text = f"{debt.qty:,} are owed on {mention.order(order.id)} at {price_text(debt.price)}: they fill first"
            raise state.rules.refusal("deck.print_through", text, "price")
    if (qty, price) == (order.qty, order.price):
        raise state.rules.refusal("execution.replace", "Give a new size or a new price", "qty")
    keeps_place = price == order.price and qty < order.qty
    return OrderReplaced(id=order.id, by=command.by, qty=qty, price=price, keeps_place=keeps_place)


@handles(Replace, "firm", "broker", "maker", live=True)
def replace(floor: Floor, command: Replace) -> None:
    if spread_orders.is_spread(floor.state, command.id):
        floor.emit(spread_orders.replacement(floor.state, command))
    else:
        floor.matcher.replace(replacement(floor.state, command))
