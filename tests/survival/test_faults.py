"""Each fault gives a clear message, shows nothing as done that is not, destroys nothing, and passes with its cause."""

import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QTimer

from terminal.floor.registry import HANDLERS
from terminal.model.book.orders import Order
from terminal.model.clock import SECOND
from terminal.session import local
from terminal.session.practice import next_journal, open_session
from tests.support import X, command, opening
from widgets import launch
from widgets.panels.market.depth import DepthPanel

ROOT = Path(__file__).parents[2]


def send_order(screen):
    ticket = screen.ticket()
    screen.type(ticket.qty, "5")
    screen.type(ticket.price, "2.00")
    screen.tap(ticket.send)
    return ticket


def check_it_failed_and_then_works(screen, ticket, cause, mend):
    assert cause in ticket.form.faults()[""]
    assert "Nothing was done" in screen.window.banner.text()
    assert (screen.day.orders.by_id, ticket.qty.text()) == ({}, "5")
    mend()
    screen.tap(ticket.send)
    assert screen.window.banner.text() == ""
    screen.restart()
    assert [order.leaves for order in screen.day.orders.by_id.values()] == [5]


def test_a_full_disk(new_screen):
    screen = new_screen()
    screen.seat.select(X)
    db = screen.seat.link._session.journal._db
    db.execute("PRAGMA max_page_count = 1")  # SQLite then fails as it does with no space left
    while not screen.seat.link.status.fault:
        screen.do("FEED", "underlying", bid="25.00", ask="25.05", last="25.00")
    check_it_failed_and_then_works(
        screen, send_order(screen), "disk is full", lambda: db.execute("PRAGMA max_page_count = 1000000")
    )


def test_an_exception_in_the_engine_halfway_through_a_command(new_screen, monkeypatch):
    screen, real = new_screen(), HANDLERS[Order]

    def fail(floor, order):
        real.run(floor, order)
        raise KeyError("a bug")

    monkeypatch.setitem(HANDLERS, Order, real._replace(run=fail))
    check_it_failed_and_then_works(screen, send_order(screen), "The engine failed", monkeypatch.undo)


@pytest.mark.breaks_a_panel
def test_an_exception_in_a_panel_leaves_the_others_working(new_screen, monkeypatch):
    screen = new_screen()
    depth = screen.panel("depth")
    monkeypatch.setattr(DepthPanel, "refresh", lambda _: 1 / 0)
    send_order(screen)
    assert "out of date" in depth.trouble.text()
    assert len(screen.blotter().orders.grid.rows) == 1
    monkeypatch.undo()
    screen.panel("depth")
    assert (depth.trouble.text(), len(depth.grid.rows)) == ("", 1)


def test_a_damaged_layout_gives_the_standard_one(new_screen, tmp_path):
    (tmp_path / "settings.json").write_text(
        '{"workspaces": {"broker": "AAAA/w=="}, "geometry": "AAAA", "zoom": 1e9, "theme": "?", "role": "?"}'
    )
    assert new_screen().panel("order").isVisible()


def test_a_laptop_that_sleeps_does_not_race_the_simulated_clock(new_screen, monkeypatch):
    screen = new_screen()
    screen.seat.link.set_pace(1, False)
    screen.settle()
    before = screen.day.now
    monkeypatch.setattr(local, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + 8 * 3600))
    screen.until(lambda: screen.day.now >= before + SECOND)
    assert not screen.day.closed
    assert screen.day.now < before + 600 * SECOND


def test_a_clock_that_jumps_back_never_reorders_the_journal_and_one_that_jumps_on_fires_timers_in_order(tmp_path):
    session = open_session(tmp_path / "j", opening())
    start = session.now
    session.step(start - 3600 * SECOND, [(command("TO1", "fast_market", multiple=2, reason="news"), "k")])
    session.step(start + 3700 * SECOND)
    events = list(session.journal.events())
    session.close()
    assert [event.at for event in events] == sorted(event.at for event in events)
    assert [event.at - start for event in events if getattr(event, "rule", "") == "6.28(c)"] == [
        1800 * SECOND,
        3600 * SECOND,
    ]


@pytest.mark.parametrize("damage", ["row", "header", "cut short"])
def test_a_damaged_journal_is_named_and_kept_and_a_new_day_can_start(tmp_path, capsys, damage):
    open_session(path := next_journal(tmp_path), opening()).close()
    if damage == "row":
        with closing(sqlite3.connect(path)) as db, db:
            db.execute("UPDATE entries SET body = body || ' ' WHERE seq = 2")
    else:
        data = path.read_bytes()
        path.write_bytes(b"x" * 200 + data[200:] if damage == "header" else data[: len(data) // 2])
    before = path.read_bytes()
    assert launch.main(["--data-dir", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    assert (path.name in said, "--new-day" in said) == (True, True)
    assert path.read_bytes() == before
    link = launch._open(launch.parser().parse_args(["--data-dir", str(tmp_path), "--new-day"]))
    link.close()
    assert (path.read_bytes(), link.day.opened.mode) == (before, "sim")


def test_a_start_from_the_menu_shows_its_failure(qapp, tmp_path):
    shown = []

    def read():
        if box := qapp.activeModalWidget():
            shown.append(box.text())
            box.accept()
        else:  # the progress bar's turn
            QTimer.singleShot(10, read)

    with closing(open_session(next_journal(tmp_path), opening())):
        QTimer.singleShot(0, read)
        assert launch.main(["--data-dir", str(tmp_path), "--from-menu"]) == 2
    assert shown[0].endswith("in use by another Floor Terminal: close that one first")


_IN_A_READ_ONLY_FOLDER = """
import os, sys, pathlib
from terminal.journal.store import Journal, JournalError, JournalReader
path = pathlib.Path(sys.argv[1])
with JournalReader(path) as journal:
    list(journal.events())
for extra in path.parent.glob("j-*"):
    extra.unlink()
for each in (*path.parent.iterdir(), path.parent):
    each.chmod(0o555)
if os.geteuid() == 0:
    os.seteuid(65534)
with JournalReader(path) as journal:
    print(len(list(journal.events())), "entries read")
try:
    Journal(path)
except JournalError as error:
    print(error)
"""


@pytest.mark.skipif(os.name != "posix", reason="uses Unix permissions")
def test_a_read_only_folder_can_be_read_and_says_why_it_cannot_be_written():
    with tempfile.TemporaryDirectory() as folder:
        open_session(path := Path(folder, "j"), opening()).close()
        done = subprocess.run(
            [sys.executable, "-c", _IN_A_READ_ONLY_FOLDER, path], cwd=ROOT, capture_output=True, text=True, check=False
        )
        assert "entries read" in done.stdout, done.stderr
        assert "cannot be opened" in done.stdout
        for each in (path.parent, *path.parent.iterdir()):
            each.chmod(0o700)
        open_session(path).close()
