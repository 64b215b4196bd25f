"""What a maker's sheet would quote in each series, and what it should send next."""

from contextlib import suppress
from typing import Annotated

from msgspec import Meta, Struct

from terminal.book.series import SeriesBook
from terminal.floor.desks.book.quote_sheet import (
    NO_QUOTE,
    checked_sheet_quote,
    left_alone,
    on_its_way,
    price_to_stay_off,
)
from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets, RunningSheet
from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.book.quote_sheet import PullQuotes, QuoteSheet, SheetQuote, StartSheet
from terminal.model.clock import SECOND
from terminal.model.market import TwoSided, two_sided
from terminal.model.price import CENT, DOLLAR, SHARES_PER_CONTRACT, ZERO, Price, premium
from terminal.model.series import Series
from terminal.rules.limits import Limits
from terminal.values.moves import Move, value_after
from terminal.values.rows import SeriesValue
from terminal.values.trades import Lookup, parity
from terminal.views.broker.limits import PersonalLimits
from terminal.views.rows import aid
from terminal.views.values import stock_price

_SMALL_MOVE = 0.02  # of the stock's price. Within it, delta and gamma give the new value without the pricer.
_MOST_LOOKED_AT = 300  # in one turn, so that a large class never holds the window or the floor for long
_MOST_REFUSED = 3  # of the sheet's latest quotes, by a venue
_LATEST = 30

Positive = Annotated[int, Meta(ge=1)]


class SheetSettings(Struct, frozen=True, kw_only=True):
    """The maker's own, for one class. None is a rule of the exchange."""

    edge: Price = Price(5 * CENT)  # on each side of the value
    size: Positive = 10
    vol: float = 0.0  # added to the whole curve: 0.01 is one point
    contracts: Positive = 500  # traded within `seconds`, which pulls the class
    delta: Positive = 10_000  # likewise, in shares, net
    seconds: Positive = 60
    stale_seconds: Positive = 60  # with no word of the stock


class Pricing(Struct, frozen=True):
    """Everything beside the floor that a sheet's prices depend on."""

    maker: str
    value_of: Lookup
    settings: SheetSettings = SheetSettings()
    limits: PersonalLimits = PersonalLimits()


class Target(Struct, frozen=True):
    quote: TwoSided = NO_QUOTE
    worth: Price | None = None
    reason: str = ""  # why there is no quote


def worth_now(row: SeriesValue, stock: Price | None, vol: float = 0.0) -> Price | None:
    """A value is up to two seconds old, so it is brought to the stock's latest price."""
    if row.value is None or row.inputs is None:
        return None
    move = stock / DOLLAR - row.inputs.spot if stock else 0.0
    if abs(move) > _SMALL_MOVE * row.inputs.spot:
        return value_after(row, Move(spot=stock, vol=vol))
    change = (row.delta or 0.0) * move + (row.gamma or 0.0) * move * move / 2 + (row.vega or 0.0) * vol * 100
    least = parity(row.series, stock) if stock and row.american else 0
    return Price(max(row.value + round(change * DOLLAR), least))


def _parities(state: FloorState, book: SeriesBook) -> tuple[Price, Price]:
    """The least and the most that exercise would bring, across the stock's quote. An index has no parity."""
    option_class = state.classes[book.terms.root]
    stock = option_class.underlying
    if stock is None or option_class.listing.index is not None:
        return ZERO, ZERO
    found = [parity(book.series, price) for price in (stock.bid, stock.ask, stock.last) if price] or [ZERO]
    return min(found), max(found)


def _size(state: FloorState, pricing: Pricing, price: Price) -> int:
    limits: list[Limits] = [pricing.limits, *([state[VenueLedger].limits] if state[VenueLedger].link else [])]
    return min(pricing.settings.size, *(min(each.size, each.premium // premium(price, 1)) for each in limits))


def _is_stale(state: FloorState, series: Series) -> bool:
    if state[VenueLedger].link is None:
        return False
    age = state[Mirror].age(series)
    return age is None or age >= state[VenueLedger].limits.stale_seconds


def around(state: FloorState, pricing: Pricing, series: Series) -> Target:
    """The edge on each side of the value, within the width allowed in the crowd, which is legal in every phase.

    It stays off the other side of the market, and neither side ever gives up more than its edge.
    """
    book, option_class, maker = state.books[series], state.class_of(series), pricing.maker
    row = pricing.value_of(series)
    worth = worth_now(row, stock_price(option_class.underlying), pricing.settings.vol)
    if worth is None:
        return Target(reason=f"No value. {row.reason}")
    ladder = option_class.increments
    least_parity, most_parity = _parities(state, book)
    highest_bid = ladder.at_or_below(worth)
    lowest_ask = ladder.at_or_above(Price(max(worth, most_parity, highest_bid + 1)))
    if (offer := price_to_stay_off(book, "buy", maker)) is not None:
        highest_bid = min(highest_bid, ladder.step(offer, -1))
    if (best_bid := price_to_stay_off(book, "sell", maker)) is not None:
        lowest_ask = max(lowest_ask, ladder.step(best_bid, 1))
    edge = min(pricing.settings.edge, width_limit(state, series, maker, worth, electronic=False).amount)
    bid = min(ladder.at_or_below(Price(max(worth - edge, least_parity))), highest_bid)
    ask = max(ladder.at_or_above(Price(worth + edge)), lowest_ask)
    while ask - bid > width_limit(state, series, maker, bid, electronic=False).amount:
        if bid < highest_bid and (worth - bid >= ask - worth or ask <= lowest_ask):
            bid = ladder.step(bid, 1)
        elif ask > lowest_ask:
            ask = ladder.step(ask, -1)
        else:
            return Target(worth=worth, reason="Your value is too far from the market for a legal width")
    if not (size := _size(state, pricing, ask)):
        return Target(worth=worth, reason="One contract is over your premium limit")
    return Target(two_sided(bid, size, ask, size), worth)


def target(state: FloorState, pricing: Pricing, series: Series) -> Target:
    """What the sheet would send for a series now. The floor makes the same checks when it arrives."""
    found = around(state, pricing, series)
    if _is_stale(state, series):
        return Target(worth=found.worth, reason="Its market data is stale")
    try:
        checked_sheet_quote(state, pricing.maker, series, found.quote)
    except Refusal as refusal:
        return Target(worth=found.worth, reason=refusal.why.text)
    return found


def _may_stay(state: FloorState, pricing: Pricing, book: SeriesBook, standing: TwoSided, wanted: Target) -> bool:
    """A quote one increment out keeps its place while it has half its edge, so as not to flood the book."""
    quote, worth = wanted.quote, wanted.worth
    if worth is None or quote == NO_QUOTE or (standing.bid_size, standing.ask_size) != (quote.bid_size, quote.ask_size):
        return False
    increment = state.class_of(book.series).increments.at(quote.ask)
    if max(abs(standing.bid - quote.bid), abs(standing.ask - quote.ask)) > increment:
        return False
    half = pricing.settings.edge // 2
    if standing.bid > max(worth - half, quote.bid) or standing.ask < min(worth + half, quote.ask):
        return False
    legal = width_limit(state, book.series, pricing.maker, standing.bid, electronic=False).amount
    with suppress(Refusal):
        checked_sheet_quote(state, pricing.maker, book.series, standing)
        return standing.ask >= _parities(state, book)[1] and standing.ask - standing.bid <= legal
    return False


def delta_traded(state: FloorState, sheet: RunningSheet, value_of: Lookup) -> int:
    fills = sheet.fills_that_count(state.now)
    return round(sum((value_of(fill.series).delta or 0.0) * fill.qty for fill in fills) * SHARES_PER_CONTRACT)


def stale_data(state: FloorState, root: str, settings: SheetSettings) -> str:
    """Why the class's data is too old to quote on, if it is. Before the open, the last price will do."""
    books, heard = state.classes[root].books, state[QuoteSheets].stock_heard.get(root)
    if books and all(_is_stale(state, book.series) for book in books):
        return f"The venue's market data for {root} is stale"
    if heard is not None and any(book.phase == "open" for book in books):
        silent = (state.now - max(heard, state.today_at("day.open"))) // SECOND
        if silent >= settings.stale_seconds:
            return f"The stock's price is stale: there has been no word of {root} for {silent:,} s"
    return ""


def _reason_to_pull(state: FloorState, pricing: Pricing, sheet: RunningSheet) -> str:
    settings, started = pricing.settings, sheet.started
    if abs(delta := delta_traded(state, sheet, pricing.value_of)) >= settings.delta:
        return f"A delta of {delta:+,} shares traded within {started.seconds} s, and the limit is {settings.delta:,}"
    latest = (each for each in state[VenueLedger].today[-_LATEST:] if each.event.at > started.at)
    refused = [each for each in latest if each.standing == "rejected" and each.event.kind == "quote"]
    if sum(each.event.by == pricing.maker for each in refused) >= _MOST_REFUSED:
        return "The venue keeps refusing the quotes"
    return stale_data(state, started.root, settings)


def _room(state: FloorState) -> int:
    """How many quotes may go now. At a venue, no more than half a second's worth waits, so none leaves stale."""
    venue = state[VenueLedger]
    if venue.link is None or not venue.limits.rate:
        return _MOST_LOOKED_AT
    waiting = sum(each.event.kind == "quote" and each.standing == "pending" for each in venue.open.values())
    return max(min(max(venue.limits.rate // 2, 1), _MOST_LOOKED_AT) - waiting, 0)


def _urgency(standing: TwoSided, wanted: Target) -> tuple[bool, int]:
    """Sorts first the quotes that must go, then those furthest through their value, and new quotes last."""
    if standing == NO_QUOTE:
        return True, 0
    if wanted.worth is None or wanted.quote == NO_QUOTE:
        return False, -(10**12)
    return False, min(wanted.worth - standing.bid, standing.ask - wanted.worth if standing.ask_size else 0)


def turns_needed(state: FloorState, root: str) -> int:
    """To look at every series of the class."""
    return max(-(-len(state.classes[root].books) // _MOST_LOOKED_AT), 1)


@aid(None)
def next_command(
    state: FloorState, pricing: Pricing, root: str, *, turn: int = 0, exact: bool = False
) -> QuoteSheet | PullQuotes | None:
    """What brings a running sheet up to date, if anything. `exact` moves even the quotes that might have stayed."""
    maker = pricing.maker
    if (sheet := state[QuoteSheets].running.get((maker, root))) is None:
        return None
    if reason := _reason_to_pull(state, pricing, sheet):
        return PullQuotes(by=maker, root=root, reason=reason)
    if not (room := _room(state)):
        return None
    skipped = left_alone(state, sheet) | on_its_way(state, maker).keys()
    changes = []
    turns = turns_needed(state, root)
    for book in state.classes[root].books[turn % turns :: turns]:
        if book.series not in skipped:
            standing, wanted = book.quote_of(maker), target(state, pricing, book.series)
            if standing != wanted.quote and (exact or not _may_stay(state, pricing, book, standing, wanted)):
                changes.append((_urgency(standing, wanted), book.series, wanted.quote))
    changes.sort(key=lambda change: change[0])
    quotes = (SheetQuote(series, new.bid, new.bid_size, new.ask, new.ask_size) for _, series, new in changes[:room])
    return QuoteSheet(by=maker, root=root, quotes=tuple(quotes)) if changes else None


def start_command(maker: str, root: str, settings: SheetSettings) -> StartSheet:
    return StartSheet(by=maker, root=root, contracts=settings.contracts, seconds=settings.seconds)


def running_classes(state: FloorState, maker: str) -> list[str]:
    return [root for who, root in state[QuoteSheets].running if who == maker]
