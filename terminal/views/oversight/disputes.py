"""Disputed trades, as screens and reports read them."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.oversight import dispute_rulings
from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.disputes import recallable, reviewable
from terminal.floor.desks.oversight.reprints import reprints_text
from terminal.floor.ledgers.oversight.disputes import Dispute, Disputes
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.market import SIDES
from terminal.model.oversight.disputes import DisputeRule, Piece, TradeDisputed, result_text
from terminal.model.price import price_text
from terminal.views.book.market import explain_trade
from terminal.views.day.calendar import acted_on, when_text
from terminal.views.oversight.questioned_trades import TradeRow, trade_row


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


class DisputeRow(Struct, frozen=True):
    raised: TradeDisputed
    trade: TradeRow
    status: str
    open: bool
    on_appeal: bool
    may_recall: bool
    may_rule: bool
    may_call_out: bool
    may_appeal: bool


def dispute_rows(state: FloorState, member: str) -> list[DisputeRow]:
    official = state.members[member].role == "official"
    return [
        DisputeRow(
            raised=dispute.raised,
            trade=trade_row(state, dispute.trade),
            status=dispute_status(dispute),
            open=dispute.open,
            on_appeal=dispute.appeal is not None,
            may_recall=official and recallable(dispute),
            may_rule=official and dispute.open,
            may_call_out=not official and needs(state, dispute, member),
            may_appeal=not official and reviewable(dispute),
        )
        for dispute in disputes_for(state, member)
    ]


def waiting(state: FloorState, member: str) -> int:
    return sum(needs(state, each, member) for each in state[Disputes].by_id.values())


def latest_raised(state: FloorState, who: str) -> str:
    return next(each.id for each in reversed(state[Disputes].by_id.values()) if each.raised.who == who)


class DisputeDetail(Struct, frozen=True):
    facts: str
    story: str


def detail(state: FloorState, id: str) -> DisputeDetail:
    dispute = state[Disputes].by_id[id]
    facts = explain_trade(dispute.trade)
    if dispute.trade.note in {str(each.why) for each in (dispute.ruling, dispute.review) if each}:
        facts = facts.removesuffix(dispute.trade.note)  # the story has it
    ground = state.rules.summary(f"disputes.{dispute.raised.ground}")
    return DisputeDetail(f"{facts}\n{ground}", "\n".join(dispute_story(state, dispute)))


def effect_of(state: FloorState, ruling: DisputeRule) -> tuple[bool, str]:
    return preview_ruling(state, state[Disputes].by_id[ruling.dispute], ruling)
