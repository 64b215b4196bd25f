import threading
from functools import partial

import pytest
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton

from terminal.views.book.chain_audit import audit_chain
from widgets.chains import ChainWindow, reading

GERMAN = "Basis;Geld;Brief\n25;2,10;2,60\n30;1,10;1,20\n35;0,50;0\n"
PLAIN = "symbol,bid,ask,last\nABC190920C00050000,4.00,4.90,4.10\nABC190920P00050000,1.00,1.10,0.90\n"


class Opened:
    def __init__(self, screen, path):
        self.screen, self.started = screen, []
        self.window = ChainWindow(screen.window, partial(audit_chain, rules=screen.day.rules), self.started.append)
        self.window.choose_file()
        screen.choose_file(path)

    def summary(self):
        self.screen.until(lambda: not self.window.summary.text().startswith("Reading"))
        return self.window.summary.text()

    def tab(self, title):
        self.screen.tap_tab(self.window.tabs, title)

    def correct(self, index, meaning):
        self.screen.tap_row(self.window.columns.grid, index)
        self.screen.pick(self.window.columns.meaning, meaning)

    def meanings(self):
        return [row["Read as"] for row in self.window.columns.grid.texts()]


@pytest.fixture
def open_chain(new_screen, tmp_path):
    def make(text, size=(1366, 768)):
        (path := tmp_path / "saved (1).csv").write_text(text)
        return Opened(new_screen(size=size), path)

    return make


@pytest.mark.parametrize("size", [(1366, 768), (480, 800), (800, 480)])
def test_a_refused_file_is_corrected_and_starts_the_simulator(open_chain, size):
    chain = open_chain(GERMAN, size)
    screen, window = chain.screen, chain.window
    assert "there is no bid" in chain.summary()
    assert not window.start.isEnabled()
    for index, meaning in enumerate(("Strike", "Bid", "Ask")):
        chain.correct(index, meaning)
    chain.tab("Values")
    screen.type(window.values.root, "abc")
    screen.type(window.values.expiry, "03/01/2024")
    screen.press("Return", window.values.expiry)
    assert "could be 2024-01-03 or 2024-03-01" in chain.summary()
    screen.pick(window.values.order, "Month first")
    screen.pick(window.values.right, "Calls")
    assert chain.summary().startswith("2 quotes: 1 too wide")
    assert [(row["Series"], row["Bid"]) for row in window.quotes.texts()] == [
        ("ABC 01Mar24 25C", "2.10"),
        ("ABC 01Mar24 30C", "1.10"),
    ]
    assert window.skipped.texts() == [{"Line": "4", "Reason": "the ask is 0, so there is no quote", "Value": ""}]
    assert [(row["Fault"], row["Limit"]) for row in window.findings.texts()] == [("Too wide", "0.40")]
    assert window.width() <= size[0]
    assert window.height() <= size[1]
    if screen.window.handheld:
        targets = [each for kind in (QPushButton, QComboBox, QLineEdit) for each in window.findChildren(kind)]
        assert min(each.height() for each in targets if each.isVisible()) >= 44
    screen.tap(window.start)
    assert [quote.ask for quote in chain.started[0].quotes] == [26_000, 12_000]


def test_a_meaning_moves_to_the_chosen_column_and_passing_over_others_leaves_them(open_chain):
    chain = open_chain(PLAIN)
    assert chain.summary().startswith("2 quotes: 1 too wide")
    chain.tab("Columns")
    chain.correct(3, "Ask")  # the arrow keys pass Bid on the way
    assert chain.meanings() == ["Option symbol", "Bid", "Not used", "Ask"]
    assert chain.summary().endswith("0 too wide by the pcx-2006 table with no relief. 1 crossed and 0 skipped.")
    assert chain.window.remarks.text().endswith("1 series of ABC on 2019-09-19, leaving out 1 crossed.")
    chain.screen.tap(chain.window.columns.undo)
    assert chain.meanings() == ["Option symbol", "Bid", "Ask", "Not used"]
    assert chain.summary().startswith("2 quotes: 1 too wide")


@pytest.mark.parametrize("closing", [False, True])
def test_a_long_reading_shows_progress_and_stops_when_cancelled_or_closed(open_chain, monkeypatch, closing):
    go_on, ended, finished, read_chain = threading.Event(), threading.Event(), [], reading.read_chain

    def held(path, corrections, progress):
        try:
            progress(0.4)
            go_on.wait(30)
            finished.append(read_chain(path, corrections, progress))
            return finished[-1]
        finally:
            ended.set()

    monkeypatch.setattr(reading, "read_chain", held)
    chain = open_chain(PLAIN)
    screen, window = chain.screen, chain.window
    screen.until(lambda: window.bar.isVisible() and window.bar.value() == 40)
    if closing:
        screen.press("Escape", window)
    else:
        screen.tap(window.cancel)
    go_on.set()
    screen.until(ended.is_set)
    assert finished == []
    if not closing:
        assert chain.summary().startswith("Cancelled")
        assert not window.start.isEnabled()
        chain.tab("Values")
        screen.tap(window.values.again)
        assert chain.summary().startswith("2 quotes")
        assert chain.meanings() == ["Option symbol", "Bid", "Ask", "Not used"]
