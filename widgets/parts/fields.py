"""The things that a form asks for. `value()` raises ValueError with words for the user."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QSize, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QHBoxLayout, QLineEdit, QWidget

from terminal.formats.shorthand import read_series
from terminal.model.market import Side
from terminal.model.members import ACCOUNT_TITLES, Account, Role
from terminal.model.orders import Position
from terminal.model.price import Price, parse_contracts, parse_price, price_text
from terminal.model.series import Series, Terms, terms
from widgets.parts.basics import ENTER_KEYS, Button
from widgets.parts.flow import Flow
from widgets.seat import Seat
from widgets.theme import Look, Tone, colour

T = TypeVar("T")


class FieldError(ValueError):
    def __init__(self, field: "Field", text: str) -> None:
        super().__init__(text)
        self.field = field


class Field(QWidget):
    edited = Signal()
    entered = Signal()

    def __init__(self, *widgets: QWidget, editor: QWidget) -> None:
        super().__init__()
        self.editor = editor
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for widget in widgets:
            row.addWidget(widget)
        self.setFocusProxy(editor)


class _Line(QLineEdit):
    def __init__(self, chars: int) -> None:
        super().__init__()
        self._chars = chars

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * self._chars + 20, super().sizeHint().height())


class TextField(Field):
    def __init__(self, hint: str = "", chars: int = 18, *, beside: tuple[QWidget, ...] = ()) -> None:
        self.line = _Line(chars)
        super().__init__(*beside[:1], self.line, *beside[1:], editor=self.line)
        self.line.setPlaceholderText(hint)
        self.line.textChanged.connect(self.edited)
        self.line.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.on_key(event)

    def on_key(self, event: QKeyEvent) -> bool:
        if event.key() in ENTER_KEYS and not event.isAutoRepeat():
            self.entered.emit()
        return event.key() in ENTER_KEYS

    def text(self) -> str:
        return self.line.text().strip()

    def clear(self) -> None:
        self.line.clear()

    def parsed(self, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(self.text()) if self.text() else None
        except ValueError as error:
            raise FieldError(self, str(error)) from None


class NumberField(TextField):
    """A whole number: contracts, unless the label says otherwise."""

    def __init__(self, hint: str = "", chars: int = 6) -> None:
        super().__init__(hint, chars)
        self.line.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.line.setInputMethodHints(Qt.InputMethodHint.ImhDigitsOnly)

    def optional(self) -> int | None:
        return self.parsed(parse_contracts)

    def value(self) -> int:
        if (number := self.optional()) is None:
            raise FieldError(self, "Enter a number")
        return number

    def set(self, number: int | None) -> None:
        self.line.setText("" if number is None else str(number))


class PriceField(TextField):
    """Given a seat, it has buttons and arrow keys that step by the series' legal increments."""

    def __init__(
        self,
        seat: Seat | None = None,
        hint: str = "",
        *,
        series: Callable[[], Series] | None = None,
        signed: bool = False,
    ) -> None:
        self._seat, self._series, self._signed = seat, series, signed
        self.steppers = (self._stepper("−", -1, "lower"), self._stepper("+", 1, "higher")) if seat else ()
        super().__init__(hint, 6, beside=self.steppers)
        self.line.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.line.setInputMethodHints(Qt.InputMethodHint.ImhFormattedNumbersOnly)

    def _stepper(self, sign: str, steps: int, way: str) -> Button:
        button = Button(sign, lambda: self.step(steps), repeats=True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setAccessibleName(f"One increment {way}")
        return button

    def on_key(self, event: QKeyEvent) -> bool:
        if steps := {Qt.Key.Key_Up.value: 1, Qt.Key.Key_Down.value: -1}.get(event.key()):
            self.step(steps)
        return bool(steps) or super().on_key(event)

    def step(self, steps: int) -> None:
        """From an empty field, up starts at the national offer and down at the bid."""
        try:
            price = self.optional()
            series = self._series() if self._series else self._seat and self._seat.series
        except ValueError:
            return
        if self._seat and series and series in self._seat.day.books:
            day = self._seat.day
            start = day.books[series].nbbo().price("sell" if steps > 0 else "buy") if price is None else None
            self.set(start or day.class_of(series).increments.step(price or 0, steps))

    def optional(self) -> Price | None:
        return self.parsed(lambda text: parse_price(text, signed=self._signed))

    def value(self) -> Price:
        if (price := self.optional()) is None:
            raise FieldError(self, "Enter a price")
        return price

    def set(self, price: Price | None) -> None:
        self.line.setText("" if price is None else price_text(price))


class SeriesField(TextField):
    """Shows the selected series, and selects the one typed. It takes the floor's shorthand too."""

    def __init__(self, seat: Seat, *, follows: bool = True) -> None:
        super().__init__("Type or tap a series", 24)
        self._seat, self._follows = seat, follows
        self._matches = QStringListModel(self)
        completer = QCompleter(self._matches, self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.line.setCompleter(completer)
        self.line.textEdited.connect(self._suggest)
        self.line.textChanged.connect(self._typed)
        self.line.editingFinished.connect(self._spell_out)
        self.entered.connect(self._spell_out)
        if follows:
            self.set(seat.series)
            seat.selected.connect(self.set)

    def _suggest(self, text: str) -> None:
        """Nothing once the text names a series, or the list would swallow the Enter."""
        words = text.upper().split()
        books = () if self._understood() else self._seat.day.books.values()
        found = (
            book.series for book in books if all(word in f"{book.series} {book.terms.short.upper()}" for word in words)
        )
        self._matches.setStringList(list(islice(found, 40)))

    def _understood(self) -> Series | None:
        with suppress(FieldError):
            return self.value()
        return None

    def _typed(self, text: str) -> None:
        if self._follows and text.upper() in self._seat.day.books:
            QTimer.singleShot(0, self, lambda: self._seat.select(self.text().upper()))

    def _spell_out(self) -> None:
        if series := self._understood():
            self.set(series)

    def set(self, series: Series) -> None:
        if self.text().upper() != series:
            self.line.setText(series)

    def _read(self, text: str) -> Terms:
        if re.search(r"\d{4}-\d\d-\d\d [CP] ", text.upper()):
            return terms(text)
        return read_series(text, [book.terms for book in self._seat.day.books.values()])

    def value(self) -> Series:
        if (found := self.parsed(self._read)) is None:
            raise FieldError(self, "Choose a series")
        if found.name not in self._seat.day.books:
            raise FieldError(self, f"{found.name} is not listed here")
        return found.name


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
        self.offer(options)
        self.combo.activated.connect(self.edited)

    def offer(self, options: Mapping[T, str]) -> None:
        if list(options) != self._values:
            kept = self._values[self.combo.currentIndex()] if self._values else None
            self._values = list(options)
            self.combo.clear()
            self.combo.addItems(list(options.values()))
            self.set(kept)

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

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not event.isAutoRepeat():
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def value(self) -> bool:
        return self.box.isChecked()

    def set(self, checked: bool) -> None:
        self.box.setChecked(checked)


def members(seat: Seat, *roles: Role, but: str = "") -> dict[str, str]:
    """Options for a Choice or a Pick."""
    return {name: name for name, member in seat.day.members.items() if member.role in roles and name != but}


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
    return Pick({"": "Nobody"} | members(seat, "official", but=seat.member))
