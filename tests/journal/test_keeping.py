"""Backups, restoring, archives, closing hashes, and a journal that was not closed."""

import json
import lzma
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from terminal.cli import main
from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import load_rulebook
from terminal.journal import archive, disk
from terminal.journal.backup import back_up
from terminal.journal.store import Journal, JournalReader
from terminal.model.base import TimerSet
from terminal.model.clock import SECOND
from terminal.session.practice import open_session
from terminal.session.simulate import simulate
from terminal.training.recording import Recording
from tests.support import picture

ROOT = Path(__file__).parents[2]
SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="module")
def two_days(tmp_path_factory):
    path = tmp_path_factory.mktemp("days") / "floor.journal"
    list(simulate(path, small_floor(load_rulebook(), 1), 2, 200 * SECOND))
    return path


@pytest.fixture
def path(two_days, tmp_path):
    return Path(shutil.copy(two_days, tmp_path))


@pytest.fixture
def floorctl(capsys):
    def run(*words):
        status = main(list(map(str, words)))
        said = capsys.readouterr()
        return status, said.out + said.err

    return run


def rows(path):
    with JournalReader(path) as journal:
        return list(journal.rows())


def timers(count):
    return [TimerSet(kind="test", subject="", due=due) for due in range(count)]


def test_every_backup_of_a_running_floor_is_whole_and_has_all_that_was_acknowledged(path, tmp_path, floorctl):
    stop = threading.Event()
    with Journal(path) as journal:

        def write():
            while not stop.wait(0.001):
                journal.append(timers(20))

        (writer := threading.Thread(target=write)).start()
        try:
            for number in range(8):
                acknowledged = journal.count
                made = back_up(path, tmp_path / f"copy-{number % 3}")
                assert made.entries >= acknowledged
                assert floorctl("verify", made.path, "--expect", made.last_hash)[0] == 0
        finally:
            stop.set()
            writer.join()
    assert rows(made.path) == rows(path)[: made.entries]
    assert sorted(each.name for each in tmp_path.glob("*copy*")) == ["copy-0", "copy-1", "copy-2"]


def test_a_backup_replaces_nothing_but_an_earlier_copy_and_copies_no_broken_chain(path, tmp_path, floorctl):
    (notes := tmp_path / "notes.txt").write_text("mine")
    for out, cause in ((notes, "not an earlier copy"), (path, "itself"), (tmp_path / "no/such", "no folder")):
        status, said = floorctl("backup", path, out)
        assert (status, cause in said) == (2, True), said
    good = tmp_path / "good"
    assert floorctl("backup", path, good)[0] == 0
    with closing(sqlite3.connect(path)) as db:
        db.executescript("UPDATE entries SET body = body || ' ' WHERE seq = 7")
    status, said = floorctl("backup", path, good)
    assert (status, f"{path}: entry 7 has been altered" in said) == (2, True)
    assert (notes.read_text(), floorctl("verify", good)[0]) == ("mine", 0)


def test_a_restored_journal_trades_on_and_what_it_replaced_is_kept(path, tmp_path, floorctl):
    floorctl("backup", path, copy := tmp_path / "copy")
    whole = rows(path)
    with Journal(path) as journal:
        journal.append(timers(3))
        assert "in use" in floorctl("restore", copy, path)[1]
        shutil.copy(f"{path}-wal", tmp_path / "log")
    shutil.copy(tmp_path / "log", f"{path}-wal")  # as a crash leaves it: it must not be applied to the backup
    status, said = floorctl("restore", copy, path)
    assert (status, rows(path)) == (0, whole)
    assert len(rows(Path(said.split()[-1]))) == len(whole) + 3
    session = open_session(path)
    session.step(session.now + 100 * 3600 * SECOND)
    session.step(session.now + TICK)
    assert (session.fault, session.journal.count > len(whole)) == ("", True)
    session.close()


def test_a_copy_without_its_log_says_that_it_may_be_short(path, tmp_path, floorctl):
    with Journal(path) as journal:
        journal.append(timers(3))
        assert floorctl("verify", path)[0] == 0
        for name in ("short", "whole"):
            shutil.copy(path, tmp_path / name)
        shutil.copy(f"{path}-wal", tmp_path / "whole-wal")
    for words in (["verify"], ["verify"], ["backup", tmp_path / "copy"]):
        status, said = floorctl(words[0], tmp_path / "short", *words[1:])
        assert (status, "was not closed" in said, "may be short" in said, "all " in said) == (1, True, True, False)
    assert floorctl("verify", tmp_path / "copy")[0] == 1
    assert "may be short" in floorctl("report", tmp_path / "short")[1]
    Journal(tmp_path / "whole").close()
    for whole in (path, tmp_path / "whole"):
        assert floorctl("verify", whole)[0] == 0
        assert len(rows(whole)) == len(rows(tmp_path / "short")) + 3


def test_a_rewritten_chain_no_longer_has_its_packs_hash(path, tmp_path, floorctl):
    listed = [line.split() for line in floorctl("verify", path, "--days")[1].splitlines()[1:]]
    assert len(listed) == 2
    for day, _, entry, hash in listed:
        floorctl("report", path, "pack", "--date", day, "--out", tmp_path / "pack.zip")
        with zipfile.ZipFile(tmp_path / "pack.zip") as pack:
            assert json.loads(pack.read("manifest.json"))["closing"] == {"date": day, "entry": int(entry), "hash": hash}
        assert floorctl("verify", path, "--expect", hash.upper())[0] == 0
    with JournalReader(path) as journal, Journal(forged := tmp_path / "forged") as other:
        events = list(journal.events())
        other.append(events[: int(listed[0][2]) + 5] + events[int(listed[0][2]) + 6 :])
    assert floorctl("verify", forged, "--expect", listed[0][3])[0] == 0
    status, said = floorctl("verify", forged, "--expect", listed[1][3])
    assert (status, "rewritten or cut short" in said, "entries hold" in said) == (1, True, False)


def test_archived_days_take_a_fifth_and_still_verify_report_and_replay(path, floorctl):
    def everything():
        with closing(Recording(path)) as recording:
            while recording.prepared < recording.entries:
                recording.prepare()
            seen = picture(recording.day_after(recording.entries // 3))
        return rows(path), floorctl("verify", path, "--days"), floorctl("report", path, "trades", "--date", day), seen

    day, last = (line.split()[0] for line in floorctl("verify", path, "--days")[1].splitlines()[1:])
    before, size = everything(), path.stat().st_size
    assert f"Archived {day}." in floorctl("archive", path, "--before", last)[1]
    assert everything() == before
    assert f"Archived {last}." in floorctl("archive", path)[1]
    assert "No closed day" in floorctl("archive", path)[1]
    assert everything() == before
    assert path.stat().st_size < size / 5


def test_a_floor_trades_on_while_it_is_archived(path, monkeypatch):
    monkeypatch.setattr(archive, "_BLOCK", 500)
    whole = rows(path)
    with Journal(path) as journal, JournalReader(path) as beside:
        reading = beside.rows()
        first = next(reading)
        assert archive.archive(path).running
        journal.append(timers(3))
        assert [first, *reading] == whole
    assert rows(path)[:-3] == whole


_KILLED_AT = """
import os, signal, sqlite3, sys
from terminal.cli import main
from terminal.journal import archive
archive._BLOCK, left, connect = 1000, int(sys.argv[1]), sqlite3.connect
def count(statement):
    global left
    if not statement.lstrip().startswith("SELECT") and (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
def traced(*where, **how):
    (db := connect(*where, **how)).set_trace_callback(count)
    return db
sqlite3.connect = traced
sys.exit(main(sys.argv[2:]))
"""


@pytest.mark.parametrize("work", ["archive", "backup"])
def test_a_kill_at_any_statement_loses_nothing(path, tmp_path, floorctl, work):
    whole, out, kills = rows(path), tmp_path / "copy", 0
    words = [work, str(path), *([str(out)] if work == "backup" else [])]
    for statement in range(4, 200, 1 if "FLOOR_KILLS" in os.environ else {"archive": 4, "backup": 2}[work]):
        child = [sys.executable, "-c", _KILLED_AT, str(statement), *words]
        if subprocess.run(child, cwd=ROOT, capture_output=True, check=False).returncode == 0:
            break
        kills += 1
        assert rows(path) == whole
        assert not out.exists()
    assert kills >= 2
    assert rows(out if work == "backup" else path) == whole
    assert floorctl("verify", path)[0] == 0


def test_the_first_releases_journal_archives_and_a_format_2_journal_opens(tmp_path, floorctl):
    for number in (1, 2):
        (tmp_path / str(number)).write_bytes(lzma.decompress((SAMPLES / f"format-{number}.journal.xz").read_bytes()))
    assert rows(tmp_path / "1") == rows(tmp_path / "2")
    assert floorctl("archive", tmp_path / "1")[0] == 0
    assert rows(tmp_path / "1") == rows(tmp_path / "2")
    with closing(sqlite3.connect(tmp_path / "2")) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (2,)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the table of mounts")
def test_a_network_file_system_and_a_filling_disk_are_warned_of(path, tmp_path, floorctl, monkeypatch):
    monkeypatch.setattr(disk, "LOW_SPACE", 0)
    monkeypatch.setattr(disk, "_MOUNTS", mounts := tmp_path / "mounts")
    mounts.write_text(f"/dev/a / ext4 rw 0 0\nserver:/x {tmp_path}/my\\040share nfs4 rw 0 0\n")
    assert disk.disk_warnings(path) == []
    (share := tmp_path / "my share").mkdir()
    assert "network file system (nfs4)" in floorctl("verify", shutil.copy(path, share))[1]
    monkeypatch.setattr(disk, "LOW_SPACE", 1 << 60)
    assert "trading stops when it is full" in floorctl("verify", path)[1]


def test_simulate_adds_closed_days_that_the_same_seed_repeats(tmp_path, floorctl, monkeypatch):
    small = small_floor(load_rulebook(), 4)
    monkeypatch.setattr("terminal.exchange.sim.floors.practice_floor", lambda *_: small)
    flags = ("simulate", "--minutes", 1, "--seed", 4, "--data-dir")
    status, said = floorctl(*flags, tmp_path / "a", "--days", 2)
    assert (status, said.count(" trades, ")) == (0, 2)
    for _ in range(2):
        floorctl(*flags, tmp_path / "b", "--days", 1)
    first, second = (rows(tmp_path / name / "sim/floor-0001.journal") for name in "ab")
    assert first == second
    assert sum(body.startswith(b'{"event":"day_closed"') for _, body, _ in first) == 2
