"""An LMM's settings in one class, Step-Up and the Maximum Order Size, as the LMM and an official see them."""

from typing import Literal

from msgspec import Struct

from terminal.floor.ledgers.book.maximum_size import MaximumSizes, SizeChange
from terminal.floor.ledgers.book.step_up import StepUps
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.book.maximum_size import days_text


def is_lmm(state: FloorState, member: str) -> bool:
    return any(each.lead == member for each in state.classes.values())


class StepUpRow(Struct, frozen=True):
    standing: Why
    on: bool
    wanted: int
    approved: int
    asked: bool  # the LMM wants more than is approved, and no official has answered
    two_officials: bool


def step_up(state: FloorState, root: str) -> StepUpRow:
    terms = state[StepUps].of(root)
    switch = f"The LMM has it on for {terms.wanted:,}" if terms.wanted else "The LMM has it off"
    approval = f"it is approved for {terms.approved:,}" if terms.approved else "it is not approved"
    effect = f"On: the LMM matches a better away price for balances up to {terms.size:,}" if terms.size else "Off"
    return StepUpRow(
        state.rules.why("execution.step_up", f"{effect}. {switch}, and {approval}"),
        terms.size > 0,
        terms.wanted,
        terms.approved,
        terms.asked,
        state.rules.number("execution.step_up_officials") > 1,
    )


class MaximumSizeRow(Struct, frozen=True):
    standing: Why
    latest: str  # the request that waits, or how the last one ended
    id: str  # of the request that waits
    step: Literal["request", "approve", "ratify"]
    two_officials: bool


def _request_text(change: SizeChange) -> str:
    asked = change.request
    if change.ended:
        return change.ended.audit_text()
    if change.ratification:
        return change.ratification.audit_text()
    waits = "Approved, and waiting for the Exchange to ratify it" if change.approval else "Waiting for the officials"
    statement = f": {asked.reason}" if asked.reason else ""
    return f"{asked.id}: {asked.by} asks for {asked.qty:,} for {days_text(asked.days)}{statement}. {waits}"


def maximum_size(state: FloorState, root: str) -> MaximumSizeRow | None:
    """None in an edition that has no Maximum Order Size."""
    if not state.rules.flag("execution.maximum_order_size"):
        return None
    sizes = state[MaximumSizes]
    most = sizes.of(root)
    text = f"{root} has none" if most is None else f"In {root}, a marketable order over {most:,} goes to a handheld"
    if (change := sizes.in_force.get(root)) and change.ratification:
        text += f", through {change.ratification.until}"
    latest = next((each for each in reversed(sizes.by_id.values()) if each.request.root == root), None)
    pending = sizes.pending.get(root)
    return MaximumSizeRow(
        state.rules.why("execution.maximum_order_size", text),
        _request_text(latest) if latest else "",
        pending.request.id if pending else "",
        "request" if pending is None else "ratify" if pending.approval else "approve",
        state.rules.number("maximum_size.officials") > 1,
    )


def classes_waiting(state: FloorState) -> list[str]:
    """Those in which the LMM has asked for something that no official has answered."""
    stepping = (root for root, terms in state[StepUps].by_root.items() if terms.asked)
    return sorted({*stepping, *state[MaximumSizes].pending})
