"""What the crowd has said, and what a ticket would print."""

from msgspec import Struct

from terminal.floor.desks.crowd import assignments, crosses, outcry
from terminal.floor.desks.crowd.tickets import Fill
from terminal.floor.gate import VERBS
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.calls import Calls, Shout
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.ledgers.crowd.outcry import Assignment, Assignments
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.crowd.crosses import Cross
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.market import better_for, opposite
from terminal.model.price import price_text
from terminal.rules.book.allocation import total

__all__ = ["Assignment", "Assignments", "Calls", "Crosses", "Fill", "Shout"]


class Preview(Struct, frozen=True):
    fills: list[Fill] = []
    refusal: Why | None = None
    through: Why | None = None
    cautions: list[Why] = []

    @property
    def found(self) -> int:
        return total(self.fills)


def _cautions(state: FloorState, ticket: OutcryTrade) -> list[Why]:
    """What only the broker can settle: a spoken market may since have been withdrawn."""
    rules, facing, found = state.rules, opposite(ticket.side), []
    if better := [
        f"{each.who} {VERBS[facing]} {each.qty} at {price_text(each.price)}"
        for each in state[Calls].shouts(ticket.series, facing)
        if each.qty and each.who != ticket.by and better_for(ticket.side, each.price, ticket.price)
    ]:
        code = "outcry.bids" if facing == "buy" else "outcry.offers"
        found.append(rules.why(code, f"A better price was spoken, and goes first if it stands: {', '.join(better)}"))
    named = {voice.who for voice in ticket.crowd}
    if worse := [
        f"{each.who} said {price_text(each.price)}"
        for each in state[Calls].shouts(ticket.series, facing)
        if each.who in named and better_for(ticket.side, ticket.price, each.price)
    ]:
        text = f"{', '.join(worse)}: report this only if they have since spoken {price_text(ticket.price)}"
        found.append(rules.why("floor.at_post", text))
    if ticket.account == "market_maker" and state.members[ticket.by].role == "broker":
        found.append(rules.why("outcry.maker_order", "Tell the crowd first that this is a market maker's order"))
    return found


def preview(state: FloorState, ticket: OutcryTrade) -> Preview:
    try:
        plan = crosses.plan(state, ticket) if isinstance(ticket, Cross) else outcry.plan(state, ticket)
    except Refusal as refusal:
        return Preview(refusal=refusal.why)
    try:
        outcry.check_filled(state, ticket, plan)
    except Refusal as short:
        return Preview(plan.fills, short.why, plan.through)
    return Preview(plan.fills, None, plan.through, _cautions(state, ticket))


def assignment_preview(state: FloorState, id: str) -> Preview:
    try:
        return Preview(list(assignments.plan(state, id)))
    except Refusal as refusal:
        return Preview(refusal=refusal.why)


def held_orders(state: FloorState, broker: str) -> list[OrderRecord]:
    return [order for order in state.orders.live.values() if order.place == "handheld" and order.broker == broker]
