"""Rule 6.47(f)(iv): the presumption against a broker who cancels a SizeQuote and then does worse."""

from contextlib import suppress

from terminal.floor.desks.crowd.sizequote import intended_price, open_request
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model import mention
from terminal.model.base import Command, Refusal
from terminal.model.book.orders import OrderBooked, Routed
from terminal.model.broker.deck import WorkOrder
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRequest
from terminal.model.market import SIDES, Side, better_for
from terminal.model.members import FIRM
from terminal.model.price import Price, price_text
from terminal.model.trades import Traded


def _presume(floor: Floor, broker: str, order: str, series: str, side: Side, price: Price, act: str) -> None:
    """It follows the order wherever it goes. That day, it also covers that broker's others in the series and side."""
    for sizequote in reversed(floor.state[SizeQuotes].forgone):
        asked, best = sizequote.request, sizequote.best
        same_day = floor.state[SizeQuotes].by_id.get(asked.id) is sizequote
        covered = order == asked.order or (same_day and broker == asked.broker)
        if covered and (asked.series, asked.side) == (series, side) and best and better_for(side, best, price):
            then = "then" if broker == asked.broker else f"then {mention.member(broker)}, with the same order,"
            text = (
                f"{mention.member(asked.broker)} cancelled SizeQuote {mention.case(asked.id)} with "
                f"{price_text(best)} on hand, {then} {act} "
                f"{price_text(price)}: it is presumed to have avoided the better price"
            )
            floor.alert(floor.rules.why("sizequote.cancel", text), who=broker, series=series, urgency="urgent")
            return


def check_trades(floor: Floor, trades: list[Traded]) -> None:
    if floor.state[SizeQuotes].forgone:
        deals = [(trade.party(side), trade, side) for trade in trades if trade.venue != "ruling" for side in SIDES]
        distinct = dict.fromkeys(
            (party.member, party.order, trade.series, side, trade.price)
            for party, trade, side in deals
            if party.name != FIRM
        )
        for deal in distinct:
            _presume(floor, *deal, "traded at")


def _check_limit(floor: Floor, order: OrderRecord, broker: str, act: str) -> None:
    if order.price is not None:
        _presume(floor, broker, order.id, order.series, order.side, order.price, act)


def check_booked_orders(floor: Floor, booked: list[OrderBooked]) -> None:
    for event in booked if floor.state[SizeQuotes].forgone else ():
        order = floor.state.orders[event.id]
        _check_limit(floor, order, order.broker or order.owner, "booked it at")


def check_routed_orders(floor: Floor, routed: list[Routed]) -> None:
    """An order sent to the book came back. One merely handed to a broker is no attempt."""
    for event in routed if floor.state[SizeQuotes].forgone else ():
        if event.why.code == "execution.route":
            order = floor.state.orders[event.id]
            sender = order.owner if floor.state.members[order.owner].role == "broker" else event.broker
            forgone = any(each.request.order == order.id for each in floor.state[SizeQuotes].forgone)
            _check_limit(floor, order, sender if forgone else order.owner, "sent it to the book at")


def check_refused_attempt(floor: Floor, command: Command) -> None:
    """Any refused command that names a price, with an order or a series and a side, was an attempt to trade there."""
    state = floor.state
    if isinstance(command, SizeQuoteExecute):
        with suppress(Refusal):
            sizequote = open_request(state, command.id, command.by)
            asked, price = sizequote.request, intended_price(state, sizequote, command)
            _presume(floor, command.by, asked.order, asked.series, asked.side, price, "tried to trade at")
    elif not isinstance(command, SizeQuoteRequest) and (named := getattr(command, "price", None)):
        held = state.orders.live.get(command.id if isinstance(command, WorkOrder) else getattr(command, "order", ""))
        if held and held.broker == command.by:
            _presume(floor, command.by, held.id, held.series, held.side, named, "tried to trade at")
        elif (series := getattr(command, "series", None)) and (side := getattr(command, "side", None)):
            _presume(floor, command.by, "", series, side, named, "tried to trade at")
