"""Business days, by the New York Stock Exchange's holidays."""

from datetime import date, timedelta
from functools import cache


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # slow to import, and most runs never ask

    return frozenset(holidays.financial_holidays("XNYS", years=year))


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


def business_day(day: date, direction: int = 1) -> date:
    """`day` if the floor is open then, or else the nearest one after it (1) or before it (-1)."""
    while not is_business_day(day):
        day += timedelta(days=direction)
    return day


def next_business_day(day: date) -> date:
    return business_day(day + timedelta(days=1))


def last_trading_day(expiry: date) -> date:
    """An option that expires on a Saturday or a holiday last trades on the business day before."""
    return business_day(expiry, -1)
