"""Nullifying or adjusting a trade that broke a rule, Rule 6.77, with whisper trades and disputes over sequence."""

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks.oversight import dispute_rulings
from terminal.floor.desks.oversight.corrections import our_trade, party_sides
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.disputes import Dispute, Disputes
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.oversight.disputes import (
    GROUND_TITLES,
    DisputeAppeal,
    DisputeAppealed,
    DisputeRule,
    DisputeRuled,
    DisputeTrade,
    Ground,
    OrderRevocalization,
    RevocalizationOrdered,
    Revocalize,
    Revocalized,
    TradeDisputed,
    result_text,
)

_SPOKEN_GROUNDS: tuple[Ground, ...] = ("whisper", "bidding", "sequence", "priority", "consent")


def spoken(trade: TradeRecord) -> bool:
    return trade.event.venue not in ("electronic", "rotation", "linkage")


def grounds_for(trade: TradeRecord) -> list[Ground]:
    return [ground for ground in GROUND_TITLES if spoken(trade) or ground not in _SPOKEN_GROUNDS]


@handles(DisputeTrade, "maker", "broker", "firm", "official", live=True)
def dispute(floor: Floor, command: DisputeTrade) -> None:
    """Any member may complain, since whoever lost priority is no party to the trade."""
    state = floor.state
    trade = our_trade(state, command.trade)
    if command.ground not in grounds_for(trade):
        text = f"{command.trade} was not made in the crowd, so this ground does not apply"
        raise floor.rules.refusal(f"disputes.{command.ground}", text, "ground")
    for other in state[Disputes].by_id.values():
        if other.open and other.trade is trade and other.raised.ground == command.ground:
            raise floor.rules.refusal("floor.state", f"{other.id} already disputes it on this ground", "ground")
    id, reason = state.next_id("D", TradeDisputed), checks.text(state, command.reason)
    floor.emit(TradeDisputed(id=id, trade=command.trade, who=command.by, ground=command.ground, reason=reason))


def _dispute(state: FloorState, id: str) -> Dispute:
    if id not in state[Disputes].by_id:
        raise state.rules.refusal("floor.state", f"There is no dispute {id[:64]}", "dispute")
    return state[Disputes].by_id[id]


def recallable(dispute: Dispute) -> bool:
    return spoken(dispute.trade) and dispute.trade.stands and not (dispute.recall or dispute.ruling)


@handles(OrderRevocalization, "official", code="disputes.revocalize_officials", live=True)
def recall(floor: Floor, command: OrderRevocalization) -> None:
    state, code = floor.state, "disputes.revocalize_officials"
    dispute = _dispute(state, command.dispute)
    if not recallable(dispute):
        text = "Only a standing crowd trade can be called out again: once, and before the ruling"
        raise floor.rules.refusal(code, text, "dispute")
    if not (comments := checks.text(state, command.comments, "comments", required=False)):
        raise floor.rules.refusal(code, "Ask the crowd first, and record what it said", "comments")
    officials = checks.officials(state, code, command.by, command.second)
    floor.emit(
        RevocalizationOrdered(dispute=dispute.id, trade=dispute.raised.trade, officials=officials, comments=comments)
    )


@handles(Revocalize, "maker", "broker", live=True)
def revocalize(floor: Floor, command: Revocalize) -> None:
    dispute = _dispute(floor.state, command.dispute)
    party_sides(floor.state, dispute.trade, command.by, "disputes.whisper")
    if not dispute.awaits_voice:
        raise floor.rules.refusal("floor.state", f"{dispute.id} is not waiting to be called out again", "dispute")
    floor.emit(Revocalized(dispute=dispute.id, trade=dispute.raised.trade, who=command.by))


@handles(DisputeRule, "official", code="disputes.officials", live=True)
def rule(floor: Floor, command: DisputeRule) -> None:
    state = floor.state
    dispute = _dispute(state, command.dispute)
    if not dispute.open:
        raise floor.rules.refusal("floor.state", f"{dispute.id} has been ruled on", "dispute")
    officer = checks.text(state, command.officer, "officer", required=dispute.appeal is not None)
    if officer and not dispute.appeal:
        raise floor.rules.refusal("disputes.sequence", f"Nobody has asked for a review of {dispute.id}", "officer")
    officials = checks.officials(state, "disputes.officials", command.by, command.second)
    amendment, reason = dispute_rulings.plan(state, dispute, command), checks.text(state, command.reason)
    who = "" if command.action == "dismiss" else command.who
    if who:
        checks.member(state, who, "who", "maker", "broker", "firm")

    event, ground = dispute.trade.event, dispute.raised.ground
    code = f"disputes.{ground}"
    result = result_text(replace(command, to=command.to and mention.member(command.to)))
    why = floor.rules.why(
        "disputes.officials", f"{result}. {GROUND_TITLES[ground]}, {floor.rules[code].rule}: {reason}"
    )
    floor.emit(
        DisputeRuled(
            dispute=dispute.id,
            trade=event.id,
            officials=officials,
            action=command.action,
            why=why,
            who=who,
            officer=officer,
            **{name: getattr(command, name) for name in ("price", "qty", "to", "side", "share")},
        )
    )
    dispute_rulings.carry_out(floor, dispute.trade, amendment, why)
    if who:  # an alert is what a floor citation starts from
        found = floor.rules.why(
            code,
            f"{mention.member(who)} was found at fault in {mention.trade(event.id)} ({GROUND_TITLES[ground].lower()})",
        )
        floor.alert(found, who=who, series=event.series, trade=event.id, urgency="notice")


def reviewable(dispute: Dispute) -> bool:
    return dispute.raised.ground == "sequence" and dispute.ruling is not None and dispute.appeal is None


@handles(DisputeAppeal, "maker", "broker", "firm", live=True)
def appeal(floor: Floor, command: DisputeAppeal) -> None:
    dispute = _dispute(floor.state, command.dispute)
    if command.by not in dispute.members:
        raise floor.rules.refusal("disputes.sequence", f"{command.by} has no part in {dispute.id}", "by")
    if not reviewable(dispute):
        text = "An officer reviews only a ruling on who spoke first, and only once"
        raise floor.rules.refusal("disputes.sequence", text, "dispute")
    reason = checks.text(floor.state, command.reason)
    floor.emit(DisputeAppealed(dispute=dispute.id, trade=dispute.raised.trade, who=command.by, reason=reason))
