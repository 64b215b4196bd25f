"""Paints a grid's visible cells by hand, several times faster than a model and a delegate."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Generic, NamedTuple

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QScroller, QSizePolicy

from widgets.parts.columns import Column, R
from widgets.theme import Look, Tone, colour

_PAD, _LEAST_STRETCH, _WIDEST, SHADE = 5, 90, 20, 40  # the widest text column is in letter heights
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value | Qt.TextFlag.TextSingleLine.value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value | Qt.TextFlag.TextSingleLine.value
_CENTRE = Qt.AlignmentFlag.AlignCenter.value


class Cell(NamedTuple):
    text: str
    tone: Tone
    shade: Tone | None


def menu_width() -> int:
    """On a handheld the whole header opens the menu, so its mark needs no more room there."""
    return Look.text + 5


class Sheet(QAbstractScrollArea, Generic[R]):
    """Columns widen to fit what they show, so a figure is never cut."""

    def __init__(self, empty: str, least_rows: int) -> None:
        super().__init__()
        self.empty = empty
        self.columns: list[Column[R]] = []
        self.rows: Sequence[R] = ()
        self.index: int | None = None
        self.column = 0
        self.sorted_by: tuple[str, bool] | None = None  # a column's label, and whether it descends
        self.by_group = False  # the selection covers one group of columns, not the whole row
        self._least_rows = least_rows
        self._needed: dict[str, int] = {}
        self._advances: dict[str, int] = {}
        self._cells: list[tuple[int, int, int, int]] = []  # each column's left, width, top within a row, and height
        self._painted: tuple[object, ...] = ()
        self._due: tuple[range, list[list[Cell]]] | None = None  # measured for a paint that has yet to come
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        QScroller.grabGesture(self.viewport(), QScroller.ScrollerGestureType.TouchGesture)

    @property
    def row_height(self) -> int:
        return Look.row

    @property
    def header_height(self) -> int:
        return self.row_height + (Look.text + 5 if any(column.group for column in self.columns) else 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, self.header_height + self._least_rows * self.row_height + 2)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def cell_rect(self, index: int, column: int) -> QRect:
        """In the viewport. Row -1 is the header."""
        left, width, down, height = self._cells[column]
        top = self.header_height + index * self.row_height - (self.verticalScrollBar().value() if index >= 0 else 0)
        return QRect(left - self.horizontalScrollBar().value(), top + down, width, height)

    def cell_at(self, x: int, y: int) -> tuple[int, int]:
        below = y - self.header_height
        index = -1 if below < 0 else (below + self.verticalScrollBar().value()) // self.row_height
        rects = (self.cell_rect(index, place) for place in range(len(self.columns)))
        hits = (place for place, rect in enumerate(rects) if x <= rect.right() and y <= rect.bottom())
        return index, next(hits, len(self.columns) - 1)

    def reveal(self, index: int, *, centre: bool = False) -> None:
        bar, room = self.verticalScrollBar(), self.viewport().height() - self.header_height
        top = index * self.row_height
        bar.setValue(
            top - (room - self.row_height) // 2 if centre else min(max(bar.value(), top + self.row_height - room), top)
        )

    def _visible(self) -> range:
        top = self.verticalScrollBar().value()
        return range(
            top // self.row_height, min(len(self.rows), (top + self.viewport().height()) // self.row_height + 1)
        )

    def _advance(self, text: str) -> int:
        if (known := self._advances.get(text)) is None:
            if len(self._advances) > 5000:
                self._advances.clear()
            known = self._advances[text] = self.fontMetrics().horizontalAdvance(text[:200]) + 2 * _PAD
        return known

    def is_cut(self, place: int, text: str) -> bool:
        return not self.columns[place].numeric and self._advance(text) > self._cells[place][1]

    def _title(self, column: Column[R]) -> str:
        if self.sorted_by and self.sorted_by[0] == column.label:
            return f"{column.title} {'▼' if self.sorted_by[1] else '▲'}"
        return column.title

    def _row(self, row: R) -> list[Cell]:
        return [
            Cell(
                text := column.text(row),
                column.tone(row) if text and column.tone else "plain",
                column.shade(row) if column.shade else None,
            )
            for column in self.columns
        ]

    def _look(self, shown: list[list[Cell]]) -> tuple[object, ...]:
        titles = [(column.group, self._title(column)) for column in self.columns]
        return (self.index, self.column), shown, titles, self._cells, self.empty

    def repaint_changes(self, shown: list[list[Cell]]) -> None:
        """Most refreshes change nothing in most grids, and a handheld's battery pays for each paint."""
        self._due = None
        if self.isVisible() and self._look(shown) != self._painted:
            self._due = self._visible(), shown
            self.viewport().update()

    def repaint_selection(self) -> None:
        if self._painted[:1] != ((self.index, self.column),):
            self.viewport().update()

    def measure(self) -> list[list[Cell]]:
        """Fit the columns and scroll bars to the rows in sight, and return those rows."""
        self._due = None
        view = self.viewport()
        self.verticalScrollBar().setRange(
            0, max(0, len(self.rows) * self.row_height + self.header_height - view.height())
        )
        self.verticalScrollBar().setSingleStep(self.row_height)
        self.verticalScrollBar().setPageStep(view.height())
        shown = [self._row(self.rows[index]) for index in self._visible()]
        widths = []
        for place, column in enumerate(self.columns):
            cut = column.stretch and not Look.handheld  # a handheld gives it a line of its own instead
            cells = [_LEAST_STRETCH] if cut else [self._advance(row[place].text) for row in shown]
            needed = max(self._needed.get(column.label, 0), self._advance(self._title(column)), *cells)
            widths.append(needed if column.numeric else min(needed, _WIDEST * Look.text))
            self._needed[column.label] = widths[-1]
        self._place(widths, view.width() - menu_width())
        return shown

    def _place(self, widths: list[int], room: int) -> None:
        """A handheld's rows are tall enough for two lines, so there they wrap before they scroll."""
        places = range(len(widths))
        fitting = sum(edge <= room for edge in accumulate(widths))
        wraps = Look.handheld and not self.by_group and 0 < fitting < len(widths)
        lines = [places[:fitting], places[fitting:]] if wraps else [places]
        height, over = (self.row_height - 6) // 2 if wraps else self.row_height, 0
        self._cells = []
        for number, line in enumerate(lines):
            spare, left = room - sum(widths[place] for place in line), 0
            takers = [place for place in line if self.columns[place].stretch] or line
            for place in line:
                width = widths[place] + (max(spare, 0) // len(takers) if place in takers else 0)
                self._cells.append((left, width, 3 + number * height if wraps else 0, height))
                left += width
            over = max(over, -spare)
        self.horizontalScrollBar().setRange(0, over)
        self.horizontalScrollBar().setPageStep(room)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._advances.clear()
            self._needed.clear()
            self._due = None
        super().changeEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.measure()
        if self.index is not None and event.size().height() < event.oldSize().height():
            self.reveal(self.index)  # a tap that opens details below must not hide the row that was tapped

    def paintEvent(self, event: QPaintEvent) -> None:
        due, self._due, view = self._due, None, self.viewport().rect()
        shown = due[1] if due and due[0] == self._visible() else self.measure()
        self._painted = self._look(shown) if event.rect() == view else ()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, colour("surface"))
            for index, cells in zip(self._visible(), shown, strict=False):
                self._paint_row(painter, index, cells)
            self._paint_header(painter)
            if not self.rows:
                painter.setPen(colour("dim"))
                painter.drawText(
                    view.adjusted(8, self.header_height, -8, 0), _CENTRE | Qt.TextFlag.TextWordWrap.value, self.empty
                )
            painter.setPen(colour("dim" if self.hasFocus() else "line"))
            painter.drawRect(view.adjusted(0, 0, -1, -1))

    def _paint_row(self, painter: QPainter, index: int, cells: list[Cell]) -> None:
        shift = self.horizontalScrollBar().value()
        edge = self.header_height + index * self.row_height - self.verticalScrollBar().value()
        painter.fillRect(0, edge + self.row_height - 1, self.viewport().width(), 1, colour("raised"))
        if index == self.index and not self.by_group:
            painter.fillRect(0, edge, self.viewport().width(), self.row_height, colour("selection"))
        group, pen = self.columns[self.column].group if self.columns else "", ""
        for place, (column, (text, tone, shade)) in enumerate(zip(self.columns, cells, strict=True)):
            left, width, top, height = self._cells[place]
            left, top = left - shift, top + edge
            if index == self.index and self.by_group and (column.group == group if group else place == self.column):
                painter.fillRect(left, top, width, height, colour("selection"))
            elif shade:
                painter.fillRect(left, top, width, height, colour(shade, SHADE // 2 if shade == "dim" else SHADE))
            if text:
                if tone != pen:
                    painter.setPen(colour(pen := tone))
                if self.is_cut(place, text):
                    text = self.fontMetrics().elidedText(text[:400], Qt.TextElideMode.ElideRight, width - 2 * _PAD)
                painter.drawText(
                    left + _PAD, top, width - 2 * _PAD + 1, height, _RIGHT if column.numeric else _LEFT, text
                )

    def _paint_header(self, painter: QPainter) -> None:
        width, height = self.viewport().width(), self.header_height
        painter.fillRect(0, 0, width, height, colour("raised"))
        painter.setPen(colour("dim"))
        for place, column in enumerate(self.columns):
            rect = self.cell_rect(-1, place).adjusted(_PAD, 0, 1 - _PAD, 0)
            painter.drawText(rect, _RIGHT if column.numeric else _LEFT, self._title(column))
        painter.setPen(colour("plain"))
        for group, places in groupby(range(len(self.columns)), lambda place: self.columns[place].group):
            first, *rest = (self.cell_rect(-1, place) for place in places)
            painter.drawText(
                QRect(first.left(), 2, (rest or [first])[-1].right() - first.left(), Look.text + 5), _CENTRE, group
            )
        painter.fillRect(
            width - menu_width(), height - self.row_height, menu_width(), self.row_height, colour("raised")
        )
        painter.drawText(width - menu_width(), height - self.row_height, menu_width(), self.row_height, _CENTRE, "⋮")
