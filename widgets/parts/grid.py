"""The one table: selection that survives a refresh, sorting, chosen columns, copy and export."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QHelpEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QMenu, QToolTip

from terminal.formats.spreadsheet import csv_text, write_csv
from terminal.training.glossary import terms_in
from terminal.views.rules import citations, is_citation
from widgets.parts.basics import ENTER_KEYS
from widgets.parts.citations import look_up
from widgets.parts.columns import Column, R
from widgets.parts.files import save_file
from widgets.parts.meanings import explain
from widgets.parts.panel import page_of
from widgets.parts.sheet import Sheet, menu_width
from widgets.theme import Look

# By a grid's name, the columns that the user has shown or hidden. The window loads and saves it.
CHOSEN_COLUMNS: dict[str, set[str]] = {}


_listeners: list[list["Grid[Any]"]] = []


class RowHold(Protocol):
    """A touched form that acts on a table's selected row."""

    def keeps_row(self) -> bool: ...

    def loosen(self) -> None: ...

    def clear(self) -> None: ...


@contextmanager
def grids_required() -> Iterator[list["Grid[Any]"]]:
    """Collects the tables whose selected row is `required` meanwhile."""
    _listeners.append([])
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()


class Grid(Sheet[R]):
    picked = Signal(object)  # the user moved to a row
    tapped = Signal(object)  # by a finger or the mouse only
    activated = Signal(object)  # Enter, or a double tap

    def __init__(
        self, name: str, columns: Sequence[Column[R]], key: Callable[[R], Hashable], *, empty: str, least_rows: int = 2
    ) -> None:
        """`empty` tells the user what to do when there are no rows."""
        super().__init__(empty, least_rows)
        self.setAccessibleName(name)
        self._key = key
        self._chosen: Hashable | None = None
        self._pressed: tuple[QPoint, Hashable | None] = (QPoint(), None)
        self._told: tuple[Hashable, int] | None = None  # the cell last shown whole
        self._unsorted: Sequence[R] = ()
        self.flipped = CHOSEN_COLUMNS.setdefault(name, set())
        self.holds: list[RowHold] = []
        self.cites = True  # a second tap on a citation looks it up
        self.set_columns(columns)

    def set_columns(self, columns: Sequence[Column[R]]) -> None:
        self.all_columns = list(columns)
        self.columns = [
            column for column in columns if column.hidden == (column.label in self.flipped)
        ] or self.all_columns
        self.column = min(self.column, max(len(self.columns) - 1, 0))
        self.set_rows(self._unsorted)

    def set_rows(self, rows: Sequence[R]) -> None:
        self._unsorted = rows
        if column := next((each for each in self.columns if self.sorted_by and each.label == self.sorted_by[0]), None):
            filled = sorted((row for row in rows if column.get(row) is not None), key=column.get)
            rows = (filled[::-1] if self.sorted_by and self.sorted_by[1] else filled) + [
                row for row in rows if column.get(row) is None
            ]
        self.rows, was = rows, self.index
        self.index = self._find(self._chosen)
        shown = self.measure()
        if (
            was is not None
            and self.index is not None
            and self.index != was
            and (bar := self.verticalScrollBar()).value()
        ):
            bar.setValue(bar.value() + (self.index - was) * self.row_height)  # new rows must not push it out of sight
            shown = self.measure()
        self.repaint_changes(shown)

    def _find(self, key: Hashable | None) -> int | None:
        return (
            None if key is None else next((index for index, row in enumerate(self.rows) if self._key(row) == key), None)
        )

    @property
    def current(self) -> R | None:
        return None if self.index is None else self.rows[self.index]

    def required(self, what: str) -> R:
        """The selected row, for a form's action."""
        for grids in _listeners:
            grids.append(self)
        if (row := self.current) is None:
            raise ValueError(f"Select {what} first")
        return row

    def choose(self, key: Hashable | None, *, centre: bool = False) -> None:
        """Select a row without telling anyone. A form that was keyed for another row is cleared."""
        left = self._chosen is not None and key != self._chosen
        self._select(key, centre=centre)
        for hold in list(self.holds) if left else ():
            hold.clear()

    def suggest(self, key: Hashable | None) -> None:
        """The program's own choice of row, which gives way to a form that is being keyed for the selected one."""
        if key != self._chosen and (self._chosen is None or not any(hold.keeps_row() for hold in self.holds)):
            self.choose(key)

    def _select(self, key: Hashable | None, *, centre: bool = False) -> None:
        moved, self._chosen = key != self._chosen, key
        self.index = self._find(key)
        if self.index is not None and (moved or centre):
            self.reveal(self.index, centre=centre)
        self.repaint_selection()

    def _go(self, index: int, column: int) -> None:
        if self.rows:
            row = self.rows[max(0, min(index, len(self.rows) - 1))]
            self.column = max(0, min(column, len(self.columns) - 1))
            self._select(self._key(row))
            for hold in self.holds:
                hold.loosen()
            self.setAccessibleDescription(", ".join(f"{each.label} {each.text(row)}" for each in self.columns))
            self.picked.emit(row)
            if page := page_of(self):
                page.seat.redraw()  # so that a button never names the row before

    def citations(self, column: int | None = None) -> list[str]:
        """In the selected row, or one cell of it."""
        row, found = self.current, []
        for each in self.columns if column is None else [self.columns[column]]:
            if row is not None and self.cites and not each.numeric:
                text = each.text(row)
                found += [text] if is_citation(text) else citations(text)
        return found

    def texts(self) -> list[dict[str, str]]:
        return [{column.label: column.text(row) for column in self.columns} for row in self.rows]

    def _table(self) -> list[list[str]]:
        cells = [[column.text(row) for column in self.columns] for row in self.rows]
        return [[column.label for column in self.columns], *cells]

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(csv_text(self._table(), "\t"))

    def export(self) -> None:
        table = self._table()

        def write(path: Path) -> None:
            write_csv(path, table)

        save_file(self, f"{self.accessibleName()}.csv", write)

    def _flip(self, label: str) -> None:
        if len(self.columns) > 1 or self.columns[0].label != label:
            self.flipped ^= {label}
            self.set_columns(self.all_columns)

    def _sort(self, label: str) -> None:
        """Ascending, descending, then back to the grid's own order."""
        cycle = {(label, False): (label, True), (label, True): None}
        self.sorted_by = cycle.get(self.sorted_by or ("", False), (label, False))
        self.set_rows(self._unsorted)

    def open_menu(self, where: QPoint) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("&Copy the table\tCtrl+C", self.copy)
        menu.addAction("&Export as CSV…\tCtrl+E", self.export)
        if terms := [term.name for column in self.columns for term in terms_in(column.title)]:
            menu.addAction("&What the columns mean", partial(look_up, self, list(dict.fromkeys(terms))))
        sorting = menu.addMenu("&Sort by")
        menu.addSeparator()
        for column in filter(lambda column: column.label, self.all_columns):
            title = column.label.replace("&", "&&")
            sorting.addAction(title, partial(self._sort, column.label))
            action = menu.addAction(title, partial(self._flip, column.label))
            action.setCheckable(True)
            action.setChecked(column in self.columns)
        menu.popup(where)
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.open_menu(event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        index, _ = self.cell_at(point.x(), point.y())
        self._pressed = (point, self._key(self.rows[index]) if 0 <= index < len(self.rows) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A tap takes the row that was pressed, even if the rows have moved since. A flick takes none."""
        point, key = self._pressed
        if event.button() != Qt.MouseButton.LeftButton or (event.position().toPoint() - point).manhattanLength() > 16:
            return
        index, column = self.cell_at(point.x(), point.y())
        if index < 0 and (Look.handheld or point.x() > self.viewport().width() - menu_width()):
            self.open_menu(self.viewport().mapToGlobal(point))
        elif index < 0 and self.columns:
            self._sort(self.columns[column].label)
            explain(self, self.columns[column].title, event.globalPosition().toPoint())
        elif (found := self._find(key)) is not None:
            if found == self.index:
                self._tapped_again(key, column)
            row = self.rows[found]
            self._go(found, column)
            self.tapped.emit(row)

    def _tapped_again(self, key: Hashable, column: int) -> None:
        """First the rest of a text that is cut short, and then the rules that it cites."""
        was, self._told = self._told, (key, column)
        if (was == self._told or not self.tell_whole([column])) and (cited := self.citations(column)):
            look_up(self, cited)

    def tell_whole(self, places: Iterable[int]) -> bool:
        """Show those of the selected row's texts that are cut short: a finger or a key cannot hover."""
        if self.index is None:
            return False
        texts = {place: self.columns[place].text(self.rows[self.index]) for place in places}
        if cut := {place: text for place, text in texts.items() if self.is_cut(place, text)}:
            below = self.viewport().mapToGlobal(self.cell_rect(self.index, min(cut)).bottomLeft())
            QToolTip.showText(below, "".join(f"<p>{escape(text)}</p>" for text in cut.values()), self)
        return bool(cut)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._pressed[1] is not None and self._pressed[1] == self._chosen:
            self._pressed = (self._pressed[0], None)  # so that the release is no third tap
            self.activated.emit(self.current)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, page = Qt.Key, max(1, self.viewport().height() // self.row_height - 1)
        down = {key.Key_Up: -1, key.Key_Down: 1, key.Key_PageUp: -page, key.Key_PageDown: page}
        down |= {key.Key_Home: -len(self.rows), key.Key_End: len(self.rows)}
        pressed = event.keyCombination().key()
        if pressed in down:
            self._go(0 if self.index is None else self.index + down[pressed], self.column)
        elif pressed in (key.Key_Left, key.Key_Right) and self.by_group:
            self._go(self.index or 0, self._next_group(1 if pressed == key.Key_Right else -1))
        elif pressed in ENTER_KEYS and self.current is not None and not event.isAutoRepeat():
            self.activated.emit(self.current)
        elif pressed == key.Key_Space:
            self.tell_whole(range(len(self.columns)))
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif pressed == key.Key_E and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.export()
        else:
            super().keyPressEvent(event)

    def _next_group(self, step: int) -> int:
        group = self.columns[self.column].group
        onward = range(self.column + step, len(self.columns) if step > 0 else -1, step)
        return next(
            (place for place in onward if not group or self.columns[place].group not in (group, "")), self.column
        )

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index, column = self.cell_at(event.pos().x(), event.pos().y())
            if index < 0 and self.columns and explain(self, self.columns[column].title, event.globalPos()):
                return True
            text = self.columns[column].text(self.rows[index]) if 0 <= index < len(self.rows) else ""
            QToolTip.showText(event.globalPos(), f"<p>{escape(text)}</p>" if len(text) > 24 else "", self)
            return True
        return super().viewportEvent(event)
