import os
import subprocess
import sys

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from terminal.session.practice import latest_journal, open_link
from tests.support import opening
from widgets.application import Terminal
from widgets.chains import ChainWindow
from widgets.window import Window


@pytest.mark.parametrize("role", ["broker", "maker", "official"])
@pytest.mark.parametrize("floor", [{"seed": 2}, {}, {"series": []}], ids=["busy", "quiet", "bare"])
def test_every_panel_opens_and_draws(new_screen, role, floor):
    screen = new_screen(role, **floor)
    for name in screen.window.workspace.docks:
        assert not screen.panel(name).grab().isNull()


def test_each_role_keeps_its_own_workspace(new_screen):
    screen = new_screen()
    screen.window.workspace.docks["depth"].close()
    screen.press("2", modifier=Qt.KeyboardModifier.ControlModifier)
    assert (screen.seat.role, screen.window.workspace.docks["depth"].isHidden()) == ("maker", False)
    screen.restart()
    screen.tap(screen.window.header.role.buttons["broker"])
    assert screen.window.workspace.docks["depth"].isHidden()
    screen.window.reset_workspace()
    screen.settle()
    assert not screen.window.workspace.docks["depth"].isHidden()


def test_damaged_settings_are_set_aside(new_screen, tmp_path):
    (tmp_path / "settings.json").write_text("{broken")
    assert "could not be read" in new_screen().window.line.text()
    assert (tmp_path / "settings.damaged-1").read_text() == "{broken"


def test_pause_and_speed(new_screen):
    screen = new_screen()
    header, start = screen.window.header, screen.day.now
    screen.tap(header.speed.buttons[60])
    screen.until(lambda: screen.day.now > start + 5_000_000)
    screen.tap(header.pause)
    stopped = screen.day.now
    screen.settle()
    assert (screen.day.now, "PAUSED" in header.clock.text()) == (stopped, True)


def test_open_chain_audits_it_and_starts_the_simulator(qtbot, tmp_path):
    (chain := tmp_path / "chain.csv").write_text(
        "symbol,bid,ask\nABC190920C00050000,4.00,4.90\nABC190920P00050000,1.00,1.10\nABC190920C00055000,1.50,1.60\n"
    )
    terminal = Terminal(open_link(tmp_path / "first", opening(), paused=True), tmp_path)
    first = terminal.window
    first.show()
    terminal.open_chain()
    dialog = first.findChild(ChainWindow)
    dialog.read(tmp_path / "none.csv")
    qtbot.waitUntil(lambda: "no such file" in dialog.summary.text(), timeout=30_000)
    dialog.read(chain)
    qtbot.waitUntil(dialog.start.isEnabled, timeout=30_000)
    assert dialog.summary.text().startswith("3 quotes: 1 too wide")
    qtbot.mouseClick(dialog.start, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: terminal.window is not first, timeout=60_000)
    assert list(terminal.window.seat.day.classes) == ["ABC"]
    terminal.window.close()


def launch(*flags):
    bare = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run(
        [sys.executable, "-m", "widgets.launch", *map(str, flags)],
        env=bare,
        capture_output=True,
        text=True,
        check=False,
    )


def test_the_command_saves_a_screenshot_with_no_display_and_refuses_a_second_terminal(tmp_path):
    flags = ("--data-dir", tmp_path, "--screenshot", tmp_path / "a.png", "--after", "0.2")
    assert launch(*flags, "--size", "1366x768", "--role", "official").returncode == 0
    assert QImage(str(tmp_path / "a.png")).size().toTuple() == (1366, 768)
    first = open_link(latest_journal(tmp_path), paused=True)
    second = launch(*flags, "--seed", "9")
    first.close()
    assert (second.returncode, "in use by another Floor Terminal" in second.stderr) == (2, True)


def test_a_bad_rulebook_stops_before_anything_is_written(tmp_path):
    done = launch("--data-dir", tmp_path / "data", "--screenshot", tmp_path / "a.png", "--rulebook", "pcx-1999")
    assert (done.returncode, done.stderr.count("\n"), (tmp_path / "data").exists()) == (2, 1, False)


def test_a_live_window_is_never_swapped_for_another_floor(qtbot, tmp_path):
    link = open_link(tmp_path / "first", opening(), paused=True)
    terminal = Terminal(link, tmp_path)
    link.can = replace(link.can, leave=False)
    terminal.open(lambda: pytest.fail("it connected"))
    assert "stays live" in terminal.window.line.text()
    terminal.window.close()


@pytest.mark.parametrize("saved", [False, True], ids=["first start", "saved layout"])
@pytest.mark.parametrize("role", ["broker", "maker", "official"])
def test_a_panel_asked_for_as_the_window_opens_comes_to_the_front(qtbot, tmp_path, role, saved):
    for name in ("chart", "cabinet", "rules"):
        if not saved:
            (tmp_path / "settings.json").unlink(missing_ok=True)
        window = Window(open_link(tmp_path / f"{name}.journal", opening(), paused=True), tmp_path, role)
        qtbot.addWidget(window)
        window.resize(1366, 768)
        window.show()
        panel = window.show_panel(name)  # before the event loop has laid anything out
        for _ in range(3):
            QApplication.processEvents()
        assert panel.isVisible()
        assert window.rect().contains(panel.mapTo(window, QPoint(1, 1)))
        window.close()
