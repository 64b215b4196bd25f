"""Which request a typed shout answers, and the command that keys it."""

from typing import Any, NamedTuple

from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.crowd.calls import MarketCalled
from terminal.model.crowd.sizequote import SizeQuoteRequested, SizeQuoteRespond
from terminal.model.crowd.spreads import SpreadRequested, SpreadRespond
from terminal.model.market import SIDES, Quote, Side, TwoSided, opposite
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series, terms
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.broker.spread_orders import spoken, spread_text

Request = SizeQuoteRequested | SpreadRequested | MarketCalled
_VERBS: dict[Side, str] = {"buy": "bids", "sell": "offers"}


class KeyedShout(NamedTuple):
    command: Command
    said: str
    answers: str


def _request(state: FloorState, member: str, in_hand: str) -> Request | None:
    """The latest for the order in hand, or else the latest of all. A maker answers anyone's."""
    calls = (state[Calls].standing(series) for series in state[Calls].latest)
    asked: list[tuple[str, Request]] = [(each.event.by, each.event) for each in calls if each]
    asked += [(each.request.broker, each.request) for each in state[SizeQuotes].open.values()]
    asked += [(each.request.broker, each.request) for each in state[Spreads].standing()]
    order = state.orders.live.get(in_hand)

    def for_the_order(request: Request) -> bool:
        if isinstance(request, MarketCalled):
            return order is not None and order.series == request.series
        return bool(in_hand) and request.order == in_hand

    mine = [request for by, request in asked if by == member or state.members[member].role == "maker"]
    return max(reversed(mine), key=lambda request: (for_the_order(request), request.at), default=None)


def _one_side(fields: dict[str, Any], side: Side, what: str) -> tuple[Price, int]:
    if fields.get("side", side) != side:
        raise ValueError(f"{what} needs {'a bid' if side == 'buy' else 'an offer'}, and that is the other side")
    place = SIDES.index(side) if len(fields["prices"]) == 2 else 0
    return fields["prices"][place], fields["sizes"][place]


def _wanted_side(state: FloorState, member: str, series: Series, in_hand: str) -> Side:
    held = [
        each
        for each in state.orders.live.values()
        if (each.series, each.broker, each.place) == (series, member, "handheld")
    ]
    sides = {each.side for each in [each for each in held if each.id == in_hand] or held}
    if len(sides) != 1:
        raise ValueError("It could be a bid or an offer: write 2.30 for 200 to bid, or 200 at 2.30 to offer")
    return opposite(sides.pop())


def _spoken_quote(state: FloorState, member: str, fields: dict[str, Any], series: Series, in_hand: str) -> KeyedShout:
    """One side leaves the member's other side standing, unless the two would cross."""
    who, prices, sizes = fields["who"], fields["prices"], fields["sizes"]
    sides = dict(zip(SIDES, zip(prices, sizes, strict=True), strict=False))
    if len(prices) == 1:
        side = fields.get("side") or _wanted_side(state, member, series, in_hand)
        sides = {side: (prices[0], sizes[0]), opposite(side): (ZERO, 0)}
        for each in state[Calls].shouts(series, opposite(side)):
            if each.who == who and each.qty and (each.price > prices[0] if side == "buy" else each.price < prices[0]):
                sides[opposite(side)] = (each.price, each.qty)
        said = f"{who} {_VERBS[side]} {sizes[0]:,} {terms(series).short} at {price_text(prices[0])}"
    else:
        said = f"{who} makes {terms(series).short} {TwoSided(*sides['buy'], *sides['sell'])}"
    (bid, bid_size), (ask, ask_size) = sides["buy"], sides["sell"]
    keyed_for = "" if who == member else who
    quote = Quote(
        by=member, who=keyed_for, series=series, via="outcry", bid=bid, bid_size=bid_size, ask=ask, ask_size=ask_size
    )
    return KeyedShout(quote, said, "A spoken quote")


def keyed_shout(state: FloorState, member: str, fields: dict[str, Any], series: Series, in_hand: str) -> KeyedShout:
    """With no request standing, it is a quote in the order's series or the selected one. Raises ValueError."""
    request, who = _request(state, member, in_hand), fields["who"]
    keyed_for = "" if who == member else who
    if isinstance(request, SpreadRequested):
        asking, what = strategy_of(request.legs).side, spread_text(request.legs)
        price, qty = _one_side(fields, opposite(asking), f"The {what}")
        net = price * fields["sign"] if "sign" in fields else spoken(asking, price)
        said = f"{who} {_VERBS[opposite(asking)]} {qty:,} {what} at {price_text(spoken(asking, net))}"
        return KeyedShout(
            SpreadRespond(by=member, who=keyed_for, id=request.id, net=net, qty=qty), said, f"Answers {request.id}"
        )
    if "sign" in fields:
        raise ValueError("Only a spread has a debit or a credit, and no request for one stands")
    if isinstance(request, SizeQuoteRequested):
        side = opposite(request.side)
        price, qty = _one_side(fields, side, f"SizeQuote {request.id}")
        said = f"{who} {_VERBS[side]} {qty:,} {terms(request.series).short} at {price_text(price)}"
        response = SizeQuoteRespond(by=member, who=keyed_for, id=request.id, price=price, qty=qty)
        return KeyedShout(response, said, f"Answers SizeQuote {request.id}")
    order = state.orders.live.get(in_hand)
    series = order.series if order else request.series if request else series
    if series not in state.books:
        raise ValueError("Select the series that it was shouted for")
    return _spoken_quote(state, member, fields, series, in_hand)
