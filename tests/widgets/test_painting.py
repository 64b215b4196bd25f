"""Only what has changed is painted again, and that is always enough."""

import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from widgets.parts.basics import Label
from widgets.parts.grid import Grid
from widgets.parts.sheet import Sheet
from widgets.parts.tabs import Tabs


def is_current(screen):
    """What the screen shows, against a drawing of the whole window from nothing."""
    if screen.seat.values.catch_up():
        screen.seat.redraw()
    for _ in range(4):
        QApplication.processEvents()
    window = screen.window
    shown, drawn = window.screen().grabWindow(window.winId()), window.grab()
    return shown.toImage().convertToFormat(QImage.Format.Format_RGB32) == drawn.toImage().convertToFormat(
        QImage.Format.Format_RGB32
    )


@pytest.mark.parametrize("role", ["broker", "maker", "official"])
def test_the_screen_is_never_left_behind(new_screen, role):
    screen = new_screen(role, seed=1, size=(1000, 760))
    QApplication.setCursorFlashTime(0)
    for turn, series in enumerate(list(screen.day.books)[::90]):
        screen.skip(2)
        assert is_current(screen)
        screen.seat.select(series)
        assert is_current(screen)
        for grid in (each for each in screen.window.findChildren(Grid) if each.isVisible()):
            screen.press("Down" if turn % 2 else "End", grid)
        assert is_current(screen)


def test_a_refresh_that_changes_nothing_paints_no_grid(new_screen, monkeypatch):
    screen, painted = new_screen("official", seed=1), []
    for _ in range(3):
        screen.settle()
    paint_header = Sheet._paint_header
    monkeypatch.setattr(Sheet, "_paint_header", lambda grid, pen: painted.append(grid) or paint_header(grid, pen))
    screen.settle()
    assert painted == []
    screen.ok("TO1", "fast_market", multiple=2, reason="Busy", **{"class": screen.seat.root})
    assert "Inbox" in [grid.accessibleName() for grid in painted]


def test_a_long_page_does_not_make_its_neighbour_tall(qtbot):
    tabs, short, long = Tabs(), Label("One line"), Label("Many words. " * 200)
    qtbot.addWidget(tabs)
    for page in (short, long):
        tabs.addTab(page, "Page")
    assert tabs.heightForWidth(300) < 100
    tabs.setCurrentWidget(long)
    assert tabs.heightForWidth(300) > long.heightForWidth(300) > 300
