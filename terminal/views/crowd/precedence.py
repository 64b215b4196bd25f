"""The official's end-of-day record of what took priority, Rule 6.47 Commentary .08."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.crosses import Precedence, Precedences
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.views.book.market import explain_trade, trade_status
from terminal.views.rows import LazyRows


class PriorityRow(Struct, frozen=True):
    """One trade of a facilitation cross, or one leg of a spread that went ahead of booked customers or held orders."""

    entry: Precedence
    trade: TradeRecord


def priority_record(state: FloorState, day: date) -> list[PriorityRow]:
    """In time order. Each trade is as it stands now, so a later bust or adjustment shows."""
    entries = (entry for entry in state[Precedences].history if entry.date == day)
    return [PriorityRow(entry, state.trades[id]) for entry in entries for id in entry.trades]


class PriorityLine(Struct, frozen=True):
    trade: str
    at: Time
    kind: str
    broker: str
    series: Series
    qty: int
    price: Price
    buyer: str
    seller: str
    status: str
    ahead_of: str
    detail: str


def _line(row: PriorityRow) -> PriorityLine:
    entry, trade, event = row.entry, row.trade, row.trade.event
    detail = (f"Ahead of {entry.ahead_of}. " if entry.ahead_of else "") + explain_trade(trade)
    deal = (event.series, event.qty, trade.price, event.buying.name, event.selling.name)
    return PriorityLine(
        event.id, entry.at, entry.kind, entry.broker, *deal, trade_status(trade), entry.ahead_of, detail
    )


def priority_today(state: FloorState) -> Sequence[PriorityLine]:
    return LazyRows(priority_record(state, state.date), _line, newest_first=True)
