"""Transfer packages, for the panel and reports. The record spans days."""

from datetime import date

from terminal.floor.desks.broker.holdings import own_positions, unheld_legs
from terminal.floor.desks.crowd.transfers import STAGES, TIMERS, approvals_needed
from terminal.floor.ledgers.crowd.transfers import Transfer, Transfers
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.series import terms
from terminal.rules.crowd.transfers import divide, net, position_text

__all__ = [
    "Transfer",
    "Transfers",
    "approvals_needed",
    "divide",
    "net",
    "own_positions",
    "position_text",
    "unheld_legs",
]


def transfers(state: FloorState, day: date | None = None) -> list[Transfer]:
    """Oldest first: of one day, or of all."""
    return [each for each in state[Transfers].by_id.values() if day in (None, each.date)]


def status(transfer: Transfer) -> str:
    return (transfer.ended.ending if transfer.ended else STAGES[transfer.stage]).capitalize()


def package(transfer: Transfer) -> str:
    legs = [f"{leg.side} {leg.qty:,} {terms(leg.series).short}" for leg in transfer.offer.legs]
    return "; ".join([*legs, *filter(None, [transfer.offer.other])])


def due(state: FloorState, transfer: Transfer) -> Time | None:
    if transfer.stage == "decision":
        return state.timers.due("close")
    return next(filter(None, (state.timers.due(kind, transfer.offer.id) for kind in TIMERS)), None)


def warnings(state: FloorState, transfer: Transfer, viewer: str) -> list[str]:
    """The legs that are not held now. Only the transferor and officials may know its positions."""
    offer = transfer.offer
    if transfer.ended or (viewer != offer.by and state.members[viewer].role != "official"):
        return []
    return [f"▲ {why}" for why in unheld_legs(state, offer.by, offer.legs)]


def awaits(state: FloorState, transfer: Transfer, who: str) -> bool:
    """Whether the next step is this member's."""
    if state.members[who].role == "official":
        return transfer.stage in ("approval", "dispute")
    if who == transfer.offer.by:
        return transfer.stage == "decision"
    if transfer.stage == "responses":
        return who not in transfer.responses
    return transfer.stage == "division" and who in transfer.takers and who not in transfer.proposals
