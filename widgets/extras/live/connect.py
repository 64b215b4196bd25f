"""Choose a venue file, test it, and go live."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout

from terminal.exchange.fix.probe import Step, probe
from terminal.session.live import open_live
from terminal.session.venue_link import reaches_venue
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, Note, across
from widgets.parts.fields import TextField
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.window import Window


class ConnectWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Connect to a venue")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, link = window, window.seat.link
        self._live = link.can.reach_venue
        self.path = TextField("venue.toml", 40)
        self.path.editor.setAccessibleName("Venue file")
        self.passed, self.failed = Note(tone="good"), Note(tone="bad")
        self.test = Button("Test the connection", self._test, primary=True)
        self.go = Button("Go LIVE", self._go, tone="bad", primary=True)
        choose = Button("Choose…", lambda: open_file(self, "Venue file", "Venue files (*.toml)", self._chosen))
        advice = "The test logs on and off, and sends no order. No real exchange has certified this terminal."
        if self._live:
            advice += " This window is live already: start another terminal for another venue."
        buttons = (choose, self.test, self.go, Button("Close", self.close))
        body = QVBoxLayout(self)
        body.addWidget(Label("Venue file", "dim"))
        for widget in (across(self.path, choose, stretch=self.path), Label(advice, "dim"), self.passed, self.failed):
            body.addWidget(widget)
        body.addStretch()
        body.addWidget(Flow(*buttons[1:]))
        for button in buttons:
            button.setAutoDefault(False)
        self.path.edited.connect(partial(self._show, []))
        self.path.entered.connect(self.test.click)
        self.path.line.setText(str(link.venue_file or "") if reaches_venue(link) else "")
        self._show([])
        self.resize(min(560, window.width()), 280)

    def _chosen(self, path: Path) -> None:
        self.path.line.setText(str(path))
        self.test.click()

    def _file(self) -> Path:
        return Path(os.path.expanduser(self.path.text().strip('"')))

    def _test(self) -> None:
        if not self.path.text():
            self._show([(False, "Choose a venue file first")])
            return
        self._show([])
        self.passed.say("… Testing", "dim")
        for widget in (self.path, self.test):
            widget.setEnabled(False)
        work = partial(probe, self._file(), self._window.seat.data_dir)
        in_background(self, work, self._show, lambda cause: self._show([(False, cause)]))

    def _show(self, steps: list[Step]) -> None:
        for widget in (self.path, self.test):
            widget.setEnabled(True)
        self.passed.say("\n".join(f"✓ {text}" for good, text in steps if good), "good")
        self.failed.say("\n".join(f"✕ {text}" for good, text in steps if not good))
        self.go.setEnabled(bool(steps) and all(good for good, _ in steps) and not self._live)

    def _go(self) -> None:
        self._window.moving.emit(partial(open_live, self._file(), self._window.seat.data_dir))
        self.close()
