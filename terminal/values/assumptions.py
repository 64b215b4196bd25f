"""What a value rests on that no quote gives: the interest rate, dividends and the moment of expiry."""

from bisect import bisect_right
from datetime import date, time, timedelta
from functools import cache
from math import exp, log

from msgspec import Struct

from terminal.model.clock import HOUR, Time, local, moment
from terminal.model.price import DOLLAR, Price

CLOSE = time(13)
RATES = (-0.05, 0.5)  # the least and the most that can be meant

_YEAR = 365 * 24 * HOUR
_QUARTER = timedelta(weeks=13)
_FRIDAY = 4
# Roughly the short-term dollar rate, from each year until the next one listed.
_USUAL_RATES = {
    1900: 0.055,
    2001: 0.04,
    2002: 0.015,
    2005: 0.03,
    2006: 0.05,
    2008: 0.02,
    2009: 0.002,
    2017: 0.01,
    2018: 0.02,
    2020: 0.002,
    2022: 0.02,
    2023: 0.05,
    2025: 0.04,
}


class Dividends(Struct, frozen=True, omit_defaults=True):
    """A yearly yield, or cash every 13 weeks from an ex-date. With neither, the class pays nothing."""

    yearly_yield: float = 0.0
    cash: Price | None = None
    ex_date: date | None = None

    def yield_until(self, expiry: date, now: Time, spot: float, rate: float) -> float:
        """The continuous yield that gives the same forward."""
        if not (self.cash and self.ex_date):
            return self.yearly_yield
        today = local(now).date()
        ex_date = self.ex_date + max((today - self.ex_date) // _QUARTER + 1, 0) * _QUARTER
        paid = 0.0
        while ex_date <= expiry:
            paid += self.cash / DOLLAR * exp(-rate * (ex_date - today).days / 365)
            ex_date += _QUARTER
        return -log(max(1 - paid / spot, 0.01)) / years_left(expiry, now) if paid else 0.0


class Assumptions(Struct, frozen=True, omit_defaults=True):
    """The user's own. A class that is not in `dividends` takes its forwards from its calls and puts."""

    rate: float | None = None
    dividends: dict[str, Dividends] = {}

    def rate_on(self, day: date) -> float:
        return usual_rate(day) if self.rate is None else self.rate


def usual_rate(day: date) -> float:
    years = list(_USUAL_RATES)
    return _USUAL_RATES[years[max(bisect_right(years, day.year) - 1, 0)]]


@cache
def expires_at(expiry: date) -> Time:
    """The stock's close on the last trading day, which for a Saturday expiry is the Friday."""
    return moment(expiry - timedelta(max(expiry.weekday() - _FRIDAY, 0)), CLOSE)


def years_left(expiry: date, now: Time) -> float:
    return max(expires_at(expiry) - now, 0) / _YEAR
