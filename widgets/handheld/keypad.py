"""Our own keypad for prices and sizes. Its steps are the series' legal increments."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from terminal.model.price import Price
from terminal.views import floor
from widgets.parts.basics import Button, Card
from widgets.parts.fields import NumberField, PriceField
from widgets.seat import Seat

_ROWS = (("7", "8", "9", "up"), ("4", "5", "6", "down"), ("1", "2", "3", "back"), ("point", "0", "clear", "done"))
_TITLES = {"back": "⌫", "clear": "Clear", "done": "Done"}
_LOT = 10


class NumberPad(Card):
    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self._seat = seat
        self._field: PriceField | NumberField | None = None
        self.keys: dict[str, Button] = {}
        grid = QGridLayout()
        grid.setSpacing(4)
        for row, names in enumerate(_ROWS):
            for column, name in enumerate(names):
                key = self.keys[name] = Button(
                    _TITLES.get(name, name), partial(self._press, name), repeats=True, primary=name == "done"
                )
                key.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                key.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
                grid.addWidget(key, row, column)
        self.keys["back"].setAccessibleName("Delete")
        self.body.addLayout(grid)
        self.hide()

    def serve(self, field: object) -> None:
        """Shown for a price or a number, and for nothing else."""
        was, self._field = self._field, field if isinstance(field, PriceField | NumberField) else None
        if self._field and self._field is not was:
            self._field.line.selectAll()  # the first key replaces what was there
            self._field.line.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled, False)  # or two keyboards open
            price = isinstance(field, PriceField)
            for name, for_price, for_size in (
                ("up", "+ tick", f"+{_LOT}"),
                ("down", "− tick", f"−{_LOT}"),
                ("point", ".", "00"),
            ):
                self.keys[name].say(for_price if price else for_size)
        self.setVisible(self._field is not None)

    def _press(self, name: str) -> None:
        if (field := self._field) is None:
            return
        if name != "done":
            field.touched.emit()
        if name in ("up", "down"):
            with suppress(ValueError):  # half typed: there is nothing to step from
                self._step(field, 1 if name == "up" else -1)
        elif name == "back":
            field.line.backspace()
        elif name == "clear":
            field.clear()
        elif name == "done":
            field.line.clearFocus()
        else:
            field.line.insert(self.keys[name].text())

    def _step(self, field: PriceField | NumberField, steps: int) -> None:
        if isinstance(field, NumberField):
            field.set(max((field.optional() or 0) + steps * _LOT, 0))
        elif field.steppers:
            field.step(steps)
        elif (series := field.default_series() or self._seat.series) and (price := Price(field.optional() or 0)) >= 0:
            field.set(self._seat.read(floor.stepped_price, series, price, steps))
