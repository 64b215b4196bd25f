"""The volatility curve of one expiry: smooth, and closest to the tightest markets."""

from collections.abc import Sequence
from math import asinh, log, sqrt
from typing import NamedTuple

from msgspec import Struct

from terminal.values.pricer import LEAST_VOL

# How large each term of the polynomial is expected to be, as a share of the volatility at the money. Wide markets
# then give a parabola, and only tight ones can bend it further.
_TERM_SIZES = (100.0, 1.0, 0.3, 0.03, 0.02, 0.01, 0.01, 0.005, 0.005)
_REFITS = 3


class CurvePoint(NamedTuple):
    strike: float
    vol: float
    doubt: float  # half of the market's width, as a volatility


class Curve(Struct, frozen=True):
    """A polynomial in the distance from the forward. It is flat beyond the outermost strikes that it was fitted to."""

    deviation: float
    low: float
    high: float
    coefficients: tuple[float, ...]  # the highest power first
    least: float
    points: int

    def vol(self, strike: float, forward: float) -> float:
        place = _scaled(_distance(strike, forward, self.deviation), self.low, self.high)
        vol = 0.0
        for coefficient in self.coefficients:
            vol = vol * place + coefficient
        return max(vol, self.least)


def _distance(strike: float, forward: float, deviation: float) -> float:
    """In standard deviations near the money, and drawn in further out."""
    return asinh(log(strike / forward) / deviation)


def _scaled(distance: float, low: float, high: float) -> float:
    return max(-1.0, min((2 * distance - low - high) / (high - low), 1.0)) if high > low else 0.0


def fit_curve(points: Sequence[CurvePoint], forward: float, years: float) -> Curve:
    """Weighted least squares. A market that the curve misses by more than its own width then counts for less."""
    import numpy as np
    from numpy.polynomial import chebyshev

    nearest = sorted(points, key=lambda point: abs(log(point.strike / forward)))[:5]
    level = sorted(point.vol for point in nearest)[len(nearest) // 2]
    deviation = level * sqrt(years)
    distances = [_distance(point.strike, forward, deviation) for point in points]
    low, high = min(distances), max(distances)
    terms = min(len(set(distances)), len(_TERM_SIZES))
    design = chebyshev.chebvander([_scaled(distance, low, high) for distance in distances], terms - 1)
    vols = np.array([point.vol for point in points])
    doubts = np.array([point.doubt for point in points])
    penalty = np.diag([(level * size) ** -2 for size in _TERM_SIZES[:terms]])
    weights = doubts**-2
    for _ in range(_REFITS + 1):
        weighted = design.T * weights
        solved = np.linalg.solve(weighted @ design + penalty, weighted @ vols)
        weights = doubts**-2 / np.maximum(((design @ solved - vols) / doubts) ** 2, 1.0)
    coefficients = tuple(float(each) for each in chebyshev.cheb2poly(solved)[::-1])
    return Curve(deviation, low, high, coefficients, max(float(vols.min()) / 2, LEAST_VOL), len(points))
