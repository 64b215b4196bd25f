"""Choosing a series or a size by taps alone. A picker lies over the window, so nothing moves when it opens."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QScrollArea, QScroller, QWidget

from terminal.model.series import Right, Series, strike_text, terms
from terminal.views import floor
from widgets.parts.basics import Button, Card, Label, across, down, heading
from widgets.parts.choices import Choice
from widgets.parts.flow import Flow
from widgets.parts.panel import Panel
from widgets.seat import Seat
from widgets.theme import Look

HUNDREDS = {each: f"{each // 100}··" if each else "··" for each in range(0, 1000, 100)}
_RIGHTS: dict[Right, str] = {"C": "Calls", "P": "Puts"}


class Picker(Card):
    def __init__(self, opener: QWidget, *parts: QWidget) -> None:
        super().__init__()
        self._opener = opener
        self.setProperty("chosen", True)
        self.body.setContentsMargins(2, 2, 2, 2)
        self.title = Label(scale="large")
        self.back = Button("Back", self.dismiss)
        inside = QScrollArea()
        inside.setFrameShape(QFrame.Shape.NoFrame)
        inside.setWidgetResizable(True)
        inside.setWidget(down(*parts, QWidget()))
        QScroller.grabGesture(inside.viewport(), QScroller.ScrollerGestureType.TouchGesture)
        self.body.addWidget(across(self.title, self.back, stretch=self.title))
        self.body.addWidget(inside, 1)
        self.setParent(opener)
        self.hide()

    def _cover(self) -> None:
        """The whole of a handheld's screen, and at a desk the opener's panel."""
        window, over = self._opener.window(), self._opener
        while not isinstance(over, Panel) and (parent := over.parentWidget()):
            over = parent
        if Look.handheld and isinstance(window, QMainWindow):
            over = window.centralWidget() or over
        self.setParent(over)
        self.setGeometry(over.visibleRegion().boundingRect())
        self.show()
        self.raise_()
        self.back.setFocus()

    def dismiss(self) -> None:
        self.hide()
        self.setParent(self._opener)
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)


class SizePicker(Picker):
    """Any size under a thousand is its hundreds, and then one key for the rest."""

    def __init__(self, opener: QWidget, chosen: Callable[[int], object]) -> None:
        self.hundreds = Choice(HUNDREDS)
        self.keys = {each: Button("", partial(self._take, each)) for each in range(100)}
        super().__init__(opener, self.hundreds, Flow(*self.keys.values(), gap=2))
        self._chosen = chosen
        for key in self.keys.values():
            key.setProperty("tight", True)
            key.setFixedWidth(max(Look.target, Look.text * 3))
        self.hundreds.edited.connect(self._label)

    def open(self, title: str, hundreds: int = 0) -> None:
        self.title.say(title)
        self.hundreds.set(hundreds)
        self._label()
        self._cover()

    def _label(self) -> None:
        for each, key in self.keys.items():
            key.say(str(self.hundreds.value() + each))
        self.keys[0].setEnabled(self.hundreds.value() > 0)

    def _take(self, rest: int) -> None:
        self.dismiss()
        self._chosen(self.hundreds.value() + rest)


class SeriesPicker(Picker):
    """A class, an expiry, and then a strike among the calls or the puts."""

    def __init__(self, seat: Seat, opener: QWidget, chosen: Callable[[Series], object]) -> None:
        self.root: Choice[str] = Choice({})
        self.expiry: Choice[date] = Choice({})
        self.strikes: dict[Right, Choice[Series]] = {right: Choice({}) for right in _RIGHTS}
        halves = (part for right, title in _RIGHTS.items() for part in (heading(title), self.strikes[right]))
        super().__init__(opener, self.root, self.expiry, *halves)
        self._seat = seat
        self._chosen = chosen
        self.title.say("Choose a series")
        self.root.edited.connect(self._offer)
        self.expiry.edited.connect(self._offer)
        for strikes in self.strikes.values():
            strikes.edited.connect(partial(self._take, strikes))

    def open(self, series: Series) -> None:
        self.root.offer({root: root for root in self._seat.read(floor.roots)})
        self.root.set(terms(series).root if series else None)
        self._offer(terms(series).expiry if series else None)
        for strikes in self.strikes.values():
            strikes.set(series)
        self._cover()

    def _offer(self, wanted: date | None = None) -> None:
        listed = sorted(each for each in self._seat.read(floor.listed) if each.root == self.root.optional())
        expiries = {each.expiry: f"{each.expiry:%d %b %y}" for each in listed}
        wanted = wanted or self.expiry.optional()
        self.expiry.offer(expiries)
        self.expiry.set(wanted if wanted in expiries else next(iter(expiries), None))
        for right, strikes in self.strikes.items():
            shown = (each for each in listed if (each.expiry, each.right) == (self.expiry.optional(), right))
            strikes.offer({each.name: f"{strike_text(each.strike)} {right}" for each in shown})

    def _take(self, strikes: Choice[Series]) -> None:
        self.dismiss()
        self._chosen(strikes.value())
