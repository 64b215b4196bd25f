"""The rotation board: each series' state, indicative price and imbalance, and its volume against price."""

from collections import Counter

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.series import SeriesBook
from terminal.floor.desks.day.business_day import expiring
from terminal.floor.desks.day.rotation_series import (
    allocate,
    auction,
    indicative,
    obstacle,
    orders_by_series,
    quotes_in,
    taking_part,
)
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time, span_text, time_text
from terminal.model.day.rotations import Indicated, Rfq
from terminal.model.market import SIDES, Side, TwoSided, better_for
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.rules.day.rotations import price_range

_PHASES = {"preopen": "Pre-open", "rotation": "Rotation", "open": "Open", "halted": "Halted", "closed": "Closed"}


class Imbalance(Struct, frozen=True):
    side: Side
    qty: int


class BoardRow(Struct, frozen=True):
    series: Series
    state: str
    ours: TwoSided
    indication: Indicated | None  # the latest
    done: bool  # the price is the rotation's result, not an indication
    trouble: bool = False
    price: Price | None = None
    qty: int = 0
    imbalance: Imbalance | None = None
    due: Time | None = None
    why: Why | None = None
    rfq: Rfq | None = None  # the latest, while it waits


def _orders_left(
    state: FloorState, book: SeriesBook, orders: list[OrderRecord], price: Price, qty: int
) -> Imbalance | None:
    """Orders that would go unfilled at the price. What is left of a quote is no imbalance."""
    for side in SIDES:
        booked = [order for order in orders if order.place == "book" and order.side == side]
        willing = sum(order.leaves for order in booked if not (order.price and better_for(side, order.price, price)))
        filled = sum(share.qty for share in allocate(state, book, orders, side, price, qty) if not share.to.quote)
        if willing > filled:
            return Imbalance(side, willing - filled)
    return None


def _row(state: FloorState, book: SeriesBook, orders: list[OrderRecord]) -> BoardRow:
    rotations, series = state[Rotations], book.series
    shown = max(rotations.indications.get(series, {}).values(), key=lambda each: each.at, default=None)
    row = BoardRow(series, _PHASES[book.phase], book.ours(), shown, book.phase in ("open", "closed"))
    if row.done:
        result = rotations.results.get(series)
        return replace(row, price=result.price, qty=result.qty, why=result.why) if result else row
    book = taking_part(state, book)
    if opening := indicative(state, book, orders):
        left = opening.imbalance and Imbalance(opening.imbalance.side, opening.imbalance.qty)
        row = replace(
            row,
            state="No price" if not opening.possible and book.phase == "preopen" else row.state,
            trouble=not opening.possible,
            price=opening.price,
            qty=opening.qty,
            imbalance=_orders_left(state, book, orders, opening.price, opening.qty) if opening.price else left,
            why=opening.why,
        )
    if waiting := rotations.waiting.get(series):
        due = state.timers.due("rotation", series) or state.timers.due("gathering", book.terms.root)
        row = replace(row, due=due, rfq=waiting.rfq)
    if book.phase != "halted" and (why := obstacle(state, book, opening)):
        return replace(row, state="No LMM" if why.code == "rotation.lmm" else "Disengaged", why=why, trouble=True)
    if waiting and waiting.rfq:
        return replace(row, state="STUCK" if waiting.stuck else f"RFQ {waiting.rfq.round}", trouble=True)
    return row


def board(state: FloorState, root: str) -> list[BoardRow]:
    """Trouble first, then the series that trade."""
    orders = orders_by_series(state)
    rows = [_row(state, book, orders.get(book.series, [])) for book in state.classes[root].books]
    return sorted(rows, key=lambda row: (not (row.trouble and row.imbalance), not row.trouble, row.done, not row.qty))


class Curve(Struct, frozen=True):
    price: Price
    buying: int
    selling: int


def curves(state: FloorState, series: Series) -> list[Curve]:
    """How many contracts would buy and sell at each price that matters, across the range allowed."""
    book, ladder = taking_part(state, state.books[series]), state.class_of(series).increments
    waiting, quotes = auction(book, orders_by_series(state).get(series, ())), quotes_in(book)
    prices = {ladder.step(price, steps) for price in waiting.limits() for steps in (-1, 0, 1)}
    if quotes:
        low, high = price_range(state.rules, ladder, *quotes)
        prices = {low, high} | {price for price in prices if low <= price <= high}
    return [Curve(price, waiting.willing("buy", price), waiting.willing("sell", price)) for price in sorted(prices)]


def in_trouble(state: FloorState) -> Counter[str]:
    """The series that have needed an RFQ, counted by class."""
    return Counter(terms(series).root for series, waiting in state[Rotations].waiting.items() if waiting.rfq)


def standing(state: FloorState, root: str) -> str:
    """Where a class is in its day, and what comes next."""
    rotations, option_class, rules = state[Rotations], state.classes[root], state.rules
    waiting, bell = rotations.waiting_in(root), state.today_at("day.open")
    if option_class.halt:
        return str(rules.why("halts.no_trading", f"{root} is halted. It reopens by rotation when it is resumed"))
    if waiting:
        kind, due = rotations.waiting[waiting[0]].kind, state.timers.due("gathering", root)
        if due:
            return f"{kind.capitalize()} rotation: taking orders and quotes, prices in {span_text(due - state.now)}"
        return f"{kind.capitalize()} rotation: {len(waiting)} of {len(option_class.books)} series still waiting"
    if state.closed:
        return f"{root} has closed for the day"
    if delay := rotations.delayed.get(root):
        return f"{delay.audit_text()}. It waits for an official's order"
    if root not in rotations.begun:
        bells = f"The bell is in {span_text(bell - state.now)}" if state.now < bell else "Waiting for the underlying"
        return str(rules.why("rotation.start", f"{bells}. {root} opens on its underlying's first trade or quote"))
    call = rotations.closing.get(root)
    return f"{root} is open" + (f". Its closing rotation is set for {time_text(call.due)}" if call else "")


def takes_indications(state: FloorState, series: Series) -> bool:
    return state.books[series].phase in ("preopen", "rotation") and not state.closed


class Controls(Struct, frozen=True):
    """What an official may order in a class at this point of its day."""

    rotate: str  # the words for it, or nothing
    delay: bool
    delay_takes_two: bool
    closing: bool
    expiring: bool  # a closing rotation can be kept to the series that expire


def controls(state: FloorState, root: str) -> Controls:
    option_class = state.classes[root]
    rotations = state[Rotations]
    early = root not in rotations.begun and not state.closed
    late = not (early or option_class.halt or root in rotations.closing)
    rotate = "Open now" if early else "Try again now" if rotations.waiting_in(root) else "Rotate now"
    if state.closed or option_class.halt or (early and state.now < state.today_at("day.open")):
        rotate = ""
    two = early and bool(option_class.listing.index) and state.rules.number("rotation.delay") > 1
    return Controls(rotate, early, two, late, late and bool(expiring(state, root)))
