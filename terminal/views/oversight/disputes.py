"""Disputed trades, as screens and reports read them."""

from datetime import date

from terminal.floor.desks.oversight import dispute_rulings
from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.disputes import grounds_for, recallable, reviewable
from terminal.floor.desks.oversight.reprints import reprints_text
from terminal.floor.ledgers.oversight.disputes import Dispute, Disputes
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.market import SIDES
from terminal.model.oversight.disputes import DisputeRule, Piece, result_text
from terminal.model.price import price_text
from terminal.views.day.calendar import acted_on, when_text

__all__ = ["Dispute", "Disputes", "grounds_for", "recallable", "reviewable"]


def disputes_on(state: FloorState, day: date) -> list[Dispute]:
    """Those raised or acted on that day, in order."""
    return [dispute for dispute in state[Disputes].by_id.values() if acted_on(state, day, *dispute.steps)]


def disputes_for(state: FloorState, member: str) -> list[Dispute]:
    """An official's are all of them. The open ones come first, then the newest."""
    official = state.members[member].role == "official"
    disputes = [each for each in reversed(state[Disputes].by_id.values()) if official or member in each.members]
    return sorted(disputes, key=lambda dispute: not dispute.open)


def needs(state: FloorState, dispute: Dispute, member: str) -> bool:
    if state.members[member].role == "official":
        return dispute.open
    return dispute.awaits_voice and bool(sides_of(dispute.trade, member))


def dispute_status(dispute: Dispute) -> str:
    ruling = dispute.review or dispute.ruling
    if ruling is None:
        return "To be called out again" if dispute.awaits_voice else "Awaiting a ruling"
    status = result_text(ruling) + (", not at the venue" if ruling.action == "nullify" and dispute.trade.stands else "")
    return f"{status}, under review" if dispute.open else f"{status}, on review" if dispute.review else status


def dispute_story(state: FloorState, dispute: Dispute) -> list[str]:
    lines = [f"{when_text(state, event.at)} {event.audit_text()}" for event in dispute.steps]
    reprints = reprints_text(state, dispute.trade)
    return [*lines, f"In place of {dispute.trade.event.id}: {reprints}"] if reprints else lines


def _piece_text(dispute: Dispute, piece: Piece) -> str:
    event = dispute.trade.event
    buyer, seller = (piece.to if piece.side == side else event.party(side).member for side in SIDES)
    return f"{buyer} buys {piece.qty:,} from {seller} at {price_text(piece.price)}"


def preview_ruling(state: FloorState, dispute: Dispute, command: DisputeRule) -> tuple[bool, str]:
    """Whether it can be carried out, and what it would do to the trade or why not."""
    try:
        amendment = dispute_rulings.plan(state, dispute, command)
    except Refusal as refusal:
        return False, str(refusal.why)
    if amendment.failing:
        return False, f"The trade stays as the ruling left it. {amendment.failing}"
    old, new = ", ".join(each.event.id for each in amendment.old), amendment.new
    if amendment.in_place:
        return True, f"{old} goes to {price_text(new[0].price)}."
    steps = [f"This busts {old}." if old else ""]
    steps.append(f"It prints anew: {'; '.join(_piece_text(dispute, each) for each in new)}." if new else "")
    return True, " ".join(filter(None, steps)) or "No trade changes."
