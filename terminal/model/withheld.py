"""Events that only a shared floor's terminals hear, in place of what is withheld from them. No journal holds one."""

from terminal.model.base import Event
from terminal.model.market import Side
from terminal.model.references import MemberName, OrderId, Public, TradeId
from terminal.model.series import Series

UNDISCLOSED_MAKER = "undisclosed maker"  # the role is kept: 6.87 treats an error between two makers differently
ALIAS = "#"  # another member's order is shown in the book as a number, such as #12


class QuoteReduced(Event, tag="quote_reduced", frozen=True, kw_only=True):
    who: MemberName
    series: Series
    side: Public[Side]
    qty: Public[int]

    audited = False


class OrderCaughtUp(Event, tag="order_caught_up", frozen=True, kw_only=True):
    """What became of an order before it reached this member."""

    id: OrderId
    traded: Public[int]
    cancelled: Public[int]
    trades: tuple[TradeId, ...]

    audited = False


class OrderForgotten(Event, tag="order_forgotten", frozen=True, kw_only=True):
    """An order that was shown to every broker, until one picked it up."""

    id: OrderId

    audited = False
