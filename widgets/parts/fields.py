"""The fields that are typed. `value()` raises ValueError with words for the user."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QHBoxLayout, QLineEdit, QWidget

from terminal.formats.shorthand import read_series
from terminal.model.price import Price, parse_contracts, parse_price, price_text
from terminal.model.series import Series, Terms, terms
from terminal.views import floor
from widgets.parts.basics import ENTER_KEYS, Button
from widgets.seat import Seat

T = TypeVar("T")


class FieldError(ValueError):
    def __init__(self, field: "Field", text: str) -> None:
        super().__init__(text)
        self.field = field


class Field(QWidget):
    edited = Signal()
    touched = Signal()  # edited by the user, not by the program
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
        self.line.textEdited.connect(self.touched)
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
        self.default_series: Callable[[], Series] = lambda: seat.series if seat else ""  # a form gives its own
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
            series = (self._series or self.default_series)()
        except ValueError:
            return
        if self._seat and series and self._seat.read(floor.is_listed, series):
            self.set(self._seat.read(floor.stepped_price, series, price, steps))
            self.touched.emit()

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

    moved = Signal()  # to another series, by the user's typing or by following the selection

    def __init__(self, seat: Seat, *, follows: bool = True) -> None:
        super().__init__("Type or tap a series", 24)
        self._seat, self._follows = seat, follows
        self.held = False  # its form has been touched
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
            seat.selected.connect(self.follow)
        self.line.textEdited.connect(self.moved)

    def follow(self, series: Series) -> None:
        if self.understood() != series and not (self.held and self.text()):
            self.set(series)
            self.moved.emit()

    def _suggest(self, text: str) -> None:
        """Nothing once the text names a series, or the list would swallow the Enter."""
        words = text.upper().split()
        listed = () if self.understood() else self._seat.read(floor.listed)
        found = (each.name for each in listed if all(word in f"{each.name} {each.short.upper()}" for word in words))
        self._matches.setStringList(list(islice(found, 40)))

    def understood(self) -> Series | None:
        with suppress(FieldError):
            return self.value()
        return None

    def _typed(self, text: str) -> None:
        if self._follows and self._seat.read(floor.is_listed, text.upper()) and text.upper() != self._seat.series:
            QTimer.singleShot(0, self, lambda: self._seat.select(self.text().upper()))

    def _spell_out(self) -> None:
        if series := self.understood():
            self.set(series)

    def set(self, series: Series) -> None:
        if self.text().upper() != series:
            self.line.setText(series)

    def _read(self, text: str) -> Terms:
        if re.search(r"\d{4}-\d\d-\d\d [CP] ", text.upper()):
            return terms(text)
        return read_series(text, self._seat.read(floor.listed))

    def value(self) -> Series:
        if (found := self.parsed(self._read)) is None:
            raise FieldError(self, "Choose a series")
        if not self._seat.read(floor.is_listed, found.name):
            raise FieldError(self, f"{found.name} is not listed here")
        return found.name
