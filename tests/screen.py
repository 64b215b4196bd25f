"""A real window on a real journal and engine thread, driven by clicks and keys. Its clock stands until told."""

import time
from types import SimpleNamespace
from uuid import uuid4

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QLineEdit

from terminal.formats.wire import event_as_written
from terminal.model.base import Wait
from terminal.session.practice import open_link
from terminal.views.broker.ticket import NewOrder
from tests.support import Made, Verbs, command
from widgets.application import is_small
from widgets.window import Window


class Screen(Verbs):
    def __init__(self, qtbot, folder, opened, role, size=(1366, 768)):
        self.size = size
        self.qtbot, self.folder, self.journal = qtbot, folder, folder / f"{uuid4().hex}.journal"
        self.attach(open_link(self.journal, opened, paused=True), role)

    def attach(self, link, role):
        self.window = Window(link, self.folder, role, handheld=is_small(*self.size))
        self.seat = self.window.seat
        self.window.resize(*self.size)
        self.window.show()
        QTest.qWaitForWindowExposed(self.window)
        self.window.activateWindow()
        self.settle()

    @property
    def day(self):
        return self.seat.day

    def close(self):
        self.window.close()
        self.window.deleteLater()
        # With no event loop it would stay, and each later window would restyle it.
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def restart(self):
        role = self.seat.role
        self.close()
        self.attach(open_link(self.journal, paused=True), role)

    def settle(self):
        """Until everything sent so far, and the exchange's answer to it, is on screen."""
        QApplication.processEvents()
        self.seat.send(Wait(), lambda _: None)
        self.until(lambda: not self.seat.busy)
        if self.seat.values.catch_up():
            self.seat.redraw()
        QApplication.processEvents()

    def until(self, condition, seconds=30):
        for _ in range(seconds * 500):
            self.seat.pump()
            if condition():
                return
            QApplication.processEvents()
            time.sleep(0.002)  # unlike qWait, this lets the engine's thread run
        raise AssertionError("it never happened")

    def do(self, by, do, **fields):
        """Someone else on the floor acts."""
        heard = []
        self.seat.heard.connect(listen := lambda events: heard.extend(events))
        self.seat.link.send(command(by, do, **fields), uuid4().hex)
        self.settle()
        self.seat.heard.disconnect(listen)
        return Made(map(event_as_written, heard))

    def skip(self, seconds):
        self.seat.link.skip(seconds)
        self.settle()

    def run_until(self, condition):
        """Let the simulated traders work."""
        self.seat.link.set_pace(60, False)
        self.until(condition)
        self.seat.link.set_pace(1, True)
        self.settle()

    def panel(self, name):
        panel = self.window.show_panel(name)
        self.settle()
        return panel

    def blotter(self):
        panel = self.panel("blotter")
        self.tap_tab(panel.tabs, "Orders")
        return panel

    def way(self, way, order=None):
        """One way to work an order in the deck or, with none, the new one on the ticket."""
        panel = self.window.show_panel("order", order or NewOrder())
        self.settle()
        self.tap(panel.ways.buttons[way])
        return panel.page

    def ticket(self, way="book"):
        """The ticket's fields, with the buttons and the form of the way that will send it."""
        page = self.way(way)
        return SimpleNamespace(**vars(page) | page.ticket.fields, hold=page.ticket.hold)

    def post(self, form):
        """The official's page for the class in hand, with one of its forms open."""
        self.tap(self.panel("posts").tiles.by_root[self.seat.root].buttons.more)
        page = self.panel("controls").post
        self.tap(page.forms.buttons[form])
        return page

    def case(self, who):
        """The official's evidence for this member's first case in the queue."""
        queue = self.panel("alerts")
        self.tap_row(queue.grid, [row.who for row in queue.grid.rows].index(who), 2)
        return self.panel("controls").case

    def tap(self, widget):
        widget = getattr(widget, "box", widget)
        assert widget.isVisible(), "it cannot be seen"
        assert widget.isEnabled(), "it is disabled"
        point = widget.rect().center()
        if isinstance(widget, QCheckBox):
            point.setX(8)
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)
        self.settle()

    def slide(self, to=1.0):
        """Carry the slider some of the way."""
        slider, left = self.window.guard.slider, Qt.MouseButton.LeftButton
        assert slider.isVisible(), "it cannot be seen"
        end = QPoint(round(to * (slider.width() - 1)), 20)
        QTest.mousePress(slider, left, pos=QPoint(20, 20))
        QTest.mouseMove(slider, end)
        QTest.mouseRelease(slider, left, pos=end)
        self.settle()

    def tap_row(self, grid, index=0, column=0):
        assert grid.isVisible(), "it cannot be seen"
        if index >= 0:
            grid.reveal(index)
        QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=grid.cell_rect(index, column).center())
        self.settle()

    def tap_tab(self, tabs, title):
        bar = tabs.tabBar()
        index = next(index for index in range(bar.count()) if bar.tabText(index).startswith(title))
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(index).center())
        self.settle()

    def type(self, field, text):
        """Replace what a text field holds."""
        assert field.isVisible(), "it cannot be seen"
        field.editor.setFocus()
        field.editor.selectAll()
        QTest.keyClick(field.editor, Qt.Key.Key_Delete)
        QTest.keyClicks(field.editor, text)
        if completer := field.editor.completer():
            completer.popup().hide()
        self.settle()

    def pick(self, field, title):
        """Choose from a drop-down list with the arrow keys."""
        QTest.keyClick(field.combo, Qt.Key.Key_Home)
        for _ in range(field.combo.findText(title, Qt.MatchFlag.MatchStartsWith)):
            QTest.keyClick(field.combo, Qt.Key.Key_Down)
        assert field.combo.currentText().startswith(title)
        self.settle()

    def press(self, key, widget=None, modifier=Qt.KeyboardModifier.NoModifier):
        """A key by name, such as "Return", on a widget or on whatever has the focus."""
        target = getattr(widget, "editor", widget) or self.window.focusWidget() or self.window
        QTest.keyClick(target, getattr(Qt.Key, f"Key_{key}"), modifier)
        self.settle()

    def choose(self, menu, title):
        next(each for each in self.window.menus[menu].actions() if each.text().replace("&", "") == title).trigger()
        self.settle()

    def choose_file(self, path):
        """Answer the open file dialog."""
        dialog = next(each for each in self.window.findChildren(QFileDialog) if each.isVisible())
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def shot(self, path):
        self.settle()
        self.window.grab().save(str(path))
