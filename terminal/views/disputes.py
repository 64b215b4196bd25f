"""Disputed trades, as screens and reports read them."""

from datetime import date

from terminal.floor.corrections import sides_of
from terminal.floor.desks.disputes import grounds_for, recallable, reviewable
from terminal.floor.ledgers.disputes import Dispute, Disputes
from terminal.floor.state import FloorState
from terminal.model.clock import time_text
from terminal.model.disputes import ACTION_RESULTS
from terminal.model.price import price_text

__all__ = ["Dispute", "Disputes", "grounds_for", "recallable", "reviewable"]


def disputes_on(state: FloorState, day: date) -> list[Dispute]:
    """Those raised on a day, in order."""
    return [dispute for dispute in state[Disputes].by_id.values() if dispute.date == day]


def disputes_for(state: FloorState, member: str) -> list[Dispute]:
    """An official's are all of them. The open ones come first, then the newest."""
    official = state.members[member].role == "official"
    disputes = [each for each in reversed(state[Disputes].by_id.values()) if official or member in each.members]
    return sorted(disputes, key=lambda dispute: not dispute.open)


def needs(state: FloorState, dispute: Dispute, member: str) -> bool:
    if state.members[member].role == "official":
        return dispute.open
    return dispute.awaits_voice and bool(sides_of(dispute.trade, member))


def dispute_status(dispute: Dispute) -> str:
    ruling = dispute.review or dispute.ruling
    if ruling is None:
        return "To be called out again" if dispute.awaits_voice else "Awaiting a ruling"
    status = ACTION_RESULTS[ruling.action] + ("" if ruling.price is None else f" to {price_text(ruling.price)}")
    return f"{status}, under review" if dispute.open else f"{status}, on review" if dispute.review else status


def dispute_story(dispute: Dispute) -> list[str]:
    events = (dispute.raised, dispute.recall, dispute.revocalized, dispute.ruling, dispute.appeal, dispute.review)
    return [f"{time_text(event.at)} {event.told()}" for event in events if event]
