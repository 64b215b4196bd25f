"""Obvious error claims as rows, with the steps that are open to the viewer."""

from contextlib import suppress

from msgspec import Struct

from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.errors import agreeing_side, finding_on
from terminal.floor.ledgers.oversight.errors import Claim, Claims
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.clock import Time, span_text
from terminal.model.market import Side
from terminal.model.oversight.errors import ClaimFiled, RemedyProposed
from terminal.model.price import Price, price_text
from terminal.views.oversight import errors
from terminal.views.oversight.error_workings import Workings, verdict, workings
from terminal.views.oversight.questioned_trades import TradeRow, trade_row
from terminal.views.rows import Aid


class ClaimRow(Struct, frozen=True):
    filed: ClaimFiled
    trade: TradeRow
    claimant: str
    status: str
    due: Time | None
    open: bool
    needs_me: bool
    superseded: bool  # a later claim has taken its id
    ruled: bool
    denied: bool
    remedy_on_review: bool  # overturning it grants a price or a bust
    may_rule: bool
    may_review: bool
    may_agree: bool
    may_appeal: bool


def claims(state: FloorState, member: str) -> list[ClaimRow]:
    official = state.members[member].role == "official"
    return [
        ClaimRow(
            filed=claim.filed,
            trade=trade_row(state, claim.trade),
            claimant=errors.shown_claimant(state, claim, member),
            status=errors.claim_status(claim),
            due=errors.clock_due(state, claim),
            open=claim.open,
            needs_me=errors.needs(state, claim, member),
            superseded=state[Claims].by_id[claim.id] is not claim,
            ruled=claim.ruling is not None,
            denied=claim.stage == "denied",
            remedy_on_review=claim.stage == "denied" and claim.trade.stands,
            may_rule=official and claim.stage == "filed",
            may_review=official and claim.on_appeal,
            may_agree=not official and claim.stage == "upheld",
            may_appeal=not official and claim.ruling is not None and not claim.appeal,
        )
        for claim in errors.claims_for(state, member)
    ]


def waiting(state: FloorState, member: str) -> int:
    return sum(errors.needs(state, claim, member) for claim in state[Claims].history)


def unclaimed(state: FloorState, member: str) -> int:
    """Suspect trades that can still be claimed: all of them for an official."""
    return len(errors.unclaimed_suspects(state, "" if state.members[member].role == "official" else member))


def settled_claim(state: FloorState, trade: str, member: str) -> ClaimFiled | None:
    """The claim on a trade that this member should be shown, where it has no claim of its own left to make."""
    record = state.trades[trade]
    claim = errors.latest_claim(state, record)
    if claim and not errors.claim_due(state, record, member) and claim in errors.claims_for(state, member):
        return claim.filed
    return None


def filed_as(state: FloorState, id: str) -> ClaimFiled:
    return state[Claims].by_id[id].filed


class ClaimDetail(Struct, frozen=True):
    line: str
    left: str  # the countdown alone
    takes_theoretical: bool
    agreeing_side: Side | None
    side_titles: dict[Side, str]  # for a member who stands for both
    proposals: dict[Side, RemedyProposed]
    can_reinstate: bool
    reinstatement: str
    verdict: Aid[str] = ""
    workings: Aid[Workings | None] = None
    story: Aid[str] = ""
    ruling: Aid[str] = "Rule"  # what a ruling would come to
    clock: Aid[str | None] = None


def detail(state: FloorState, filed: ClaimFiled, member: str, theoretical: Price | None) -> ClaimDetail:
    """With the ruling's own finding, or else what a ruling would find at this Theoretical Price."""
    claim = next(each for each in state[Claims].by_trade[filed.trade] if each.filed == filed)
    finding = plain = claim.ruling.finding if claim.ruling else finding_on(state, claim)
    if not claim.ruling:
        with suppress(Refusal):
            finding = finding_on(state, claim, theoretical)
    own = sides_of(claim.trade, member)
    due = errors.clock_due(state, claim)
    left = span_text(due - state.now) if due else ""
    end = "busted" if finding.adjusted is None else f"adjusted to {price_text(finding.adjusted)}"
    return ClaimDetail(
        errors.trade_line(state, claim.trade, finding.price),
        left,
        not plain.exchange and not plain.upheld,
        agreeing_side(state, claim, member) if own else None,
        errors.side_titles(claim.trade) if len(own) > 1 else {},
        dict(claim.proposals),
        *errors.reinstatement(state, claim),
        verdict=verdict(finding),
        workings=workings(state, claim.trade, finding),
        story="\n".join(errors.claim_story(state, claim, member)),
        ruling="Rule" if finding.undecided else "Uphold the claim" if finding.upheld else "Deny the claim",
        clock=f"{left} to agree, or it is {end}" if due else _status(claim, party=bool(own)),
    )


def _status(claim: Claim, *, party: bool) -> str:
    return "" if claim.stage == "filed" and not party else errors.claim_status(claim)
