"""Orders presented against firm quotes, Rule 6.86."""

from msgspec import Struct

from terminal.floor.desks.oversight.conduct import quotes_are_firm
from terminal.floor.ledgers.oversight.conduct import Presentation, Presentations
from terminal.floor.state import FloorState
from terminal.model.clock import Time, local
from terminal.model.oversight.conduct import OrderPresented


class FirmRow(Struct, frozen=True):
    """One responsible maker on one presented order."""

    order: OrderPresented
    who: str
    result: str
    due: Time | None


def _result(state: FloorState, presented: Presentation, who: str) -> str:
    order = presented.event
    if who in presented.backed_away:
        return "Backed away"
    if presented.owed(who) and order.id in state[Presentations].open and quotes_are_firm(state, order.series):
        return "Held"
    return "Traded" if presented.traded[who] else "Released"


def firm_quotes(state: FloorState) -> list[FirmRow]:
    """The day's, oldest first."""
    return [
        FirmRow(each.event, who, _result(state, each, who), state.timers.due("firm_quote", each.event.id))
        for each in state[Presentations].by_id.values()
        if local(each.event.at).date() == state.date
        for who in each.event.sizes
    ]
