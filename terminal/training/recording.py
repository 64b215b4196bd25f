"""A journal opened read-only, which gives the floor as it was at any moment."""

import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from terminal.journal.store import JournalReader
from terminal.model.base import Event
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.oversight.alerts import Alerted
from terminal.model.trades import Traded
from terminal.session.collector import collector_paused, set_aside
from terminal.session.keeping import JournalKeeping
from terminal.session.rebuild import rebuild
from terminal.training.checkpoints import Checkpoints
from terminal.views.replica import FloorReplica

_EVERY = 16_000  # entries between checkpoints: what a seek may have to apply
_AT_ONCE = 2_000  # entries prepared before a seek gets its turn


class Recording:
    def __init__(self, path: Path) -> None:
        """Verifies the whole journal, and notes its times. What a running terminal adds later is not seen."""
        self.path = path
        self.trades: list[Time] = []
        self.alerts: list[Time] = []
        self.days: list[list[Time]] = []  # each day's first and last moment
        self._times = array("q")
        self._checkpoints = Checkpoints()
        self._reading = threading.Lock()
        self._journal = JournalReader(path)
        self.keeping = JournalKeeping(self._journal)
        try:
            with collector_paused():
                self._index(self._journal.events())
            self.prepared = 1  # the entries through which a seek is quick
            while self.prepared < min(self.entries, _EVERY):
                self.prepare()
        except BaseException:
            self._journal.close()
            raise

    def _index(self, events: Iterator[Event]) -> None:
        self._ahead = rebuild(FloorReplica, islice(events, 1))
        self.opened, now = self._ahead.opened, self._ahead.now
        self._checkpoints.keep(1, self._ahead)
        self._times.append(now)
        self.days.append([now, now])
        marks: dict[type[Event], list[Time]] = {Traded: self.trades, Alerted: self.alerts}
        for event in events:
            if type(event) is DayBegan:
                self.days[-1][1] = now
                self.days.append([max(now, event.at)] * 2)
            elif type(event) in marks:
                marks[type(event)].append(event.at)
            if event.at > now:
                now = event.at
            self._times.append(now)
        self.days[-1][1] = now

    def prepare(self) -> None:
        """Go a little further through the journal, leaving checkpoints. For one thread at a time."""
        through = min(self.prepared + _AT_ONCE, self.entries, (self.prepared // _EVERY + 1) * _EVERY)
        with collector_paused():
            for event in self.events(self.prepared, through):
                self._ahead.apply(event)
            if through % _EVERY == 0:
                self._checkpoints.keep(through, self._ahead)
            set_aside()
        if through == self.entries:
            self._ahead.discard()
        self.prepared = through

    @property
    def entries(self) -> int:
        return len(self._times)

    @property
    def prepared_until(self) -> Time:
        """The last moment whose entries are all prepared."""
        return self.end if self.prepared == self.entries else max(Time(self._times[self.prepared] - 1), self.start)

    @property
    def start(self) -> Time:
        return Time(self._times[0])

    @property
    def end(self) -> Time:
        return Time(self._times[-1])

    def entry_at(self, at: Time) -> int:
        """The last entry made by then."""
        return max(bisect_right(self._times, at), 1)

    def events(self, after: int, through: int) -> Iterator[Event]:
        for first in range(after, through, _EVERY):
            with self._reading:
                batch = self._journal.between(first, min(first + _EVERY, through))
            yield from batch

    def day_after(self, entry: int) -> FloorReplica:
        with collector_paused():
            day = self._checkpoints.restore(kept := self._checkpoints.before(entry))
            for event in self.events(kept, entry):
                day.apply(event)
            set_aside()
        return day

    def day_at(self, at: Time) -> FloorReplica:
        day = self.day_after(self.entry_at(at))
        day.now = max(day.now, min(at, self.end))
        return day

    def close(self) -> None:
        with self._reading:
            self._journal.close()
