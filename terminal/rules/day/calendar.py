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


def monthly_expiry(today: date, months: int) -> date:
    """The Saturday after the third Friday, as standard options expired until 2015; since then the Friday."""
    year, month = divmod(today.year * 12 + today.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    friday = first + timedelta(days=(4 - first.weekday()) % 7 + 14)
    return friday + timedelta(days=1) if year < 2015 else business_day(friday, -1)
