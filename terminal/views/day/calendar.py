"""The journal's business days. Each runs until the next begins, so a night or a weekend belongs to the day before."""

from bisect import bisect_right
from datetime import date

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.clock import Time, local, stamp_text, time_text
from terminal.model.day.business_day import DayBegan


class BusinessDays(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.dates = [state.date]
        self._turns: list[Time] = []
        self._last_entries: dict[date, int] = {}

    def of(self, at: Time) -> date:
        return self.dates[bisect_right(self._turns, at)]

    def last_entry(self, day: date) -> int:
        """Its number in the journal, where this terminal is told every event. Today's is the latest."""
        return self._last_entries.get(day) or self.state.counts.total()

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        self._last_entries[self.dates[-1]] = self.state.first_entry - 1
        self.dates.append(event.date)
        self._turns.append(event.at)


def acted_on(state: FloorState, day: date, *steps: Event | None) -> bool:
    """Whether any of a case's steps fell on that business day."""
    return any(step and state[BusinessDays].of(step.at) == day for step in steps)


def when_text(state: FloorState, at: Time) -> str:
    """The date too, unless it is today's."""
    return time_text(at) if local(at).date() == state.date else stamp_text(at)
