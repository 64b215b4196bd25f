"""Rule 6.37 Commentary .05: when the crowd falls short, an official assigns a contract to each maker present."""

from msgspec.structs import asdict, replace

from terminal.book.series import SeriesBook
from terminal.floor import checks, gate, holds
from terminal.floor.desks.crowd import tickets
from terminal.floor.desks.crowd.tickets import Fill
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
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


class Assigned(Fill, frozen=True):
    price: Price


def _check_price(state: FloorState, book: SeriesBook, side: Side, price: Price) -> None:
    gate.check_price(state, book, "outcry", side, price)
    if customers := book.customers_at(opposite(side), price):
        raise gate.must_trade_first(state, opposite(side), customers)
    if through := gate.trades_through(state, book, price):
        raise Refusal(through, "price")


def check_request(state: FloorState, command: RequestAssignment) -> OutcryTrade:
    """The broker called, and has used up all that was bid or offered at the established price."""
    rules = state.rules
    facing = opposite(command.side)
    ticket = OutcryTrade(**{name: value for name, value in asdict(command).items() if name != "worst"})
    book = tickets.check_ticket(state, ticket)
    if not state[Calls].called_for(command.by, command.series):
        raise rules.refusal(_CODE, "Call for a market first", "series")
    if command.order:
        holds.check_free(state, state.orders[command.order], field="order")
        holds.check_whole(state, state.orders[command.order], 0, "an assignment")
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
    if command.worst is None:
        return ticket
    checks.price(state, command.series, command.worst, "worst")
    if better_for(command.side, command.worst, command.price):
        text = f"{price_text(command.worst)} is better for the order than the established price"
        raise rules.refusal("outcry.own_price", text, "worst")
    if command.order and not tickets.within_limit(state.orders[command.order], command.worst):
        raise rules.refusal("outcry.limit", f"{price_text(command.worst)} is beyond the order's limit", "worst")
    return replace(ticket, price=command.worst)  # which is the limit of a keyed order


@handles(RequestAssignment, "broker", code=_CODE, live=True)
def request(floor: Floor, command: RequestAssignment) -> None:
    order = tickets.accept(floor, check_request(floor.state, command))
    why = floor.rules.why(_CODE, f"{mention.member(command.by)} holds it, and asks for an assignment")
    if not command.order:
        floor.matcher.route(order, command.by, why)
    names = ("id", "series", "side", "qty", "price", "worst")
    floor.emit(
        AssignmentRequested(broker=command.by, order=order.id, **{name: getattr(command, name) for name in names})
    )
    floor.start_timer("assignment", command.id, floor.now + floor.rules.span("outcry.assign_within"))


def _open_request(state: FloorState, id: str) -> AssignmentRequested:
    if id not in state[Assignments].open:
        raise state.rules.refusal("floor.state", f"No request {id[:64]} is waiting for an assignment", "id")
    return state[Assignments].open[id].request


def _own_prices(state: FloorState, asked: AssignmentRequested, order: OrderRecord) -> dict[str, Price]:
    """The makers who quoted away from the established price and can be held to their own, the best first.

    A price is no good if it passes the book, an away market, or a better voice that has contracts left.
    """
    book = state.books[asked.series]
    shouts = (each for each in state[Calls].shouts(asked.series, opposite(asked.side)) if each.qty)
    away = sorted(shouts, key=lambda each: each.price if asked.side == "buy" else -each.price)
    prices = {}
    worst = asked.worst
    for shout in away:
        if worst is None or better_for(asked.side, worst, shout.price) or not tickets.within_limit(order, shout.price):
            break
        if better_for(asked.side, asked.price, shout.price):
            try:
                _check_price(state, book, asked.side, shout.price)
            except Refusal:
                break
            prices[shout.who] = shout.price
        if shout.qty > state.rules.number(_CODE):
            worst = shout.price
    return prices


def plan(state: FloorState, id: str) -> list[Assigned]:
    """Who would be assigned now. With too few contracts, the best price and then the roster's order decide."""
    asked = _open_request(state, id)
    book, order = gate.admit(state, asked.series, "outcry"), tickets.held_order(state, asked.order, asked.broker)
    tickets.check_limit(state, order, asked.price)
    _check_price(state, book, asked.side, asked.price)
    own = _own_prices(state, asked, order)
    makers = [maker.name for maker in state.at_post(book.terms.root, "maker") if maker.name != order.owner]
    left = min(asked.qty, order.leaves)
    fills = []
    for maker in [each for each in makers if each not in own] + [each for each in own if each in makers]:
        if qty := min(state.rules.number(_CODE), left):
            if maker in own:
                text = f"quoted {price_text(own[maker])}, away from the established price, and trades at its own"
            else:
                text = f"is at the post, and the crowd left {mention.order(order.id)} short"
            why = state.rules.why("outcry.own_price" if maker in own else _CODE, f"{mention.member(maker)} {text}")
            party = Party(maker, maker, "market_maker", assigned=True, why=why)
            fills.append(Assigned(party, qty, own.get(maker, asked.price)))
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
        floor.trade(asked.series, fill.price, fill.qty, asked.side, taker, fill.party, "outcry", market)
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
        elif floor.state.books[each.request.series].phase == "halted":
            _end(floor, each.request.id, "A halt ended it")
