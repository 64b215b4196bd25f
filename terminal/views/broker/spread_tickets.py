"""Each way to work a spread order, with its terms filled in from the order and the crowd's answers."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor import holds
from terminal.floor.desks.crowd import spread_fills, spread_orders, spreads
from terminal.floor.desks.crowd.spread_legs import price_legs, spread_market
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Inquiry, Spreads
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.broker.deck import WorkOrder
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadTrade, net_of, same_legs, takers_text, unpriced
from terminal.model.price import CENT, ZERO, Price
from terminal.rules.book.allocation import total
from terminal.rules.crowd.spreads import book_units
from terminal.views.crowd.spreads import outlook
from terminal.views.replica import FloorReplica
from terminal.views.rows import Aid, aid

Way = Literal["crowd", "cross", "facilitate", "book"]


class NetShout(Struct, frozen=True):
    who: str
    net: Price
    qty: int


class SpreadTicket(Struct, frozen=True, kw_only=True):
    """Every price here is a net. With no `command`, `refusal` says why."""

    command: SpreadTrade | WorkOrder | None = None
    refusal: Why | None = None
    net: Price | None = None
    qty: int = 0
    step: Price = CENT  # between one net and the next
    legs: tuple[Leg, ...] = ()  # priced
    request: str = ""  # the standing request, to key a shout to
    shouts: tuple[NetShout, ...] = ()  # the best first
    goes_to: Aid[str] = ""
    cautions: Aid[tuple[Why, ...]] = ()
    nearest: Aid[tuple[Price, ...]] = ()  # nets that legal prices do make


def ask(state: FloorReplica, member: str, id: str) -> SpreadRequest:
    order = state[SpreadOrders].by_id[id]
    qty = holds.free(state, order, but=("agreed",))
    return SpreadRequest(by=member, id=state.free_id(member, "R"), qty=qty, legs=unpriced(order.legs), order=id)


def _inquiry(state: FloorState, order: SpreadOrderRecord) -> Inquiry | None:
    mine = (each for each in state[Spreads].standing() if each.request.broker == order.broker)
    return next((each for each in mine if same_legs(each.request.legs, order.legs)), None)


def _likely_net(
    state: FloorState, order: SpreadOrderRecord, way: Way, ticket: SpreadTicket, contra: SpreadOrderRecord | None
) -> Price:
    """The crowd's best. A cross starts from the middle of the market, within both limits and ahead of the crowd."""
    ends = [each for each in spread_fills.national_market(state, order.legs) if each is not None]
    middle = sum(ends, ZERO) // max(len(ends), 1) // ticket.step * ticket.step
    limits = [] if order.net is None else [order.net]
    if way == "cross":
        net = min([middle, *limits, *(each.net - ticket.step for each in ticket.shouts)])
        return max(net, -contra.net) if contra and contra.net is not None else net
    if way == "crowd" and order.all_or_none:
        sizes = [total(ticket.shouts[: place + 1]) for place in range(len(ticket.shouts))]
        enough = [each.net for each, size in zip(ticket.shouts, sizes, strict=True) if size >= order.leaves]
        return min([*limits, *enough], default=middle)
    return min([*limits, *(each.net for each in ticket.shouts)], default=middle)


def _with_book(state: FloorState, order: SpreadOrderRecord, ticket: SpreadTicket, qty: int | None) -> SpreadTicket:
    free = holds.free(state, order)
    there = book_units(order.legs, spreads.markets(state, order.legs))
    qty = qty or (free if order.all_or_none else min(free, there) or free)
    net = spread_market(state, order.legs)[1]
    ticket = replace(ticket, net=net, qty=qty)
    command = WorkOrder(by=order.broker, id=order.id, qty=qty, price=net)
    try:
        legs = tuple(each.leg for each in spread_orders.plan_with_book(state, command))
    except Refusal as refusal:
        return replace(ticket, refusal=refusal.why)
    return replace(ticket, command=command, legs=legs, net=net_of(legs), goes_to="Goes to the book")


def spread_ticket(
    state: FloorReplica,
    member: str,
    id: str,
    way: Way,
    net: Price | None = None,
    qty: int | None = None,
    contra_order: str = "",
) -> SpreadTicket:
    """Without `net` or `qty`, it suggests them."""
    try:
        order = spread_fills.in_hand(state, id, member)
        spreads.check_legs(state, order.legs, tied=True)
    except Refusal as refusal:
        return SpreadTicket(refusal=refusal.why)
    inquiry = _inquiry(state, order)
    ticket = SpreadTicket(
        step=state.class_of(order.legs[0].series).increments.at(CENT),
        request=inquiry.request.id if inquiry else "",
        shouts=tuple(
            NetShout(each.who, each.price, each.qty) for each in (inquiry.shouts() if inquiry else ()) if each.qty
        ),
    )
    if way == "book":
        return _with_book(state, order, ticket, qty)
    contra = state[SpreadOrders].by_id.get(contra_order) if way == "cross" else None
    net = _likely_net(state, order, way, ticket, contra) if net is None else net
    voices = inquiry.voices_at(net) if inquiry else ()
    if qty is None:
        qty = order.agreed.qty if order.agreed else holds.free(state, order)
        there = total(voices) + (holds.free(state, contra, but=("agreed",)) if contra else 0)
        if way != "facilitate" and there and not order.all_or_none:
            qty = min(qty, there)
    found = price_legs(state, unpriced(order.legs), net, tied=order.entered.stock is not None)
    ticket = replace(ticket, net=net, qty=qty, refusal=found.refusal, nearest=tuple(found.nearest))
    if not found.options:
        return ticket
    ticket = replace(ticket, legs=found.options[0])
    if way == "crowd" and not voices:
        text = "Nobody has named this net" if inquiry else "Ask the crowd for a net price first"
        return replace(ticket, refusal=state.rules.why("spreads.shared", text))
    if way == "cross" and contra is None:
        return replace(ticket, refusal=state.rules.why("spreads.crossed", "Choose the order to cross it with"))
    command = SpreadTrade(
        by=member,
        id=state.free_id(member, "P"),
        qty=qty,
        account=order.entered.account,
        legs=ticket.legs,
        crowd=voices,
        order=id,
        contra_order=contra.id if contra else "",
        facilitate=way == "facilitate",
    )
    try:
        takers = spreads.check_trade(state, command)
    except Refusal as refusal:
        return replace(ticket, refusal=refusal.why)
    _, cautions = outlook(state, ticket.legs, qty, (), inquiry)
    return replace(ticket, command=command, goes_to=f"Goes to {takers_text(takers)}", cautions=tuple(cautions))


class Verdict(Struct, frozen=True):
    refusal: Why | None = None
    goes_to: str = ""


@aid(Verdict())
def verdict(state: FloorState, command: SpreadTrade) -> Verdict:
    """What the floor would do with a trade whose voices or terms the broker has changed."""
    try:
        return Verdict(goes_to=f"Goes to {takers_text(spreads.check_trade(state, command))}")
    except Refusal as refusal:
        return Verdict(refusal.why)
