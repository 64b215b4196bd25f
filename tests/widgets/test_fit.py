"""Every page of every panel, busy and empty, at each size: nothing cut, nothing too small to tap, nothing unnamed.

Set QT_SCALE_FACTOR to 1.5 or 2 to try it at that scale.
"""

import os
from pathlib import Path

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QTabBar,
    QTabWidget,
    QToolButton,
    QWidget,
)

from widgets.parts.grid import Grid

PICTURES = os.environ.get("FLOOR_PICTURES")  # a folder: every page is saved there, to be looked at


def pages(screen, holder, name):
    """Show each tab in turn, and each tab within it."""
    tabs = next((each for each in holder.findChildren(QTabWidget) if each.isVisible()), None)
    if tabs is None:
        yield name
    for index in filter(tabs.isTabVisible, range(tabs.count())) if tabs else ():
        tabs.setCurrentIndex(index)
        screen.settle()
        yield from pages(screen, tabs.currentWidget(), f"{name}-{index}")


def faults(panel, least):
    frame = panel.parentWidget()
    if panel.width() > frame.width():
        yield f"it scrolls sideways: {panel.width()} in {frame.width()}"
    for widget in (each for each in panel.findChildren(QWidget) if each.isVisible()):
        text = widget.text() if isinstance(widget, QLabel | QAbstractButton) else widget.accessibleName()
        if isinstance(widget, QToolButton) and isinstance(widget.parent(), QTabBar):
            continue
        if isinstance(widget, QAbstractButton | QLineEdit | QComboBox):
            if min(widget.width(), widget.height()) < least:
                yield f"{text!r} is {widget.width()}x{widget.height()}"
            if not widget.parentWidget().rect().contains(widget.geometry()):
                yield f"{text!r} sticks out of its place"
        if isinstance(widget, QLineEdit | QComboBox | Grid | QAbstractButton) and not text:
            yield f"a {type(widget).__name__} has no accessible name"
        if isinstance(widget, QAbstractButton) and any(
            widget.width() < widget.fontMetrics().horizontalAdvance(line)
            for line in text.replace("&&", "&").split("\n")
        ):
            yield f"{text!r} is cut"
        if isinstance(widget, QLabel) and text:
            wraps = widget.wordWrap()
            if (
                widget.heightForWidth(widget.width()) > widget.height()
                if wraps
                else widget.sizeHint().width() > widget.width()
            ):
                yield f"{text[:50]!r} is cut"


@pytest.mark.parametrize(
    "size", [(480, 800), (800, 480), (800, 1280), (1366, 768), (1920, 1080)], ids="{0[0]}x{0[1]}".format
)
@pytest.mark.parametrize("busy", [True, False], ids=["busy", "empty"])
def test_everything_fits(new_screen, size, busy):
    screen, found = new_screen(seed=2 if busy else None, size=size), set()
    for role in screen.seat.link.seats:
        screen.window.switch_role(role)
        for name in screen.window.workspace.docks:
            panel = screen.panel(name)
            for page in pages(screen, panel, name):
                for _ in range(4):  # nested layouts settle one level at a time
                    QApplication.processEvents()
                found |= {f"{page} ({role}): {fault}" for fault in faults(panel, 44 if screen.window.handheld else 24)}
                if PICTURES:
                    screen.shot(Path(PICTURES, f"{size[0]}x{size[1]}-{'busy' if busy else 'empty'}-{role}-{page}.png"))
        assert screen.window.size().toTuple() == size, "the window grew past its screen"
    assert not found, "\n".join(sorted(found))
