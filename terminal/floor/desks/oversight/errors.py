"""An obvious error claim from its filing to its remedy, Rule 6.87."""

from itertools import chain
from typing import NamedTuple

from terminal.floor import checks
from terminal.floor.desks.oversight.corrections import acting_side, alert_beyond_limits, correct, our_trade
from terminal.floor.desks.oversight.error_evidence import evidence
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.errors import Claim, Claims, Stage
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.clock import Time, span_text, time_text
from terminal.model.market import SIDES, Side
from terminal.model.oversight.errors import (
    ERROR_CLOCK,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    ErrorAdmit,
    ErrorAgree,
    ErrorClaim,
    ErrorRule,
    Finding,
    RemedyProposed,
    remedy_text,
)
from terminal.model.price import Price
from terminal.model.trades import TradeBusted, TradeRefused
from terminal.rules.oversight.errors import agreement_clock, filing_window, judge

_STAGES: dict[Stage, str] = {
    "filed": "has not been ruled on",
    "upheld": "has been upheld",
    "denied": "was denied",
    "adjusted": "has ended in an adjustment",
    "busted": "has ended in a bust",
    "moot": "lapsed with its trade",
    "overturned": "was overturned",
}


class Deadline(NamedTuple):
    due: Time
    code: str


def claiming_side(state: FloorState, trade: TradeRecord, member: str, side: Side | None, field: str = "by") -> Side:
    """With no side of its own firm's, a member who stands for both claims for the one that lost by the price."""
    suspect = state[Claims].suspects.get(state[Reprints].first(trade).event.id)
    return acting_side(state, trade, member, side, suspect.side if suspect else "buy", field)


def filing_deadline(state: FloorState, trade: TradeRecord, member: str, side: Side | None = None) -> Deadline:
    """Raises a Refusal for anyone but a party."""
    account = trade.event.party(claiming_side(state, trade, member, side, "who")).account
    code = filing_window(state.members[member].role, account)
    return Deadline(Time(state[Reprints].first(trade).event.at + state.rules.span(code)), code)


def claimable(
    state: FloorState, id: str, member: str, side: Side | None = None, field: str = "by"
) -> tuple[TradeRecord, tuple[Side, ...]]:
    """The trade, and the side that `member` claims for, time aside. Each side is heard once."""
    trade = our_trade(state, id)
    sides = (claiming_side(state, trade, member, side, field),)
    heard = (state[Claims].by_trade.get(each.event.id, ()) for each in state[Reprints].lineage(trade))
    for earlier in chain.from_iterable(heard):
        # A denial that was overturned too late for its own print leaves the reprint open to a claim.
        settled = set(sides) <= set(earlier.filed.sides) and not (earlier.review and earlier.review.overturned)
        if earlier.stage != "moot" and (earlier.stage != "denied" or settled):
            text = f"{id} is the subject of {mention.case(earlier.id)}, which {_STAGES[earlier.stage]}"
            raise state.rules.refusal("floor.state", text, "trade")
    return trade, sides


@handles(ErrorClaim, "maker", "broker", "firm", code="errors.party", live=True)
def claim(floor: Floor, command: ErrorClaim) -> None:
    state = floor.state
    checks.new_id(state, command.id)
    trade, sides = claimable(state, command.trade, command.by, command.side)
    due, code = filing_deadline(state, trade, command.by, command.side)
    if floor.now > due:
        text = (
            f"The {floor.rules.value_text(code)} to claim ended at {time_text(due)}, {span_text(floor.now - due)} ago. "
            "Only an official can admit it now, for unusual circumstances"
        )
        raise floor.rules.refusal(code, text, "trade")
    reason = checks.text(state, command.reason, required=False)
    floor.emit(ClaimFiled(id=command.id, trade=command.trade, who=command.by, sides=sides, reason=reason))


@handles(ErrorAdmit, "official", code="errors.unusual", live=True)
def admit(floor: Floor, command: ErrorAdmit) -> None:
    state, who = floor.state, command.who
    checks.new_id(state, command.id)
    trade, sides = claimable(state, command.trade, who, command.side, "who")
    due = filing_deadline(state, trade, who, command.side).due
    reason, late = checks.text(state, command.reason, required=False), floor.now > due
    if late and not reason:
        text = f"{mention.member(who)}'s time to claim ended at {time_text(due)}: record the unusual circumstances"
        raise floor.rules.refusal("errors.unusual", text, "reason")
    floor.emit(
        ClaimFiled(
            id=command.id, trade=command.trade, who=who, sides=sides, reason=reason, official=command.by, late=late
        )
    )


def known_claim(state: FloorState, id: str, stage: Stage | None = None, code: str = "floor.state") -> Claim:
    found = state[Claims].by_id.get(id)
    if found is None:
        raise state.rules.refusal("floor.state", f"There is no claim {id[:64]}", "id")
    if stage and found.stage != stage:
        raise state.rules.refusal(code, f"{id} {_STAGES[found.stage]}", "id")
    return found


def finding_on(state: FloorState, claim: Claim, theoretical: Price | None = None) -> Finding:
    """What a ruling would find now. Previews ask this too."""
    if theoretical is not None and theoretical < 0:
        raise state.rules.refusal("floor.input", "The Theoretical Price is negative", "theoretical")
    return judge(state.rules, evidence(state, claim.trade), claim.filed.sides, theoretical)


@handles(ErrorRule, "official", code="errors.party", live=True)
def rule(floor: Floor, command: ErrorRule) -> None:
    claim = known_claim(floor.state, command.id, "filed")
    finding, event = finding_on(floor.state, claim, command.theoretical), claim.trade.event
    if finding.undecided:
        missing = next(step for step in finding.steps if step.code == "errors.entered")
        raise floor.rules.refusal(missing.code, missing.text, "theoretical")
    if not finding.upheld:
        floor.emit(ClaimDenied(id=claim.id, trade=event.id, by=command.by, finding=finding))
        return
    due = floor.now + floor.rules.span(agreement_clock(finding.makers))
    buyer, seller = event.buying.member, event.selling.member
    floor.emit(
        ClaimUpheld(id=claim.id, trade=event.id, by=command.by, finding=finding, buyer=buyer, seller=seller, due=due)
    )
    floor.start_timer(ERROR_CLOCK, event.id, due)


def checked_remedy(state: FloorState, claim: Claim, price: Price | None, bust: bool) -> Price | None:
    """A price, or None for a bust. The rule's own adjustment may be off the increments."""
    if bust == (price is not None):
        raise state.rules.refusal("floor.input", "Give either a price or a bust", "price")
    if price is not None and not (claim.ruling and price == claim.ruling.finding.adjusted):
        checks.price(state, claim.trade.event.series, price)
    return price


def settle(floor: Floor, claim: Claim, price: Price | None, why: Why, *, agreed: bool = False) -> None:
    trade = claim.filed.trade
    floor.stop_timer(ERROR_CLOCK, trade)
    correct(floor, claim.trade, price, why)
    floor.emit(
        ClaimClosed(
            id=claim.id,
            trade=trade,
            outcome="busted" if price is None else "adjusted",
            why=why,
            price=price,
            agreed=agreed,
        )
    )


def agreeing_side(state: FloorState, claim: Claim, member: str, side: Side | None = None) -> Side:
    return acting_side(state, claim.trade, member, side, claim.filed.sides[0])


@handles(ErrorAgree, "maker", "broker", "firm", code="errors.party", live=True)
def agree(floor: Floor, command: ErrorAgree) -> None:
    state = floor.state
    side = agreeing_side(state, known_claim(state, command.id), command.by, command.side)
    claim = known_claim(state, command.id, "upheld", "errors.party")
    price = checked_remedy(state, claim, command.price, command.bust)
    said = claim.proposals.get(side)
    order = claim.trade.orders.get(side)
    if said and order and said.who == order.owner != command.by:
        text = f"{mention.member(said.who)} has answered for its own order, and only it can change that"
        raise floor.rules.refusal("errors.one_side", text, "side")
    floor.emit(RemedyProposed(id=claim.id, trade=claim.filed.trade, who=command.by, sides=(side,), price=price))
    if claim.ruling and all(each in claim.proposals and claim.proposals[each].price == price for each in SIDES):
        text = f"Obvious error: both parties agreed on {remedy_text(price)}"
        settle(floor, claim, price, floor.rules.why(agreement_clock(claim.ruling.finding.makers), text), agreed=True)
        if price is not None:
            agreed_by = [each.who for each in claim.proposals.values()]
            alert_beyond_limits(floor, claim.trade, price, "The agreement", agreed_by)


@fires(ERROR_CLOCK)
def time_is_up(floor: Floor, trade: str) -> None:
    claim = floor.state[Claims].open_on(trade)
    assert claim is not None
    assert claim.ruling is not None
    finding = claim.ruling.finding
    remedy = finding.steps[-1]
    text = f"{'Zero-bid' if finding.zero_bid else 'Obvious'} error, and the parties did not agree in time"
    settle(floor, claim, finding.adjusted, remedy.saying(text))


def close_moot_claims(floor: Floor, undone: list[TradeBusted] | list[TradeRefused]) -> None:
    for event in undone:
        if claim := floor.state[Claims].open_on(event.trade):
            floor.stop_timer(ERROR_CLOCK, event.trade)
            why = floor.rules.why(
                "floor.state", f"{mention.trade(event.trade)} was {claim.trade.status} on other grounds"
            )
            floor.emit(ClaimClosed(id=claim.id, trade=event.trade, outcome="moot", why=why))
