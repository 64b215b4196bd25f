"""The fields whose value is chosen, not typed."""

from collections.abc import Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox

from terminal.model.book.orders import Position
from terminal.model.market import Side
from terminal.model.members import ACCOUNT_TITLES, Account, Role
from terminal.views import floor
from widgets.parts.basics import ENTER_KEYS, Button
from widgets.parts.fields import Field, FieldError
from widgets.parts.flow import Flow
from widgets.seat import Seat
from widgets.theme import Look, Tone, colour

T = TypeVar("T")


class Choice(Field, Generic[T]):
    """One of a few, as a button each."""

    def __init__(self, options: Mapping[T, str], tones: Mapping[T, Tone] | None = None, *, chosen: bool = True) -> None:
        self._row = Flow(gap=2)
        super().__init__(self._row, editor=self._row)
        self._tones = tones or {}
        self.buttons: dict[T, Button] = {}
        self._current: list[T] = []
        self.offer(options)
        if chosen and options:
            self.set(next(iter(options)))

    def offer(self, options: Mapping[T, str]) -> None:
        """Change the options. The choice stays if it is still among them."""
        if list(options) == list(self.buttons):
            return
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for value, title in options.items():
            button = self.buttons[value] = Button(title, tone=self._tones.get(value, "accent"), repeats=True)
            button.setCheckable(True)
            button.clicked.connect(self.touched)
            button.clicked.connect(lambda _=False, value=value: self._tapped(value))
            self._row.put(button)
        self._current = [value for value in self._current if value in options]
        self._show()

    def _tapped(self, value: T) -> None:
        self._current = [value]
        self._show()
        self.edited.emit()

    def _show(self) -> None:
        for value, button in self.buttons.items():
            button.setChecked(value in self._current)

    def setFocus(self, *_: object) -> None:
        if self.buttons:
            self.buttons[next(iter(self._current or self.buttons))].setFocus()

    def set(self, value: T | None) -> None:
        self._current = [each for each in self.buttons if each == value]
        self._show()

    def optional(self) -> T | None:
        return self._current[0] if self._current else None

    def value(self) -> T:
        if not self._current:
            raise FieldError(self, "Choose one")
        return self._current[0]


class Several(Choice[T]):
    """Any of a few: a tap turns one on or off."""

    def _tapped(self, value: T) -> None:
        self._current = [each for each in self.buttons if (each in self._current) != (each == value)]
        self._show()
        self.edited.emit()

    def values(self) -> list[T]:
        return list(self._current)

    def set_all(self, values: list[T]) -> None:
        self._current = [each for each in self.buttons if each in values]
        self._show()


class _Combo(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a panel must not change a ticket

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(18, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(colour("dim"))
            painter.drawText(
                self.rect().adjusted(0, 0, -7, 0), Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, "▾"
            )


class Pick(Field, Generic[T]):
    """One of many, from a drop-down list."""

    def __init__(self, options: Mapping[T, str]) -> None:
        self.combo = _Combo()
        super().__init__(self.combo, editor=self.combo)
        self.combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._values: list[T] = []
        self.pinned = False  # its choice stays on the list, so that it never falls to another
        self.offer(options)
        self.combo.activated.connect(self.touched)
        self.combo.activated.connect(self.edited)

    def offer(self, options: Mapping[T, str]) -> None:
        if self.pinned and self._values and self.value() not in options:
            options = {**options, self.value(): self.combo.currentText()}
        if list(options) != self._values:
            kept = self._values[self.combo.currentIndex()] if self._values else None
            self._values = list(options)
            self.combo.clear()
            self.combo.addItems(list(options.values()))
            if kept is not None and kept in options:  # even with the list open, or it would fall to the first
                self.combo.setCurrentIndex(self._values.index(kept))

    def set(self, value: T | None) -> None:
        if value in self._values and not self.combo.view().isVisible():
            self.combo.setCurrentIndex(self._values.index(value))

    def value(self) -> T:
        if not self._values:
            raise FieldError(self, "There is nothing to choose from")
        return self._values[self.combo.currentIndex()]


class _Box(QCheckBox):
    def hitButton(self, point: QPoint) -> bool:
        return self.rect().contains(point)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            if self.hasFocus():
                painter.setPen(colour("plain"))
                painter.drawLine(self.rect().bottomLeft(), QPoint(self.sizeHint().width(), self.rect().bottom()))
            if self.isChecked():
                painter.setPen(colour("on_accent"))
                painter.drawText(QRect(0, 0, Look.target // 2 + 4, self.height()), Qt.AlignmentFlag.AlignCenter, "✓")


class Check(Field):
    def __init__(self, text: str, *, checked: bool = False) -> None:
        self.box = _Box(text)
        super().__init__(self.box, editor=self.box)
        self.box.setChecked(checked)
        self.box.toggled.connect(self.edited)
        self.box.clicked.connect(self.touched)
        self._untouched = checked

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not event.isAutoRepeat():
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def value(self) -> bool:
        return self.box.isChecked()

    def set(self, checked: bool) -> None:
        self._untouched = checked
        self.box.setChecked(checked)

    def undo(self) -> None:
        """Back to how the program last set it."""
        self.box.setChecked(self._untouched)


def members(seat: Seat, *roles: Role, but: str = "") -> dict[str, str]:
    """Options for a Choice or a Pick."""
    return {each.name: each.name for each in seat.read(floor.members, *roles) if each.name != but}


class MemberPick(Pick[str]):
    """It follows the roster. `nobody` is the title of a first choice, whose value is empty."""

    def __init__(self, seat: Seat, *roles: Role, nobody: str = "", but: str = "") -> None:
        super().__init__({})
        self._first, self._members = {"": nobody} if nobody else {}, partial(members, seat, *roles, but=but)
        self._follow()
        seat.changed.connect(self._follow)

    def _follow(self) -> None:
        self.offer(self._first | self._members())


def account_field(seat: Seat) -> Pick[Account]:
    """A maker trades for its own account."""
    titles = ACCOUNT_TITLES
    return Pick({"market_maker": titles["market_maker"]} if seat.role == "maker" else titles)


def side_field() -> Choice[Side]:
    return Choice({"buy": "Buy", "sell": "Sell"}, {"buy": "buy", "sell": "sell"})


def position_field() -> Choice[Position]:
    return Choice({"open": "Open", "close": "Close"})


def second_official(seat: Seat) -> Pick[str]:
    """For a command's `with`."""
    return MemberPick(seat, "official", nobody="Nobody", but=seat.member)
