"""Changing a Maximum Order Size under Rule 6.76: the LMM asks, two officials approve, and the Exchange ratifies."""

from terminal.floor import checks
from terminal.floor.desks.not_live import VENUE_SYSTEMS
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.maximum_size import MaximumSizes, SizeChange
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.book.maximum_size import (
    ApproveMaximumSize,
    DenyMaximumSize,
    MaximumSizeApproved,
    MaximumSizeEnded,
    MaximumSizeRatified,
    MaximumSizeRequested,
    RatifyMaximumSize,
    RequestMaximumSize,
    WithdrawMaximumSize,
)
from terminal.model.day.business_day import DayBegan
from terminal.rules.day.calendar import next_business_day


@handles(RequestMaximumSize, "maker", code="maximum_size.request", live=VENUE_SYSTEMS)
def request(floor: Floor, command: RequestMaximumSize) -> None:
    state = floor.state
    refusal = floor.rules.refusal
    checks.own_lmm(state, command.root, command.by, "maximum_size.request")
    if not floor.rules.flag("execution.maximum_order_size"):
        raise refusal("execution.maximum_order_size", f"{floor.rules.name} has no Maximum Order Size", "class")
    if earlier := state[MaximumSizes].pending.get(command.root):
        raise refusal("floor.state", f"{earlier.request.id} is still waiting: withdraw it first", "class")
    checks.size(state, command.qty)
    if not command.reason.strip():
        raise refusal("maximum_size.request", "State the business reason for the change", "reason")
    reason = checks.text(state, command.reason)
    most = floor.rules.number("maximum_size.days")
    if not 1 <= command.days <= most:
        raise refusal("maximum_size.days", f"Estimate the duration, from 1 to {most} business days", "days")
    if not command.verified:
        text = "Verify that the statement is true, and that the change is not to manipulate or to hinder competition"
        raise refusal("maximum_size.request", text, "verified")
    id = state.next_id("MS", MaximumSizeRequested)
    floor.emit(
        MaximumSizeRequested(id=id, root=command.root, by=command.by, qty=command.qty, days=command.days, reason=reason)
    )


def _pending(state: FloorState, id: str) -> SizeChange:
    change = state[MaximumSizes].by_id.get(id)
    if change is None or change.ratification or change.ended:
        raise state.rules.refusal("floor.state", f"No request {id[:64]} for a Maximum Order Size is waiting", "id")
    return change


@handles(WithdrawMaximumSize, "maker", code="maximum_size.request", live=VENUE_SYSTEMS)
def withdraw(floor: Floor, command: WithdrawMaximumSize) -> None:
    checks.own_lmm(floor.state, _pending(floor.state, command.id).request.root, command.by, "maximum_size.request")
    floor.emit(MaximumSizeEnded(id=command.id, ending="withdrawn", by=command.by))


@handles(ApproveMaximumSize, "official", code="maximum_size.officials", live=VENUE_SYSTEMS)
def approve(floor: Floor, command: ApproveMaximumSize) -> None:
    if _pending(floor.state, command.id).approval:
        raise floor.rules.refusal("maximum_size.ratify", f"{command.id} is approved, and waits for the Exchange", "id")
    officials = checks.officials(floor.state, "maximum_size.officials", command.by, command.second)
    floor.emit(MaximumSizeApproved(id=command.id, officials=officials))


@handles(DenyMaximumSize, "official", code="maximum_size.officials", live=VENUE_SYSTEMS)
def deny(floor: Floor, command: DenyMaximumSize) -> None:
    _pending(floor.state, command.id)
    reason = checks.text(floor.state, command.reason)
    floor.emit(MaximumSizeEnded(id=command.id, ending="denied", by=command.by, reason=reason))


@handles(RatifyMaximumSize, "official", code="maximum_size.ratify", live=VENUE_SYSTEMS)
def ratify(floor: Floor, command: RatifyMaximumSize) -> None:
    state = floor.state
    change = _pending(state, command.id)
    if not change.approval:
        raise floor.rules.refusal("maximum_size.officials", f"The officials have not approved {command.id}", "id")
    officer = checks.text(state, command.officer, "officer")
    until = next_business_day(state.date) if state.closed else state.date
    for _ in range(change.request.days - 1):
        until = next_business_day(until)
    if earlier := state[MaximumSizes].in_force.get(change.request.root):
        floor.emit(MaximumSizeEnded(id=earlier.request.id, ending="replaced"))
    floor.emit(MaximumSizeRatified(id=command.id, by=command.by, officer=officer, until=until))


def end_expired_sizes(floor: Floor, _: list[DayBegan]) -> None:
    for change in list(floor.state[MaximumSizes].in_force.values()):
        if change.ratification and change.ratification.until < floor.state.date:
            floor.emit(MaximumSizeEnded(id=change.request.id, ending="expired"))
