"""Takes each of the venue's reports to its desk.

A report changes the journal, or is known to say nothing new, or becomes a difference. `report` holds that for
every desk, so one that does nothing with a report cannot drop it.
"""

from terminal.floor.desks.venue import corrections, orders, quotes, trades
from terminal.floor.desks.venue.common import acknowledge, answer, differ, reject
from terminal.floor.desks.venue.executions import echoes, is_repeat
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.book.orders import limit_text
from terminal.model.venue import (
    ENDED,
    FLOOR_TRADES,
    StatusCompared,
    Stray,
    VenueNotice,
    VenueReport,
    VenueSays,
    VenueTrouble,
)


@handles(VenueReport, "feed", live="only")
def report(floor: Floor, command: VenueReport) -> None:
    says, state = command.says, floor.state
    about, before = _about(state, says), state.counts.total()
    hear(floor, says)
    if state.counts.total() == before and not is_repeat(state, about, says):
        name = (
            f"the {about.event.marked_what}" if about else says.ref or says.venue_id or "an order that it does not name"
        )
        told = says.kind.replace("_", " ") + (f" ({says.text})" if says.text else "")
        differ(floor, f"The venue's word on {name} fits nothing that we have: {told}. Ask the venue.", once=True)
    ref = state[VenueLedger].first_ref(about.event.ref) if about else ""
    if says.kind in ("status", "not_found") and ref in state[VenueLedger].asking:
        floor.emit(StatusCompared(ref=ref, held=says.kind == "status"))


def _about(state: FloorState, says: VenueSays) -> Instruction | None:
    instructions = state[VenueLedger].instructions
    about = instructions.get(says.ref) or instructions.get(says.of)
    return about or (quotes.hit(state, says) if says.kind == "fill" and not says.ref else None)


def hear(floor: Floor, says: VenueSays) -> None:
    venue, about = floor.state[VenueLedger], _about(floor.state, says)
    if says.kind in ("bust", "correct"):
        corrections.hear_correction(floor, says)
    elif says.quotes_in:
        if about and about.event.quote and about.open:
            quotes.hear(floor, about, says)
        quotes.take_down_all(floor, says)
    elif about is None:
        _stray(floor, says)
    elif says.kind == "fill" and echoes(floor, about, says):
        if about.event.kind in FLOOR_TRADES and says.status == "filled" and about.open:
            trades.hear_floor_trade(floor, about, VenueSays(kind="accepted", ref=says.ref, status="filled"))
    elif says.kind == "fill" and (says.price or 0) <= 0 and (says.series or about.event.kind != "spread"):
        differ(floor, f"The venue filled {says.qty} of the {about.event.marked_what} at no price. It is not booked.")
    elif about.event.ref in venue.orders:
        orders.hear(floor, venue.orders[about.event.ref], about, says)
    elif about.event.kind == "quote":
        quotes.hear(floor, about, says)
    elif about.event.kind in FLOOR_TRADES:
        trades.hear_floor_trade(floor, about, says)
    elif about.event.kind in ("bust", "adjust"):
        corrections.hear_ruling(floor, about, says)
    else:
        _stray_cancel(floor, about, says)


def _stray_cancel(floor: Floor, about: Instruction, says: VenueSays) -> None:
    if says.kind == "cancelled" or says.status == "cancelled":
        answer(floor, about, "confirmed")
    elif says.kind == "pending":
        acknowledge(floor, about)
    elif says.kind in ("rejected", "unsent", "not_found") and about.open:
        reject(floor, about, says)
    else:
        _stray(floor, says)


def _stray(floor: Floor, says: VenueSays) -> None:
    name, series = says.ref or says.venue_id or "an order", says.series or "of an unnamed series"
    never = f"{name}, which this journal never sent: {says.side or 'trade'}"
    if says.kind == "fill":
        text = f"{says.qty} {series} at {limit_text(says.price)}, execution {says.exec_id}"
        differ(floor, f"The venue filled {never} {text}. It is not booked.", once=True)
    elif says.leaves and says.status not in (*ENDED, "filled"):
        known = says.side and says.ref and says.series in floor.state.books
        stray = Stray(says.ref, says.series, says.side, says.order_qty or says.leaves) if known and says.side else None
        differ(floor, f"The venue is working {never} {says.leaves} {series} at {limit_text(says.limit)}.", stray)
    elif says.filled:
        differ(floor, f"The venue has filled {never} {says.filled} {series}. It is not booked.", once=True)


@handles(VenueTrouble, "feed", live="only")
def trouble(floor: Floor, command: VenueTrouble) -> None:
    differ(floor, command.text)
    if working := floor.state[VenueLedger].orders.get(command.ref):
        orders.doubt(floor, working, "A report on it could not be read")


@handles(VenueNotice, "feed", live="only")
def notice(floor: Floor, command: VenueNotice) -> None:
    floor.alert(floor.rules.why("live.venue", command.text))
