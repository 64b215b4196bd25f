"""A link to a simulated floor in this process. The engine and the disk have a thread of their own."""

import threading
import time
from collections import deque
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import TypeGuard

from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.patterns import PatternTraders, Planted
from terminal.exchange.sim.world import TICK
from terminal.journal.store import Journal
from terminal.model.base import Command
from terminal.model.clock import SECOND, Time
from terminal.model.members import Role
from terminal.session.core import Request, Session
from terminal.session.keeping import JournalKeeping
from terminal.session.link import Abilities, Link, Status, Update
from terminal.session.refresher import Refresher
from terminal.session.snapshot import keep, reopen
from terminal.session.turns import turns
from terminal.views.replica import FloorReplica

FASTEST = 60
_PUMP_BUDGET = 0.015  # seconds of the window's thread at a time
_MOST_WAITING = 200  # updates that the window has not taken; past this the simulated clock waits for it


def take_updates(updates: deque[Update], day: FloorReplica) -> list[Update]:
    """Apply as many as the window's thread has time for."""
    taken, until = [], time.monotonic() + _PUMP_BUDGET
    while updates and time.monotonic() < until:
        update = updates.popleft()
        for event in update.events:
            day.apply(event)
        day.now = max(day.now, update.now)
        taken.append(update)
    return taken


def keep_day(updates: deque[Update], day: FloorReplica, journal: Journal) -> None:
    """Once the floor's thread has ended. A snapshot must have had every entry."""
    while take_updates(updates, day):
        pass
    keep(day, journal)


class LocalLink:
    can = Abilities(pace=True, skip=True, leave=True, act_for_others=True, instruct=True)

    def __init__(self, session: Session, seats: dict[Role, str], *, paused: bool = False) -> None:
        self.seats = seats
        self.day = reopen(FloorReplica, session.journal)
        self.keeping = JournalKeeping(session.journal)
        self._session, self._refresher = session, Refresher(session.journal)
        self._speed, self._paused = 1, paused
        self.status = self._status()
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._updates: deque[Update] = deque()
        self._last_tick = time.monotonic()
        self._thread = threading.Thread(target=self._run, name="floor", daemon=True)
        self._thread.start()

    def send(self, command: Command, key: str) -> None:
        self._jobs.put(lambda: self._act((command, key)))

    def set_pace(self, speed: int, paused: bool) -> None:
        def change() -> None:
            self._speed, self._paused = max(1, min(speed, FASTEST)), paused
            self._last_tick = time.monotonic()
            self._session.fault = ""  # a fault pauses the floor, so running it again is the retry
            self._updates.append(Update(self._session.now, self._status()))

        self._jobs.put(change)

    def skip(self, seconds: float) -> None:
        self._jobs.put(lambda: self._step(self._session.now + round(seconds * SECOND)))

    def set_quiet(self, quiet: bool) -> None:
        """While it is quiet, the simulated traders bring no orders, calls or incidents."""
        if isinstance(exchange := self._session.exchange, Simulator):
            self._jobs.put(lambda: setattr(exchange, "quiet", quiet))

    def plant_misconduct(self) -> list[Planted]:
        """Over the next minutes, for an official to find. The list grows as each act comes off."""
        exchange = self._session.exchange
        if not isinstance(exchange, Simulator):
            return []
        culprits = exchange.trader(PatternTraders)
        self._jobs.put(culprits.plant)
        return culprits.planted

    def pump(self) -> list[Update]:
        taken = take_updates(self._updates, self.day)
        if taken:
            self.status = taken[-1].status
        return taken

    def close(self) -> None:
        if self._thread.is_alive():
            self._jobs.put(None)
            self._thread.join()
            keep_day(self._updates, self.day, self._session.journal)

    def _status(self) -> Status:
        up, text = self._session.exchange.connection()
        return Status(up=up, text=text, fault=self._session.fault, speed=self._speed, paused=self._paused)

    def _run(self) -> None:
        try:
            while True:
                period = TICK / SECOND / self._speed
                try:
                    wait = None if self._paused else max(0.0, self._last_tick + period - time.monotonic())
                    job = self._jobs.get(timeout=wait)
                except Empty:
                    self._tick(period)
                    continue
                if job is None:
                    return
                job()
        finally:
            self._refresher.stop()
            self._session.close()

    def _tick(self, period: float) -> None:
        # Time that a slow machine or a sleeping laptop has missed is dropped, not raced through.
        self._last_tick = max(self._last_tick + period, time.monotonic() - period)
        if len(self._updates) < _MOST_WAITING:
            turns.wait_for_frame()
            self._step(self._session.now + TICK)

    def _act(self, request: Request) -> None:
        self._step(self._session.now, request)
        if not self._session.fault:
            self._step(self._session.now)  # the exchange's answer, even while paused

    def _step(self, at: Time, *requests: Request) -> None:
        before = self._session.now
        events, replies = self._session.step(at, requests)
        self._refresher.follow()
        if self._session.fault and not events:
            self._paused = True
        self._updates.append(
            Update(before if self._session.fault else self._session.now, self._status(), events, replies)
        )


def can_act_for_others(link: Link) -> TypeGuard[LocalLink]:
    return link.can.act_for_others
