"""The window against a FIX counterparty, by taps and keys."""

import pytest
from PySide6.QtWidgets import QApplication

from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.session.live import open_live
from tests.exchange.fix.counterparty import Counterparty, option
from tests.exchange.fix.support import SERIES, Clock, need_engine, venue_file, venue_file_for_now
from tests.screen import Screen
from tests.support import FAR, X
from widgets.extras.live.connect import ConnectWindow
from widgets.extras.live.frame import LiveBar


@pytest.fixture
def venue():
    need_engine()
    yield (made := Counterparty(SERIES))
    made.close()


class LiveScreen(Screen):
    def __init__(self, qtbot, folder, venue, size=(1366, 768)):
        self.qtbot, self.folder, self.clock, self.size = qtbot, folder, Clock(), size
        self.attach(open_live(venue_file(folder, venue.port), folder, self.clock), "broker")
        self.bar = self.window.findChild(LiveBar)

    def shows(self, condition):
        self.until(lambda: self.seat.redraw() or condition(), 60)

    def ready(self):
        self.until(lambda: len(self.day[Mirror].depth) == len(SERIES) and not self.day[VenueLedger].open, 60)
        self.until(lambda: self.day.books[X].phase == "open")
        self.seat.select(X)


@pytest.fixture
def open_screen(qtbot, tmp_path, venue):
    screens = []
    yield lambda: screens.append(LiveScreen(qtbot, tmp_path, venue)) or screens[-1]
    for each in screens:
        fault = each.seat.link.status.fault
        each.close()
        assert not fault


def test_a_sizequote_is_worked_against_a_fix_counterparty(open_screen, venue):
    screen = open_screen()
    screen.ready()
    assert screen.bar.title.text() == "LIVE · Test Options Exchange · TEST SYSTEM"
    panel = screen.panel("sizequote")
    screen.type(panel.request.qty, "500")
    screen.tap(panel.request.commit)
    screen.tap(panel.request.ask)
    keypad, decision = panel.working.keypad, panel.working.decision
    for button in (keypad.who.buttons["MM2"], keypad.prices.buttons[21500], keypad.sizes[200]):
        screen.tap(button)

    venue.ignoring = {"V", "s"}
    screen.clock.skip(600)
    screen.shows(lambda: "STALE" in screen.bar.state.text())
    screen.tap(decision.execute)
    assert "the market data for XYZ 2006-03-18 C 25 is stale" in decision.form.faults()[""]
    venue.snapshot(X)
    screen.shows(lambda: "STALE" not in screen.bar.state.text())
    screen.tap(decision.execute)
    assert panel.receipt.standing.text().startswith("… Pending")

    screen.until(lambda: len(venue.of("s")) == 2)
    for cross in venue.of("s"):
        venue.answer(cross)
    screen.shows(lambda: panel.receipt.standing.text().startswith("✓ Confirmed"))
    fills = [(row["With"], row["Qty"], row["Price"], row["Status"]) for row in panel.receipt.fills.texts()]
    assert fills == [("MM2", "200", "2.15", "Confirmed"), ("FIRM", "300", "2.15", "Confirmed")]
    messages = screen.panel("messages")
    screen.type(messages.search, "35=s")
    assert [(row["Way"], row["Type"]) for row in messages.grid.texts()] == [("→ Out", "Cross")] * 2


def test_each_standing_looks_different_and_one_key_cancels_all(open_screen, venue):
    screen = open_screen()
    screen.ready()
    venue.refusing["D"] = "No"
    for id in "ABCD":
        screen.order(id, "buy", 5, "2.05", by="FB1")
        screen.until(lambda id=id: venue.of("D") and venue.of("D")[-1][526] == id)
        if id in "AB":
            screen.until(lambda: not screen.day[VenueLedger].open)
            venue.refusing, venue.ignoring = {}, {"D", "H"} if id == "B" else set()
        elif id == "C":
            screen.clock.skip(10)
    blotter = screen.panel("blotter")
    statuses = {row["Order"]: row["Status"] for row in blotter.orders.grid.texts()}
    assert statuses == {"A": "✕ Rejected", "B": "In the book", "C": "? Unknown", "D": "… Pending"}

    venue.answer(venue.of("D")[-1])
    screen.shows(lambda: screen.bar.review.text() == "▲ 1 unknown")
    screen.tap(screen.bar.review)
    sent = screen.panel("venue").sent
    screen.tap_row(sent.grid, [row["Status"] for row in sent.grid.texts()].index("? Unknown"))
    screen.type(sent.note, "Pat at the help desk")
    screen.tap(sent.lost)
    screen.press("F12")
    screen.shows(lambda: screen.bar.state.text() == "At the venue: 0 orders and 0 quotes")
    assert (len(venue.of("F")), screen.day.orders.live) == (2, {})

    venue.report(stray := venue.hold("OLD", option(FAR), "2", 7, "2.50"), "I")
    screen.shows(lambda: screen.bar.review.text() == "▲ 1 to review")
    screen.tap(screen.bar.review)
    screen.tap(screen.panel("venue").differences.cancel)
    screen.until(lambda: not stray.leaves)


def test_every_panel_opens_before_the_venue_answers_and_follows_it_after(open_screen, venue):
    def look():
        for role in screen.seat.link.seats:
            screen.window.switch_role(role)
            for name in screen.window.workspace.docks:
                screen.window.show_panel(name)
                screen.seat.redraw()
                QApplication.processEvents()

    venue.admits = False
    screen = open_screen()
    assert "LINK DOWN" in screen.bar.state.text()
    look()
    venue.admits = True
    screen.ready()
    screen.order("A", "buy", 60, "2.20", by="FB1")
    screen.quote("MM1", "2.05", "2.25")
    screen.until(lambda: screen.day.trades.by_id and not screen.day[VenueLedger].open)
    look()


def test_the_connection_dialog_says_what_is_wrong_and_then_goes_live(new_screen, venue, tmp_path):
    screen, moves = new_screen(), []
    screen.window.moving.connect(moves.append)
    screen.choose("File", "Connect to a venue…")
    dialog = screen.window.findChild(ConnectWindow)
    path = venue_file(tmp_path, "x")
    screen.type(dialog.path, str(path))
    screen.press("Return", dialog.path)
    screen.until(dialog.failed.text)
    assert ("is not valid TOML" in dialog.failed.text(), dialog.go.isEnabled()) == (True, False)

    venue_file_for_now(tmp_path, venue.port)
    screen.tap(dialog.test)
    screen.until(dialog.go.isEnabled, 60)
    assert "✓ Logged on as FLOOR" in dialog.passed.text()
    screen.tap(dialog.go)
    link = moves[0]()
    link.close()
    assert (link.status.mode, link.seats["broker"]) == ("live", "FB1")
