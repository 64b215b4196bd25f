"""Keeps a running journal's snapshots fresh, for the start after a crash.

Pickling would stall the window, so it is done in a process of its own, which only reads the journal.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import terminal
from terminal.floor.wiring import EngineState
from terminal.journal.store import Journal, JournalError, JournalReader
from terminal.session.snapshot import reopen, write
from terminal.views.replica import FloorReplica

EVERY = 15_000  # entries: about ten minutes of the practice floor
_SOONEST = 60  # seconds from one start to the next, so that a flood does not keep a second core busy


class Refresher:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._count, self._began = journal.count, time.monotonic()
        self._helper: subprocess.Popen[bytes] | None = None

    def follow(self) -> None:
        """After each commit."""
        running = self._helper is not None and self._helper.poll() is None
        if running or self._journal.count < self._count + EVERY or time.monotonic() < self._began + _SOONEST:
            return
        self._count, self._began = self._journal.count, time.monotonic()
        with suppress(OSError):  # a slower start is all that is lost
            self._helper = subprocess.Popen(
                [sys.executable, "-m", __name__, self._journal.path.resolve()],
                cwd=Path(terminal.__file__).parent.parent,
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def stop(self) -> None:
        if self._helper:
            self._helper.kill()
            self._helper.wait()


def refresh(path: Path) -> None:
    with JournalReader(path) as journal:
        for kind in (EngineState, FloorReplica):
            state = reopen(kind, journal)
            write(state, journal, journal.hash_of(state.counts.total()))
            state.discard()  # so that only one is in memory at a time


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(19)
    with suppress(JournalError):
        refresh(Path(sys.argv[1]))
