"""Uncompared trades, Rule 6.21: the notice, the loss at the next opening, and damages where there is none."""

from terminal.floor import checks
from terminal.floor.desks.oversight.corrections import our_trade, own_side, party_sides
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.uncompared import Uncompared, UncomparedTrades
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.clock import Time, stamp_text
from terminal.model.day.business_day import Opened
from terminal.model.oversight.uncompared import (
    ClaimDamages,
    DamagesClaimed,
    LossFixed,
    NoticeUncompared,
    ResolveUncompared,
    UncomparedNoticed,
    UncomparedResolved,
)
from terminal.model.series import terms
from terminal.model.trades import TradeAdjusted, TradeBusted, TradeRefused
from terminal.rules.day.calendar import next_business_day, time_on
from terminal.rules.oversight.uncompared import loss


def notice_due(state: FloorState, trade: TradeRecord) -> Time:
    return time_on(state.rules, next_business_day(trade.date), "day.open")


def damages_due(state: FloorState, trade: TradeRecord) -> Time:
    return time_on(state.rules, next_business_day(trade.date), "day.close")


def stopped(state: FloorState, trade: TradeRecord) -> str:
    """Why no new trade can fix the loss, or "" while one can."""
    series, day = trade.event.series, next_business_day(trade.date)
    if series not in state.books or terms(series).expiry < day:
        return "The series has expired"
    if state.class_of(series).halt:
        return "The series is halted"
    return "The series opened with no price to go by" if (day, series) in state[UncomparedTrades].openings else ""


@handles(NoticeUncompared, "maker", "broker", "firm", "official", live=True)
def notice(floor: Floor, command: NoticeUncompared) -> None:
    state, who = floor.state, command.who or command.by
    official = command.by if state.members[command.by].role == "official" else ""
    if who != command.by and not official:
        raise floor.rules.refusal("floor.role", "Only an official gives notice for another member", "who")
    trade = our_trade(state, command.trade)
    sides = party_sides(state, trade, who, "uncompared.notice", "who")
    side = command.side or (own_side(trade, who) if len(sides) > 1 else sides[0])
    if side is None or side not in sides:
        raise floor.rules.refusal("floor.input", f"Name {who}'s side that did not compare", "side")
    if command.trade in state[UncomparedTrades].by_trade:
        raise floor.rules.refusal("floor.state", f"Notice of {command.trade} has already been given", "trade")
    due = notice_due(state, trade)
    if (late := floor.now > due) and not official:
        text = f"Notice was due by {stamp_text(due)}. Only an official can take it now"
        raise floor.rules.refusal("uncompared.notice", text, "trade")
    reason = checks.text(state, command.reason)
    floor.emit(UncomparedNoticed(trade=command.trade, who=who, side=side, reason=reason, official=official, late=late))
    _fix_loss(floor, state[UncomparedTrades].by_trade[command.trade])


def _fix_loss(floor: Floor, case: Uncompared) -> None:
    trade, event = case.trade, case.trade.event
    opening = floor.state[UncomparedTrades].openings.get((next_business_day(trade.date), event.series))
    if opening and (found := loss(floor.rules, case.notice.side, trade.price, event.qty, opening)):
        floor.emit(LossFixed(trade=event.id, price=found.price, loss=found.amount, steps=found.steps))


def fix_losses(floor: Floor, openings: list[Opened]) -> None:
    opened = {event.series for event in openings}
    for case in floor.state[UncomparedTrades].by_trade.values():
        if case.unpriced and case.trade.event.series in opened:
            _fix_loss(floor, case)


def follow_correction(floor: Floor, events: list[TradeAdjusted] | list[TradeBusted] | list[TradeRefused]) -> None:
    for event in events:
        case = floor.state[UncomparedTrades].by_trade.get(event.trade)
        if case is None or case.resolved:
            continue
        if not case.trade.stands:
            floor.emit(UncomparedResolved(trade=event.trade, by="", reason=f"The trade was {case.trade.status}"))
        elif case.loss:
            _fix_loss(floor, case)


def _own_case(state: FloorState, trade: str, by: str) -> Uncompared:
    case = state[UncomparedTrades].by_trade.get(trade)
    if case is None or case.resolved:
        raise state.rules.refusal("floor.state", f"{trade[:64]} is not an open uncompared trade", "trade")
    if by != case.notice.who and state.members[by].role != "official":
        raise state.rules.refusal(
            "floor.role", f"This is for {mention.member(case.notice.who)}, who gave the notice", "by"
        )
    return case


@handles(ResolveUncompared, "maker", "broker", "firm", "official", live=True)
def resolve(floor: Floor, command: ResolveUncompared) -> None:
    _own_case(floor.state, command.trade, command.by)
    floor.emit(UncomparedResolved(trade=command.trade, by=command.by, reason=checks.text(floor.state, command.reason)))


@handles(ClaimDamages, "maker", "broker", "firm", "official", live=True)
def damages(floor: Floor, command: ClaimDamages) -> None:
    state, code = floor.state, "uncompared.damages"
    case = _own_case(state, command.trade, command.by)
    if not case.unpriced:
        raise floor.rules.refusal(code, f"The loss on {command.trade} has already been fixed or claimed", "trade")
    if not (cause := stopped(state, case.trade)):
        raise floor.rules.refusal(code, "The series still trades, so its next opening fixes the loss", "trade")
    if floor.now > (due := damages_due(state, case.trade)):
        raise floor.rules.refusal(code, f"The time to claim damages ended at {stamp_text(due)}", "trade")
    if command.amount <= 0:
        raise floor.rules.refusal("floor.input", "The amount must be above zero", "amount")
    why = floor.rules.why(code, f"{cause}. {checks.text(state, command.reason)}")
    floor.emit(DamagesClaimed(trade=command.trade, who=case.notice.who, amount=command.amount, why=why))
