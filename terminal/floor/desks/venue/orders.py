"""The venue's reports on an order. Its figures always win, and any that we did not expect go before a person."""

from typing import Any

from msgspec.structs import replace

from terminal.floor.desks.venue.common import (
    acknowledge,
    answer,
    averages_differ,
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
from terminal.model import mention
from terminal.model.book.orders import OrderBooked, OrderCancelled, OrderReopened, OrderReplaced, Routed, limit_text
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.trades import TradeAdjusted
from terminal.model.venue import ENDED, Answered, Stray, VenueOrderStated, VenueSays

NOT_BY_THIS_REF = "The venue does not know it by this ref"


def hear(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    event = working.sent.event
    if says.kind in ("rejected", "unsent", "not_found"):
        _refused(floor, working, about, says)
    elif says.series not in ("", event.series) or says.side not in (None, event.side):
        differ(
            floor, f"The venue has the {event.marked_what} as {says.side} {says.series}. Its {says.kind} is not booked."
        )
    elif says.status == "arriving" and says.kind in ("pending", "status"):
        acknowledge(floor, working.sent)
    else:
        _progress(floor, working, about, says)


def _progress(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    was = working.at_venue
    # A drop copy's word while the link is down does not show that nothing else has happened.
    aside = says.source and says.leaves and not floor.state[VenueLedger].up
    if (working.sent.open or not was.ended) and not aside:
        answer(floor, working.sent, "confirmed")
    if says.venue_id and says.venue_id != was.venue_id:
        state_order(floor, working, venue_id=says.venue_id)
    if says.kind == "fill":
        _fill(floor, working, says)
    elif says.kind == "replaced":
        _replaced(floor, working, about, says)
    elif says.kind == "status":
        _reconcile(floor, working, says)
    elif says.kind == "pending" and about is not working.sent:
        acknowledge(floor, about)
    elif says.kind == "accepted" and says.leaves and not (was.leaves or was.filled or was.ended or working.changes):
        _reconcile(floor, working, says)  # accepted after all
    _catch_up(floor, working, says)
    _follow_status(floor, working, says)
    if not working.at_venue.leaves and says.kind != "fill":  # after a fill, the venue still owes each its answer
        _drop_changes(floor, working)
    _book(floor, working)


def _rests_overnight(working: Working, says: VenueSays) -> bool:
    return says.status == "done_for_day" and working.sent.event.tif == "gtc"


def _follow_status(floor: Floor, working: Working, says: VenueSays) -> None:
    """OrdStatus counts in whatever message it comes."""
    was, event = working.at_venue, working.sent.event
    if _rests_overnight(working, says):
        return
    if says.status in ENDED or says.kind == "cancelled":
        _cancelled(floor, working, says.text)
        if says.status and not was.ended:
            state_order(floor, working, ended=True)
    elif says.status == "filled" and was.leaves and says.filled in (None, was.filled):
        differ(
            floor, f"The venue has the {event.marked_what} as filled, and we had {was.leaves} left. Ours now agrees."
        )
        set_leaves(floor, working, 0, "Filled at the venue")
    elif says.status == "suspended":
        differ(floor, f"The venue has suspended the {event.marked_what}. It is not trading there. {says.text}".strip())


def doubt(floor: Floor, working: Working, text: str) -> None:
    """The order shows as unknown, and the venue is asked after it."""
    if working.at_venue.leaves and working.sent.standing == "confirmed":
        answer(floor, working.sent, "unknown", text)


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


def _change_refused(floor: Floor, working: Working, change: Instruction, says: VenueSays) -> None:
    over = says.status in ("cancelled", "done_for_day") and not _rests_overnight(working, says)
    if change.open and not (over and change.event.kind == "cancel"):
        reject(floor, change, says)
    if over:
        _follow_status(floor, working, says)
    elif says.status in ("filled", "rejected"):  # with no fills to book, or perhaps of the change alone
        doubt(floor, working, f"In refusing a change, the venue gave the order as {says.status}")


def _refused(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    if says.kind == "not_found":
        if about is not working.sent and about.event.ref != working.at_venue.current:
            if about.standing != "unknown":
                return
            reject(floor, about, says)
            if working.sent.text != NOT_BY_THIS_REF:
                return
        if any(each.event.kind == "replace" and each.standing == "unknown" for each in working.changes):
            # It may go by that replace's ref now, which is asked after too.
            floor.emit(Answered(ref=working.ref, standing="unknown", text=NOT_BY_THIS_REF))
            return
        about = working.sent
    if about is not working.sent:
        _change_refused(floor, working, about, says)
        return
    order, left = _ours(floor, working), working.at_venue.leaves
    if not left:
        return
    if says.kind == "rejected" and says.status:
        _catch_up(floor, working, says)
        state_order(floor, working, ended=True)
    if says.kind == "not_found":
        differ(
            floor, f"The venue has no record of the {about.event.marked_what}. Its {left} left are not working there."
        )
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
    counted = says.filled <= was.filled if says.filled else bool(says.source)
    if was.inferred >= says.qty and counted:
        _name_inferred(floor, working, says)
        return
    # A fill may come before the word that the order was made larger.
    for change in working.changing:
        named = change.event.ref == says.ref or says.order_qty != was.qty
        if change.event.kind == "replace" and named and says.order_qty == change.event.qty:
            _replaced(floor, working, change, VenueSays(kind="replaced", ref=says.ref))
    if says.qty > (left := working.at_venue.leaves):
        differ(
            floor,
            f"The venue filled {says.qty} of the {event.marked_what} when we had {left} left. The fill is booked.",
        )
    note_execution(floor, working.ref, says, _trade(floor, working, says.qty, says.price), event.side)
    _catch_up(floor, working, says)
    now = working.at_venue
    if says.filled and says.filled < now.filled:
        text = (
            f"The venue has {says.filled} of the {event.marked_what} filled, and we have {now.filled}. Ask the venue."
        )
        differ(floor, text)
    elif says.filled and says.status == "working" and says.leaves not in (None, now.leaves) and not now.ended:
        doubt(floor, working, f"A fill gave {says.leaves} as left, and we have {now.leaves}")


def _name_inferred(floor: Floor, working: Working, says: VenueSays) -> None:
    """The fill is booked already, from the venue's total. Its own price now takes the place of the one implied."""
    assert says.price is not None
    was, event = working.at_venue, working.sent.event
    state_order(floor, working, inferred=was.inferred - says.qty)
    if not (id := _inferred_trade(floor, working, says.qty)):
        return
    trade, named = floor.state.trades[id], floor.state[VenueLedger].of_trade.get(id, [])
    unnamed = trade.event.qty - sum(each.qty for each in named) - says.qty
    value = sum((each.qty * each.price for each in named), says.qty * says.price)
    note_execution(floor, working.ref, says, id, event.side)
    if not unnamed and (price := nearest(value, trade.event.qty)) != trade.price:
        text = f"The venue's own fills put {mention.trade(id)} at {price_text(price)}, not {price_text(trade.price)}"
        state_order(floor, working, value=was.value + value - trade.event.qty * trade.price)
        floor.emit(TradeAdjusted(trade=id, price=price, why=floor.rules.why("live.venue", text)))
        differ(floor, f"{text}.")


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
    if missed == was.struck and says.leaves in (0, was.leaves):
        state_order(floor, working, filled=says.filled, struck=0)
        differ(floor, f"The venue still counts {missed} of the {event.marked_what} after a bust. They are not booked.")
        return
    implied = nearest(says.average * says.filled - was.value, missed) if says.average else ZERO
    price = implied if implied > 0 else was.price
    text = f"The venue has {says.filled} of the {event.marked_what} filled, and we had {was.filled}."
    if price is None:
        differ(floor, f"{text} It gave no price, so nothing is booked: ask the venue.")
        return
    id = _trade(floor, working, missed, price)
    state_order(floor, working, inferred=was.inferred + missed, inferred_in=(*was.inferred_in, id))
    source = "from its average" if implied > 0 else "the order's limit"
    differ(
        floor,
        f"{text} {mention.trade(id)} books the other {missed} at {price_text(price)}, {source}: check that price.",
    )


def _replaced(floor: Floor, working: Working, about: Instruction, says: VenueSays) -> None:
    was, order, asked = working.at_venue, _ours(floor, working), about.event.kind == "replace"
    if asked and about.standing == "confirmed":
        return
    if was.ended:
        return
    qty = says.order_qty or (about.event.qty if asked else was.qty)
    price = says.limit or (about.event.price if asked else was.price)
    if asked:
        answer(floor, about, "confirmed")
    elif (qty, price) != (was.qty, was.price):
        differ(floor, f"The venue changed the {working.sent.event.marked_what} to {qty} at {limit_text(price)}.")
    else:
        return
    leaves = max(0, qty - was.filled)
    state_order(floor, working, current=about.event.ref if asked else was.current, qty=qty, price=price, leaves=leaves)
    if order and (leaves or order.leaves):
        if not order.leaves:
            floor.emit(OrderReopened(id=order.id, qty=leaves))
        whole, keeps = order.qty - order.leaves + leaves, price == was.price and leaves <= order.leaves
        floor.emit(OrderReplaced(id=order.id, by=about.event.by, qty=whole, price=price, keeps_place=keeps))


def _reconcile(floor: Floor, working: Working, says: VenueSays) -> None:
    what, terms = working.sent.event.marked_what, (says.order_qty, says.limit)
    taken = [each for each in working.changing if each.event.kind == "replace"]
    # While a change is pending, a venue may give either the old terms or the new.
    if (taken := [each for each in taken if terms == (each.event.qty, each.event.price)]) and says.status != "changing":
        _replaced(floor, working, taken[-1], says)
    elif says.leaves and says.order_qty and says.status != "changing":
        _replaced(floor, working, working.sent, says)
    _catch_up(floor, working, says)
    was = working.at_venue
    behind = says.filled is not None and says.filled < was.filled
    if behind:
        differ(floor, f"The venue has {says.filled} of the {what} filled, and we have {was.filled}. Ask the venue.")
    elif says.filled and not was.inferred and averages_differ(says.average, was.value, was.filled):
        ours, theirs = price_text(nearest(was.value, was.filled)), limit_text(says.average)
        differ(floor, f"The venue has the {what} filled at {theirs} on average, and we have {ours}. Ask the venue.")
    leaves = None if _rests_overnight(working, says) else 0 if says.status in (*ENDED, "filled") else says.leaves
    if leaves == 0 and was.leaves and any(each.event.kind == "cancel" for each in working.changing):
        _cancelled(floor, working, says.text)
    elif leaves and not was.leaves and (was.ended or behind):
        event = working.sent.event
        stray = Stray(was.current, event.series, event.side, says.order_qty or was.qty)
        differ(floor, f"The venue has {leaves} of the {what} working, after it had ended. Ask the venue.", stray)
    elif leaves is not None and leaves != was.leaves:
        differ(floor, f"The venue has {leaves} of the {what} working, and we had {was.leaves}. Ours now agrees.")
        set_leaves(floor, working, leaves, f"No longer working at the venue. {says.text}".strip())
    for change in working.changing:
        if says.status == "changing":
            acknowledge(floor, change)
        elif change.standing == "unknown" and working.at_venue.leaves:
            reject(floor, change, VenueSays(kind="not_found", ref=change.event.ref))
            differ(
                floor, f"The {change.event.marked_what} never took effect: {working.at_venue.leaves} are still working."
            )
