"""An order typed in the floor's shorthand, from the status bar. How it was read floats above it."""

from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from terminal.formats.shorthand import EXAMPLE
from terminal.model.base import Rejected
from terminal.model.book.orders import Order
from terminal.views.book.receipts import order_text, sentences
from terminal.views.broker.command_line import Draft, draft
from widgets.parts.basics import Button, Card, Label, Note, across
from widgets.parts.fields import TextField
from widgets.parts.flow import Flow
from widgets.seat import refusal_text

if TYPE_CHECKING:
    from widgets.window import Window

_MOST_CHIPS, _CARD_WIDTH = 16, 620


class Reader(Card):
    """Its buttons take no focus, so that typing goes on after a tap."""

    def __init__(self, line: "CommandLine", parent: QWidget) -> None:
        super().__init__()
        self.setProperty("chosen", True)
        self.said, self.note = Label(scale="large"), Note(tone="dim")
        self.problem = Note()
        self.send, self.dismiss = Button("Send", line.send, primary=True), Button("Clear", line.dismiss)
        self.chips = [Button("", partial(line.complete, place)) for place in range(_MOST_CHIPS)]
        self.body.addWidget(across(self.said, self.dismiss, self.send, stretch=self.said))
        for widget in (self.note, self.problem, Flow(*self.chips, gap=3)):
            self.body.addWidget(widget)
        for button in (self.send, self.dismiss, *self.chips):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setParent(parent)
        self.hide()

    def display(self, read: Draft, refusal: str) -> None:
        reading, side = read.reading, read.reading.fields.get("side", "dim")
        self.said.say(read.said or f"For example: {EXAMPLE}", side)
        self.note.say(read.note)
        if refusal or reading.wrong:
            self.problem.say(f"✕ {refusal or reading.problem}", "bad")
        else:
            self.problem.say(read.warning or reading.problem, "warn" if read.warning else "plain")
        self.send.setEnabled(read.order is not None)
        self.send.say("Send", side)
        for place, chip in enumerate(self.chips):
            chip.setVisible(place < len(reading.completions))
            chip.say(reading.completions[place][0] if place < len(reading.completions) else "")


class CommandLine(TextField):
    def __init__(self, window: "Window") -> None:
        self._window, self.seat = window, window.seat
        self._shown: Draft | None = None
        self._refusal, self._sending = "", False
        self._history: list[str] = []
        self._back = 0
        super().__init__(f"Ctrl+L  {EXAMPLE}", 32)
        self.reader = Reader(self, window)
        self.line.setAccessibleName("Command line")
        self.line.setStyleSheet("min-height: 0")  # it must not make the status bar taller
        self.edited.connect(self._edited)
        self.entered.connect(self.send)
        self.seat.changed.connect(self.refresh)
        window.installEventFilter(self)

    def summon(self) -> None:
        if self.isVisible():
            self._window.activateWindow()
            self.line.setFocus()
            self.line.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is not self.line:
            if event.type() == QEvent.Type.Resize:
                self._place()
            return False
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            QTimer.singleShot(0, self, self.refresh)
        return super().eventFilter(watched, event)

    def on_key(self, event: QKeyEvent) -> bool:
        """Tab completes only where one word fits: it never chooses for the user."""
        key = event.key()
        if key == Qt.Key.Key_Tab and self.text():
            reading = self._shown.reading if self._shown else None
            if reading and reading.problem and len(reading.completions) == 1:
                self.complete(0)
        elif key == Qt.Key.Key_Escape:
            self.dismiss()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self._history:
            self._back = max(0, min(self._back + (1 if key == Qt.Key.Key_Up else -1), len(self._history)))
            self.line.setText(self._history[-self._back] if self._back else "")
        else:
            return super().on_key(event)
        return True

    def complete(self, place: int) -> None:
        if self._shown and place < len(self._shown.reading.completions):
            self.line.setText(self._shown.reading.completions[place][1])
            self.line.setFocus()

    def dismiss(self) -> None:
        self.clear()
        self._back = 0
        self.line.clearFocus()
        self.refresh()

    def _edited(self) -> None:
        self._refusal = ""
        self.refresh()

    def refresh(self) -> None:
        trades = self.seat.role in ("broker", "maker")
        self.setVisible(trades)
        self._shown = None
        if trades and self.line.hasFocus():
            self._shown = draft(self.seat.day, self.seat.member, self.line.text(), checked=not self.seat.exam)
            self.reader.display(self._shown, self._refusal)
            self._place()
        self.reader.setVisible(self._shown is not None)

    def _place(self) -> None:
        window, width = self._window, min(_CARD_WIDTH, self._window.width())
        self.reader.body.activate()
        height = self.reader.heightForWidth(width)
        self.reader.setGeometry(window.width() - width, window.statusBar().y() - height, width, height)
        self.reader.raise_()

    def send(self) -> None:
        """Only the order whose reading is on screen, and only once."""
        if self._shown and (order := self._shown.order) and not self._sending:
            self._sending = True
            order = replace(order, id=self.seat.new_id("O"))
            self.seat.send(order, partial(self._answered, order, self.line.text()))

    def _answered(self, order: Order, typed: str, refusal: Rejected | None) -> None:
        self._sending = False
        if refusal:
            self._refusal = refusal_text(refusal)
            self.seat.said.emit(f"✕ {self._refusal}", "bad")
            return
        self._history.append(typed)
        if self.line.text() == typed:
            self.dismiss()
        record = self.seat.day.orders[order.id]
        self.seat.said.emit(sentences(self.seat.receipt, order_text(self.seat.day, record)), "good")
        if order.to == order.by:
            self.seat.show("deck", record)


def install(window: "Window") -> None:
    line = CommandLine(window)
    window.statusBar().addPermanentWidget(line)
    window.add_action("View", "Command &line", line.summon, "Ctrl+L")
    line.refresh()
