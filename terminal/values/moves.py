"""Values after a move in the stock, in volatility or in time. These take frozen rows, so any thread may call them."""

from collections.abc import Iterable

from msgspec import Struct

from terminal.model.price import DOLLAR, SHARES_PER_CONTRACT, Price
from terminal.model.series import terms
from terminal.values import pricer
from terminal.values.expiry import value_series
from terminal.values.pricer import Inputs
from terminal.values.rows import SeriesValue, to_price

Holdings = Iterable[tuple[SeriesValue, int]]  # each row with its contracts: long is positive, short is negative


class Move(Struct, frozen=True, kw_only=True):
    """Each strike keeps its own volatility as the stock moves. An option past its expiry is worth parity."""

    stock: float = 0.0  # 0.05 is up 5%
    vol: float = 0.0  # 0.05 is up 5 points
    days: float = 0.0
    spot: Price | None = None  # the stock price that the move starts from, if not the row's own


class Exposure(Struct, frozen=True):
    """The sums over holdings in one class. Those with no value are left out, and named."""

    value: Price
    delta: float  # shares
    gamma: float  # shares, for $1 in the underlying
    vega: float  # dollars, for one point of volatility
    theta: float  # dollars, for one calendar day
    unvalued: tuple[SeriesValue, ...]


def _moved(vol: float, inputs: Inputs, move: Move) -> tuple[float, Inputs]:
    start = inputs.spot if move.spot is None else move.spot / DOLLAR
    spot = max(start * (1 + move.stock), 1 / DOLLAR)
    years = max(inputs.years - move.days * pricer.DAY, 0.0)
    return max(vol + move.vol, pricer.LEAST_VOL), Inputs(
        spot, years, inputs.rate, inputs.dividend_yield, inputs.american
    )


def value_after(row: SeriesValue, move: Move) -> Price | None:
    """A fifth of the work of `row_after`."""
    if row.vol is None or row.inputs is None:
        return None
    option = terms(row.series)
    return to_price(pricer.price(option.right, option.strike / DOLLAR, *_moved(row.vol, row.inputs, move)))


def row_after(row: SeriesValue, move: Move) -> SeriesValue:
    """With the Greeks as they would then be."""
    if row.vol is None or row.inputs is None:
        return row
    option = terms(row.series)
    vol, inputs = _moved(row.vol, row.inputs, move)
    return value_series(row.series, option.right, option.strike / DOLLAR, vol, inputs, row.iv, row.reason)


def exposure(holdings: Holdings, shares: int = 0) -> Exposure:
    """`shares` of stock add to the delta, and not to the value."""
    held = [(row, qty * SHARES_PER_CONTRACT) for row, qty in holdings if qty]
    return Exposure(
        Price(sum((row.value or 0) * size for row, size in held)),
        sum((row.delta or 0.0) * size for row, size in held) + shares,
        sum((row.gamma or 0.0) * size for row, size in held),
        sum((row.vega or 0.0) * size for row, size in held),
        sum((row.theta or 0.0) * size for row, size in held),
        tuple(row for row, _ in held if row.value is None),
    )


def profit_after(holdings: Holdings, move: Move, shares: int = 0, stock: Price | None = None) -> Price:
    """What the move gains, on the holdings that have a value and on `shares` now priced at `stock`."""
    profit = 0
    if shares:
        if stock is None:
            raise ValueError("shares need the stock's price")
        profit = round(shares * ((move.spot or stock) * (1 + move.stock) - stock))
    for row, qty in holdings:
        if row.value is not None and (after := value_after(row, move)) is not None:
            profit += (after - row.value) * qty * SHARES_PER_CONTRACT
    return Price(profit)
