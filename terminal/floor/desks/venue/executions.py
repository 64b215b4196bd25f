"""Knows a report that says nothing new, whichever session or message brings it."""

from terminal.floor.desks.venue.common import differ
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.book.orders import limit_text
from terminal.model.venue import FLOOR_TRADES, ExecutionEchoed, ExecutionNoted, VenueSays


def _fits(state: FloorState, noted: ExecutionNoted, says: VenueSays) -> bool:
    """Two sides or two legs may share an ExecID."""
    if state[VenueLedger].instructions[noted.ref].event.kind != "spread":
        return says.side in (None, noted.side)
    return says.series == (state.trades[noted.trade].event.series if noted.qty else "")


def _by_id(state: FloorState, ref: str, says: VenueSays, ids: tuple[str, ...]) -> ExecutionNoted | None:
    named = (each for id in ids if id for each in reversed(state[VenueLedger].executions_named(id, ref)))
    return next((each for each in named if _fits(state, each, says)), None)


def echoes(floor: Floor, about: Instruction, says: VenueSays) -> bool:
    """Whether a fill is booked already. Another source may give it another id, so each matches a like fill once."""
    state, venue = floor.state, floor.state[VenueLedger]
    ref, ids = venue.first_ref(about.event.ref), (says.exec_id, *says.names)
    noted = _by_id(state, ref, says, ids)
    # A late account of a fill gives the order's total as it was before any bust.
    beyond = ref in venue.orders and (says.filled or 0) > venue.orders[ref].most_filled
    if noted and (beyond or not _has_terms(venue, ref, says)):
        terms = f"{says.qty} at {limit_text(says.price)}"
        text = f"The venue gave execution {says.exec_id} of the {about.event.marked_what} again"
        differ(floor, f"{text}, with other figures: {terms}. It is booked once. Ask the venue.", once=True)
    if noted is None and not beyond:
        alike = (each for each in venue.fills.get(ref, ()) if each.price == says.price and each.qty in (0, says.qty))
        untold = (each for each in alike if says.source not in venue.sources[ref, each.exec_id, each.side])
        noted = next((each for each in untold if _fits(state, each, says)), None)
    if noted is None:
        return False
    names = tuple(id for id in ids if id and not _by_id(state, ref, says, (id,)))
    first = next((each for each in venue.fills.get(ref, ()) if each.exec_id in ids and _fits(state, each, says)), noted)
    if names or says.source not in venue.sources[ref, first.exec_id, first.side]:
        floor.emit(ExecutionEchoed(ref=ref, exec_id=first.exec_id, side=first.side, source=says.source, names=names))
    return True


def _has_terms(venue: VenueLedger, ref: str, says: VenueSays) -> bool:
    """Whether any version of the execution was at this size and price."""
    ids = (says.exec_id, *says.names)
    versions = (each for id in ids for each in (*venue.executions.get(id, ()), *venue.executions_named(id, ref)))
    return any(
        each.price == says.price and each.qty in (0, says.qty) for each in (*versions, *venue.fills.get(ref, ()))
    )


def corrected_by(state: FloorState, says: VenueSays) -> ExecutionNoted | None:
    """The execution that a bust or a correction is about."""
    venue = state[VenueLedger]
    about = venue.instructions.get(ref := venue.first_ref(says.ref))
    if about and about.event.kind in ("bust", "adjust"):  # it answers our own ruling
        return next(reversed(venue.of_trade.get(about.event.trades[0], ())), None)
    ref, ids = ref if about else "", (says.corrects, *says.names)
    if noted := _by_id(state, ref, says, ids):
        return noted
    named = [each for id in ids if id for each in venue.executions_named(id, ref)]
    if len({each.trade for each in named}) == 1:
        return named[-1]
    # A trade report may use ids of its own. Its terms will do, if they fit only one fill of the order.
    if says.kind == "bust" and says.source and not named:
        alike = [each for each in venue.fills.get(ref, ()) if (each.qty, each.price) == (says.qty, says.price)]
        if len(alike := [each for each in alike if _fits(state, each, says)]) == 1:
            return _by_id(state, ref, says, (alike[0].exec_id,))
    return None


def is_repeat(state: FloorState, about: Instruction | None, says: VenueSays) -> bool:
    """For a report that changed nothing: whether the journal holds what it says already."""
    venue = state[VenueLedger]
    if says.kind in ("bust", "correct"):
        noted = corrected_by(state, says)
        known = noted and venue.executions_named(says.exec_id, noted.ref)
        return bool(noted and (says.kind == "bust" or known or state.trades[noted.trade].stands))
    if says.quotes_in or says.kind in ("unsent", "superseded"):
        return True
    if about is None:  # of an order that is not ours, and has neither traded nor anything left
        cancelled = (each for each in venue.instructions.values() if each.event.of == says.ref)
        return says.kind in ("status", "not_found") or bool(says.ref and any(cancelled))
    event, working = about.event, venue.orders.get(about.event.ref)
    if says.kind == "fill":
        return _by_id(state, venue.first_ref(event.ref), says, (says.exec_id, *says.names)) is not None
    if working:  # its desk has compared every figure; what is left is an answer that contradicts an earlier one
        refused = says.kind == "rejected" and about is working.sent and about.standing == "confirmed"
        return not (refused and working.at_venue.filled)
    if says.kind in ("pending", "status") or (says.kind == "cancelled" and event.kind not in ("bust", "adjust")):
        return True
    if says.kind == "accepted":
        return about.standing != "rejected" or event.kind in FLOOR_TRADES
    if says.kind == "not_found" and event.kind in ("quote", *FLOOR_TRADES):
        return True
    return says.kind in ("rejected", "not_found") and about.standing == "rejected"
