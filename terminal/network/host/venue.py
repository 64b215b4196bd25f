"""On a shared live floor, only an official's command covers everything at the venue. A member's covers its own."""

from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Command, Wait
from terminal.model.book.orders import Cancel
from terminal.model.market import Quote
from terminal.model.price import ZERO
from terminal.model.venue import CancelAll, ReviewDifference, SettleUnknown


def substitute_commands(state: FloorState, command: Command) -> list[Command]:
    """The commands to run in place of this one, if any. Raises Refusal."""
    by, venue = command.by, state[VenueLedger]
    # The floor itself refuses a member who has just left the roster.
    if state.opened.mode != "live" or by not in state.members or state.members[by].role == "official":
        return []
    if isinstance(command, ReviewDifference):
        raise state.rules.refusal("floor.role", "On a shared floor, an official reviews differences with the venue")
    if isinstance(command, SettleUnknown) and (found := venue.open.get(command.ref)) and found.event.by != by:
        raise state.rules.refusal("floor.role", f"{command.ref} is not {by}'s to settle", "ref")
    if not isinstance(command, CancelAll):
        return []
    orders = (order for order in state.orders.live.values() if by in (order.owner, order.broker))
    held = (order.id for order in orders if (working := venue.holding(order.id)) and not working.cancelling)
    share: list[Command] = [Cancel(by=by, id=id) for id in held]
    return share + pull_quotes(state, by) or [Wait(by=by)]


def pull_quotes(state: FloorState, by: str) -> list[Command]:
    """Commands that pull a maker's quotes, including those still on their way to a venue."""
    sent = (
        each.event for each in state[VenueLedger].open.values() if each.event.kind == "quote" and each.event.by == by
    )
    quoted = {event.series for event in sent} | {series for series, book in state.books.items() if by in book.makers()}
    return [Quote(by=by, series=series, bid=ZERO, bid_size=0, ask=ZERO, ask_size=0) for series in sorted(quoted)]
