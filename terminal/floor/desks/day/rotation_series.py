"""One series' rotation, Rule 6.64(d): its price, who trades at it, and what happens when there is none."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from itertools import product

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor.desks.book.execution import booked_party, dealer_shares, hand_off
from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.day.business_day import Opened
from terminal.model.day.rotations import Rfq, RotationStuck, SeriesClosed
from terminal.model.market import SIDES, Quoted, Side, TwoSided, better_for
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.rules.book.allocation import Share, in_time_order, total
from terminal.rules.day.rotations import Auction, Imbalance, Lot, Opening, opening_price, quoted_market


def orders_by_series(state: FloorState) -> dict[Series, list[OrderRecord]]:
    """The live orders, in time priority."""
    found: dict[Series, list[OrderRecord]] = {}
    for order in state.orders.live.values():
        found.setdefault(order.series, []).append(order)
    return found


def _too_wide(state: FloorState, book: SeriesBook) -> list[str]:
    """The makers whose standing quotes are wider than a rotation allows, 6.37(b)(1)(G)."""
    quotes = ((maker, book.quote_of(maker)) for maker in book.makers())
    return [
        maker
        for maker, quote in quotes
        if quote.width is not None
        and quote.width > width_limit(state, book.series, maker, quote.bid, electronic=False).amount
    ]


def taking_part(state: FloorState, book: SeriesBook) -> SeriesBook:
    """The book as a rotation sees it. A quote that is too wide keeps its place in the real one."""
    if not (makers := _too_wide(state, book)):
        return book
    seen = deepcopy(book)
    for maker, side in product(makers, seen.sides.values()):
        side.remove(maker)
    return seen


def _pull_crossing_quotes(floor: Floor, book: SeriesBook) -> None:
    """A quote that took no part may not open locked or crossed with what is left."""
    for maker in _too_wide(floor.state, book):
        quote, ours = book.quote_of(maker), book.ours()
        if quote.bid >= ours.ask or quote.ask <= ours.bid:
            floor.matcher.quote(Quoted(who=maker, series=book.series, quote=TwoSided()))
            text = (
                f"{mention.member(maker)}'s {quote} was too wide for the rotation and would cross the book, "
                "so it was pulled"
            )
            floor.alert(floor.rules.why("rotation.wide_quote", text), who=maker, series=book.series, urgency="notice")


def _at_the_market(orders: Sequence[OrderRecord], side: Side) -> list[OrderRecord]:
    return [order for order in orders if order.place == "book" and order.price is None and order.side == side]


def auction(book: SeriesBook, orders: Sequence[OrderRecord]) -> Auction:
    return Auction(
        {
            side: [Lot(None, order.leaves) for order in _at_the_market(orders, side)]
            + [Lot(level.price, level.qty, total(level.customers.values())) for level in book.sides[side]]
            for side in SIDES
        }
    )


def quotes_in(book: SeriesBook) -> tuple[Price, Price] | None:
    """The lowest quoted bid and the highest quoted offer."""
    bids, offers = ([each.price for each in book.sides[side].resting.values() if each.quote] for side in SIDES)
    return quoted_market(bids, offers) if bids or offers else None


def lmm_has_quoted(state: FloorState, book: SeriesBook) -> bool:
    """The LMM's own quote serves while it is away, and so does its back-up's."""
    option_class = state.classes[book.terms.root]
    return any(option_class.lead in side.resting or option_class.lmm in side.resting for side in book.sides.values())


def indicative(state: FloorState, book: SeriesBook, orders: Sequence[OrderRecord]) -> Opening | None:
    """What a rotation would do now. With no quote at all there is no range to look in."""
    quotes = quotes_in(book)
    ladder = state.classes[book.terms.root].increments
    return opening_price(state.rules, ladder, auction(book, orders), *quotes) if quotes else None


def allocate(
    state: FloorState, book: SeriesBook, orders: Sequence[OrderRecord], side: Side, price: Price, qty: int
) -> list[Share[Resting]]:
    shares: list[Share[Resting]] = []

    def in_turn(queue: Iterable[Resting], label: str) -> None:
        shares.extend(in_time_order(state.rules, "rotation.priority", qty - total(shares), queue, label))

    market = _at_the_market(orders, side)
    in_turn(
        (Resting(each.id, each.party().member, each.account, price, each.leaves) for each in market), "Market order"
    )
    for level in book.sides[side]:
        if better_for(side, price, level.price):
            in_turn(
                (*level.customers.values(), *level.dealers.values()), f"Better priced, at {price_text(level.price)}"
            )
        elif level.price == price:
            in_turn(level.customers.values(), "Booked customer")
            quotes = [each for each in level.dealers.values() if each.quote]
            shares += dealer_shares(state, book.series, level, quotes, qty - total(shares))
            in_turn((each for each in level.dealers.values() if not each.quote), "Order after the quotes")
    return shares


def _print_trades(floor: Floor, book: SeriesBook, orders: Sequence[OrderRecord], price: Price, qty: int) -> None:
    state, market = floor.state, floor.state.market(book.series)
    buys, sells = (allocate(state, book, orders, side, price, qty) for side in SIDES)
    sellers = iter(sells)
    selling = 0
    for buy in buys:
        buying = buy.qty
        while buying:
            if not selling:
                sell = next(sellers)
                selling = sell.qty
            size = min(buying, selling)
            buyer, seller = booked_party(state, buy), booked_party(state, sell)
            floor.trade(book.series, price, size, "buy", buyer, seller, "rotation", market)
            buying, selling = buying - size, selling - size


def finish(floor: Floor, series: Series, orders: Sequence[OrderRecord], opening: Opening) -> None:
    book, price = floor.state.books[series], opening.price
    if price is not None:
        _print_trades(floor, taking_part(floor.state, book), orders, price, opening.qty)
    closing = floor.state.closed
    if not (closing or floor.matcher.live):
        _pull_crossing_quotes(floor, book)
    if closing:
        floor.emit(SeriesClosed(series=series, price=price, qty=opening.qty, why=opening.why))
    else:
        floor.emit(Opened(series=series, price=price, qty=opening.qty, why=opening.why if price else None))
    floor.stop_timer("rotation", series)
    # After the close the bell's own expiry follows, and a venue deals with the orders that it holds.
    for order in () if closing or floor.state.opened.mode == "live" else orders:
        if order.leaves and order.tif == "opening":
            floor.matcher.cancel(order, "Opening only: the series has opened")
        elif order.leaves and order.place == "book" and order.price is None:
            hand_off(floor, order, floor.rules.why("execution.market_balance", "Nothing crossed it in the rotation"))


def obstacle(state: FloorState, book: SeriesBook, opening: Opening | None) -> Why | None:
    """What keeps a series from being priced at all."""
    if not lmm_has_quoted(state, book):
        wide = lmm_has_quoted(state, state.books[book.series])
        return state.rules.why("rotation.lmm", "The LMM's quote is too wide" if wide else "The LMM has not quoted")
    if state.classes[book.terms.root].disengaged and opening and (opening.price or opening.imbalance):
        return state.rules.why("execution.disengaged", "Orders cross, and the system is disengaged")
    return None


def attempt(floor: Floor, series: Series, orders: Sequence[OrderRecord]) -> None:
    """Price the series now if that can be done. If not, its clock or the LMM's quote brings it here again."""
    state = floor.state
    if state.opened.mode == "live":  # the venue runs the auction, and reports its trades
        return finish(floor, series, orders, Opening(floor.rules.why("rotation.price", "The venue set the price")))
    book = taking_part(state, state.books[series])
    opening = indicative(state, book, orders)
    if why := obstacle(state, book, opening):
        return finish(floor, series, orders, Opening(why)) if state.closed else None
    assert opening
    if opening.possible:
        finish(floor, series, orders, opening)
    elif opening.imbalance and state.timers.due("rotation", series) is None:
        _ask_again(floor, series, opening.imbalance, opening.why)
    return None


def _ask_again(floor: Floor, series: Series, imbalance: Imbalance, why: Why) -> None:
    rules, waiting = floor.rules, floor.state[Rotations].waiting[series]
    sent, most = waiting.rfq.round if waiting.rfq else 0, rules.number("rotation.rfqs")
    if sent < most:
        floor.emit(
            Rfq(
                series=series,
                round=sent + 1,
                side=imbalance.side,
                qty=imbalance.interest,
                short=imbalance.qty,
                price=imbalance.price,
                expanded=sent + 1 == most,
            )
        )
        floor.start_timer("rotation", series, floor.now + rules.span("rotation.rfq_period"))
        return
    if not waiting.stuck:
        text = f"{mention.series(series)} has no {waiting.kind} price after {most} RFQs. {why.marked}"
        floor.alert(rules.why("rotation.retry", text), series=series, urgency="urgent")
    if floor.state.closed:
        finish(floor, series, (), Opening(why))
        return
    if not waiting.stuck:
        floor.emit(RotationStuck(series=series))
    floor.start_timer("rotation", series, floor.now + rules.span("rotation.retry"))
