"""Rule 6.47(f)(iv): the presumption against a broker who cancels a SizeQuote and then does worse."""

from contextlib import suppress

from terminal.floor.desks.crowd.sizequote import intended_price, open_request
from terminal.floor.engine import Floor
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model import mention
from terminal.model.base import Command, Refusal
from terminal.model.book.orders import OrderBooked, Routed
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRequest
from terminal.model.market import SIDES, Side, better_for
from terminal.model.members import FIRM
from terminal.model.price import Price, price_text
from terminal.model.trades import Traded


def _presume(floor: Floor, broker: str, series: str, side: Side, price: Price, act: str) -> None:
    for sizequote in reversed(floor.state[SizeQuotes].forgone):
        asked, best = sizequote.request, sizequote.best
        if (
            (asked.broker, asked.series, asked.side) == (broker, series, side)
            and best
            and better_for(side, best, price)
        ):
            text = (
                f"{mention.member(broker)} cancelled SizeQuote {mention.case(asked.id)} with "
                f"{price_text(best)} on hand, then {act} "
                f"{price_text(price)}: it is presumed to have avoided the better price"
            )
            floor.alert(floor.rules.why("sizequote.cancel", text), who=broker, series=series, urgency="urgent")
            return


def check_trades(floor: Floor, trades: list[Traded]) -> None:
    if floor.state[SizeQuotes].forgone:
        deals = [(trade.party(side), trade, side) for trade in trades if trade.venue != "ruling" for side in SIDES]
        distinct = {
            (party.member, trade.series, side, trade.price): 0 for party, trade, side in deals if party.name != FIRM
        }
        for deal in distinct:
            _presume(floor, *deal, "traded at")


def check_booked_orders(floor: Floor, booked: list[OrderBooked]) -> None:
    if floor.state[SizeQuotes].forgone:
        for order in (floor.state.orders[event.id] for event in booked):
            if order.price is not None:
                _presume(floor, order.broker or order.owner, order.series, order.side, order.price, "booked it at")


def check_routed_orders(floor: Floor, routed: list[Routed]) -> None:
    """The broker's own order, sent to the book, came back. One merely handed to the broker is no attempt."""
    for event in routed if floor.state[SizeQuotes].forgone else ():
        order = floor.state.orders[event.id]
        if event.why.code == "execution.route" and order.price is not None:
            _presume(floor, order.owner, order.series, order.side, order.price, "sent it to the book at")


def check_refused_attempt(floor: Floor, command: Command) -> None:
    """Any refused command that names a series, a side and a price was an attempt to trade there."""
    if isinstance(command, SizeQuoteExecute):
        with suppress(Refusal):
            sizequote = open_request(floor.state, command.id, command.by)
            price = intended_price(floor.state, sizequote, command)
            _presume(floor, command.by, sizequote.request.series, sizequote.request.side, price, "tried to trade at")
    elif not isinstance(command, SizeQuoteRequest):
        series, side, named = (getattr(command, name, None) for name in ("series", "side", "price"))
        if series and side and named:
            _presume(floor, command.by, series, side, named, "tried to trade at")
