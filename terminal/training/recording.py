"""A journal opened read-only, which gives the floor as it was at any moment."""

import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

from terminal.journal.store import JournalReader
from terminal.model.alerts import Alerted
from terminal.model.base import Event
from terminal.model.clock import Time
from terminal.model.day import DayBegan
from terminal.model.trades import Traded
from terminal.session.collector import collector_paused, set_aside
from terminal.session.rebuild import rebuild
from terminal.training.checkpoints import Checkpoints
from terminal.views.day import Day

_EVERY = 50_000  # entries between checkpoints: what a seek may have to apply


class Recording:
    def __init__(self, path: Path) -> None:
        """Reads and verifies the whole journal once. What a running terminal adds later is not seen."""
        self.path = path
        self.trades: list[Time] = []
        self.alerts: list[Time] = []
        self.days: list[list[Time]] = []  # each day's first and last moment
        self._times = array("q")
        self._checkpoints = Checkpoints()
        self._reading = threading.Lock()
        self._journal = JournalReader(path)
        try:
            with collector_paused():
                self._index(self._journal.events())
        except BaseException:
            self._journal.close()
            raise

    def _index(self, events: Iterator[Event]) -> None:
        day = rebuild(Day, [event for event in [next(events, None)] if event])
        self.opened = day.opened
        self._times.append(day.now)
        self._checkpoints.keep(1, day)
        self.days.append([day.now, day.now])
        for entry, event in enumerate(events, 2):
            day.apply(event)
            self._times.append(day.now)
            if isinstance(event, DayBegan):
                self.days.append([day.now, day.now])
            self.days[-1][1] = day.now
            if isinstance(event, Traded | Alerted):
                (self.trades if isinstance(event, Traded) else self.alerts).append(event.at)
            if entry % _EVERY == 0:
                self._checkpoints.keep(entry, day)

    @property
    def start(self) -> Time:
        return self._times[0]

    @property
    def end(self) -> Time:
        return self._times[-1]

    def entry_at(self, at: Time) -> int:
        """The last entry made by then."""
        return max(bisect_right(self._times, at), 1)

    def events(self, after: int, through: int) -> Iterator[Event]:
        for first in range(after, through, _EVERY):
            with self._reading:
                batch = self._journal.between(first, min(first + _EVERY, through))
            yield from batch

    def day_at(self, at: Time) -> Day:
        entry = self.entry_at(at)
        with collector_paused():
            day = self._checkpoints.restore(kept := self._checkpoints.before(entry))
            for event in self.events(kept, entry):
                day.apply(event)
            set_aside()
        day.now = max(day.now, min(at, self.end))
        return day

    def close(self) -> None:
        with self._reading:
            self._journal.close()
