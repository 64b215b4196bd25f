"""What a spread is worth, and what a trade gains against that."""

from collections.abc import Callable, Iterable

from msgspec import Struct

from terminal.model.market import Side
from terminal.model.price import SHARES_PER_CONTRACT, Price, premium
from terminal.model.series import Series, terms
from terminal.values.rows import SeriesValue

Lookup = Callable[[Series], SeriesValue]
Legs = Iterable[tuple[Series, int]]  # each series with its ratio or contracts: bought is positive, sold is negative


class SpreadValue(Struct, frozen=True):
    """One unit of a spread, per share. A debit is positive. Without a value for every leg, there is only a reason."""

    value: Price | None = None
    delta: float | None = None
    gamma: float | None = None
    vega: float | None = None
    theta: float | None = None
    reason: str = ""


class Edge(Struct, frozen=True):
    """A trade as its buyer or its seller sees it."""

    value: Price | None = None  # per share
    dollars: Price | None = None  # gained against the value, on the whole trade; a loss is negative
    delta: int | None = None  # taken on, in shares
    hedge: int | None = None  # shares to buy; negative to sell
    below_parity: Price | None = None  # by how much a share, where an American option trades for less than parity
    reason: str = ""

    @property
    def hedge_text(self) -> str:
        if not self.hedge:
            return "" if self.hedge is None else "no hedge"
        return f"{'buy' if self.hedge > 0 else 'sell'} {abs(self.hedge):,} shares"


def parity(series: Series, stock: Price) -> Price:
    """What exercise would bring now."""
    option = terms(series)
    return Price(max(stock - option.strike if option.right == "C" else option.strike - stock, 0))


def spread_value(value_of: Lookup, legs: Legs) -> SpreadValue:
    rows = [(value_of(series), ratio) for series, ratio in legs]
    for row, _ in rows:
        if row.value is None:
            return SpreadValue(reason=row.reason if len(rows) == 1 else f"{terms(row.series).short}: {row.reason}")
    return SpreadValue(
        Price(sum((row.value or 0) * ratio for row, ratio in rows)),
        sum((row.delta or 0.0) * ratio for row, ratio in rows),
        sum((row.gamma or 0.0) * ratio for row, ratio in rows),
        sum((row.vega or 0.0) * ratio for row, ratio in rows),
        sum((row.theta or 0.0) * ratio for row, ratio in rows),
    )


def spread_edge(value_of: Lookup, side: Side, qty: int, legs: Legs, price: Price) -> Edge:
    """For buying or selling `qty` units of the legs at a net price."""
    spread = spread_value(value_of, legs)
    if spread.value is None or spread.delta is None:
        return Edge(reason=spread.reason)
    bought = qty if side == "buy" else -qty
    delta = round(spread.delta * bought * SHARES_PER_CONTRACT)
    return Edge(spread.value, premium(Price(spread.value - price), bought), delta, -delta)


def trade_edge(value_of: Lookup, side: Side, qty: int, series: Series, price: Price) -> Edge:
    """The warning of a price below parity is given even where there is no value."""
    row = value_of(series)
    edge = spread_edge(lambda _: row, side, qty, [(series, 1)], price)
    below = Price(row.parity - price) if row.american and row.parity and price < row.parity else None
    return Edge(edge.value, edge.dollars, edge.delta, edge.hedge, below, edge.reason)
