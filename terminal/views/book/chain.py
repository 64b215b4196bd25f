"""The option chain, and the stocks beside it."""

from collections.abc import Mapping
from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.state import FloorState
from terminal.model.market import Side, TwoSided, Underlying
from terminal.model.price import Price, price_text
from terminal.model.series import Right, Series, terms
from terminal.rules.book.widths import in_the_money
from terminal.views.book.history import History
from terminal.views.book.market import Tape, last_price
from terminal.views.oversight.official import class_state

_NEAR_THE_MONEY = 3  # strikes of each expiry, while all expiries are shown


class StockRow(Struct, frozen=True):
    root: str
    quote: Underlying | None
    change: Price | None  # since the last close or, on a floor's first day, since its first price
    halted: bool

    @property
    def inverted(self) -> bool:
        return self.quote is not None and self.quote.bid > self.quote.ask > 0

    @property
    def last_text(self) -> str:
        return price_text(self.quote.last) if self.quote and self.quote.last else "–"

    @property
    def change_text(self) -> str:
        return "" if self.change is None else f"{'−' if self.change < 0 else '+'}{price_text(abs(self.change))}"


def stock(state: FloorState, root: str) -> StockRow:
    option_class = state.classes[root]
    quote, base = option_class.underlying, state[History].last_close.get(root)
    return StockRow(root, quote, quote.last - base if quote and quote.last and base else None, bool(option_class.halt))


def stocks(state: FloorState) -> list[StockRow]:
    return [stock(state, root) for root in state.classes]


def status(state: FloorState, root: str) -> str:
    return class_state(state.classes[root])


class ChainRow(Struct, frozen=True):
    """It has no prices, since a long chain has few of its rows in sight: `cell` gives them."""

    expiry: date
    strike: Price
    series: Mapping[Right, Series]


def rows(state: FloorState, root: str, expiry: date | None = None) -> list[ChainRow]:
    """Of one expiry, or of all."""
    found: dict[tuple[date, Price], dict[Right, Series]] = {}
    for book in state.classes[root].books:
        if expiry in (None, book.terms.expiry):
            found.setdefault((book.terms.expiry, book.terms.strike), {})[book.terms.right] = book.series
    return [ChainRow(*key, found[key]) for key in sorted(found)]


def near_the_money(state: FloorState, root: str) -> set[tuple[date, Price]]:
    """A few strikes of each expiry."""
    quote = state.classes[root].underlying
    strikes: dict[date, list[Price]] = {}
    for row in rows(state, root):
        strikes.setdefault(row.expiry, []).append(row.strike)
    near: set[tuple[date, Price]] = set()
    for expiry, listed in strikes.items():
        spot = quote.last if quote and quote.last else listed[len(listed) // 2]
        nearest = sorted((abs(strike - spot), strike) for strike in listed)[:_NEAR_THE_MONEY]
        near.update((expiry, strike) for _, strike in nearest)
    return near


class ChainCell(Struct, frozen=True):
    series: Series
    ours: TwoSided
    nbbo: TwoSided
    my_quote: TwoSided
    last: Price | None
    volume: int
    in_the_money: bool
    open: bool


def cell(state: FloorState, member: str, series: Series) -> ChainCell | None:
    if series not in state.books:
        return None
    book, quote = state.books[series], state.class_of(series).underlying
    return ChainCell(
        series=series,
        ours=book.ours(),
        nbbo=book.nbbo(),
        my_quote=book.quote_of(member),
        last=last_price(state, series),
        volume=state[Tape].volume[series],
        in_the_money=quote is not None and in_the_money(book.terms, quote),
        open=book.phase == "open",
    )


def my_orders(state: FloorState, member: str, root: str) -> dict[Series, dict[Side, int]]:
    """The contracts left in the orders that a member owns or holds, with the legs of its spreads."""
    left = [
        (each.series, each.side, each.leaves)
        for each in state.orders.live.values()
        if member in (each.owner, each.broker)
    ]
    for spread in state[SpreadOrders].live():
        if member in (spread.entered.owner, spread.broker):
            left += [(leg.series, leg.side, spread.leaves * leg.ratio) for leg in spread.legs]
    found: dict[Series, dict[Side, int]] = {}
    for series, side, qty in left:
        if terms(series).root == root:
            sides = found.setdefault(series, {})
            sides[side] = sides.get(side, 0) + qty
    return found
