"""The cabinet, Rule 6.80: orders are matched on arrival, in the official's name."""

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks.book.execution import hand_off, plan_sweep, print_fills
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.registry import handles
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import OrderAccepted
from terminal.model.market import opposite
from terminal.model.price import price_text
from terminal.rules.book import cabinet as rule


@handles(CabinetOrder, "firm", "broker", "maker", live=True)
def enter(floor: Floor, command: CabinetOrder) -> None:
    state, rules = floor.state, floor.rules
    checks.new_id(state, command.id)
    checks.trading(state, command.series)
    if state.class_of(command.series).listing.flex:
        raise rules.refusal("cabinet.no_flex", "FLEX options do not trade in the cabinet", "series")
    checks.size(state, command.qty)
    rule.check_account(rules, command.account, command.position)
    price = rule.price_of(rules, command.price)
    terms = {name: getattr(command, name) for name in ("id", "series", "side", "qty", "account", "position")}
    floor.emit(OrderAccepted(owner=command.by, price=price, place="cabinet", **terms))
    order = state.orders[command.id]
    if (order.side, order.position) == ("sell", "close"):
        _take_real_bids(floor, order)
    if order.place == "cabinet":
        _match(floor, order)


def _take_real_bids(floor: Floor, order: OrderRecord) -> None:
    """(b)(7): a closing sell gets the best price there is. Only a broker can reach past a better bid away."""
    state = floor.state
    sweep = plan_sweep(state, state.books[order.series], "sell", order.leaves, order.price)
    print_fills(floor, order.series, "sell", order.party(), sweep.fills, "electronic", state.market(order.series))
    if sweep.away is not None:
        text = f"An away exchange bids {price_text(sweep.away)}, so this series is not yet worthless"
        why = floor.rules.why("cabinet.best_price", text)
        if state.books[order.series].ours().bid_size:
            hand_off(floor, order, why)
        else:
            floor.alert(why, who=order.owner, series=order.series, urgency="notice")


def _match(floor: Floor, order: OrderRecord) -> None:
    state, series = floor.state, order.series
    official = next((member.name for member in state.at_post(state.class_of(series).root, "official")), "")
    market = state.market(series)
    for place, resting in enumerate(state[Cabinet].queue(series, opposite(order.side)), 1):
        if order.leaves and rule.can_match(order, resting):
            kind = "Closing order" if resting.position == "close" else "Opening order, with no closing order ahead"
            why = floor.rules.why("cabinet.priority", f"{kind}: number {place} in the cabinet's line")
            contra, qty = replace(resting.party(), why=why), min(order.leaves, resting.leaves)
            floor.trade(series, resting.price or 0, qty, order.side, order.party(), contra, "cabinet", market, official)
