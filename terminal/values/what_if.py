"""What a class's holdings would gain or lose after moves in the stock and in volatility. Any thread may call this."""

from collections.abc import Callable, Sequence
from datetime import date

from msgspec import Struct

from terminal.model.price import SHARES_PER_CONTRACT, ZERO, Price
from terminal.model.series import terms
from terminal.values import pricer
from terminal.values.moves import Move, profit_after
from terminal.values.rows import SeriesValue

STOCK_MOVES = (-0.2, -0.1, -0.05, 0.0, 0.05, 0.1, 0.2)
VOL_MOVES = (-0.1, -0.05, 0.0, 0.05, 0.1)
_CHART_MOVES = tuple(step / 40 for step in range(-10, 11))


class Portfolio(Struct, frozen=True):
    options: tuple[tuple[SeriesValue, int], ...] = ()
    shares: int = 0
    edge: Price = ZERO  # gained at once, by trading away from the value


def proposal(row: SeriesValue, qty: int, price: Price | None) -> Portfolio:
    """With no price, it trades at its value."""
    edge = (row.value - price) * qty * SHARES_PER_CONTRACT if row.value is not None and price is not None else 0
    return Portfolio(((row, qty),), edge=Price(edge))


class Outcomes(Struct, frozen=True):
    """Each is the change in profit from now."""

    grid: dict[tuple[float, float], Price]  # by the move in the stock, and in volatility
    today: list[tuple[Price, Price]]  # by the stock's price
    at_expiry: list[tuple[Price, Price]]


class WhatIf(Struct, frozen=True):
    before: Outcomes
    after: Outcomes | None
    expiry: date | None  # the first of those held or proposed


def what_if(held: Portfolio, trade: Portfolio | None, stock: Price, pause: Callable[[], None] = lambda: None) -> WhatIf:
    """`pause` is called between moves, to let others run."""
    rows = [row for each in (held, trade) if each for row, qty in each.options if qty and row.inputs]
    days = min((row.inputs.years / pricer.DAY for row in rows if row.inputs), default=0.0)
    strikes = {terms(row.series).strike / stock - 1 for row in rows}
    corners = sorted({*_CHART_MOVES, *(move for move in strikes if _CHART_MOVES[0] < move < _CHART_MOVES[-1])})
    moves = {(move, vol, 0.0) for move in STOCK_MOVES for vol in VOL_MOVES}
    moves |= {(move, 0.0, 0.0) for move in _CHART_MOVES} | {(move, 0.0, days) for move in corners}

    def profits(portfolio: Portfolio) -> dict[tuple[float, float, float], Price]:
        found = {}
        for move, vol, later in moves:
            pause()
            gain = profit_after(portfolio.options, Move(stock=move, vol=vol, days=later), portfolio.shares, stock)
            found[move, vol, later] = gain + portfolio.edge
        return found

    def outcomes(profit: dict[tuple[float, float, float], Price]) -> Outcomes:
        def line(steps: Sequence[float], later: float) -> list[tuple[Price, Price]]:
            return [(Price(round(stock * (1 + move))), profit[move, 0.0, later]) for move in steps]

        grid = {(move, vol): profit[move, vol, 0.0] for move in STOCK_MOVES for vol in VOL_MOVES}
        return Outcomes(grid, line(_CHART_MOVES, 0.0), line(corners, days))

    before = profits(held)
    after = {move: before[move] + gain for move, gain in profits(trade).items()} if trade else None
    expiry = min((terms(row.series).expiry for row in rows), default=None)
    return WhatIf(outcomes(before), outcomes(after) if after else None, expiry)
