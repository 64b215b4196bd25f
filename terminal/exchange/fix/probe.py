"""Tries a venue file as far as a logon, and says what is wrong. It sends no order and takes no report."""

import threading
from pathlib import Path

from filelock import FileLock, Timeout

from terminal.exchange.fix.line import Line, require_engine
from terminal.exchange.fix.venue import load_venue
from terminal.formats.rulebooks import load_rulebook

Step = tuple[bool, str]

_PATIENCE = 45  # seconds


def probe(path: Path, data_dir: Path) -> list[Step]:
    """It blocks. Raises FormatError for a file that cannot be used."""
    require_engine()
    venue = load_venue(path)
    load_rulebook(venue.rulebook, path.parent)
    line, ended = Line(venue, venue.folder(data_dir)), threading.Event()
    steps = [(True, f"{path.name} describes {venue.name}, a {'test system' if venue.test_system else 'REAL venue'}")]
    line.wake = ended.set
    try:
        # The journal's own lock, since a terminal that is running has the session's sequence numbers.
        with FileLock(f"{line.journal}.lock", timeout=0):
            line.open()
            ended.wait(_PATIENCE)
            notes = [note for note, _ in line.notes.copy()]
            line.close()
    except Timeout:
        return [*steps, (False, "A terminal is already live on this session: its Venue panel has the link's state")]
    for note in notes:
        if note.kind == "step":
            steps.append((True, note.text))
        elif note.kind == "down":
            return [*steps, (False, note.text)]
        elif note.kind == "up":
            return [*steps, (True, "Sequence numbers agree, and the venue answers")]
        elif note.kind == "report":  # unacknowledged, so the venue will send it again
            return [*steps, (True, "The venue has reports waiting: go live to take them")]
    return [*steps, (False, "The venue did not answer a test request")]
