"""What a live floor cannot do, from each command's own declaration and from the venue file.

The floor refuses by this, and every form greys out its buttons by it.
"""

from terminal.floor.desks.not_live import VENUE_MATCHES
from terminal.floor.engine import NotLive
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.registry import HANDLERS
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.book.orders import Cancel, Order, Replace
from terminal.model.book.quote_sheet import StartSheet
from terminal.model.broker.deck import BookOrder, WorkOrder
from terminal.model.crowd.crosses import Cross
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRequest
from terminal.model.market import Quote
from terminal.model.venue import Service

LACKING: dict[Service, str] = {
    "order": "this venue takes no orders",
    "replace": "this venue takes no replaces: cancel the order and enter another",
    "cancel": "this venue takes no cancels: telephone it",
    "status": "this venue answers no status requests, so what is unknown is settled by telephone",
    "quote": "this venue takes no electronic quotes",
    "cross": "this venue has no message for a crowd, SizeQuote or cabinet trade or a cross: report each by hand",
    "spread": "this venue has no message for a spread: report each by hand",
    "ruling": "this venue has no message for a bust or an adjustment: report each by hand",
    "prices": "this venue sends no prices, which a SizeQuote or a market order needs",
}
_ALWAYS_NEEDS: dict[type[Command], Service] = {
    BookOrder: "order",
    StartSheet: "quote",
    SizeQuoteRequest: "prices",
    SizeQuoteExecute: "prices",
}


def why_never(state: FloorState, kind: type[Command]) -> str:
    """Why no command of this kind can run here, to follow "Not in live mode:". Empty if one can."""
    if state.opened.mode != "live":
        return ""
    if kind in HANDLERS and isinstance(live := HANDLERS[kind].live, NotLive):
        return live.reason
    needed = _ALWAYS_NEEDS.get(kind)
    return LACKING[needed] if needed in state[VenueLedger].lacks and needed else ""


def why_not(state: FloorState, command: Command) -> str:
    """The same for one command, whose fields may decide it."""
    if (reason := why_never(state, type(command))) or state.opened.mode != "live":
        return reason
    if isinstance(command, Cross) and command.kind == "electronic":
        return "cross it in the crowd, or send two orders"
    if isinstance(command, WorkOrder) and command.id not in state[SpreadOrders].by_id:
        return VENUE_MATCHES.reason
    if isinstance(command, WorkOrder) and "spread" in state[VenueLedger].lacks:
        return "this venue has no multileg order: trade it in the crowd, or send an order for each leg"
    return next((LACKING[each] for each in _needs(state, command) if each in state[VenueLedger].lacks), "")


def _needs(state: FloorState, command: Command) -> tuple[Service, ...]:
    if isinstance(command, Order) and not command.for_a_broker:
        return ("order",) if command.price else ("order", "prices")
    if isinstance(command, Cancel | Replace) and state[VenueLedger].holding(command.id):
        return ("cancel",) if isinstance(command, Cancel) else ("replace",)
    if isinstance(command, Quote) and command.via == "electronic":
        return ("quote",)
    return ()
