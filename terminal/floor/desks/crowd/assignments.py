"""Rule 6.37 Commentary .05: when the crowd falls short, an official assigns a contract to each maker present."""

from msgspec.structs import asdict

from terminal.book.series import SeriesBook
from terminal.floor import gate, holds
from terminal.floor.desks.crowd import tickets
from terminal.floor.desks.crowd.tickets import Fill
from terminal.floor.engine import Floor
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event, Refusal
from terminal.model.crowd.outcry import (
    AssignContracts,
    AssignmentEnded,
    AssignmentRequested,
    OutcryTrade,
    RequestAssignment,
)
from terminal.model.market import Side, best_for, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.model.trades import Party

_CODE = "outcry.assigned"


def _check_price(state: FloorState, book: SeriesBook, side: Side, price: Price) -> None:
    gate.check_price(state, book, "outcry", side, price)
    if customers := book.customers_at(opposite(side), price):
        raise gate.must_trade_first(state, opposite(side), customers)
    if through := gate.trades_through(state, book, price):
        raise Refusal(through, "price")


def check_request(state: FloorState, command: RequestAssignment) -> OutcryTrade:
    """The broker called, and has used up all that was bid or offered at the established price."""
    rules, ticket, facing = state.rules, OutcryTrade(**asdict(command)), opposite(command.side)
    book = tickets.check_ticket(state, ticket)
    if not state[Calls].called_for(command.by, command.series):
        raise rules.refusal(_CODE, "Call for a market first", "series")
    if command.order:
        holds.check_free(state, state.orders[command.order], field="order")
    _check_price(state, book, command.side, command.price)
    shouts = state[Calls].shouts(command.series, facing)
    established = best_for(command.side, book.ours().price(facing), *(each.price for each in shouts))
    if established is None:
        raise rules.refusal(_CODE, "No price is established: ask an official to call for a market", "price")
    if better_for(command.side, command.price, established):
        raise rules.refusal(_CODE, f"The established price is {price_text(established)}", "price")
    left = sum(each.qty for each in shouts if not better_for(command.side, command.price, each.price))
    if left := left + (level.qty if (level := book.sides[facing].level(command.price)) else 0):
        text = f"The crowd has not fallen short: trade the {left} still there at {price_text(command.price)} first"
        raise rules.refusal(_CODE, text, "qty")
    return ticket


@handles(RequestAssignment, "broker", code=_CODE, live=True)
def request(floor: Floor, command: RequestAssignment) -> None:
    order = tickets.accept(floor, check_request(floor.state, command))
    why = floor.rules.why(_CODE, f"{mention.member(command.by)} holds it, and asks for an assignment")
    if not command.order:
        floor.matcher.route(order, command.by, why)
    names = ("id", "series", "side", "qty", "price")
    floor.emit(
        AssignmentRequested(broker=command.by, order=order.id, **{name: getattr(command, name) for name in names})
    )
    floor.start_timer("assignment", command.id, floor.now + floor.rules.span("outcry.assign_within"))


def _open_request(state: FloorState, id: str) -> AssignmentRequested:
    if id not in state[Assignments].open:
        raise state.rules.refusal("floor.state", f"No request {id[:64]} is waiting for an assignment", "id")
    return state[Assignments].open[id].request


def plan(state: FloorState, id: str) -> list[Fill]:
    """Who would be assigned now. With fewer contracts than makers, the roster's order decides."""
    asked = _open_request(state, id)
    book, order = gate.admit(state, asked.series, "outcry"), tickets.held_order(state, asked.order, asked.broker)
    tickets.check_limit(state, order, asked.price)
    _check_price(state, book, asked.side, asked.price)
    each, left, fills = state.rules.number(_CODE), min(asked.qty, order.leaves), []
    for maker in state.at_post(book.terms.root, "maker"):
        if (qty := min(each, left)) and maker.name != order.owner:
            why = state.rules.why(
                _CODE,
                f"{mention.member(maker.name)} is at the post, and the crowd left {mention.order(order.id)} short",
            )
            fills.append(Fill(Party(maker.name, maker.name, "market_maker", assigned=True, why=why), qty))
            left -= qty
    if not fills:
        raise state.rules.refusal(_CODE, f"No market maker is at the {book.terms.root} post", "id")
    return fills


def _end(floor: Floor, id: str, outcome: str, trades: tuple[str, ...] = ()) -> None:
    floor.stop_timer("assignment", id)
    floor.emit(AssignmentEnded(id=id, outcome=outcome, trades=trades))


@handles(AssignContracts, "official", code=_CODE, live=True)
def assign(floor: Floor, command: AssignContracts) -> None:
    state, asked = floor.state, _open_request(floor.state, command.id)
    if command.decline:
        _end(floor, asked.id, f"{mention.member(command.by)} declined")
        return
    fills, market = plan(state, asked.id), state.market(asked.series)
    taker = state.orders[asked.order].party(asked.broker)
    trades = tuple(
        floor.trade(asked.series, asked.price, fill.qty, asked.side, taker, fill.party, "outcry", market)
        for fill in fills
    )
    names = ", ".join(mention.party(fill.party.name) for fill in fills)
    _end(floor, asked.id, f"{mention.member(command.by)} assigned {fills[0].qty} each to {names}", trades)


@fires("assignment")
def lapse(floor: Floor, id: str) -> None:
    _end(floor, id, "No official answered in time")


def end_overtaken_requests(floor: Floor, _: list[Event]) -> None:
    for each in list(floor.state[Assignments].open.values()):
        if floor.state.closed or each.request.order not in floor.state.orders.live:
            _end(floor, each.request.id, "The order is no longer being worked")
