"""Asks before a command is sent. It takes a slide, which neither a brush, a double tap nor a second Enter makes."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget
from shiboken6 import isValid

from terminal.views.book.receipts import sentences
from terminal.views.broker.executions import can_trade, in_brief
from widgets.parts.basics import ENTER_KEYS, Button, Card, Label, Note, across
from widgets.seat import Question, Seat
from widgets.theme import colour

_KNOB, _HEIGHT = 72, 56
_WORD = "SEND"
_MOST_WARNINGS = 4


class Slider(QWidget):
    """It fires when its knob is taken, carried to the far end and let go.

    A keyboard's Enter does too, unless it is `strict`. Then the keyboard carries the knob by typing a word.
    """

    slid = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Slide to send")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._held: float | None = None
        self._carried = 0
        self._typed = 0
        self._strict = False

    def start(self, *, strict: bool) -> None:
        self._strict = strict
        self._held = None
        self._carried = 0
        self._typed = 0
        self.setAccessibleName(f"Slide, or type {_WORD}" if strict else "Slide to send")
        self.update()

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
        if event.key() in ENTER_KEYS:
            if not (self._strict or event.isAutoRepeat()):
                self.slid.emit()
        elif self._strict and event.text().isalnum():
            self._spell(event.text().upper())
        else:
            super().keyPressEvent(event)

    def _spell(self, letter: str) -> None:
        self._typed = self._typed + 1 if _WORD[self._typed :].startswith(letter) else int(letter == _WORD[0])
        self._carried = (self.width() - _KNOB) * self._typed // len(_WORD)
        self.update()
        if self._typed == len(_WORD):
            self.slid.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        knob, centre = QRect(self._carried, 0, _KNOB, self.height()), Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("raised"))
            painter.setPen(colour("plain"))
            painter.drawText(self.rect().adjusted(_KNOB, 0, 0, 0), centre, self.accessibleName())
            painter.fillRect(knob, colour("accent"))
            painter.setPen(colour("on_accent"))
            painter.drawText(knob, centre, "▶▶")


class Guard(Card):
    """It asks past a person's limits and, with `every_trade`, before anything that can trade. Questions queue."""

    asking = Signal(bool)

    def __init__(self, seat: Seat, *, every_trade: bool) -> None:
        super().__init__()
        self._seat = seat
        self._every_trade = every_trade
        self._questions: list[Question] = []
        self.setProperty("chosen", True)
        self.summary = Label(scale="large")
        self.warnings = Note(tone="warn")
        self.note = Note(tone="dim")
        self.slider = Slider()
        self.back = Button("Back", lambda: self.decide(False))
        self.back_from_all = Button("Send none", self.dismiss)
        buttons = across(self.slider, self.back, self.back_from_all, stretch=self.slider)
        for widget in (self.summary, self.warnings, self.note, buttons):
            self.body.addWidget(widget)
        self.slider.slid.connect(lambda: self.decide(True))
        self.hide()

    def ask(self, question: Question) -> None:
        if not (question.review.warnings or (self._every_trade and self._seat.read(can_trade, question.command))):
            question.answer(True)
            return
        self._questions.append(question)
        self._display()

    def _display(self) -> None:
        question, *others = self._questions
        warnings = question.review.warnings
        lines = [f"▲ {text}" for text in warnings[:_MOST_WARNINGS]]
        if len(warnings) > _MOST_WARNINGS:
            lines.append(f"and {len(warnings) - _MOST_WARNINGS} more")
        self.summary.say(self._seat.read(in_brief, question.command))
        self.warnings.say("\n".join(lines))
        self.note.say(sentences(question.review.note, f"{len(others):,} more to confirm" if others else ""))
        self.back.say("Skip" if others else "Back")
        self.back_from_all.setVisible(bool(others))
        self.slider.start(strict=bool(warnings))
        self.asking.emit(True)
        self.show()
        self.slider.setFocus()

    def decide(self, send: bool) -> None:
        if not self._questions:
            return
        question = self._questions.pop(0)
        if self._questions:
            self._display()
        else:
            self.hide()
            self.asking.emit(False)
        question.answer(send)

    def dismiss(self) -> None:
        while self._questions:
            self.decide(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)


class DeskGuard(Guard):
    """It floats over the middle of the window. The panels are disabled meanwhile, so that what it shows stays true."""

    def __init__(self, seat: Seat, window: QWidget, panels: QWidget) -> None:
        super().__init__(seat, every_trade=False)
        self._panels = panels
        self._came_from: QWidget | None = None
        self.setParent(window)
        self.asking.connect(self._asking)

    def _asking(self, asking: bool) -> None:
        if asking and self.isHidden():
            self._came_from = QApplication.focusWidget()
        self._panels.setEnabled(not asking)
        if asking:
            self.place()
            self.window().activateWindow()  # the form may be in a floating panel
        elif self._came_from and isValid(self._came_from):
            self._came_from.activateWindow()
            self._came_from.setFocus()

    def place(self) -> None:
        window = self.window()
        width = min(self.fontMetrics().horizontalAdvance("0") * 80, window.width())
        self.ensurePolished()
        self.body.invalidate()
        height = self.heightForWidth(width)
        self.setGeometry((window.width() - width) // 2, (window.height() - height) // 2, width, height)
        self.raise_()
