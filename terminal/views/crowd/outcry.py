"""What the crowd has said, and what a ticket would print."""

from collections.abc import Iterable

from msgspec import Struct

from terminal.floor.desks.crowd import assignments, crosses, outcry
from terminal.floor.desks.crowd.tickets import Fill
from terminal.floor.gate import VERBS
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.clock import Time
from terminal.model.crowd.crosses import Cross
from terminal.model.crowd.outcry import AssignmentRequested, OutcryTrade, Voice
from terminal.model.market import Side, best_for, better_for, opposite
from terminal.model.members import FIRM, Member
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Party
from terminal.views.rows import Aid, aid


class ShareRow(Struct, frozen=True):
    who: str
    qty: int
    why: Why | None
    firm: bool = False


class Preview(Struct, frozen=True):
    fills: tuple[ShareRow, ...] = ()
    refusal: Why | None = None
    through: Why | None = None
    cautions: tuple[Why, ...] = ()
    blind: bool = False  # an exam shows none, so the trainee must judge a trade-through too

    @property
    def found(self) -> int:
        return sum(fill.qty for fill in self.fills)

    @property
    def short(self) -> bool:
        return self.refusal is not None and self.refusal.code == "outcry.short"


class ShoutRow(Struct, frozen=True):
    who: str
    price: Price
    qty: int


class CrowdRow(Struct, frozen=True, kw_only=True):
    """What has been said to one order."""

    present: tuple[Member, ...] = ()
    shouts: tuple[ShoutRow, ...] = ()
    willing: tuple[Voice, ...] = ()  # at the ticket's price
    caller: str = ""
    call_lapses: Time | None = None
    best: Aid[Price | None] = None  # in our book or spoken
    there: Aid[int] = 0  # the contracts at that price


def present(state: FloorState, member: str, series: Series) -> tuple[Member, ...]:
    return tuple(each for each in state.at_post(terms(series).root, "maker", "broker") if each.name != member)


def crowd(state: FloorState, member: str, series: Series, side: Side, price: Price | None) -> CrowdRow:
    calls = state[Calls]
    call, best = calls.standing(series), calls.best_price(series, side, member)
    shouts = [each for each in calls.shouts(series, opposite(side)) if each.who != member]
    booked = next((level.qty for level in state.books[series].sides[opposite(side)] if level.price == best), 0)
    return CrowdRow(
        present=present(state, member, series),
        shouts=tuple(ShoutRow(each.who, each.price, each.qty) for each in shouts),
        willing=calls.voices_at(series, side, price, member) if price else (),
        caller=call.event.by if call else "",
        call_lapses=calls.lapses(call.event.at) if call else None,
        best=best,
        there=booked + sum(each.qty for each in shouts if each.price == best),
    )


@aid(None)
def starting_price(state: FloorState, member: str, series: Series, side: Side, limit: Price | None) -> Price | None:
    return best_for(side, state[Calls].best_price(series, side, member), limit)


@aid(None)
def crossing_price(state: FloorState, series: Series, buy: Price | None, sell: Price | None) -> Price | None:
    """The middle of what two limits and the NBBO leave, on the increments."""
    nbbo = state.books[series].nbbo()
    low, high = best_for("sell", sell, nbbo.price("buy")), best_for("buy", buy, nbbo.price("sell"))
    if low is None or high is None or low > high:
        return buy or sell or low or high
    return state.class_of(series).increments.at_or_below((low + high) // 2)


def _name(party: Party) -> str:
    return f"{party.name} quote" if party.quote else "Your firm" if party.name == FIRM else party.name


def _shares(fills: Iterable[Fill]) -> tuple[ShareRow, ...]:
    return tuple(ShareRow(_name(each.party), each.qty, each.party.why, each.party.name == FIRM) for each in fills)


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


@aid(Preview(blind=True))
def preview(state: FloorState, ticket: OutcryTrade | None) -> Preview:
    if ticket is None:
        return Preview()
    try:
        plan = crosses.plan(state, ticket) if isinstance(ticket, Cross) else outcry.plan(state, ticket)
    except Refusal as refusal:
        return Preview(refusal=refusal.why)
    try:
        outcry.check_filled(state, ticket, plan)
    except Refusal as short:
        return Preview(_shares(plan.fills), short.why, plan.through)
    return Preview(_shares(plan.fills), None, plan.through, tuple(_cautions(state, ticket)))


def reported_text(state: FloorState, ticket: OutcryTrade) -> str:
    """Who took the other side of a ticket that has just printed, and what is left."""
    order, rest = state.orders[ticket.order or ticket.id], ""
    if isinstance(ticket, Cross):
        done = state[Crosses].done[ticket.id]
        events = [state.trades[id].event for id in done.trades]
        if ticket.kind == "regular" and done.crossed < done.qty:
            rest = f"{done.qty - done.crossed} of the other side are in your deck"
    else:
        events = []
        for id in reversed(order.trades):
            if sum(each.qty for each in events) < ticket.qty:
                events.insert(0, state.trades[id].event)
    shares = ", ".join(f"{_name(each.party(opposite(ticket.side)))} {each.qty}" for each in events)
    left = f"{order.leaves} of {order.id} are left" if ticket.order and order.leaves else ""
    return ". ".join(filter(None, (f"With {shares}", left, rest)))


class Progress(Struct, frozen=True):
    """Of an electronic cross or an assignment."""

    text: str
    due: Time | None = None  # none once it has ended
    went_well: bool = True


def own_exposure(state: FloorState, member: str) -> str:
    return next((id for id, each in state[Crosses].exposed.items() if each.by == member), "")


def exposure(state: FloorState, id: str) -> Progress | None:
    if shown := state[Crosses].exposed.get(id):
        text = f"{state.orders[shown.order].leaves} of {shown.order} show in the book at {price_text(shown.price)}"
        return Progress(f"{text}: they cross in", state.timers.due("cross", id))
    done = state[Crosses].done.get(id)
    return Progress(done.audit_text(), None, done.crossed == done.qty) if done else None


class AssignmentRow(Struct, frozen=True):
    request: AssignmentRequested
    outcome: str
    progress: Progress


def assignment_rows(state: FloorState) -> list[AssignmentRow]:
    """Newest first."""
    rows = []
    for id, each in reversed(state[Assignments].by_id.items()):
        if ended := each.ended:
            rows.append(
                AssignmentRow(each.request, ended.outcome, Progress(ended.audit_text(), None, bool(ended.trades)))
            )
        else:
            waiting = Progress("Waiting for an official to assign contracts:", state.timers.due("assignment", id))
            rows.append(AssignmentRow(each.request, "", waiting))
    return rows


def assignment(state: FloorState, id: str) -> AssignmentRow | None:
    return next((row for row in assignment_rows(state) if row.request.id == id), None)


def open_assignments(state: FloorState) -> list[str]:
    return list(state[Assignments].open)


def assignment_preview(state: FloorState, id: str) -> Preview:
    try:
        return Preview(_shares(assignments.plan(state, id)))
    except Refusal as refusal:
        return Preview(refusal=refusal.why)
