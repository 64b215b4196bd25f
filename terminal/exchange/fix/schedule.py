"""When a venue's session runs, and when its sequence numbers start again."""

from datetime import date, datetime, time, timedelta
from typing import Literal, get_args
from zoneinfo import ZoneInfo

from msgspec import Struct

from terminal.model.clock import SECOND, ZONE, Time

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[Weekday, ...] = get_args(Weekday)


class Schedule(Struct, frozen=True, forbid_unknown_fields=True):
    """Times are the venue's own, so they follow its clock changes. With `end` not after `start`, it runs overnight."""

    zone: str = ZONE.key
    start: time = time(0)
    end: time = time(0)
    days: tuple[Weekday, ...] = WEEK  # of the trade date
    reset: Literal["daily", "weekly", "logon", "never"] = "daily"

    def _instant(self, day: date, of_day: time) -> Time:
        # A time that the clocks repeat means its first showing; one that they skip, the hour after.
        return Time(int(datetime.combine(day, of_day, ZoneInfo(self.zone)).timestamp()) * SECOND)

    def hours(self, day: date) -> tuple[Time, Time]:
        """The start and end of a trade date's session. An overnight one belongs to the day that it ends in."""
        one = timedelta(days=1)
        if self.end == time(0):
            return self._instant(day, self.start), self._instant(day + one, self.end)
        return self._instant(day - one if self.end <= self.start else day, self.start), self._instant(day, self.end)

    def next_session(self, now: Time) -> date:
        """The trade date of the session that is running, or else of the next."""
        today = datetime.fromtimestamp(now // SECOND, ZoneInfo(self.zone)).date()
        coming = (today + timedelta(days=ahead) for ahead in range(len(WEEK) + 2))
        return next(day for day in coming if WEEK[day.weekday()] in self.days and now < self.hours(day)[1])

    def session(self, now: Time) -> date | None:
        day = self.next_session(now)
        return day if self.hours(day)[0] <= now else None

    def period(self, day: date) -> str:
        """Sessions with the same period share their sequence numbers. A week starts on the first of `days`."""
        if self.reset == "weekly":
            day -= timedelta(days=(day.weekday() - WEEK.index(self.days[0])) % len(WEEK))
        return day.isoformat() if self.reset in ("daily", "weekly") else "always"
