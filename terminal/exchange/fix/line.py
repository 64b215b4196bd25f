"""Keeps a gateway process running in the venue's hours, and carries notes to and from it without blocking."""

import importlib.util
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from queue import SimpleQueue
from zoneinfo import ZoneInfo

import msgspec

import terminal
from terminal.exchange.fix.log import MessageLog
from terminal.exchange.fix.notes import LAPSED, Ask, Note, Numbers, Start
from terminal.exchange.fix.venue import Venue, password_for
from terminal.formats.text import FormatError
from terminal.model.clock import SECOND, Time
from terminal.model.venue import Feed

Clock = Callable[[], Time]

_LONGEST_PAUSE = 60  # seconds between refused logons, so that a wrong password does not lock the account at once
_LOGON_SECONDS, _LOGOUT_SECONDS = 10, 2
_LET_GO = "The host could not write to its stream, so it left the session free for a standby"


def wall_clock() -> Time:
    return Time(time.time_ns() // 1000)


def require_engine() -> None:
    if not all(map(importlib.util.find_spec, ("quickfix", "keyring"))):
        raise FormatError("Live mode needs QuickFIX and keyring: in a checkout, pip install '.[live]'")


class Process:
    """One gateway, for one connection."""

    def __init__(self, start: Start, period: str) -> None:
        self.period = period
        self.popen = subprocess.Popen(
            [sys.executable, "-m", "terminal.exchange.fix.gateway"],
            cwd=Path(terminal.__file__).parent.parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._asks: SimpleQueue[Start | Ask | None] = SimpleQueue()
        self._asks.put(start)
        threading.Thread(target=self._write, name="to gateway", daemon=True).start()

    def ask(self, ask: Ask) -> None:
        self._asks.put(ask)

    def _write(self) -> None:
        assert self.popen.stdin
        with suppress(OSError), self.popen.stdin as pipe:
            while ask := self._asks.get():
                pipe.write(msgspec.json.encode(ask) + b"\n")
                pipe.flush()

    def notes(self) -> Iterator[Note]:
        assert self.popen.stdout
        with self.popen.stdout as pipe:
            yield from (msgspec.json.decode(line, type=Note) for line in pipe if line.endswith(b"\n"))
        self._asks.put(None)
        self.popen.wait()

    def stop(self) -> None:
        """Log out, or be killed."""
        self.ask(Ask("stop"))
        try:
            self.popen.wait(2 * _LOGOUT_SECONDS)
        except subprocess.TimeoutExpired:
            self.popen.kill()
            self.popen.wait()


class Line:
    """One FIX session: the venue's order entry, or one of the `feeds` that hang from it."""

    def __init__(self, venue: Venue, folder: Path, clock: Clock = wall_clock, log: MessageLog | None = None) -> None:
        self.venue, self.folder, self.clock = venue, folder.resolve(), clock
        with suppress(OSError):  # opening the journal reports it
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # it holds customers' orders
        self.journal = self.folder / "floor.journal"
        self.log = log or MessageLog(self.folder)
        self.feeds: dict[Feed, Line] = {
            name: Line(feed, self.folder / name, clock, self.log) for name, feed in venue.feeds().items()
        }
        for each in self.feeds.values():
            each.wake = lambda: self.wake()
        self.notes: deque[tuple[Note, Process | None]] = deque()
        self.wake: Callable[[], None] = lambda: None
        self.inherited: Numbers | None = None  # from another host, for the first logon
        self._lease: float | None = None
        self._process: Process | None = None
        self._launching = threading.Lock()
        self._stopped = threading.Event()
        self._last_down = ""
        self._thread = threading.Thread(target=self._run, name="venue", daemon=True)

    def open(self) -> None:
        self._thread.start()
        for each in self.feeds.values():
            each.open()

    def lease(self, seconds: float) -> None:
        """From now on, keep the session only so long after each call. A venue allows it to one connection at a time."""
        self._lease = time.monotonic() + seconds
        if process := self._process:
            process.ask(Ask("lease", until=self._lease))
        for each in self.feeds.values():
            each.lease(seconds)

    def drop(self) -> None:
        """Log out, and on again. It blocks."""
        if process := self._process:
            process.stop()

    def close(self) -> None:
        with self._launching:
            self._stopped.set()
        self.drop()
        for each in self.feeds.values():
            each.close()

    def _note(self, note: Note, process: Process | None = None) -> None:
        if note.kind in ("in", "out"):
            self.log.add(self.clock(), note.kind, note.text, self.venue.feed)
        elif note.kind in ("step", "up") or (note.kind == "down" and note.text != self._last_down):
            self._last_down = note.text
            self.log.add(self.clock(), "", note.text or "In step with the venue", self.venue.feed)
        if note.kind != "in":
            self.notes.append((note, process))
        if note.kind in ("report", "up", "down", "unsent", "skipped", "lost"):
            self.wake()

    def _run(self) -> None:
        schedule, refusals = self.venue.schedule, 0
        while not self._stopped.is_set():
            pause = self.venue.connection.reconnect
            if self._lease is not None and time.monotonic() > self._lease:
                pause = min(pause, 1)
            elif day := schedule.session(self.clock()):
                try:
                    refusals = refusals + 1 if self._connect(day) else 0
                except (LookupError, OSError) as error:
                    self._note(Note("down", str(error)))
                pause = max(pause, min(pause * 2 ** min(refusals, 10), _LONGEST_PAUSE))
            else:
                start = schedule.hours(schedule.next_session(self.clock()))[0]
                when = datetime.fromtimestamp(start // SECOND, ZoneInfo(schedule.zone))
                self._note(Note("down", f"Outside the venue's hours: it opens {when:%Y-%m-%d %H:%M %Z}"))
                pause = min(pause, 1)
            self._stopped.wait(pause)

    def _connect(self, day: date) -> bool:
        """Returns when the connection is over, with whether the venue was reached and yet no logon came of it."""
        venue, period = self.venue, self.venue.schedule.period(day)
        (store := self.folder / "sequence" / period).mkdir(parents=True, exist_ok=True)
        least = self.inherited if self.inherited and self.inherited.period == period else None
        start = Start(venue, password_for(venue), str(store), _LOGON_SECONDS, _LOGOUT_SECONDS, least, self._lease)
        with self._launching:
            if self._stopped.is_set():
                return False
            process = self._process = Process(start, period)
        threading.Thread(target=self._keep_hours, args=(process, day), name="venue hours", daemon=True).start()
        seen, cause = set(), "The FIX engine stopped"
        for note in process.notes():
            seen.add(note.kind)
            if note.kind == "down":
                cause = note.text
            else:
                self._note(note, process)
        if self._stopped.is_set() or venue.schedule.session(self.clock()) != day:
            cause = "Logged out"
        elif process.popen.returncode == LAPSED:
            cause = _LET_GO
        if "up" in seen:
            self.inherited = None  # our own store has passed them
        self._note(Note("down", cause))
        return "step" in seen and "up" not in seen

    def _keep_hours(self, process: Process, day: date) -> None:
        while process.popen.returncode is None and not self._stopped.wait(0.25):
            if self.venue.schedule.session(self.clock()) != day:
                process.stop()
