"""Keeps a touched form on its series, its choices and its selected row, until it is sent or cleared."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from terminal.model.series import Series, terms
from terminal.views import floor
from widgets.parts.basics import Button
from widgets.parts.choices import Check, Pick
from widgets.parts.fields import Field, PriceField, SeriesField, TextField
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid, grids_required
from widgets.parts.panel import page_of
from widgets.seat import Seat


class Hold(Flow):
    """It shows as one button under the form, which says what is held and clears it."""

    cleared = Signal()

    def __init__(self, seat: Seat, form: QWidget, build_all: Callable[[], object]) -> None:
        """`build_all` makes the form's commands without sending them, which shows the tables that they act on."""
        super().__init__()
        self._seat = seat
        self._form = form
        self._build_all = build_all
        self._fields: list[Field] = []
        self._series_field: SeriesField | None = None
        self._series: Series = ""
        self._has_series = False
        self._has_root = False
        self._grids: list[Grid[Any]] = []
        self._held_back = False
        self.active = False
        self.touched: list[Field] = []
        self.touches = 0  # tells whether the user has gone on since a command was sent
        self.button = Button("Clear", self.clear)
        self.put(self.button)
        self.hide()

    def watch(self, field: Field) -> None:
        self._fields.append(field)
        field.touched.connect(lambda: self.take(field))
        if isinstance(field, SeriesField) and self._series_field is None:
            self._series_field = field
            field.moved.connect(self._drop_prices)
        if isinstance(field, PriceField):
            field.default_series = self.current_series

    @property
    def series(self) -> Series:
        """What a form reads in place of the seat's series. Once read, it is held from the form's first touch."""
        self._has_series = True
        return self.current_series()

    @property
    def root(self) -> str:
        """The same, for a form that acts on a whole class."""
        self._has_root = True
        series = self.current_series()
        return terms(series).root if series else ""

    def current_series(self) -> Series:
        if self._series_field and (typed := self._series_field.understood()):
            return typed
        held = self.active and self._seat.read(floor.is_listed, self._series)
        return self._series if held else self._seat.series

    def take(self, *fields: Field, series: Series = "") -> None:
        """The user has touched these fields. With none, the form was filled in at the user's request."""
        self.touches += 1
        self.touched += [field for field in fields if field not in self.touched]
        if not self.active:
            self._series = series or self._seat.series
            self.active = True
        with grids_required() as grids:
            self._build_all()
        for grid in grids:
            if grid not in self._grids:
                self._grids.append(grid)
                grid.holds.append(self)
        self.loosen()

    def loosen(self) -> None:
        """After an act of the user's, the lists that depend on it may change until the next redraw."""
        self._pin(self.touched)
        self._seat.redraw_soon()
        self.display()

    def release(self) -> None:
        self.active = False
        self.touched = []
        self._held_back = False
        for grid in self._grids:
            grid.holds.remove(self)
        self._grids = []
        self.loosen()

    def clear(self) -> None:
        """What was typed or ticked goes, and the form follows the selection again. A side or a route stays."""
        touched = self.touched
        self.release()
        for field in touched:
            if isinstance(field, TextField):
                field.clear()
            elif isinstance(field, Check):
                field.undo()
        if self._series_field:
            self._series_field.follow(self._seat.series)
        self.cleared.emit()

    def keeps_row(self) -> bool:
        """Asked by a table that would move its selection. A form that its page has put away holds nothing."""
        page = page_of(self._form)
        self._held_back = page is None or self._form.isVisibleTo(page)
        return self._held_back

    def _drop_prices(self) -> None:
        """Another series' prices must not be sent by habit."""
        if self._series_field and self._series_field.isVisibleTo(self._form):
            for field in self._fields:
                if isinstance(field, PriceField) and field not in self.touched:
                    field.clear()

    def _pin(self, fields: list[Field]) -> None:
        for field in self._fields:
            if isinstance(field, Pick):
                field.pinned = field in fields
            elif isinstance(field, SeriesField):
                field.held = self.active

    def redraw(self) -> None:
        if self.active:
            self._pin(self._fields)
            self.display()

    def display(self) -> None:
        field = self._series_field
        held = ""
        if self.active and (field.isVisibleTo(self._form) if field else self._has_series):
            series = field.understood() if field else self.current_series()
            held = terms(series).short if series else "what you typed"
        elif self.active and self._has_root and not field:
            held = self.root
        elif self._held_back:
            held = "this row"
        if held:
            self.button.say(f"Holding {held}: Clear (Esc)")
        self.setVisible(bool(held))
