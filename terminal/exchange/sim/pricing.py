"""Black-Scholes with a skew. The only place, beside plots, where a float stands for a price."""

from datetime import time
from functools import cache
from math import erf, exp, log, sqrt

from terminal.model.clock import HOUR, Time, moment
from terminal.model.series import Terms

_RATE = 0.03
_YEAR = 365 * 24 * HOUR
_SKEW, _SMILE = -0.35, 0.6


@cache
def _expires(terms: Terms) -> Time:
    return moment(terms.expiry, time(13))


def years_left(terms: Terms, now: Time) -> float:
    return max(_expires(terms) - now, HOUR) / _YEAR


def skewed(at_the_money: float, spot: float, strike: float) -> float:
    """Low strikes cost more, as they do in equity options."""
    distance = max(-0.8, min(log(strike / spot), 0.8))
    return at_the_money * (1 + _SKEW * distance + _SMILE * distance**2)


def value(terms: Terms, spot: float, vol: float, years: float) -> float:
    """In the units of `spot`. Never under parity, since these options are American."""
    sign = 1 if terms.right == "C" else -1
    spread = vol * sqrt(years)
    d1 = (log(spot / terms.strike) + _RATE * years) / spread + spread / 2
    european = sign * (spot * _normal(sign * d1) - terms.strike * exp(-_RATE * years) * _normal(sign * (d1 - spread)))
    return max(european, sign * (spot - terms.strike), 0.0)


def implied_vol(terms: Terms, spot: float, price: float, years: float) -> float | None:
    low, high = 0.02, 4.0
    if not value(terms, spot, low, years) < price < value(terms, spot, high, years):
        return None
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if value(terms, spot, middle, years) < price else (low, middle)
    return round(low, 4)


def _normal(x: float) -> float:
    return (1 + erf(x / sqrt(2))) / 2
