"""Uncompared trades, as screens and reports read them."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.uncompared import damages_due, stopped
from terminal.floor.ledgers.oversight.uncompared import Uncompared, UncomparedTrades
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.clock import Time, span_text, stamp_text
from terminal.model.oversight.uncompared import UncomparedNoticed
from terminal.model.price import Price
from terminal.rules.day.calendar import next_business_day
from terminal.views.day.calendar import acted_on
from terminal.views.oversight.questioned_trades import TradeRow, trade_row


def _steps(case: Uncompared) -> list[Event]:
    return [each for each in (case.notice, case.loss, case.damages, case.resolved) if each]


def uncompared_on(state: FloorState, day: date) -> list[Uncompared]:
    """Those noticed, priced or closed that day, in order."""
    return [case for case in state[UncomparedTrades].by_trade.values() if acted_on(state, day, *_steps(case))]


def uncompared_for(state: FloorState, member: str) -> list[Uncompared]:
    """An official's are all of them. Those without a figure come first, then the newest."""
    official = state.members[member].role == "official"
    cases = reversed(state[UncomparedTrades].by_trade.values())
    return sorted((each for each in cases if official or sides_of(each.trade, member)), key=lambda it: not it.unpriced)


def damages_deadline(state: FloorState, case: Uncompared) -> Time | None:
    """While damages can be claimed, when that ends."""
    due = damages_due(state, case.trade)
    return due if case.unpriced and state.now <= due and stopped(state, case.trade) else None


def amount(case: Uncompared) -> Price | None:
    """The loss or the damages. A trade that was undone has neither."""
    if not case.trade.stands:
        return None
    return case.loss.loss if case.loss else case.damages.amount if case.damages else None


def uncompared_status(state: FloorState, case: Uncompared) -> str:
    if not case.unpriced:
        return "Closed" if case.resolved else "Loss fixed" if case.loss else "Damages claimed"
    if state.now > damages_due(state, case.trade):
        return "No loss fixed in time"
    return stopped(state, case.trade) or f"Awaits the opening of {next_business_day(case.trade.date)}"


def uncompared_story(case: Uncompared) -> list[str]:
    return [f"{stamp_text(event.at)} {event.audit_text()}" for event in _steps(case)]


class UncomparedRow(Struct, frozen=True):
    notice: UncomparedNoticed
    trade: TradeRow
    amount: Price | None
    status: str
    resolved: bool
    story: str
    damages_due: Time | None
    guidance: str
    may_act: bool


def uncompared_rows(state: FloorState, member: str) -> list[UncomparedRow]:
    official = state.members[member].role == "official"
    return [
        UncomparedRow(
            notice=case.notice,
            trade=trade_row(state, case.trade),
            amount=amount(case),
            status=uncompared_status(state, case),
            resolved=case.resolved is not None,
            story="\n".join([case.trade.event.audit_text(), *uncompared_story(case)]),
            damages_due=damages_deadline(state, case),
            guidance=_guidance(state, case),
            may_act=not case.resolved and (official or case.notice.who == member),
        )
        for case in uncompared_for(state, member)
    ]


def _guidance(state: FloorState, case: Uncompared) -> str:
    if due := damages_deadline(state, case):
        text = f"{span_text(due - state.now)} left for {case.notice.who} to claim damages"
        return str(state.rules.why("uncompared.damages", text))
    return state.rules.summary("uncompared.price") if case.unpriced else ""


def waiting(state: FloorState, member: str) -> int:
    return sum(
        bool(each.notice.who == member and damages_deadline(state, each)) for each in uncompared_for(state, member)
    )
