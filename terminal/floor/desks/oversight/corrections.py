"""What the desks that correct a trade share: who its parties are, and how it is adjusted or busted."""

from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.market import SIDES, Side
from terminal.model.price import Price


def sides_of(trade: TradeRecord, member: str) -> tuple[Side, ...]:
    return tuple(side for side in SIDES if member in trade.members(side))


def party_sides(state: FloorState, trade: TradeRecord, member: str, code: str, field: str = "by") -> tuple[Side, ...]:
    if not (sides := sides_of(trade, member)):
        raise state.rules.refusal(code, f"{member[:40] or 'Nobody'} is not a party to {trade.event.id}", field)
    return sides


def bust_took(state: FloorState, trade: TradeRecord) -> bool:
    """For a trade that was ruled busted. A live venue may have refused that, or have yet to answer."""
    asked = (each.event for each in state[VenueLedger].open.values())
    return not trade.stands or any(event.kind == "bust" and trade.event.id in event.trades for event in asked)


def correct(floor: Floor, trade: TradeRecord, price: Price | None, why: Why) -> None:
    """Adjust the trade to `price`, or with None bust it."""
    if price is None:
        floor.matcher.bust(trade.event.id, why)
    else:
        floor.matcher.adjust(trade.event.id, price, why)
