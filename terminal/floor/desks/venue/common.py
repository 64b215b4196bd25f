"""What the venue's desks share."""

from msgspec.structs import replace

from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.model import mention
from terminal.model.book.orders import OrderReopened
from terminal.model.market import SIDES, Side
from terminal.model.price import CENT, ZERO, Price
from terminal.model.series import Series
from terminal.model.trades import Party, Traded
from terminal.model.venue import (
    VENUE,
    Answered,
    DifferenceFound,
    DifferenceSeenAgain,
    ExecutionEchoed,
    ExecutionNoted,
    Standing,
    Stray,
    VenueSays,
)

IN_HAND = "The venue has it in hand"


def answer(floor: Floor, instruction: Instruction, standing: Standing, text: str = "") -> None:
    if instruction.standing != standing:
        floor.stop_timer("venue_answer", instruction.event.ref)
        floor.emit(Answered(ref=instruction.event.ref, standing=standing, text=text))


def start_waiting(floor: Floor, ref: str) -> None:
    floor.start_timer("venue_answer", ref, floor.now + floor.rules.span("live.answer"))


def acknowledge(floor: Floor, instruction: Instruction) -> None:
    """The venue has it, and has yet to act on it."""
    if instruction.event.ref in floor.state[VenueLedger].open and instruction.text != IN_HAND:
        floor.emit(Answered(ref=instruction.event.ref, standing="pending", text=IN_HAND))
        start_waiting(floor, instruction.event.ref)


def refusal_text(says: VenueSays) -> str:
    """It always says whose refusal it was."""
    if says.kind == "unsent":
        return says.text
    if says.kind == "not_found":
        return "The venue has no record of it, and it was not sent again"
    act = "refused" if "rejected" in (says.kind, says.status) else "cancelled"
    return f"The venue {act} it: {says.text or 'no reason given'}"


def reject(floor: Floor, instruction: Instruction, says: VenueSays) -> None:
    event, text = instruction.event, refusal_text(says)
    answer(floor, instruction, "rejected", text)
    why = floor.rules.why(
        "live.link" if says.kind == "unsent" else "live.venue", f"The {event.marked_what} failed. {text}"
    )
    floor.alert(why, who=event.by, series=event.series, trade=next(iter(event.trades), ""), urgency="urgent")


def differ(floor: Floor, text: str, stray: Stray | None = None, *, once: bool = False) -> None:
    """With `once`, it does not come back after its review, though the venue may say it at every logon."""
    venue, plain = floor.state[VenueLedger], mention.plain(text)
    waiting = next((each.id for each in venue.differences.values() if each.text == plain), "")
    if id := waiting or (venue.reviewed.get(plain) if once else ""):
        floor.emit(DifferenceSeenAgain(id=id))
    else:
        floor.emit(DifferenceFound(id=floor.state.next_id("D", DifferenceFound), text=text, stray=stray))
        floor.alert(floor.rules.why("live.difference", text), urgency="urgent")


def averages_differ(theirs: Price | None, value: int, qty: int) -> bool:
    """A venue may round its average to the cent."""
    return bool(theirs and qty and abs(theirs * qty - value) * 2 > CENT * qty)


def print_trade(floor: Floor, trade: Traded, *, freed: int = 0) -> str:
    """A trade that the venue made. It stands even if we had its order as cancelled.

    Up to `freed` of it comes from contracts set aside for it, and not from what its orders have left.
    """
    state = floor.state
    for side in SIDES:
        party = trade.party(side)
        if party.order and (back := max(min(freed, trade.qty), trade.qty - state.orders[party.order].leaves)) > 0:
            floor.emit(OrderReopened(id=party.order, qty=back))
    id = state.next_id("T", Traded)
    floor.emit(replace(trade, id=id, pending=False))
    return id


def venue_trade(floor: Floor, series: Series, side: Side, ours: Party, qty: int, price: Price) -> Traded:
    theirs = Party(VENUE, VENUE, "firm", why=floor.rules.why("live.venue", "The venue matched it, by its own priority"))
    buying, selling = (ours, theirs) if side == "buy" else (theirs, ours)
    market = floor.state.market(series)
    return Traded(
        id="", series=series, price=price, qty=qty, buying=buying, selling=selling, venue="electronic", market=market
    )


def note_execution(floor: Floor, ref: str, says: VenueSays, trade: str, side: Side, corrects: str = "") -> None:
    id = says.exec_id
    floor.emit(
        ExecutionNoted(
            ref=ref,
            exec_id=id,
            trade=trade,
            side=side,
            qty=says.qty,
            price=says.price or ZERO,
            venue_id=says.venue_id,
            corrects=corrects,
            source=says.source,
        )
    )
    if says.names and says.kind == "fill":
        floor.emit(ExecutionEchoed(ref=ref, exec_id=id, side=side, source=says.source, names=says.names))
