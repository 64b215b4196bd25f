"""Events that only a shared floor's terminals hear, in place of what is withheld from them. No journal holds one."""

from terminal.model.base import Event
from terminal.model.market import Side
from terminal.model.series import Series

UNDISCLOSED = "undisclosed"  # stands for a member whom this terminal may not know
UNDISCLOSED_MAKER = "undisclosed maker"  # an obvious error between two makers ends differently
ALIAS = "#"  # begins the number under which another member's order stands in the book


class QuoteReduced(Event, tag="quote_reduced", frozen=True, kw_only=True):
    who: str
    series: Series
    side: Side
    qty: int

    audited = False


class OrderCaughtUp(Event, tag="order_caught_up", frozen=True, kw_only=True):
    """What became of an order before it reached this member."""

    id: str
    traded: int
    cancelled: int
    trades: tuple[str, ...]

    audited = False


class OrderForgotten(Event, tag="order_forgotten", frozen=True, kw_only=True):
    """An order that was shown to every broker, until one picked it up."""

    id: str

    audited = False
