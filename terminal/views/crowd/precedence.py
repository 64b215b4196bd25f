"""The official's end-of-day record of what took priority, Rule 6.47 Commentary .08."""

from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.crosses import Precedence, Precedences
from terminal.floor.state import FloorState


class PriorityRow(Struct, frozen=True):
    """One trade of a facilitation cross, or one leg of a spread that went ahead of booked customers or held orders."""

    entry: Precedence
    trade: TradeRecord


def priority_record(state: FloorState, day: date) -> list[PriorityRow]:
    """In time order. Each trade is as it stands now, so a later bust or adjustment shows."""
    entries = (entry for entry in state[Precedences].history if entry.date == day)
    return [PriorityRow(entry, state.trades[id]) for entry in entries for id in entry.trades]
