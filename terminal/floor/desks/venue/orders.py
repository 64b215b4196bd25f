"""The venue's reports on an order. Its figures always win, and any that we did not expect go before a person."""

from typing import Any

from msgspec.structs import replace

from terminal.floor.desks.venue.common import (
    answer,
    differ,
    note_execution,
    print_trade,
    refusal_text,
    reject,
    venue_trade,
)
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.venue import Instruction, VenueLedger, Working
from terminal.model.book.orders import OrderBooked, OrderCancelled, OrderReopened, OrderReplaced, Routed, limit_text
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.venue import VenueOrderStated, VenueSays


def hear(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    if says.kind in ("rejected", "unsent", "not_found"):
        return _refused(floor, working, about if says.kind != "not_found" else working.sent, says)
    answer(floor, working.sent, "confirmed")
    if says.venue_id and says.venue_id != working.at_venue.venue_id:
        state_order(floor, working, venue_id=says.venue_id)
    if says.kind == "fill":
        _fill(floor, working, says)
    elif says.kind == "replaced":
        _replaced(floor, working, about, says)
    elif says.kind == "cancelled":
        _catch_up(floor, working, says)
        _cancelled(floor, working, says.text)
    elif says.kind == "status":
        _reconcile(floor, working, says)
    elif says.leaves and not working.at_venue.leaves and not working.at_venue.filled and not working.changes:
        _reconcile(floor, working, says)  # accepted after all
    if not working.at_venue.leaves and says.kind != "fill":  # after a fill, the venue still owes each its answer
        _drop_changes(floor, working)
    return _book(floor, working)


def state_order(floor: Floor, working: Working, **changes: Any) -> None:
    floor.emit(VenueOrderStated(ref=working.ref, order=replace(working.at_venue, **changes)))


def _ours(floor: Floor, working: Working) -> OrderRecord | None:
    return floor.state.orders.by_id.get(working.party.order)


def _book(floor: Floor, working: Working) -> None:
    order = _ours(floor, working)
    resting = working.at_venue.leaves and working.sent.event.tif not in ("ioc", "fok")
    if order and order.leaves and resting and order.place != "book":
        floor.emit(OrderBooked(id=order.id, qty=order.leaves))


def set_leaves(floor: Floor, working: Working, leaves: int, reason: str, to: str = "") -> None:
    """Contracts that leave the venue are cancelled, unless a broker takes them back."""
    order, gone = _ours(floor, working), working.at_venue.leaves - leaves
    if not gone:
        return
    state_order(floor, working, leaves=leaves)
    if order is None:
        return
    if gone < 0:
        if (short := leaves - order.leaves) > 0:
            floor.emit(OrderReopened(id=order.id, qty=short))
        _book(floor, working)
    elif order.leaves and to:
        floor.emit(Routed(id=order.id, qty=order.leaves, broker=to, why=floor.rules.why("live.venue", reason)))
    elif order.leaves:
        floor.emit(OrderCancelled(id=order.id, qty=min(gone, order.leaves), reason=reason))


def _refused(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    if about is not working.sent:
        if about.open:
            reject(floor, about, says)
        return
    order, left = _ours(floor, working), working.at_venue.leaves
    if not left:
        return
    if says.kind == "not_found":
        differ(floor, f"The venue has no record of the {about.event.what}. Its {left} left are not working there.")
    reject(floor, about, says)
    # A customer's order that a broker tried to book is still that broker's to work.
    unbooked = order and order.place == "arriving" and order.tif in ("day", "gtc")
    set_leaves(floor, working, 0, refusal_text(says), order.broker if order and unbooked else "")
    _drop_changes(floor, working)


def _drop_changes(floor: Floor, working: Working) -> None:
    for change in working.changing:
        answer(floor, change, "rejected", "The order had already ended at the venue")


def _cancelled(floor: Floor, working: Working, text: str) -> None:
    asked = [each for each in working.changing if each.event.kind == "cancel"]
    for cancel in asked:
        answer(floor, cancel, "confirmed")
    if asked and (event := asked[-1].event).why:
        set_leaves(floor, working, 0, event.why.text, event.to)
    else:
        set_leaves(floor, working, 0, f"Cancelled by the venue. {text}".strip())


def _trade(floor: Floor, working: Working, qty: int, price: Price) -> str:
    event, was = working.sent.event, working.at_venue
    state_order(
        floor,
        working,
        filled=was.filled + qty,
        leaves=max(0, was.leaves - qty),
        value=was.value + qty * price,
    )
    return print_trade(floor, venue_trade(floor, event.series, event.side, working.party, qty, price))


def _fill(floor: Floor, working: Working, says: VenueSays) -> None:
    assert says.price is not None
    was, event = working.at_venue, working.sent.event
    if was.inferred >= says.qty and says.filled is not None and says.filled <= was.filled:
        state_order(floor, working, inferred=was.inferred - says.qty)  # it is already booked
        if inferred := _inferred_trade(floor, working, says.qty):
            note_execution(floor, working.ref, says, inferred, event.side)
        return
    # A fill may come before the word that the order was made larger.
    for change in working.changing:
        if change.event.kind == "replace" and change.event.ref == says.ref and says.order_qty == change.event.qty:
            _replaced(floor, working, change, VenueSays(kind="replaced", ref=says.ref))
    if says.qty > (left := working.at_venue.leaves):
        differ(floor, f"The venue filled {says.qty} of the {event.what} when we had {left} left. The fill is booked.")
    note_execution(floor, working.ref, says, _trade(floor, working, says.qty, says.price), event.side)
    _catch_up(floor, working, says)


def _inferred_trade(floor: Floor, working: Working, qty: int) -> str:
    """The earliest with `qty` that no execution accounts for. A bust will name the execution."""
    for id in working.at_venue.inferred_in:
        trade, noted = floor.state.trades[id], sum(each.qty for each in floor.state[VenueLedger].of_trade.get(id, ()))
        if trade.stands and trade.event.qty - noted >= qty:
            return id
    return ""


def _catch_up(floor: Floor, working: Working, says: VenueSays) -> None:
    """Book the fills that the venue counts and we never saw, at the price that its average implies."""
    was, event = working.at_venue, working.sent.event
    if says.filled is None or (missed := says.filled - was.filled) <= 0:
        return
    implied = nearest(says.average * says.filled - was.value, missed) if says.average else ZERO
    price = implied if implied > 0 else was.price
    text = f"The venue has {says.filled} of the {event.what} filled, and we had {was.filled}."
    if price is None:
        differ(floor, f"{text} It gave no price, so nothing is booked: ask the venue.")
        return
    id = _trade(floor, working, missed, price)
    state_order(floor, working, inferred=was.inferred + missed, inferred_in=(*was.inferred_in, id))
    source = "from its average" if implied > 0 else "the order's limit"
    differ(floor, f"{text} {id} books the other {missed} at {price_text(price)}, {source}: check that price.")


def _replaced(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    was, order, asked = working.at_venue, _ours(floor, working), about.event.kind == "replace"
    if asked and about.standing == "confirmed":
        return
    qty = says.order_qty or (about.event.qty if asked else was.qty)
    price = says.limit or (about.event.price if asked else was.price)
    if asked:
        answer(floor, about, "confirmed")
    elif (qty, price) != (was.qty, was.price):
        differ(floor, f"The venue changed the {working.sent.event.what} to {qty} at {limit_text(price)}.")
    leaves = max(0, qty - was.filled)
    state_order(floor, working, current=about.event.ref if asked else was.current, qty=qty, price=price, leaves=leaves)
    if order and (leaves or order.leaves):
        if not order.leaves:
            floor.emit(OrderReopened(id=order.id, qty=leaves))
        whole, keeps = order.qty - order.leaves + leaves, price == was.price and leaves <= order.leaves
        floor.emit(OrderReplaced(id=order.id, by=about.event.by, qty=whole, price=price, keeps_place=keeps))
    _catch_up(floor, working, says)


def _reconcile(floor: Floor, working: Working, says: VenueSays) -> None:
    what, terms = working.sent.event.what, (says.order_qty, says.limit)
    taken = [each for each in working.changing if each.event.kind == "replace"]
    if taken := [each for each in taken if terms == (each.event.qty, each.event.price)]:
        _replaced(floor, working, taken[-1], says)
    elif says.leaves and says.order_qty and terms != (working.at_venue.qty, says.limit and working.at_venue.price):
        _replaced(floor, working, working.sent, says)
    _catch_up(floor, working, says)
    was = working.at_venue
    if says.filled is not None and says.filled < was.filled:
        differ(floor, f"The venue has {says.filled} of the {what} filled, and we have {was.filled}. Ask the venue.")
    if says.leaves == 0 and was.leaves and any(each.event.kind == "cancel" for each in working.changing):
        _cancelled(floor, working, says.text)
    elif says.leaves is not None and says.leaves != was.leaves:
        differ(floor, f"The venue has {says.leaves} of the {what} working, and we had {was.leaves}. Ours now agrees.")
        set_leaves(floor, working, says.leaves, f"No longer working at the venue. {says.text}".strip())
    for change in working.changing:
        if change.standing == "unknown" and working.at_venue.leaves:
            reject(floor, change, VenueSays(kind="not_found", ref=change.event.ref))
            differ(floor, f"The {change.event.what} never took effect: {working.at_venue.leaves} are still working.")
