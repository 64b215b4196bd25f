"""The appeal of an obvious error ruling, Rule 10.14, and what its result does to the trade."""

from terminal.floor import checks
from terminal.floor.desks.oversight.corrections import bust_took, correct, party_sides
from terminal.floor.desks.oversight.errors import checked_remedy, known_claim, settle
from terminal.floor.desks.oversight.reprints import obstacle, reprint
from terminal.floor.engine import Floor
from terminal.floor.ledgers.oversight.errors import Claim, Claims
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.registry import handles
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.oversight.disputes import Piece
from terminal.model.oversight.errors import (
    ERROR_CLOCK,
    AppealDecided,
    ClaimAppealed,
    ClaimClosed,
    ErrorAppeal,
    ErrorReview,
)


@handles(ErrorAppeal, "maker", "broker", "firm", code="errors.appeal", live=True)
def appeal(floor: Floor, command: ErrorAppeal) -> None:
    state = floor.state
    claim = known_claim(state, command.id)
    party_sides(state, claim.trade, command.by, "errors.appeal")
    if claim.ruling is None:
        raise floor.rules.refusal("errors.appeal", f"{claim.id} has no ruling to appeal", "id")
    if claim.appeal:
        raise floor.rules.refusal("errors.appeal", f"The ruling in {claim.id} has already been appealed", "id")
    reason = checks.text(state, command.reason)
    floor.emit(ClaimAppealed(id=claim.id, trade=claim.filed.trade, who=command.by, reason=reason))


@handles(ErrorReview, "official", code="errors.appeal_effect", live=True)
def review(floor: Floor, command: ErrorReview) -> None:
    state = floor.state
    claim = known_claim(state, command.id)
    if not claim.on_appeal or claim.ruling is None:
        raise floor.rules.refusal("errors.appeal", f"{claim.id} is not on appeal", "id")
    reviewer, reason = checks.text(state, command.reviewer, "reviewer"), checks.text(state, command.reason)
    trade, stage = claim.filed.trade, claim.stage
    grants = command.overturn and stage == "denied" and claim.trade.stands
    if not grants and (command.bust or command.price is not None):
        raise floor.rules.refusal("errors.appeal_effect", "Only an overturned denial takes a price or a bust", "price")
    if grants and (other := state[Claims].open_on(trade)):
        raise floor.rules.refusal("floor.state", f"{mention.case(other.id)} on the same trade must end first", "id")
    price = checked_remedy(state, claim, command.price, command.bust) if grants else None
    floor.emit(
        AppealDecided(
            id=claim.id, trade=trade, by=command.by, reviewer=reviewer, overturned=command.overturn, reason=reason
        )
    )
    why = floor.rules.why("errors.appeal", f"{reviewer} overturned the ruling in {mention.case(claim.id)}")
    if grants:
        settle(floor, claim, price, why)
    elif command.overturn and stage != "denied":
        _undo(floor, claim, why)


def _undo(floor: Floor, claim: Claim, why: Why) -> None:
    """The trade goes back to what it was before the ruling, unless it has been changed on other grounds since."""
    state, trade, closed = floor.state, claim.trade, claim.closed
    assert claim.ruling is not None
    id, before = trade.event.id, claim.ruling.finding.price
    if claim.stage == "busted" and bust_took(state, trade):
        if failing := obstacle(state, trade):
            text = f"{why.marked}, but the bust stands. {failing.marked}"
            floor.alert(failing.saying(text), series=trade.event.series, trade=id, urgency="urgent")
            return
        new = reprint(floor, trade, Piece(before, trade.event.qty), why)
        why = why.saying(f"{why.marked}, and {mention.trade(new)} reinstates {mention.trade(id)}")
    elif not (standing := state[Reprints].standing(trade)) or claim.stage == "moot":
        return
    elif closed is None:
        floor.stop_timer(ERROR_CLOCK, id)
    elif closed.price not in (None, before):
        for each in standing:
            if each.price == closed.price or state.opened.mode == "live":  # whose venue may not have adjusted it yet
                correct(floor, each, before, why)
    floor.emit(ClaimClosed(id=claim.id, trade=id, outcome="overturned", why=why))
