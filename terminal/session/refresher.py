"""Keeps a running journal's statements fresh, for the start after a crash.

Pickling would stall the window, so it is done in a process of its own, which only reads the journal.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import terminal
from terminal.floor.wiring import EngineState
from terminal.journal.digest import remember
from terminal.journal.store import Journal, JournalError, JournalReader
from terminal.session.snapshot import reopen, statement_of, worth_keeping
from terminal.views.replica import FloorReplica

EVERY = 15_000  # entries: about ten minutes of the practice floor
_SOONEST = 60  # seconds from one start to the next, so that a flood does not keep a second core busy


class Refresher:
    def __init__(self, journal: Journal, module: str = __name__) -> None:
        """`module` is what the process runs. Make this after the floor has been opened."""
        self._journal = journal
        self._module = module
        self._count = journal.count
        self._began = time.monotonic()
        self._opened = time.time()
        self._helper: subprocess.Popen[bytes] | None = None

    def due(self) -> bool:
        if self._journal.count < self._count + EVERY or time.monotonic() < self._began + _SOONEST:
            return False
        return self._helper is None or self._helper.poll() is not None

    def follow(self) -> None:
        """After each commit."""
        if not self.due():
            return
        self._count = self._journal.count
        self._began = time.monotonic()
        with suppress(OSError):  # a slower start is all that is lost
            self._helper = subprocess.Popen(
                [sys.executable, "-m", self._module, self._journal.path.resolve(), str(self._opened)],
                cwd=Path(terminal.__file__).parent.parent,
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def stop(self) -> None:
        if self._helper:
            self._helper.kill()
            self._helper.wait()


def refresh(journal: JournalReader, opened: float, kinds: tuple[type[EngineState], ...] = ()) -> None:
    """`opened` is when the running floor read its statements: the days that those name must stay."""
    for kind in kinds or (EngineState, FloorReplica):
        state = reopen(kind, journal, helping=True)
        if worth_keeping(state, count := state.counts.total()):
            statement = statement_of(kind, journal.path)
            statement.write(state, journal.hash_of(count))
            statement.tidy(state.past.files, opened)
        state.discard()  # so that only one is in memory at a time


def help_with(work: Callable[[JournalReader, float], None]) -> None:
    """The whole life of the process."""
    if sys.platform != "win32":
        os.nice(19)
    with suppress(JournalError), JournalReader(Path(sys.argv[1])) as journal:
        work(journal, float(sys.argv[2]))
        remember(journal.path, journal.checked)


if __name__ == "__main__":
    help_with(refresh)
