"""Time is microseconds since the Unix epoch. People read and write it in the exchange's zone."""

import re
from datetime import UTC, date, datetime, time, timedelta
from typing import TYPE_CHECKING, Annotated, overload
from zoneinfo import ZoneInfo

from msgspec import Meta

if TYPE_CHECKING:

    class Time(int):
        """To mypy, a moment is neither a price nor a span. A span is a plain int."""

        def __add__(self, span: int) -> "Time": ...
        @overload
        def __sub__(self, earlier: "Time") -> int: ...  # type: ignore[overload-overlap]
        @overload
        def __sub__(self, span: int) -> "Time": ...
        def __sub__(self, other: int) -> int: ...

else:
    # At run time it is a plain int, which costs nothing, with a mark that tells the file formats how to write it.
    Time = Annotated[int, Meta(extra={"unit": "time"})]

EPOCH = Time(0)  # also stands for a time that is not yet stamped, or before all others
SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
ZONE = ZoneInfo("America/Los_Angeles")

_EPOCH_DATE = datetime(1970, 1, 1, tzinfo=UTC)
_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9])(?:\.([0-9]{1,9}))?)?")


def parse_time(text: str) -> time:
    """Read "07:00", "07:00:05" or "07:00:05.25". Raises ValueError with the cause."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"{text[:40]!r} is not a time of day: write it like 07:00:05")
    return time(int(match[1]), int(match[2]), int(match[3] or 0), int((match[4] or "").ljust(6, "0")[:6]))


def moment(day: date, of_day: time) -> Time:
    return Time((datetime.combine(day, of_day, ZONE) - _EPOCH_DATE) // timedelta(microseconds=1))


def local(at: Time) -> datetime:
    return (_EPOCH_DATE + timedelta(microseconds=at)).astimezone(ZONE)


def time_text(at: Time) -> str:
    return local(at).strftime("%H:%M:%S")


def exact_time_text(at: Time) -> str:
    """With the fraction of a second, where there is one."""
    return time_text(at) + f".{at % SECOND:06d}".rstrip("0").rstrip(".")


def stamp_text(at: Time) -> str:
    """Date, time and zone, for records."""
    return local(at).strftime("%Y-%m-%d %H:%M:%S %Z")


def span_text(span: int) -> str:
    """A duration as m:ss or h:mm:ss. It rounds up, so a countdown shows 0:00 only when time is out."""
    minutes, seconds = divmod(-(-max(span, 0) // SECOND), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02d}:{seconds:02d}" if hours else f"{minutes}:{seconds:02d}"


class Today:
    """A window keeps this, so that its texts give a date or a year only where needed. No rule reads it."""

    day: date | None = None
