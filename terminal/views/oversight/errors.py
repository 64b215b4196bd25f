"""Obvious error claims, and the trades that could be claimed, as screens and reports read them."""

from datetime import date
from operator import itemgetter

from terminal.floor.desks.oversight.corrections import bust_took, sides_of
from terminal.floor.desks.oversight.error_evidence import evidence
from terminal.floor.desks.oversight.errors import claimable, claiming_side, filing_deadline
from terminal.floor.desks.oversight.reprints import obstacle
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.errors import Claim, Claims
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.clock import EPOCH, Time
from terminal.model.market import SIDES, Side
from terminal.model.oversight.errors import ERROR_CLOCK, ClaimUpheld, Finding, RemedyProposed, remedy_text
from terminal.model.price import Price, price_text
from terminal.rules.oversight.errors import judge
from terminal.views.book.market import trade_status
from terminal.views.day.calendar import acted_on, when_text


def claim_due(state: FloorState, trade: TradeRecord, member: str, side: Side | None = None) -> Time | None:
    """When a member's time to claim ends or ended. None if it has no claim to make."""
    try:
        claimable(state, trade.event.id, member, side)
    except Refusal:
        return None
    return filing_deadline(state, trade, member, side).due


def latest_claim(state: FloorState, trade: TradeRecord) -> Claim | None:
    return next(reversed(state[Claims].by_trade.get(trade.event.id, [])), None)


def trade_flag(state: FloorState, trade: TradeRecord) -> str:
    """A trade's status, with any doubt that hangs over it."""
    if state[Claims].open_on(trade.event.id):
        return "claimed"
    if state[Reprints].of(trade):
        return "replaced"
    status = trade_status(trade)
    doubtful = trade.event.id in state[Claims].suspects and trade.event.id not in state[Claims].by_trade
    return "suspect" if doubtful and status in ("pending", "confirmed") else status


def unclaimed_suspects(state: FloorState, member: str = "") -> list[TradeRecord]:
    """Those that the side which lost by them, or `member` on that side, may still claim."""
    claims, found = state[Claims], []
    for id, suspect in reversed(claims.suspects.items()):
        trade = state.trades[id]
        if trade.date < state.date:
            break
        losers = [who for who in trade.members(suspect.side) if member in ("", who) and id not in claims.by_trade]
        if any(state.now <= (claim_due(state, trade, who, suspect.side) or 0) for who in losers):
            found.append(trade)
    return found


def preview(state: FloorState, trade: TradeRecord, member: str, side: Side | None = None) -> Finding:
    """What a claim by `member` would find."""
    sides = (claiming_side(state, trade, member, side),) if sides_of(trade, member) else SIDES
    return judge(state.rules, evidence(state, trade), sides)


def claims_on(state: FloorState, day: date) -> list[Claim]:
    """Those filed or acted on that day, in order."""
    history = state[Claims].history
    return [
        each for each in history if acted_on(state, day, each.filed, each.ruling, each.closed, each.appeal, each.review)
    ]


def claims_for(state: FloorState, member: str) -> list[Claim]:
    """An official's are all of them. What needs the member comes first, then the open by age, then the newest."""
    official = state.members[member].role == "official"
    claims = [claim for claim in reversed(state[Claims].history) if official or sides_of(claim.trade, member)]

    def urgency(claim: Claim) -> tuple[bool, bool, Time]:
        since = clock_due(state, claim) or (claim.filed.at if claim.open else EPOCH)
        return not needs(state, claim, member), not claim.open, since

    return sorted(claims, key=urgency)


def needs(state: FloorState, claim: Claim, member: str) -> bool:
    """An official owes a ruling or an appeal's result. A party owes an answer to the other's latest word."""
    if state.members[member].role == "official":
        return claim.stage == "filed" or claim.on_appeal
    if claim.stage != "upheld" or not (sides := sides_of(claim.trade, member)):
        return False
    latest = next(reversed(claim.proposals.values()), None)
    if latest and len(sides) > 1:
        return latest.who != member or len(claim.proposals) == 1
    return latest is None or not set(latest.sides) & set(sides)


def clock_due(state: FloorState, claim: Claim) -> Time | None:
    return state.timers.due(ERROR_CLOCK, claim.filed.trade) if claim.stage == "upheld" else None


def claim_status(claim: Claim) -> str:
    status = {"filed": "Awaiting a ruling", "moot": "Lapsed"}.get(claim.stage, claim.stage.capitalize())
    if closed := claim.closed:
        status += "" if closed.price is None else f" to {price_text(closed.price)}"
        status += " by agreement" if closed.agreed else ""
        status += ", not at the venue" if closed.outcome == "busted" and claim.trade.stands else ""
    if claim.review and claim.stage != "overturned":
        return f"{status}, ruling {'overturned' if claim.review.overturned else 'affirmed'}"
    return f"{status}, on appeal" if claim.on_appeal else status


def shown_claimant(state: FloorState, claim: Claim, member: str) -> str:
    return _shown(state, claim, claim.filed.who, member)


def _shown(state: FloorState, claim: Claim, who: str, member: str) -> str:
    """Commentary .03: the parties learn of each other only once an error is found."""
    knows = isinstance(claim.ruling, ClaimUpheld) or state.members[member].role == "official"
    return who if knows or set(sides_of(claim.trade, member)) & set(sides_of(claim.trade, who)) else "Contra"


def trade_line(state: FloorState, trade: TradeRecord, judged: Price | None = None) -> str:
    """At the price that a ruling judged, or else the one that it stands at."""
    event, price = trade.event, judged or trade.price
    adjusted = f" (adjusted from {price_text(event.price)})" if price != event.price else ""
    return f"{event.id}: {event.qty:,} {event.series} at {price_text(price)}{adjusted}, {when_text(state, event.at)}"


def _proposal_text(claim: Claim, proposal: RemedyProposed) -> str:
    both = len(sides_of(claim.trade, proposal.who)) > 1
    party = f", for {' and '.join(claim.trade.event.party(side).name for side in proposal.sides)}," if both else ""
    return f"{proposal.who}{party} agrees to {remedy_text(proposal.price)}"


def side_titles(trade: TradeRecord) -> dict[Side, str]:
    """For a member who stands for both, and must say which it acts for."""
    return {"buy": f"Buyer {trade.event.buying.name}", "sell": f"Seller {trade.event.selling.name}"}


def claim_story(state: FloorState, claim: Claim, member: str) -> list[str]:
    """What people have said and done since the trade."""
    filed, ruling, lines = claim.filed, claim.ruling, []
    if filed.reason and shown_claimant(state, claim, member) == filed.who:
        lines.append(f"{f'Admitted late by {filed.official}' if filed.late else filed.who}: {filed.reason}")
    if isinstance(ruling, ClaimUpheld):
        text = f"{ruling.by} upheld it at {when_text(state, ruling.at)}. Buyer {ruling.buyer}, seller {ruling.seller}"
        lines.append(str(state.rules.why("errors.disclosure", text)))
    elif ruling:
        lines.append(f"{ruling.by} denied it at {when_text(state, ruling.at)}")
    if claim.open and (proposals := dict.fromkeys(claim.proposals.values())):
        lines.append(". ".join(_proposal_text(claim, each) for each in proposals))
    appellant = _shown(state, claim, claim.appeal.who, member) if claim.appeal else ""
    later = (
        [(claim.appeal.at, str(state.rules.why("errors.appeal", f"{appellant} appealed: {claim.appeal.reason}")))]
        if claim.appeal
        else []
    )
    later += [(claim.review.at, claim.review.audit_text())] if claim.review else []
    later += [(claim.closed.at, str(claim.closed.why))] if claim.closed else []
    lines += [f"{when_text(state, at)} {text}" for at, text in sorted(later, key=itemgetter(0))]
    return lines


def reinstatement(state: FloorState, claim: Claim) -> tuple[bool, str]:
    """While a bust is on appeal, or stands though overturned: whether it can be undone here, and how or why not."""
    overturned = bool(claim.review and claim.review.overturned)
    if claim.stage != "busted" or not isinstance(claim.ruling, ClaimUpheld) or not (claim.on_appeal or overturned):
        return True, ""
    if not bust_took(state, claim.trade):
        return True, ""
    if failing := obstacle(state, claim.trade):
        return False, f"▲ The bust {'stands' if overturned else 'will stand here even if overturned'}. {failing}"
    if overturned:  # in a journal from before busts could be undone
        return False, "▲ The bust stands: it was not reinstated."
    return True, f"If it is overturned, a new trade reinstates {claim.filed.trade} for the same accounts."
