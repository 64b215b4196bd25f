"""An order, a cancel or a shout typed in floor speech, from the status bar. How it was read floats above it.

A handheld has no status bar. There the line is in the card, at the top and clear of an on-screen keyboard.
"""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from terminal.formats.shorthand import EXAMPLE
from terminal.model.base import Command, Rejected
from terminal.views.book.receipts import sentences
from terminal.views.broker.command_line import Draft, draft, outcome
from widgets.parts.basics import Button, Card, Label, Note, across
from widgets.parts.fields import TextField
from widgets.parts.flow import Flow
from widgets.seat import refusal_text
from widgets.theme import Look

if TYPE_CHECKING:
    from widgets.window import Window

_MOST_CHIPS = 16
_CARD_WIDTH = 760


class Reader(Card):
    """Its buttons take no focus, so that typing goes on after a tap."""

    def __init__(self, line: "CommandLine", parent: QWidget) -> None:
        super().__init__()
        self.setProperty("chosen", True)
        self.said, self.note = Label(scale="large"), Note(tone="dim")
        self.details = Note()
        self.problem = Note()
        self.send, self.dismiss = (
            Button("Send", line.send, primary=True),
            Button("Close" if Look.handheld else "Clear", line.dismiss),
        )
        self.chips = [Button("", partial(line.complete, place)) for place in range(_MOST_CHIPS)]
        self.body.addWidget(across(self.said, self.dismiss, self.send, stretch=self.said))
        for widget in (self.details, self.note, self.problem, Flow(*self.chips, gap=3)):
            self.body.addWidget(widget)
        for button in (self.send, self.dismiss, *self.chips):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setParent(parent)
        self.hide()

    def display(self, read: Draft, refusal: str) -> None:
        side = read.side or "plain"
        self.said.say(read.said or f"For example: {EXAMPLE}", side if read.said else "dim")
        self.details.say("\n".join(read.details))
        self.note.say(read.note)
        if refusal or read.refusal or read.wrong:
            self.problem.say(f"✕ {refusal or read.refusal or read.problem}", "bad")
        else:
            self.problem.say(read.warning or read.problem, "warn" if read.warning else "plain")
        self.send.setEnabled(read.ready)
        self.send.say(read.verb, side)
        for place, chip in enumerate(self.chips):
            chip.setVisible(place < len(read.completions))
            chip.say(read.completions[place][0] if place < len(read.completions) else "")


class CommandLine(TextField):
    def __init__(self, window: "Window") -> None:
        self._window, self.seat = window, window.seat
        self._shown: Draft | None = None
        self._refusal = ""
        self._unanswered = 0
        self._between_shouts = False
        self._history: list[str] = []
        self._back = 0
        super().__init__(EXAMPLE if window.handheld else f"Ctrl+L  {EXAMPLE}", 32)
        self._least_width = self.line.minimumWidth()
        self.reader = Reader(self, window)
        self.line.setAccessibleName("Command line")
        if window.handheld:
            self.reader.body.insertWidget(0, self)
        else:
            self.line.setStyleSheet("min-height: 0")  # it must not make the status bar taller
            window.statusBar().addPermanentWidget(self)
        self.edited.connect(self._edited)
        self.entered.connect(self.send)
        self.seat.changed.connect(self.refresh)
        self.seat.typing.connect(self.summon)
        window.installEventFilter(self)

    def summon(self) -> None:
        if not self.isHidden() and self._window.guard.isHidden():
            self.reader.setVisible(self._window.handheld or self.reader.isVisible())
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
            if self._shown and self._shown.problem and len(self._shown.completions) == 1:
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
        if self._shown and place < len(self._shown.completions):
            self.line.setText(self._shown.completions[place][1])
            self.line.setFocus()

    def dismiss(self) -> None:
        self.clear()
        self._back = 0
        self._between_shouts = False
        self.line.clearFocus()
        self.refresh()

    def _edited(self) -> None:
        self._refusal = ""
        self.refresh()

    def _draft(self) -> Draft:
        seat = self.seat
        return seat.read(draft, seat.member, self.line.text(), seat.series, seat.in_hand)

    def refresh(self) -> None:
        trades = self.seat.role in ("broker", "maker")
        self.setVisible(trades)
        self._shown = None
        if trades and self.line.hasFocus():
            self._shown = self._draft()
            self.reader.display(self._shown, self._refusal)
            self._place()
        # Between shouts the card would only hide the crowd's answers.
        wanted = bool(self.text() or not self._between_shouts or self._window.handheld)
        self.reader.setVisible(self._shown is not None and wanted)
        width = min(_CARD_WIDTH, self._window.width() // 2) if self._shown else 0
        self.line.setMinimumWidth(max(width, self._least_width))

    def _place(self) -> None:
        window, width = self._window, min(_CARD_WIDTH, self._window.width())
        self.reader.body.activate()
        height = self.reader.heightForWidth(width)
        top = window.header.height() if window.handheld else window.statusBar().y() - height
        self.reader.setGeometry(window.width() - width, top, width, height)
        self.reader.raise_()

    def send(self) -> None:
        """Only what the reading on screen says, and only once."""
        shown = self._shown
        if shown is None or not shown.ready or self._unanswered:
            return
        fresh = self._draft()  # its ids are free now
        if (fresh.said, fresh.details, fresh.verb, fresh.ready) != (shown.said, shown.details, shown.verb, True):
            self.refresh()
            return
        self._refusal = ""
        self._unanswered = len(fresh.commands)
        for command in fresh.commands:
            self.seat.send(command, partial(self._answered, fresh, command, self.line.text()))

    def _answered(self, sent: Draft, command: Command, typed: str, refusal: Rejected | None) -> None:
        self._unanswered -= 1
        if refusal:
            self._refusal = refusal_text(refusal)
            self.seat.said.emit(f"✕ {self._refusal}", "bad")
            if self._window.handheld:  # the slider took the focus, and the line went with it
                self.summon()
        if self._refusal or self._unanswered:
            return
        self._history.append(typed)
        self._back = 0
        if self.line.text() == typed:
            self._between_shouts = sent.more_follows
            (self.clear if sent.more_follows else self.dismiss)()
        result = self.seat.read(outcome, sent, command)
        self.seat.said.emit(sentences(self.seat.receipt, result.text), "good")
        if result.to_work:
            self.seat.show("order", result.to_work)


def install(window: "Window") -> None:
    line = CommandLine(window)
    window.add_action("View", "Command &line", line.summon, "Ctrl+L")
    line.refresh()
