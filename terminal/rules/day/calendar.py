"""Business days and their hours, by the New York Stock Exchange's holidays and half days."""

from datetime import date, timedelta
from functools import cache

from terminal.model.clock import Time, moment
from terminal.rules.rulebook import Rulebook

# The times of day that move with the close.
_BY_THE_CLOSE = ("day.close", "day.underlying_close", "transfers.late", "transfers.latest", "transfers.responses_end")


@cache
def _days(year: int, category: str) -> frozenset[date]:
    import holidays  # slow to import, and most commands never ask

    return frozenset(holidays.financial_holidays("XNYS", years=year, categories=(category,)))


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _days(day.year, "public")


def is_half_day(day: date) -> bool:
    return day in _days(day.year, "half_day")


def time_on(rules: Rulebook, day: date, code: str) -> Time:
    """A rulebook's time of day, on this day."""
    usual = moment(day, rules.time(code))
    return Time(usual - rules.span("day.half_day")) if code in _BY_THE_CLOSE and is_half_day(day) else usual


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
