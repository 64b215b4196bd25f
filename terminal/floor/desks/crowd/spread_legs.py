"""The leg pricer: ways to make a net price that the spread desk would accept now."""

from collections.abc import Sequence
from itertools import islice

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.crowd import spreads as desk
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.crowd.spreads import Leg, net_text
from terminal.model.price import Price
from terminal.rules.crowd.spreads import Pricer, book_net

_OFFERED = 6


class Pricings(Struct, frozen=True):
    """With no `options`, the refusal says why, and `nearest` has nets that do work."""

    options: list[tuple[Leg, ...]] = []
    refusal: Why | None = None
    nearest: list[Price] = []


def spread_market(state: FloorState, legs: Sequence[Leg]) -> tuple[Price | None, Price | None]:
    """The net from joining our book in every leg, and the net from taking it."""
    ours = desk.markets(state, legs)
    return book_net(legs, ours, taking=False), book_net(legs, ours)


def _likely(state: FloorState, legs: Sequence[Leg], net: Price) -> list[Price]:
    """Every leg goes the same part of the way across its national market, so that none carries the whole edge."""
    spans = []
    for leg in legs:
        nbbo = state.books[leg.series].nbbo()
        low, high = (leg.price, leg.price) if leg.price else (nbbo.bid, nbbo.ask or nbbo.bid)
        spans.append((low, high) if leg.side == "buy" else (high, low))
    least, most = (sum(leg.weight * span[end] for leg, span in zip(legs, spans, strict=True)) for end in (0, 1))
    part, whole = max(min(net, most) - least, 0), max(most - least, 1)
    likely = []
    for (start, end), ours in zip(spans, desk.markets(state, legs), strict=True):
        price = max(start + (end - start) * part // whole, ours.bid)
        likely.append(min(price, ours.ask or price))
    return likely


def _options(state: FloorState, search: Pricer, legs: Sequence[Leg], net: Price, *, tied: bool) -> Pricings:
    options, why = [], state.rules.why("spreads.priority", f"No legal prices within the book make {net_text(net)}")
    for prices in islice(search.pricings(net), _OFFERED):
        priced = tuple(replace(leg, price=price) for leg, price in zip(legs, prices, strict=True))
        try:
            desk.check_prices(state, priced, tied=tied)
        except Refusal as refusal:
            why = refusal.why
        else:
            options.append(priced)
    return Pricings(options, None if options else why)


def price_legs(state: FloorState, legs: Sequence[Leg], net: Price, *, tied: bool) -> Pricings:
    """Legs that have a price keep it."""
    try:
        desk.check_legs(state, legs, tied=tied)
    except Refusal as refusal:
        return Pricings(refusal=refusal.why)
    search = desk.pricer(state, legs, _likely(state, legs, net), tied=tied)
    found = _options(state, search, legs, net, tied=tied)
    if found.options:
        return found
    below, above = search.around(net)
    # The dearest net is the book's own, which only the book may fill.
    nearest = [
        next((each for each in nets[:2] if _options(state, search, legs, each, tied=tied).options), None)
        for nets in (below, above)
    ]
    why = found.refusal
    if not tied:
        try:
            desk.check_book_cannot_fill(state, legs, net)
        except Refusal as refusal:
            why = refusal.why
    return Pricings([], why, [each for each in nearest if each is not None])
