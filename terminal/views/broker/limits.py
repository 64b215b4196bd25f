"""A person's own limits, and what a command from their window must be confirmed for before it is sent."""

from typing import Annotated

from msgspec import Meta, Struct

from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.venue import Mirror
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.book.orders import Order, Replace
from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.model.crowd.spreads import SpreadRespond
from terminal.model.market import SIDES, Quote, Side, opposite
from terminal.model.price import CENT, DOLLAR, Price, price_text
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


def _net_warnings(state: FloorState, limits: PersonalLimits, response: SpreadRespond) -> list[str]:
    """A response sells the spread, so it is judged against the net that the legs' markets would pay for it."""
    inquiry = state[Spreads].inquiry(response.id)
    if inquiry is None:
        return []
    net = 0
    for leg in inquiry.request.legs:
        reference, _ = _reference(state, leg.series, opposite(leg.side))
        if reference is None and leg.side == "sell":
            return []
        net += leg.weight * (reference or 0)
    breach = over_band(limits, "sell", response.net, Price(net), "legs' net bid")
    return [f"a net of {breach.text}"] if breach else []


def quote_warnings(state: FloorState, quote: Quote) -> list[str]:
    facing = marketable_sides(state, quote)
    words = {"buy": ("bid", quote.bid, "offer"), "sell": ("offer", quote.ask, "bid")}
    return [
        f"your {words[side][0]} of {price_text(words[side][1])} would {side} at once, "
        f"against the book's {words[side][2]} of {price_text(facing[side])}"
        for side in SIDES
        if side in facing
    ]


def _is_unpriced(state: FloorState, command: Command, each: Commitment) -> bool:
    """With real money, no reference price means that the person confirms. A quote may be the first price of all."""
    if state.opened.mode != "live" or each.pricing == "fixed" or each.price is None:
        return False
    if isinstance(command, Order | SizeQuoteRequest) and getattr(command, "to", True):  # it stays on the floor
        return False
    nbbo = state.books[each.series].nbbo()
    return state[Mirror].age(each.series) is None or not (nbbo.bid_size or nbbo.ask_size or isinstance(command, Quote))


def _only_smaller(state: FloorState, command: Replace) -> bool:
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
    if isinstance(command, SpreadRespond):
        warnings += _net_warnings(state, limits, command)
    return Review([text[0].upper() + text[1:] for text in dict.fromkeys(warnings)], next(filter(None, notes), ""))
