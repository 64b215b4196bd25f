"""Time and sales."""

from collections.abc import Sequence
from functools import partial

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import Sale
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.views.book.market import Tape, explain_trade_to, trade_status
from terminal.views.rows import LazyRows

# One letter wide, to fit a narrow panel. Selecting a trade tells it in words.
_MARKS = {"pending": "…", "confirmed": "", "adjusted": "±", "busted": "✕", "refused": "✕"}


class TapeRow(Struct, frozen=True):
    id: str
    number: int  # of our own trade; 0 for one from a venue's market data
    at: Time
    series: Series
    qty: int
    price: Price
    stands: bool
    mark: str
    how: str
    status: str


def _row(each: TradeRecord | Sale, *, live: bool) -> TapeRow:
    if isinstance(each, Sale):
        sale, (mark, status) = each.event, ("", "reported") if each.stands else ("✕", "busted")
        at, how = sale.traded or sale.at, sale.market or "venue"
        return TapeRow(f"sale {each.number}", 0, at, sale.series, sale.qty, sale.price, each.stands, mark, how, status)
    event, status = each.event, trade_status(each)
    mark = _MARKS[status] or ("" if event.venue == "electronic" and not live else "•")
    number = each.number
    return TapeRow(
        event.id, number, event.at, event.series, event.qty, each.price, each.stands, mark, event.venue, status
    )


def tape_rows(state: FloorState, *, series: Series = "", root: str = "") -> Sequence[TapeRow]:
    """Newest first. On a live floor, the mark shows which trades are this terminal's own."""
    prints = state[Tape].prints
    if series:
        prints = [each for each in prints if each.event.series == series]
    elif root:
        prints = [each for each in prints if terms(each.event.series).root == root]
    return LazyRows(prints, partial(_row, live=state.opened.mode == "live"), newest_first=True)


def explain_print(state: FloorState, member: str, row: TapeRow) -> str:
    if row.id in state.trades.by_id:
        return explain_trade_to(state, member, state.trades[row.id])
    where = "at the venue" if row.how == "venue" else f"on {row.how}"
    undone = "" if row.stands else " It has since been cancelled."
    return f"{row.qty:,} {row.series} traded at {price_text(row.price)} {where}, by the venue's market data.{undone}"
