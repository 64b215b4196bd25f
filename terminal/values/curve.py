"""The volatility curve of one expiry: smooth, and closest to the tightest markets."""

from collections.abc import Sequence
from math import acos, asinh, cos, log, sqrt
from operator import mul
from typing import NamedTuple

from msgspec import Struct

from terminal.values.pricer import LEAST_VOL, quantlib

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
    coefficients: tuple[float, ...]  # of the Chebyshev polynomials
    least: float
    points: int

    def vol(self, strike: float, forward: float) -> float:
        place = _scaled(_distance(strike, forward, self.deviation), self.low, self.high)
        return max(_dot(self.coefficients, _chebyshev(place, len(self.coefficients))), self.least)


def _dot(one: Sequence[float], other: Sequence[float]) -> float:
    return float(sum(map(mul, one, other)))


def _chebyshev(place: float, terms: int) -> list[float]:
    angle = acos(place)
    return [cos(degree * angle) for degree in range(terms)]


def _distance(strike: float, forward: float, deviation: float) -> float:
    """In standard deviations near the money, and drawn in further out."""
    return asinh(log(strike / forward) / deviation)


def _scaled(distance: float, low: float, high: float) -> float:
    return max(-1.0, min((2 * distance - low - high) / (high - low), 1.0)) if high > low else 0.0


def fit_curve(points: Sequence[CurvePoint], forward: float, years: float) -> Curve:
    """Weighted least squares. A market that the curve misses by more than its own width then counts for less."""
    nearest = sorted(points, key=lambda point: abs(log(point.strike / forward)))[:5]
    level = sorted(point.vol for point in nearest)[len(nearest) // 2]
    deviation = level * sqrt(years)
    distances = [_distance(point.strike, forward, deviation) for point in points]
    low, high = min(distances), max(distances)
    terms = min(len(set(distances)), len(_TERM_SIZES))
    design = [_chebyshev(_scaled(distance, low, high), terms) for distance in distances]
    vols = [point.vol for point in points]
    penalties = [(level * size) ** -2 for size in _TERM_SIZES[:terms]]
    doubts = [point.doubt for point in points]
    for _ in range(_REFITS + 1):
        solved = _least_squares(design, vols, doubts, penalties)
        doubts = [
            max(point.doubt, abs(_dot(row, solved) - point.vol)) for point, row in zip(points, design, strict=True)
        ]
    return Curve(deviation, low, high, solved, max(min(vols) / 2, LEAST_VOL), len(points))


def _least_squares(
    design: list[list[float]], vols: list[float], doubts: list[float], penalties: list[float]
) -> tuple[float, ...]:
    """By QuantLib's matrices, so that a window need not load NumPy as well."""
    ql = quantlib()
    scaled = ql.Matrix([[term / doubt for term in row] for row, doubt in zip(design, doubts, strict=True)])
    targets = ql.Array([vol / doubt for vol, doubt in zip(vols, doubts, strict=True)])
    normal = ql.transpose(scaled) * scaled
    for index, penalty in enumerate(penalties):
        normal[index][index] += penalty
    return tuple(ql.inverse(normal) * (ql.transpose(scaled) * targets))
