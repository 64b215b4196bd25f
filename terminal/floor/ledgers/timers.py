"""Running deadlines. They are set by events, so a restart keeps them."""

from collections.abc import Iterator

from sortedcontainers import SortedList

from terminal.floor.core import CoreState
from terminal.floor.projection import Projection, on
from terminal.model.base import TimerEnded, TimerSet
from terminal.model.clock import Time

Timer = tuple[Time, int, str, str]  # due, order of setting, kind, subject


class Timers(Projection[CoreState]):
    def __init__(self, state: CoreState) -> None:
        super().__init__(state)
        self._by_name: dict[tuple[str, str], Timer] = {}
        self._queue: SortedList[Timer] = SortedList()
        self.next_due: Time | None = None

    def __iter__(self) -> Iterator[Timer]:
        """Soonest first."""
        return iter(self._queue)

    def due(self, kind: str, subject: str = "") -> Time | None:
        timer = self._by_name.get((kind, subject))
        return timer[0] if timer else None

    @on(TimerSet, TimerEnded)
    def _changed(self, event: TimerSet | TimerEnded) -> None:
        name = (event.kind, event.subject)
        if name in self._by_name:
            self._queue.remove(self._by_name.pop(name))
        if isinstance(event, TimerSet):
            self._by_name[name] = (event.due, self.state.counts[TimerSet], *name)
            self._queue.add(self._by_name[name])
        self.next_due = self._queue[0][0] if self._queue else None
