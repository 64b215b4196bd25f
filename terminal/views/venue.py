"""Where a live floor stands with its venue."""

from itertools import islice

from terminal.floor.desks.venue.quotes import quoting
from terminal.floor.ledgers.venue import Instruction, Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.clock import SECOND, span_text

__all__ = ["MARKS", "Instruction", "VenueLedger"]

MARKS = {"pending": "… Pending", "unknown": "? Unknown", "confirmed": "✓ Confirmed", "rejected": "✕ Rejected"}
_SHOWN = 300


def instructions(state: FloorState) -> list[Instruction]:
    """All that is unanswered, then the latest of the rest."""
    venue = state[VenueLedger]
    answered = (each for each in reversed(venue.instructions.values()) if not each.open)
    return [*reversed(venue.open.values()), *islice(answered, _SHOWN)]


def unknown(state: FloorState) -> int:
    return sum(each.standing == "unknown" for each in state[VenueLedger].open.values())


def exposure(state: FloorState) -> tuple[int, int]:
    """How many orders and quotes are, or may be, at the venue."""
    return len(state[VenueLedger].working), len(quoting(state))


def stale_text(state: FloorState) -> str:
    """Empty while market data is flowing."""
    venue, heard = state[VenueLedger], state[Mirror].heard
    if not venue.up or heard is None:
        return "No market data"
    stale = state.now - heard >= venue.limits.stale_seconds * SECOND
    return f"Market data is STALE: {span_text(state.now - heard)} old" if stale else ""
