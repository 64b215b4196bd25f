"""Anything that can trade takes a slide, which neither a brush nor a double tap makes."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from terminal.model.base import Command
from terminal.views.broker.executions import can_trade, in_brief
from widgets.parts.basics import ENTER_KEYS, Button, Card, Label, across
from widgets.seat import Seat
from widgets.theme import colour

_KNOB, _HEIGHT = 72, 56


class Slider(QWidget):
    """It fires when its knob is taken, carried to the far end and let go. A keyboard's Enter does too."""

    slid = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Slide to send")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._held: float | None = None
        self._carried = 0

    def sizeHint(self) -> QSize:
        return QSize(3 * _KNOB, _HEIGHT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position().x() if event.position().x() <= _KNOB else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self._carried = round(max(0, min(event.position().x() - self._held, self.width() - _KNOB)))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        arrived = self._held is not None and self._carried >= 0.9 * (self.width() - _KNOB)
        self._held, self._carried = None, 0
        self.update()
        if arrived:
            self.slid.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not event.isAutoRepeat():
            self.slid.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        knob, centre = QRect(self._carried, 0, _KNOB, self.height()), Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("raised"))
            painter.setPen(colour("plain"))
            painter.drawText(self.rect().adjusted(_KNOB, 0, 0, 0), centre, "Slide to send")
            painter.fillRect(knob, colour("accent"))
            painter.setPen(colour("on_accent"))
            painter.drawText(knob, centre, "▶▶")


class Guard(Card):
    asking = Signal(bool)

    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self._seat = seat
        self._answer: Callable[[bool], None] | None = None
        self.setProperty("chosen", True)
        self.summary, self.slider = Label(scale="large"), Slider()
        self.back = Button("Back", lambda: self.decide(False))
        self.body.addWidget(self.summary)
        self.body.addWidget(across(self.slider, self.back, stretch=self.slider))
        self.slider.slid.connect(lambda: self.decide(True))
        self.hide()

    def ask(self, command: Command, answer: Callable[[bool], None]) -> None:
        if command.by != self._seat.member or not can_trade(self._seat.day, command):
            answer(True)
            return
        self.decide(False)
        self._answer = answer
        self.summary.say(in_brief(self._seat.day, command))
        self.show()
        self.asking.emit(True)
        self.slider.setFocus()

    def decide(self, send: bool) -> None:
        if answer := self._answer:
            self._answer = None
            self.hide()
            self.asking.emit(False)
            answer(send)
