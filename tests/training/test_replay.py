import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import load_rulebook
from terminal.formats.scenario import read_scenario
from terminal.journal.store import Journal, JournalReader
from terminal.model.clock import SECOND, time_text
from terminal.model.trades import TradeConfirmed, Traded
from terminal.session.practice import open_session
from terminal.session.rebuild import rebuild
from terminal.session.script import play
from terminal.training import recording as recordings
from terminal.training.recording import Recording
from terminal.training.replay import ReplayLink, branch
from terminal.views.replica import FloorReplica
from tests.support import X, picture
from widgets.extras.replay import ReplayBar


@pytest.fixture(scope="module")
def journal(tmp_path_factory):
    path = tmp_path_factory.mktemp("replay") / "day.journal"
    session = open_session(path, practice_floor(load_rulebook(), 4))
    for _ in range(300):
        session.step(session.now + TICK)
    session.close()
    return path


def test_any_moment_is_what_the_journal_had_then_and_the_file_is_untouched(journal, monkeypatch):
    monkeypatch.setattr(recordings, "_EVERY", 1500)
    before, recording = journal.read_bytes(), Recording(journal)
    with JournalReader(journal) as reader:
        events = list(reader.events())
    for at in (recording.end, recording.start, recording.start + 97 * SECOND):
        assert picture(recording.day_at(at)) == picture(
            rebuild(FloorReplica, (event for event in events if event.at <= at))
        )
    recording.close()
    assert journal.read_bytes() == before


def test_a_long_journal_is_usable_while_the_rest_is_prepared(journal, monkeypatch, new_screen):
    monkeypatch.setattr(recordings, "_EVERY", 1500)
    prepare, go_on = Recording.prepare, threading.Event()
    monkeypatch.setattr(Recording, "prepare", lambda self: (self.prepared < 1500 or go_on.wait(60)) and prepare(self))
    screen = new_screen()
    screen.close()
    screen.attach(link := ReplayLink(journal), "broker")
    bar, recording = screen.window.findChild(ReplayBar), link.recording
    assert screen.day.now < recording.end
    assert bar.note.text() == f"Reading the journal: {100 * 1500 // recording.entries}%"
    screen.press("End", bar.timeline)
    assert bar.note.text().endswith(f"It will go to {time_text(recording.end)}")
    go_on.set()
    screen.until(lambda: not link.seeking and not bar.note.text())
    with JournalReader(journal) as reader:
        assert picture(screen.day) == picture(rebuild(FloorReplica, reader.events()))


def test_a_journal_that_cannot_be_followed_to_its_end_says_how_far(journal, monkeypatch, tmp_path):
    monkeypatch.setattr(recordings, "_EVERY", 1500)
    with JournalReader(journal) as reader, Journal(tmp_path / "odd") as odd:
        odd.append(events := list(reader.events()))
        odd.append([TradeConfirmed(at=events[-1].at + SECOND, trade="T999999")])
    link = ReplayLink(odd.path)
    link.seek(link.recording.end)
    while link.seeking:
        link.pump()
    assert f"cannot be followed past {time_text(link.day.now)}" in link.note
    link.close()


def test_a_scenarios_journal_carries_on_with_simulated_traders(tmp_path):
    scenario = read_scenario(Path(__file__).parent.parent / "cases" / "sizequote-rounding.jsonl")
    with Journal(tmp_path / "case") as journal:
        journal.append([event for _, events in play(scenario, recording=True) for event in events])
    recording = Recording(tmp_path / "case")
    branch(recording, recording.end, tmp_path / "branch")
    session = open_session(tmp_path / "branch")
    for _ in range(100):
        session.step(session.now + TICK)
    assert (session.fault, session.floor.state.trades["T1"].event.qty) == ("", 84)
    assert len(session.floor.state.books[X].makers()) > 1
    session.close()


def test_dragging_shows_every_panel_as_it_was_then_saves_and_carries_on(new_screen, tmp_path):
    screen = new_screen()
    screen.seat.select(X)
    screen.quote("MM1", "2.00", "2.20")
    for id in ("O1", "O2"):
        screen.skip(60)
        screen.order(id, "buy", 5, "2.20", by="FB1")
    screen.close()
    screen.attach(link := ReplayLink(screen.journal), "broker")
    bar = screen.window.findChild(ReplayBar)
    assert len(screen.blotter().orders.grid.rows) == 2

    QTest.mouseClick(bar.timeline, Qt.MouseButton.LeftButton, pos=QPoint(bar.timeline.width() * 3 // 4, 9))
    screen.until(lambda: not link.seeking)
    assert [row["Order"] for row in screen.blotter().orders.grid.texts()] == ["O1"]
    assert "This is a replay" in _refusal(screen)

    screen.tap(bar.marks[0])
    screen.tap(bar.save)
    screen.choose_file(saved := tmp_path / "stretch.jsonl")
    screen.until(saved.exists)
    trades = (event for _, made in play(read_scenario(saved)) for event in made if isinstance(event, Traded))
    assert [(each.buying.name, each.price, each.qty) for each in trades] == [("O2", 22000, 5)]
    screen.until(lambda: "trades as the journal did" in bar.note.text())

    moves = []
    screen.window.moving.connect(moves.append)
    screen.tap(bar.carry_on)
    onward = moves[0]()
    assert ("O1" in onward.day.orders.by_id, "O2" in onward.day.orders.by_id) == (True, False)
    onward.close()

    screen.tap(screen.window.header.speed.buttons[60])
    screen.until(lambda: link.status.paused)
    assert len(screen.panel("tape").grid.rows) == 2


def _refusal(screen):
    ticket = screen.ticket()
    screen.type(ticket.qty, "1")
    screen.type(ticket.price, "2.20")
    screen.tap(ticket.send)
    return ticket.form.faults()[""]
