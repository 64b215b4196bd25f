"""Labels, buttons and rows that keep users' text as text."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from terminal.model.clock import Time, span_text
from widgets.parts.citations import linked, look_up
from widgets.parts.meanings import explain, takes_taps
from widgets.theme import Look, Tone

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_PADDING = 24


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
        self._followed = False  # the last tap was on a citation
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
        self._followed = True
        look_up(self, [citation])

    def event(self, event: QEvent) -> bool:
        hovered = event.type() == QEvent.Type.ToolTip and not self.toolTip()
        if hovered and isinstance(event, QHelpEvent) and explain(self, self._said, event.globalPos()):
            return True
        return super().event(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._followed = False
        super().mouseReleaseEvent(event)
        if not (self._followed or takes_taps(self.parentWidget())):
            explain(self, self._said, event.globalPosition().toPoint())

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


def _halved(line: str) -> str:
    """On two lines, broken at the first space past the middle."""
    middle = len(line) // 2
    return line[:middle] + line[middle:].replace(" ", "\n", 1)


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
        self._title = ""
        self._terms: list[str] = []
        self._room = 0
        self._wanted = True
        self._barred = ""
        self.setProperty("primary", primary)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.say(text, tone)
        if act:
            self.clicked.connect(lambda: act())

    def say(self, text: str, tone: Tone | None = None) -> None:
        self._title = text
        self.setText(self._with_terms(text).replace("&", "&&"))
        if tone:
            restyle(self, "tone", tone)

    def setEnabled(self, enabled: bool) -> None:
        self._wanted = enabled
        super().setEnabled(enabled and not self._barred)

    def bar(self, reason: str) -> None:
        """While there is a reason, it stays disabled whatever its panel says."""
        if reason != self._barred:
            self._barred = reason
            self.setAccessibleDescription(reason)
            self.setEnabled(self._wanted)

    def name_terms(self, lines: list[str], room: int) -> None:
        """What it would trade, to follow its title. `room` is the most width that it can have."""
        self._terms = lines
        self._room = room
        self.say(self._title)

    def _with_terms(self, title: str) -> str:
        if not self._terms:
            return title
        first, *others = self._terms
        bold = QFont(self.font())
        bold.setBold(True)

        def fits(line: str) -> bool:
            return QFontMetrics(bold).horizontalAdvance(line) + _PADDING <= self._room

        said = title.lower().split()
        repeats = set(said) <= set(first.split())
        if repeats and Look.handheld:  # only what the title leaves out, so that the button stays as narrow
            lines = [title, " ".join(word for word in first.split() if word not in said), *others]
        elif repeats:
            lines = [first[0].upper() + first[1:], *others]
        elif not (others or Look.handheld) and fits(f"{title}: {first}"):
            lines = [f"{title}: {first}"]
        else:
            lines = [title, *self._terms]
        return "\n".join(line if fits(line) else _halved(line) for line in lines)

    def sizeHint(self) -> QSize:
        """Room for the bold face of a chosen button, so that choosing it moves and cuts nothing."""
        hint = super().sizeHint()
        if self.isCheckable() and not self.property("tab"):
            bold = QFont(self.font())
            bold.setBold(True)
            padding = _PADDING // 3 if self.property("tight") else _PADDING
            hint.setWidth(max(hint.width(), QFontMetrics(bold).horizontalAdvance(self.text()) + padding))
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
