"""Labels, buttons and rows that keep users' text as text."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from terminal.model.clock import Time, span_text
from widgets.parts.citations import linked, look_up
from widgets.theme import Tone

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def countdown(due: Time | None, now: Time) -> str:
    return "" if due is None else span_text(due - now)


class Label(QLabel):
    def __init__(
        self,
        text: str = "",
        tone: Tone = "plain",
        *,
        scale: Literal["", "heading", "large", "huge"] = "",
        wrap: bool = True,
    ) -> None:
        super().__init__()
        self._said = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.linkActivated.connect(self._follow_link)
        self.setWordWrap(wrap)
        self.setProperty("scale", scale)
        if wrap:
            self.setMinimumWidth(40)  # or one long word would widen the whole panel
        self.say(text, tone)

    def text(self) -> str:
        return self._said

    def _follow_link(self, citation: str) -> None:
        look_up(self, [citation])

    def say(self, text: str, tone: Tone | None = None) -> None:
        if text != self._said:
            self._said, markup = text, linked(text)
            self.clear()
            self.setTextFormat(Qt.TextFormat.RichText if markup else Qt.TextFormat.PlainText)
            self.setText(markup or text)
        if tone:
            restyle(self, "tone", tone)


class Note(Label):
    """A line that takes no room while it has nothing to say."""

    def say(self, text: str, tone: Tone | None = None) -> None:
        super().say(text, tone)
        if not text or self.parent() is not None:
            self.setVisible(bool(text))


def heading(text: str) -> Label:
    return Label(text, "dim", scale="heading")


class Button(QPushButton):
    """Enter presses it. The second tap of a double tap does not, unless `repeats`."""

    def __init__(
        self,
        text: str,
        act: Callable[[], object] | None = None,
        *,
        tone: Tone = "accent",
        primary: bool = False,
        repeats: bool = False,
    ) -> None:
        super().__init__()
        self._repeats = repeats
        self.setProperty("primary", primary)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.say(text, tone)
        if act:
            self.clicked.connect(lambda: act())

    def say(self, text: str, tone: Tone | None = None) -> None:
        self.setText(text.replace("&", "&&"))
        if tone:
            restyle(self, "tone", tone)

    def sizeHint(self) -> QSize:
        """Room for the bold face of a chosen button, so that choosing it moves and cuts nothing."""
        hint = super().sizeHint()
        if self.isCheckable() and not self.property("tab"):
            bold = QFont(self.font())
            bold.setBold(True)
            hint.setWidth(max(hint.width(), QFontMetrics(bold).horizontalAdvance(self.text()) + 24))
        return hint

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._repeats:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.click()


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("card", True)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(7, 5, 7, 5)
        self.body.setSpacing(3)


def across(*widgets: QWidget, stretch: QWidget | None = None) -> QWidget:
    """Side by side. `stretch` takes the spare width; with none, they share it."""
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(6)
    for widget in widgets:
        row.addWidget(widget, 1 if stretch in (None, widget) else 0)
    return holder


def down(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(3)
    for widget in widgets:
        column.addWidget(widget)
    return holder
