"""The gate that every print passes: who may trade, when, and against which markets, for each way of trading.

A desk asks `admit` and `check_price` while it plans, so that a preview shows the refusal. `Floor.trade` asks again
for each print, so that a desk which forgot to ask cannot make a wrong trade.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor import checks
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.market import SIDES, Away, Side, best_for, better_for, opposite
from terminal.model.members import FEED
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party, Venue
from terminal.model.venue import VENUE

Path = Venue | Literal["exposed", "agreed", "binding", "paper", "away"]


class Needs(NamedTuple):
    """`booked` and `away` say whose better prices a print may not pass: the side that it takes, or both sides."""

    when: Literal["open", "rotation", "not halted", "listed", "always"]
    engaged: bool = False  # the system makes the print by itself, so not while it is disengaged
    booked: Literal["", "facing", "both", "customers"] = ""  # "customers": both, and its own side's at the price
    away: Literal["", "facing", "both"] = ""
    worthless: bool = False  # nobody bids for the series, anywhere


PATHS: dict[Path, Needs] = {
    "electronic": Needs("open", engaged=True, booked="facing", away="facing"),
    "rotation": Needs("rotation", engaged=True),
    "exposed": Needs("open", engaged=True, booked="customers", away="both"),  # an electronic cross
    # In the crowd a broker may confirm a price through an away market, and then answers for it under 6.94.
    "outcry": Needs("open", booked="customers"),
    # A crowd trade that was marked as agreed before a halt or a rotation, and is reported during it.
    "agreed": Needs("listed", booked="customers"),
    "cross": Needs("open", booked="customers"),
    "sizequote": Needs("open", booked="customers", away="facing"),
    "spread": Needs("open", booked="both"),
    "cabinet": Needs("open", worthless=True),
    "linkage": Needs("open"),  # at the quote that the order met when it came in
    "transfer": Needs("open"),
    # A contract already made at its prices: options whose stock leg is done, or an accepted transfer.
    "binding": Needs("not halted"),
    # These record or restate a trade made earlier.
    "paper": Needs("listed"),
    "ruling": Needs("listed"),
    "away": Needs("always"),  # another exchange made the trade
}

PRIORITY: dict[Side, str] = {"buy": "outcry.bids", "sell": "outcry.offers"}
VERBS: dict[Side, str] = {"buy": "bids", "sell": "offers"}
_NAMED = 4  # how many orders a refusal lists


def admit(state: FloorState, series: Series, path: Path, *members: str) -> SeriesBook:
    """The series' book, if these members may trade in it by this path now."""
    needs, rules = PATHS[path], state.rules
    if needs.when == "always":
        return state.books[series]
    book = checks.trading(state, series) if needs.when == "open" else checks.unexpired(state, series)
    if needs.when == "not halted":
        checks.not_halted(state, series)
    elif needs.when == "rotation" and book.phase != "rotation":
        raise rules.refusal("floor.state", f"{series} is not in a rotation", "series")
    if needs.engaged and state.classes[book.terms.root].disengaged:
        text = f"The system is disengaged in {book.terms.root}, so nothing trades electronically: use the crowd"
        raise rules.refusal("execution.disengaged", text, "series")
    for name in members:
        if name not in state.members and name not in (FEED, VENUE):
            raise rules.refusal("floor.member", f"{name[:40]} is not on the roster, so cannot trade")
    return book


def obstacle(state: FloorState, series: Series, path: Path, *members: str) -> Why | None:
    """`admit`, for a timer or a reaction, which has nobody to refuse."""
    try:
        admit(state, series, path, *members)
    except Refusal as refusal:
        return refusal.why
    return None


def check_price(state: FloorState, book: SeriesBook, path: Path, side: Side, price: Price) -> None:
    """An order on `side` passes over nothing that this path must honour."""
    needs, facing = PATHS[path], opposite(side)
    if needs.booked:
        for resting in (facing,) if needs.booked == "facing" else (facing, side):
            ahead = _booked_better(book, resting, price)
            if resting == side and needs.booked == "customers":
                ahead += book.customers_at(side, price)
            if ahead:
                raise must_trade_first(state, resting, ahead)
    if needs.away and book.away:
        sides = (facing,) if needs.away == "facing" else SIDES
        if through := trades_through(state, book, price, sides):
            raise Refusal(through, "price")
    if needs.worthless and (bid := real_bid(state, book)):
        raise state.rules.refusal("cabinet.real_bid", f"{book.series} is bid at {price_text(bid)}", "series")


def check_party(state: FloorState, party: Party, price: Price, qty: int) -> None:
    """No order is filled beyond its limit or its size."""
    if order := party.order and state.orders[party.order]:
        if qty > order.leaves:
            raise state.rules.refusal("outcry.limit", f"{mention.order(order.id)} has only {order.leaves} left", "qty")
        if order.price is not None and better_for(order.side, order.price, price):
            text = f"{price_text(price)} is beyond {mention.order(order.id)}'s limit"
            raise state.rules.refusal("outcry.limit", text, "price")


def _booked_better(book: SeriesBook, side: Side, price: Price) -> list[Resting]:
    found: list[Resting] = []
    best = book.sides[side].best
    for level in book.sides[side] if best and better_for(side, price, best.price) else ():
        if not better_for(side, price, level.price):
            break
        found += [*level.customers.values(), *level.dealers.values()]
    return found


def must_trade_first(state: FloorState, side: Side, ahead: Sequence[Resting], field: str = "price") -> Refusal:
    named = [
        f"{mention.party(each.name)} {VERBS[side]} {each.qty} at {price_text(each.price)}" for each in ahead[:_NAMED]
    ]
    if rest := ahead[_NAMED:]:
        named.append(f"{sum(each.qty for each in rest)} more behind them")
    return state.rules.refusal(PRIORITY[side], f"The book must trade first: {', '.join(named)}", field)


def trades_through(state: FloorState, book: SeriesBook, price: Price, sides: Sequence[Side] = SIDES) -> Why | None:
    """The away bids and offers that are better than this price."""
    return passes(state, book.protected(), price, sides)


def passes(state: FloorState, protected: Sequence[Away], price: Price, sides: Sequence[Side] = SIDES) -> Why | None:
    better = [
        f"{away.exchange}'s {price_text(quoted)} {'bid' if side == 'buy' else 'offer'} for {away.quote.size(side)}"
        for away in protected
        for side in sides
        if (quoted := away.quote.price(side)) is not None and better_for(side, price, quoted)
    ]
    if not better:
        return None
    return state.rules.why("outcry.trade_through", f"{price_text(price)} trades through {' and '.join(better)}")


def real_bid(state: FloorState, book: SeriesBook) -> Price | None:
    """The best bid above zero in our book, on another exchange or in the crowd."""
    spoken = (each.price for each in state[Calls].shouts(book.series, "buy") if each.qty)
    return best_for("sell", book.nbbo().price("buy"), *spoken) or None
