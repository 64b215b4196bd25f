"""Asks a maker or broker for a yes or no, over whichever panel is showing."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from terminal.model.base import Rejected
from terminal.views.crowd.consent import Answer, Question, questions
from widgets.parts.basics import Button, Card, Label, across, countdown
from widgets.window import Window

YES_KEYS, NO_KEYS = "Ctrl+Shift+Y", "Ctrl+Shift+N"
_ARMED_AFTER_MS = 400  # so that a tap meant for what lay beneath answers nothing
_DESK_WIDTH = 100  # in characters


class ConsentCard(Card):
    """It lies over the top of the workspace, so nothing moves when it comes, and it never takes the keyboard."""

    def __init__(self, window: Window, over: QWidget) -> None:
        super().__init__()
        self.setParent(over)
        self.setProperty("chosen", True)
        self._window, self._over = window, over
        self._shown: Question | None = None
        self._sending = False
        self._arming = QTimer(self, singleShot=True, interval=_ARMED_AFTER_MS)
        self._arming.timeout.connect(self.refresh)
        self.text, self.aside = Label(scale="heading"), Label(tone="warn", wrap=False)
        self.yes = Button("", partial(self.answer, yes=True), primary=True)
        self.no = Button("", partial(self.answer, yes=False), tone="bad")
        for button in (self.yes, self.no):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.market = Label(tone="dim", wrap=False)
        self.keys = Label(f"Yes {YES_KEYS}   No {NO_KEYS}", "dim", wrap=False)
        self.body.addWidget(across(self.text, self.aside, stretch=self.text))
        buttons = QHBoxLayout()
        buttons.setSpacing(12)
        buttons.addWidget(self.yes, 3)
        buttons.addWidget(self.no, 1)
        self.body.addLayout(buttons)
        self.body.addWidget(across(self.market, self.keys, stretch=self.market))
        self.keys.setVisible(not window.handheld)
        self.hide()
        over.installEventFilter(self)
        window.seat.changed.connect(self.refresh)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self._shown:
            self._place()
        return False

    def _place(self) -> None:
        width = self._over.width()
        if not self._window.handheld:
            width = min(width, self.fontMetrics().averageCharWidth() * _DESK_WIDTH)
        top = self._window.workspace.mapTo(self._over, self._over.rect().topLeft()).y() * (not self._window.handheld)
        self.body.activate()
        self.setGeometry(0, top, width, max(self.heightForWidth(width), self.minimumSizeHint().height()))
        self.raise_()

    def refresh(self) -> None:
        seat = self._window.seat
        waiting = seat.read(questions, seat.member)
        first = waiting[0] if waiting else None
        if first and (self._shown is None or (first.text, first.yes) != (self._shown.text, self._shown.yes)):
            self._arming.start()
        self._shown = first
        self.setVisible(first is not None)
        if first is None:
            return
        self.text.say(first.text)
        self.market.say(first.market)
        more = f"{len(waiting) - 1} more" if len(waiting) > 1 else ""
        self.aside.say("\n".join(filter(None, (countdown(first.due, seat.now), more))))
        self.yes.say(first.yes.title)
        self.no.say(first.no.title)
        for button in (self.yes, self.no):
            button.setEnabled(not (self._arming.isActive() or self._sending))
        self._place()

    def answer(self, *, yes: bool) -> None:
        """To what the card shows, never to a newer question that the user has not read."""
        if self._shown and self.yes.isEnabled():
            answer = self._shown.yes if yes else self._shown.no
            self._sending = True
            self.refresh()
            self._window.seat.send(answer.command, partial(self._answered, answer))

    def _answered(self, answer: Answer, refusal: Rejected | None) -> None:
        self._sending = False
        self._window.say(f"✕ {refusal.reason}" if refusal else answer.said, "bad" if refusal else "good")
        self.refresh()


def install(window: Window) -> None:
    over = window.centralWidget()
    if over and window.seat.link.status.mode != "replay" and {"maker", "broker"} & set(window.seat.link.seats):
        card = ConsentCard(window, over)
        window.add_action("View", "Yes: match, or confirm what was reported", partial(card.answer, yes=True), YES_KEYS)
        window.add_action("View", "No: decline to match, or object", partial(card.answer, yes=False), NO_KEYS)
        card.refresh()
