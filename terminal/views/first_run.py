"""What the first-run guide needs to know of the practice floor."""

from msgspec import Struct

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.state import FloorState
from terminal.model.crowd.sizequote import SizeQuoteAskMatch, SizeQuoteExecute
from terminal.model.series import Series
from terminal.views.book.market import at_the_money
from terminal.views.crowd import sizequote
from terminal.views.replica import FloorReplica

FIRM, BROKER = "OF1", "FB2"  # who bring the order
_OVER_THE_LEAST = 50


def has_traders(state: FloorState) -> bool:
    return bool(state.opened.pricing) and FIRM in state.members and BROKER in state.members


class GuideOrder(Struct, frozen=True):
    id: str
    series: Series
    qty: int


def guide_order(state: FloorReplica, root: str, by: str) -> GuideOrder | None:
    """None unless the class is trading."""
    series = at_the_money(state, root) if root else ""
    if not series or state.books[series].phase != "open":
        return None
    return GuideOrder(state.free_id(by, "G"), series, state.rules.number("sizequote.minimum") + _OVER_THE_LEAST)


def live_owner(state: FloorState, id: str) -> str:
    return state.orders[id].owner if id in state.orders.live else ""


def next_step(state: FloorState, id: str) -> SizeQuoteExecute | SizeQuoteAskMatch:
    found = state[SizeQuotes].by_id.get(id)
    return sizequote.next_step(state, found) if found else SizeQuoteExecute(by=BROKER, id=id)


def closing_words(state: FloorState) -> str:
    return str(state.rules.why("sizequote.procedure", "Done. Its receipt shows who got what, and why"))
