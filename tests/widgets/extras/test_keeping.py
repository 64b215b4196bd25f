import json
import zipfile

from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog

from terminal.cli import main
from terminal.journal import disk
from terminal.journal.backup import back_up
from terminal.journal.store import Journal
from terminal.session.practice import latest_journal, open_link
from tests.support import opening
from widgets.application import Terminal
from widgets.extras.keeping import KeepingBar
from widgets.loading import OpeningBar


def choose(screen, title):
    next(each for each in screen.window.menus["File"].actions() if each.text().replace("&", "") == title).trigger()


def test_backing_up_and_archiving_from_the_file_menu(new_screen, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(disk, "LOW_SPACE", 0)
    screen = new_screen()
    bar = screen.window.findChild(KeepingBar)
    assert bar.isHidden()
    choose(screen, "Back up the journal…")
    dialog = screen.window.findChild(QFileDialog)
    dialog.selectFile(str(tmp_path / "copy.journal"))
    dialog.accept()
    qtbot.waitUntil(lambda: "is a verified copy" in bar.note.text())
    assert main(["verify", str(tmp_path / "copy.journal")]) == 0
    choose(screen, "Archive the closed days")
    qtbot.waitUntil(lambda: "No closed day" in bar.note.text())
    screen.tap(bar.dismiss)
    assert bar.isHidden()


def test_restoring_opens_a_copy_as_the_newest_practice_floor(qtbot, tmp_path):
    link = open_link(tmp_path / "first.journal", opening(), paused=True)
    back_up(tmp_path / "first.journal", tmp_path / "copy.journal")
    with Journal(tmp_path / "live.journal") as live:
        live.append([replace(opening(), mode="live")])
    terminal = Terminal(link, tmp_path)
    first = terminal.window

    def restore(name):
        choose(terminal, "Restore a backup…")
        dialog = first.findChildren(QFileDialog)[-1]
        dialog.selectFile(str(tmp_path / name))
        dialog.accept()
        assert first.findChild(OpeningBar)

    try:
        restore("live.journal")
        qtbot.waitUntil(lambda: "not a practice floor's" in first.line.text())
        assert latest_journal(tmp_path) is None
        restore("copy.journal")
        qtbot.waitUntil(lambda: terminal.window is not first, timeout=60_000)
        assert terminal.window.seat.link.keeping.journal == latest_journal(tmp_path)
    finally:
        terminal.window.close()


def test_a_filling_disk_is_warned_of_until_it_is_put_away(new_screen, qtbot, monkeypatch):
    monkeypatch.setattr(disk, "LOW_SPACE", 1 << 60)
    bar = new_screen().window.findChild(KeepingBar)
    qtbot.waitUntil(bar.isVisible)
    assert "trading stops when it is full" in bar.note.text()


def test_the_windows_pack_has_a_hash_that_the_journal_verifies_against(new_screen, qtbot, tmp_path):
    screen = new_screen("official")
    panel = screen.window.show_panel("records")
    screen.tap(panel.pack)
    qtbot.waitUntil(lambda: "closing hash is" in panel.outcome.text())
    with zipfile.ZipFile(next(tmp_path.rglob("pack-*.zip"))) as pack:
        closing = json.loads(pack.read("manifest.json"))["closing"]
    assert main(["verify", str(screen.seat.link.keeping.journal), "--expect", closing["hash"]]) == 0
