import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from terminal.journal.store import Journal, JournalError, JournalReader
from terminal.model.base import TimerSet


def test_events_come_back_as_they_went_in(tmp_path, pit):
    pit.ok("TO1", "halt", reason="'); DROP TABLE entries; -- <b>ü\n")
    with Journal(tmp_path / "j") as journal:
        journal.append(pit.events)
        with JournalReader(tmp_path / "j") as beside:
            assert list(beside.events()) == pit.events


def test_a_second_process_is_refused_until_the_first_closes(tmp_path):
    code = f"import pathlib, terminal.journal.store as s; s.Journal(pathlib.Path({str(tmp_path / 'j')!r}))"
    with Journal(tmp_path / "j"):
        second = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "is in use by another Floor Terminal" in second.stderr
    Journal(tmp_path / "j").close()


@pytest.mark.parametrize(
    ("pragma", "said"), [("user_version = 99", "newer Floor Terminal"), ("application_id = 7", "not a Floor Terminal")]
)
def test_a_newer_or_foreign_file_is_refused_untouched(tmp_path, pragma, said):
    Journal(path := tmp_path / "j").close()
    with closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA {pragma}")
    before = path.read_bytes()
    with pytest.raises(JournalError, match=said):
        Journal(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("count", [1, 3, 4, 85, 256, 599])
def test_a_commit_of_any_size_keeps_its_order(tmp_path, count):
    events = [TimerSet(kind="test", subject="", due=due) for due in range(count)]
    with Journal(tmp_path / "j") as journal:
        journal.append(events)
        assert list(journal.events()) == events
        assert list(journal.events(after=count - 1)) == events[-1:]


def test_every_commit_is_synced_again_after_a_warm_up(tmp_path, pit):
    with Journal(tmp_path / "j") as journal:
        with journal.synced_once():
            journal.append(pit.events)
        assert journal._db.execute("PRAGMA synchronous").fetchone() == (2,)
