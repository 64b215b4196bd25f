"""A person's own limits, and what a command from their window must be confirmed for before it is sent."""

from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.venue import Mirror
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Order, Replace
from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.model.crowd.spread_orders import SpreadOrder
from terminal.model.crowd.spreads import Leg, SpreadRespond, SpreadTrade, Stock
from terminal.model.market import SIDES, Quote, Side, opposite
from terminal.model.price import CENT, DOLLAR, SHARES_PER_CONTRACT, Price, money_text, price_text
from terminal.model.series import Series, terms
from terminal.rules.limits import over_band, over_premium, over_size
from terminal.views.broker.commitments import Commitment, commitments
from terminal.views.broker.executions import marketable_sides


class PersonalLimits(Struct, frozen=True, kw_only=True):
    """Each is for one order, quote side or leg. They are the person's to set, and no rule of the exchange."""

    size: Annotated[int, Meta(ge=1)] = 2_000
    premium: Price = Price(1_000_000 * DOLLAR)
    band_percent: Annotated[int, Meta(ge=0)] = 20
    band_minimum: Price = Price(25 * CENT)


class Review(Struct, frozen=True):
    warnings: list[str] = []  # with any, the command waits for a confirmation
    note: str = ""  # what stood in for a missing NBBO


def _reference(state: FloorState, series: Series, side: Side) -> tuple[Price | None, str]:
    """The price that faces `side`. Failing that, the best stand-in and its name."""
    book = state.books[series]
    nbbo = book.nbbo()
    if (facing := nbbo.price(opposite(side))) is not None:
        return facing, ""
    if sale := state.trades.last_sale(series):
        return sale.price, "last sale"
    if (beside := nbbo.price(side)) is not None:
        return beside, "bid" if side == "buy" else "offer"
    underlying = state.class_of(series).underlying
    call = book.terms.right == "C"
    # An option is worth at least its parity, and at most the underlying or, for a put, its strike.
    if side == "buy" and not call:
        return book.terms.strike, "strike"
    if underlying and side == "buy":
        return underlying.last, "underlying's price"
    if underlying and (parity := (underlying.last - book.terms.strike) * (1 if call else -1)) > 0:
        return Price(parity), "parity"
    return None, ""


def _review_one(state: FloorState, limits: PersonalLimits, each: Commitment) -> Review:
    reference, name = _reference(state, each.series, each.side)
    price = each.price or reference
    found = [over_size(limits, each.qty), over_premium(limits, each.qty, price) if price else None]
    if each.price and each.pricing != "fixed":
        found.append(over_band(limits, each.side, each.price, reference, name))
    if each.price and each.pricing == "agreed":
        other = opposite(each.side)
        found.append(over_band(limits, other, each.price, *_reference(state, each.series, other)))
    note = ""
    missing = f"{terms(each.series).short} has no {'offer' if each.side == 'buy' else 'bid'}"
    if each.pricing != "fixed" and reference is None:
        note = f"{missing}, so only its {'size and premium were' if price else 'size was'} checked"
    elif each.pricing != "fixed" and reference and name:
        note = f"{missing}, so it was checked against the {name} of {price_text(reference)}"
    return Review([breach.text for breach in found if breach], note)


def _net_warnings(state: FloorState, limits: PersonalLimits, legs: Sequence[Leg], side: Side, net: Price) -> list[str]:
    """A net is judged against what the legs' own markets would charge for the spread, or pay for it."""
    facing = 0
    for leg in legs:
        own = leg.side if side == "buy" else opposite(leg.side)
        reference, _ = _reference(state, leg.series, own)
        if reference is None and own == "buy":
            return []
        facing += leg.weight * (reference or 0)
    breach = over_band(limits, side, net, Price(facing), f"legs' net {'offer' if side == 'buy' else 'bid'}")
    return [f"a net of {breach.text}"] if breach else []


def _stock_warnings(state: FloorState, limits: PersonalLimits, legs: Sequence[Leg], stock: Stock | None) -> list[str]:
    """The size limit counts the shares that as many contracts would cover. The price can be wrong either way."""
    if stock is None:
        return []
    shares = stock.qty * (1 if stock.kind == "stock" else SHARES_PER_CONTRACT)
    found = []
    if shares > (most := limits.size * SHARES_PER_CONTRACT):
        found.append(f"{shares:,} shares is over your limit of {most:,}")
    if (cost := stock.price * shares) > limits.premium:
        found.append(f"{money_text(cost)} of stock is over your limit of {money_text(limits.premium)}")
    if underlying := state.class_of(legs[0].series).underlying:
        breaches = (over_band(limits, side, stock.price, underlying.last, "stock's last price") for side in SIDES)
        found += [f"stock at {breach.text}" for breach in breaches if breach]
    return found


def _spread_warnings(state: FloorState, limits: PersonalLimits, command: Command) -> list[str]:
    """What a spread has beyond its legs: a net, and perhaps stock."""
    legs: Sequence[Leg] = ()
    side: Side = "buy"
    net = None
    stock = None
    orders = state[SpreadOrders].by_id
    if isinstance(command, SpreadOrder):
        legs, net, stock = command.legs, command.net, command.stock
    elif isinstance(command, SpreadTrade):
        order = orders.get(command.order)
        legs, stock = command.legs, command.stock or (order.stock_for(command.qty) if order else None)
    elif isinstance(command, Replace) and (order := orders.get(command.id)):
        legs, net, stock = order.legs, command.price, order.stock_for(command.qty or order.qty)
    elif isinstance(command, SpreadRespond) and (inquiry := state[Spreads].inquiry(command.id)):
        asked = inquiry.request
        legs, side, net = asked.legs, "sell", command.net
        stock = asked.stock and replace(asked.stock, qty=asked.stock.share(min(command.qty, asked.qty), asked.qty))
    if not legs or any(leg.series not in state.books for leg in legs):
        return []
    priced = [] if net is None else _net_warnings(state, limits, legs, side, net)
    return priced + _stock_warnings(state, limits, legs, stock)


def quote_warnings(state: FloorState, quote: Quote) -> list[str]:
    facing = marketable_sides(state, quote)
    words = {"buy": ("bid", quote.bid, "offer"), "sell": ("offer", quote.ask, "bid")}
    return [
        f"your {words[side][0]} of {price_text(words[side][1])} would {side} at once, "
        f"against the book's {words[side][2]} of {price_text(facing[side])}"
        for side in SIDES
        if side in facing
    ]


def _cabinet_warnings(state: FloorState, order: CabinetOrder) -> list[str]:
    """A purchase that leaves the deck for the cabinet gives up its limit, and cannot trade while the series is bid."""
    book = state.books.get(order.series)
    bid = book.nbbo().price("buy") if book and order.order and order.side == "buy" else None
    if bid is None:
        return []
    return [
        f"the series is bid {price_text(bid)}: {order.order} would leave your deck, and wait in the cabinet unfilled"
    ]


def _is_unpriced(state: FloorState, command: Command, each: Commitment) -> bool:
    """With real money, no reference price means that the person confirms. A quote may be the first price of all."""
    if state.opened.mode != "live" or each.pricing == "fixed" or each.price is None:
        return False
    if isinstance(command, Order | SizeQuoteRequest) and getattr(
        command, "for_a_broker", True
    ):  # it stays on the floor
        return False
    nbbo = state.books[each.series].nbbo()
    return state[Mirror].age(each.series) is None or not (nbbo.bid_size or nbbo.ask_size or isinstance(command, Quote))


def _only_smaller(state: FloorState, command: Replace) -> bool:
    if spread := state[SpreadOrders].by_id.get(command.id):
        return command.price in (None, spread.net) and (command.qty or spread.qty) <= spread.qty
    order = state.orders.by_id.get(command.id)
    return order is not None and command.price in (None, order.price) and (command.qty or order.qty) <= order.qty


def review(state: FloorState, limits: PersonalLimits, command: Command) -> Review:
    if isinstance(command, Replace) and _only_smaller(state, command):
        return Review()
    committed = commitments(state, command)
    several = len({each.series for each in committed}) > 1
    warnings = quote_warnings(state, command) if isinstance(command, Quote) else []
    notes = []
    for each in committed:
        found = _review_one(state, limits, each)
        warnings += [f"{terms(each.series).short}: {text}" if several else text for text in found.warnings]
        if _is_unpriced(state, command, each):
            warnings.append(f"the venue shows no price for {terms(each.series).short}, so nothing can check yours")
        notes.append(found.note)
    warnings += _spread_warnings(state, limits, command)
    warnings += _cabinet_warnings(state, command) if isinstance(command, CabinetOrder) else []
    return Review([text[0].upper() + text[1:] for text in dict.fromkeys(warnings)], next(filter(None, notes), ""))
