"""Tries a venue file as far as each logon, and says what is wrong. It sends no order and takes no report."""

import threading
import time
from pathlib import Path

from filelock import FileLock, Timeout

from terminal.exchange.fix.line import Line, require_engine
from terminal.exchange.fix.venue import load_venue
from terminal.formats.rulebooks import load_rulebook
from terminal.model.venue import FEED_TITLES

Step = tuple[bool, str]

_PATIENCE = 45  # seconds


def probe(path: Path, data_dir: Path) -> list[Step]:
    """It blocks. Raises FormatError for a file that cannot be used."""
    require_engine()
    venue = load_venue(path)
    load_rulebook(venue.rulebook, path.parent)
    line, woken = Line(venue, venue.folder(data_dir)), threading.Event()
    steps = [(True, f"{path.name} describes {venue.name}, a {'test system' if venue.test_system else 'REAL venue'}")]
    lines = {"": line} | {f"{FEED_TITLES[name]}: ": each for name, each in line.feeds.items()}
    line.wake = woken.set
    try:
        # The journal's own lock, since a terminal that is running has the session's sequence numbers.
        with FileLock(f"{line.journal}.lock", timeout=0):
            line.open()
            deadline = time.monotonic() + _PATIENCE
            while not all(_steps(each)[1] for each in lines.values()) and woken.wait(deadline - time.monotonic()):
                woken.clear()
            steps += [(good, name + text) for name, each in lines.items() for good, text in _steps(each)[0]]
            line.close()
    except Timeout:
        return [*steps, (False, "A terminal is already live on this session: its Venue panel has the link's state")]
    return steps


def _steps(line: Line) -> tuple[list[Step], bool]:
    """How far one session has got, and whether that is as far as it will."""
    steps: list[Step] = []
    for note, _ in line.notes.copy():
        if note.kind == "step":
            steps.append((True, note.text))
        elif note.kind == "down":
            return [*steps, (False, note.text)], True
        elif note.kind == "up":
            return [*steps, (True, "Sequence numbers agree, and the venue answers")], True
        elif note.waits:  # unacknowledged, so the venue will send it again
            return [*steps, (True, "The venue has reports waiting: go live to take them")], True
    return [*steps, (False, "The venue did not answer a test request")], False
