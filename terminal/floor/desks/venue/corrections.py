"""Busts and corrections, which go both ways."""

from msgspec.structs import replace

from terminal.floor.desks.venue.common import acknowledge, answer, differ, note_execution, refusal_text, reject
from terminal.floor.desks.venue.executions import corrected_by
from terminal.floor.desks.venue.orders import set_leaves, state_order
from terminal.floor.desks.venue.trades import reprint
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import Instruction, VenueLedger, Working
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.book.orders import FillWithdrawn, limit_text
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.trades import TradeAdjusted, TradeBusted
from terminal.model.venue import ExecutionNoted, VenueSays


def hear_ruling(floor: Floor, about: Instruction, says: VenueSays) -> None:
    """The answer to a bust or an adjustment by one of our officials."""
    event, trade = about.event, floor.state.trades[about.event.trades[0]]
    if says.kind == "accepted" and about.standing != "confirmed" and event.why:
        answer(floor, about, "confirmed")
        noted, old, stood = floor.state[VenueLedger].of_trade.get(trade.event.id), trade.price, trade.stands
        _amend(floor, trade, event.price if event.kind == "adjust" else None, event.why)
        if stood and noted and (working := floor.state[VenueLedger].orders.get(noted[-1].ref)):
            change = trade.event.qty * ((trade.price if trade.stands else ZERO) - old)
            state_order(floor, working, value=working.at_venue.value + change)
            if not trade.stands:
                _resize(floor, working, says, trade, 0, event.why)
    elif says.kind in ("rejected", "unsent", "not_found") and about.open:
        reject(floor, about, says)
        differ(floor, f"The {event.marked_what} was ruled here, but the trade stands as it was. {refusal_text(says)}.")
    elif says.kind == "pending":
        acknowledge(floor, about)


def _amend(floor: Floor, trade: TradeRecord, price: Price | None, why: Why) -> None:
    if trade.stands and price is None:
        floor.emit(TradeBusted(trade=trade.event.id, why=why))
    elif trade.stands and price is not None and price != trade.price:
        floor.emit(TradeAdjusted(trade=trade.event.id, price=price, why=why))


def hear_correction(floor: Floor, says: VenueSays) -> None:
    venue, busted = floor.state[VenueLedger], says.kind == "bust"
    noted = corrected_by(floor.state, says)
    if noted is None:
        which = f"execution {says.corrects or says.exec_id} of {says.ref or says.venue_id or 'no order that it names'}"
        differ(floor, f"The venue {'busted' if busted else 'corrected'} {which}, which is not booked here by that id.")
        return
    if not noted.qty:
        _whole_spread(floor, venue.instructions[noted.ref], says)
        return
    trade = floor.state.trades[noted.trade]
    same = (each for each in venue.executions.get(says.exec_id, ()) if (each.ref, each.side) == (noted.ref, noted.side))
    applied = not busted and any(says.qty in (0, each.qty) and says.price in (None, each.price) for each in same)
    working = venue.orders.get(noted.ref)
    if busted and not trade.stands and working and working.at_venue.struck and says.filled is not None:
        _settle_struck(floor, working, says, trade)
    if not trade.stands or applied:
        return
    event = trade.event
    qty, price = _corrected(trade, noted, says, whole=_is_whole(floor, noted))
    why = _ruling(floor, event.id, price if qty else None) or _venues_own(floor, trade, qty, price, says.text)
    old = event.qty * trade.price
    _amend(floor, trade, price if qty == event.qty else None, why)
    resized = qty not in (0, event.qty)
    id = reprint(floor, trade, qty, price, freed=event.qty, without=noted) if resized else event.id
    if not busted:
        now = replace(
            says, exec_id=says.exec_id or noted.exec_id, qty=says.qty or noted.qty, price=says.price or noted.price
        )
        note_execution(floor, noted.ref, now, id, noted.side, noted.exec_id)
    if working:
        inferred_in = tuple(id if each == event.id else each for each in working.at_venue.inferred_in)
        state_order(floor, working, value=working.at_venue.value + qty * price - old, inferred_in=inferred_in)
        if qty != event.qty:
            _resize(floor, working, says, trade, qty, why)


def _whole_spread(floor: Floor, about: Instruction, says: VenueSays) -> None:
    if says.kind == "correct":
        terms = f"{says.qty} at {limit_text(says.price)} net"
        differ(floor, f"The venue corrected the {about.event.marked_what} to {terms}. Check each leg.")
        return
    for leg in [floor.state.trades[id] for id in about.trades]:
        if leg.stands:
            _amend(floor, leg, None, _ruling(floor, leg.event.id, None) or _venues_own(floor, leg, 0, ZERO, says.text))


def _resize(floor: Floor, working: Working, says: VenueSays, trade: TradeRecord, qty: int, why: Why) -> None:
    """Venues differ on whether a bust comes off the order's filled size, and on whether it works again."""
    was, more = working.at_venue, qty - trade.event.qty
    leaves = max(0, was.leaves - max(0, more))
    if says.filled == was.filled:
        state_order(floor, working, value=was.value - more * trade.price, leaves=leaves)
    else:
        struck = was.struck + (max(0, -more) if says.filled is None else 0)
        state_order(floor, working, filled=was.filled + more, leaves=leaves, struck=struck)
    if says.order_qty and says.order_qty != was.qty and not working.changing:
        state_order(floor, working, qty=says.order_qty)
    left = 0 if says.status in ("filled", "cancelled", "rejected") else says.leaves
    if left is not None and left != leaves and not was.ended:
        floor.emit(FillWithdrawn(trade=trade.event.id))
        set_leaves(floor, working, left, why.text)


def _settle_struck(floor: Floor, working: Working, says: VenueSays, trade: TradeRecord) -> None:
    """A trade report or a ruling busted it first. Now the execution report says what that did to the order."""
    was, qty = working.at_venue, min(trade.event.qty, working.at_venue.struck)
    if says.filled in (was.filled, was.filled + qty):
        state_order(floor, working, filled=was.filled + qty, struck=was.struck - qty)
        why = floor.rules.why("live.venue", f"The venue busted {mention.trade(trade.event.id)}")
        _resize(floor, working, says, trade, trade.event.qty - qty, why)


def _is_whole(floor: Floor, noted: ExecutionNoted) -> bool:
    """Each side of a cross is the whole trade, so the second side's correction only repeats the first's."""
    about = floor.state[VenueLedger].instructions.get(noted.ref)
    if about is None or about.event.kind != "cross":
        return False
    return sum(each.side == noted.side for each in floor.state[VenueLedger].of_trade[noted.trade]) <= 1


def _corrected(trade: TradeRecord, noted: ExecutionNoted, says: VenueSays, *, whole: bool) -> tuple[int, Price]:
    """The trade's new size and price. One with the venue's book may be several executions, of which this is one."""
    qty, price = (0, ZERO) if says.kind == "bust" else (says.qty or noted.qty, says.price or noted.price)
    others = trade.event.qty - noted.qty
    if whole or others <= 0:
        return qty, price or trade.price
    value = trade.event.qty * trade.price - noted.qty * noted.price + qty * price
    return others + qty, nearest(value, others + qty)


def _ruling(floor: Floor, trade: str, price: Price | None) -> Why | None:
    """Our official's reasons, where this is the venue carrying out that ruling."""
    venue = floor.state[VenueLedger]
    for each in [*venue.open.values(), *venue.by_hand.values()]:
        event = each.event
        same = event.kind == "bust" if price is None else (event.kind, event.price) == ("adjust", price)
        if same and event.trades == (trade,):
            answer(floor, each, "confirmed")
            return event.why
    return None


def _venues_own(floor: Floor, trade: TradeRecord, qty: int, price: Price, text: str) -> Why:
    event = trade.event
    act = (
        f"corrected {mention.trade(event.id)} to {qty} at {price_text(price)}"
        if qty
        else f"busted {mention.trade(event.id)}"
    )
    why = floor.rules.why("live.venue", f"The venue {act}. {text}".strip())
    if (qty, price) != (event.qty, trade.price):
        who = next((party.member for party in (event.buying, event.selling) if party.order), event.buying.member)
        floor.alert(why, who=who, series=event.series, trade=event.id, urgency="urgent")
    return why
