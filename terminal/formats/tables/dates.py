"""Dates in the usual spellings. A date that reads two ways is settled by the file's other dates, or refused."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from terminal.formats.tables.numbers import Ambiguous

Order = Literal["month first", "day first"]
ORDERS: tuple[Order, ...] = ("month first", "day first")

# Spelt out, because the calendar module's names follow the machine's language.
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:size]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_MONTH = rf"(?P<month>{'|'.join(sorted(MONTHS, key=len, reverse=True))})\.?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_YEAR = r"'?(?P<year>[0-9]{4}|[0-9]{2})"
_SPELLINGS = [
    re.compile(rf"(?<![0-9]){spelling}(?![0-9]|:[0-9]{{2}}:)", re.IGNORECASE)
    for spelling in (
        r"(?P<year>[0-9]{4})(?P<gap>[-/._])(?P<month>[0-9]{1,2})(?P=gap)(?P<day>[0-9]{1,2})",
        rf"(?P<year>[0-9]{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
        rf"{_DAY}[-/. ]*{_MONTH}[-/, ]*{_YEAR}",
        rf"(?<![a-z]){_MONTH}[-/ ]*{_DAY}[-/, ]+{_YEAR}",
        rf"(?P<day>[0-9]{{1,2}})(?P<either>[-/.])(?P<month>[0-9]{{1,2}})(?P=either){_YEAR}",
        r"(?P<year>(?:19|20)[0-9]{2})(?P<month>[01][0-9])(?P<day>[0-3][0-9])",
    )
]
_PLAIN = re.compile(r"([0-9]{5,19})(?:[.,]([0-9]+))?")
_TIME = re.compile(r"(?<![0-9:+-])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?(?:\.[0-9]+)? ?([ap]m)?", re.IGNORECASE)
_ZONE = re.compile(
    r" ?(?:(?P<utc>Z|UTC|GMT)|(?P<us>[ECMP])[SD]?T)?(?P<offset>[-+][01][0-9](?::?[0-5][0-9])?)?(?![\w:])"
)
_US_ZONES = {"E": "America/New_York", "C": "America/Chicago", "M": "America/Denver", "P": "America/Los_Angeles"}
_UNIX_DIGITS = (10, 13, 16, 19)  # seconds, and thousandths, millionths or billionths of one
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SECONDS_A_DAY = 86_400


def full_year(year: int) -> int:
    """Listed options began in 1973."""
    return year if year > 99 else year + (1900 if year >= 73 else 2000)


@lru_cache(maxsize=1 << 14)
def readings(text: str) -> dict[Order, date]:
    """The first date in a text, under each order that makes one of it."""
    if plain := _PLAIN.fullmatch(text):
        day = _counted(plain[1])
        if day or len(plain[1]) != 8:
            return dict.fromkeys(ORDERS, day) if day else {}
    matches = [match for spelling in _SPELLINGS if (match := spelling.search(text[:200]))]
    if not matches:
        return {}
    match = min(matches, key=lambda found: found.start())
    year, first = full_year(int(match["year"])), int(match["day"])
    second = MONTHS.get(match["month"].lower()) or int(match["month"])
    gap = match.groupdict().get("either")
    found: dict[Order, date] = {}
    for order in ORDERS:
        # With dots, the day comes first wherever it can.
        swap = gap and (second > 12 if gap == "." else order == "month first")
        with suppress(ValueError):
            found[order] = date(year, first, second) if swap else date(year, second, first)
    return found


def _counted(digits: str) -> date | None:
    """A spreadsheet's day number, YYMMDD, or Unix time."""
    number = int(digits)
    if len(digits) == 5 and 26_000 < number < 73_000:
        return _SPREADSHEET_EPOCH + timedelta(number)
    if len(digits) == 6 and not re.fullmatch("20[0-9]{2}(0[1-9]|1[0-2])", digits):  # that could be a year and month
        with suppress(ValueError):
            return date(full_year(int(digits[:2])), int(digits[2:4]), int(digits[4:]))
    if len(digits) in _UNIX_DIGITS and digits[0] == "1":
        return date(1970, 1, 1) + timedelta(int(digits[:10]) // _SECONDS_A_DAY)
    return None


def date_order(cells: Iterable[str]) -> Order | None:
    """The order that dates such as 31/01/2024 show the file to use. None where none does, or they disagree."""
    shown = {order for cell in cells if len(found := readings(cell)) == 1 for order in found}
    return shown.pop() if len(shown) == 1 else None


def read_date(cell: str, order: Order | None) -> date:
    """Raises ValueError, or Ambiguous for a date such as 01/02/2024 when `order` is not known."""
    found = readings(cell)
    if order in found:
        return found[order]
    days = sorted(set(found.values()))
    if not days:
        raise ValueError(f"{cell[:40]!r} is not a date: write it like 2006-03-18")
    if len(days) > 1:
        raise Ambiguous(f"{cell[:40]!r} could be {days[0]} or {days[1]}: write dates with the year first, like those")
    return days[0]


def read_time(cell: str) -> time | None:
    """The time of day written after a date, if there is one."""
    if plain := _PLAIN.fullmatch(cell):
        if len(plain[1]) in _UNIX_DIGITS:
            seconds = int(plain[1][:10]) % _SECONDS_A_DAY
        elif len(plain[1]) == 5 and plain[2]:
            seconds = min(round(float(f"0.{plain[2]}") * _SECONDS_A_DAY), _SECONDS_A_DAY - 1)
        else:
            return None
        return time(seconds // 3600, seconds // 60 % 60, seconds % 60)
    if match := _TIME.search(cell):
        hour = int(match[1]) % 12 + 12 * (match[4].lower() == "pm") if match[4] else int(match[1])
        with suppress(ValueError):
            return time(hour, int(match[2]), int(match[3] or 0))
    return None


def read_zone(cell: str) -> tzinfo | None:
    """The zone that a time of day is in, where the text says. Unix time is in UTC."""
    if plain := _PLAIN.fullmatch(cell):
        return UTC if len(plain[1]) in _UNIX_DIGITS else None
    if not ((clock := _TIME.search(cell)) and (zone := _ZONE.match(cell, clock.end()))):
        return None
    if zone["offset"]:
        digits = zone["offset"][1:].replace(":", "")
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
        return timezone(-offset if zone["offset"][0] == "-" else offset)
    return UTC if zone["utc"] else ZoneInfo(_US_ZONES[zone["us"]]) if zone["us"] else None


def read_stamp(cell: str, order: Order | None) -> date | datetime:
    """A date, or a moment where a time of day follows it. Midnight is only how many exports write a date."""
    day = read_date(cell, order)
    of_day = read_time(cell)
    if of_day is None or of_day == time.min:
        return day
    stamp = datetime.combine(day, of_day, read_zone(cell))
    if stamp.tzinfo and (eastern := stamp.astimezone(ZoneInfo(_US_ZONES["E"]))).time() == time.min:
        return eastern.date()
    return stamp
