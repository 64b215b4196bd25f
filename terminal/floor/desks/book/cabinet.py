"""The cabinet, Rule 6.80: orders are matched on arrival, in the official's name."""

from itertools import product

from msgspec.structs import replace

from terminal.floor import checks, gate
from terminal.floor.desks.book.execution import hand_off, plan_sweep, print_fills
from terminal.floor.desks.crowd.tickets import check_limit, held_order
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import OrderAccepted
from terminal.model.market import SIDES
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series
from terminal.rules.book import cabinet as rule


def _replaced_order(state: FloorState, command: CabinetOrder, price: Price) -> OrderRecord:
    held = held_order(state, command.order, command.by, but=())
    wanted = (command.series, command.side, command.qty, command.account, command.position)
    if (held.series, held.side, held.leaves, held.account, held.position) != wanted:
        text = f"{mention.order(held.id)} goes to the cabinet whole, and on its own terms"
        raise state.rules.refusal("deck.hold", text, "order")
    check_limit(state, held, price)
    return held


@handles(CabinetOrder, "firm", "broker", "maker", live=True)
def enter(floor: Floor, command: CabinetOrder) -> None:
    state, rules = floor.state, floor.rules
    checks.new_id(state, command.id)
    book = gate.admit(state, command.series, "cabinet")
    if state.class_of(command.series).listing.flex:
        raise rules.refusal("cabinet.no_flex", "FLEX options do not trade in the cabinet", "series")
    checks.size(state, command.qty)
    rule.check_account(rules, command.account, command.position)
    price = rule.price_of(rules, command.price)
    if (command.side, command.position) == ("sell", "open") and (bid := gate.real_bid(state, book)):
        text = f"{command.series} is bid at {price_text(bid)}, so it is not worthless: enter an ordinary order"
        raise rules.refusal("cabinet.real_bid", text, "series")
    terms = {name: getattr(command, name) for name in ("id", "series", "side", "qty", "account", "position")}
    for name in checks.CLIENT_FIELDS:
        terms[name] = checks.text(state, getattr(command, name), name, required=False)
    if command.order:
        held = _replaced_order(state, command, price)
        terms |= {name: getattr(held, name) for name in checks.CLIENT_FIELDS}
        floor.matcher.cancel(held, f"{mention.member(command.by)} entered it in the cabinet")
    floor.emit(OrderAccepted(owner=command.by, price=price, place="cabinet", **terms))
    # A bid may have come since the sells were placed, and they take it in their turn.
    for sell in state[Cabinet].queue(command.series, "sell"):
        if sell.position == "close" and gate.real_bid(state, book):
            _take_real_bids(floor, sell)
    _match(floor, command.series)


def _take_real_bids(floor: Floor, order: OrderRecord) -> None:
    """(b)(7): a closing sell gets the best price there is. Only a broker can reach a bid that is not in our book."""
    state, series = floor.state, order.series
    book, why = state.books[series], gate.obstacle(state, series, "electronic")
    if not why:
        fills = plan_sweep(state, book, "sell", order.leaves, order.price).fills
        print_fills(floor, series, "sell", order.party(), fills, "electronic", state.market(series))
    if order.leaves and (bid := gate.real_bid(state, book)):
        text = f"The series is bid at {price_text(bid)}, so it is not yet worthless"
        hand_off(floor, order, why or floor.rules.why("cabinet.best_price", text))


def _next_pair(state: FloorState, series: Series) -> tuple[OrderRecord, OrderRecord] | None:
    """The buy and the sell that are first in line to match: the later to arrive, then the earlier."""
    cabinet = state[Cabinet]
    for buy, sell in product(cabinet.queue(series, "buy"), cabinet.queue(series, "sell")):
        if rule.can_match(buy, sell):
            ids = [each.id for each in cabinet.arrivals[series]]
            return (buy, sell) if ids.index(buy.id) > ids.index(sell.id) else (sell, buy)
    return None


@fires("cabinet")
def _match(floor: Floor, series: Series) -> None:
    state = floor.state
    if gate.real_bid(state, state.books[series]):
        # A spoken bid lapses with no event, so the clock brings the orders here again.
        spoken = [each.at for each in state[Calls].shouts(series, "buy")]
        if spoken and _next_pair(state, series) and state.timers.due("cabinet", series) is None:
            floor.start_timer("cabinet", series, state[Calls].lapses(min(spoken)) + 1)
        return
    if gate.obstacle(state, series, "cabinet"):
        return
    official = next((member.name for member in state.at_post(state.class_of(series).root, "official")), "")
    lines = {side: [each.id for each in state[Cabinet].queue(series, side)] for side in SIDES}
    while pair := _next_pair(state, series):
        order, resting = pair
        kind = "Closing order" if resting.position == "close" else "Opening order, with no closing order ahead"
        place = lines[resting.side].index(resting.id) + 1
        why = floor.rules.why("cabinet.priority", f"{kind}: number {place} in the cabinet's line")
        contra, qty = replace(resting.party(), why=why), min(order.leaves, resting.leaves)
        market = state.market(series)
        floor.trade(series, resting.price or ZERO, qty, order.side, order.party(), contra, "cabinet", market, official)


def match_when_unbid(floor: Floor, events: list[Event]) -> None:
    """Orders that a bid kept apart match as soon as it is gone."""
    for series in list(floor.state[Cabinet].waiting):
        if any(getattr(event, "series", series) == series for event in events):
            _match(floor, series)
