"""Paints a grid's visible cells by hand, several times faster than a model and a delegate."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Generic

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QScroller, QSizePolicy

from widgets.parts.columns import Column, R
from widgets.theme import Look, colour

_PAD, _LEAST_STRETCH, _WIDEST, _SHADE = 5, 90, 260, 46
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value | Qt.TextFlag.TextSingleLine.value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value | Qt.TextFlag.TextSingleLine.value
_CENTRE = Qt.AlignmentFlag.AlignCenter.value
MENU_WIDTH = 18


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
        self._edges = [0]
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        QScroller.grabGesture(self.viewport(), QScroller.ScrollerGestureType.TouchGesture)

    @property
    def header_height(self) -> int:
        return Look.row + (18 if any(column.group for column in self.columns) else 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, self.header_height + self._least_rows * Look.row + 2)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def cell_rect(self, index: int, column: int) -> QRect:
        """In the viewport. Row -1 is the header."""
        left, right = self._edges[column : column + 2]
        top = self.header_height + index * Look.row - (self.verticalScrollBar().value() if index >= 0 else 0)
        return QRect(left - self.horizontalScrollBar().value(), top, right - left, Look.row)

    def cell_at(self, x: int, y: int) -> tuple[int, int]:
        x += self.horizontalScrollBar().value()
        column = min(sum(edge <= x for edge in self._edges[1:]), len(self.columns) - 1)
        below = y - self.header_height
        return (-1 if below < 0 else (below + self.verticalScrollBar().value()) // Look.row), column

    def reveal(self, index: int, *, centre: bool = False) -> None:
        bar, room = self.verticalScrollBar(), self.viewport().height() - self.header_height
        top = index * Look.row
        bar.setValue(top - (room - Look.row) // 2 if centre else min(max(bar.value(), top + Look.row - room), top))

    def _visible(self) -> range:
        top = self.verticalScrollBar().value()
        return range(top // Look.row, min(len(self.rows), (top + self.viewport().height()) // Look.row + 1))

    def _advance(self, text: str) -> int:
        if (known := self._advances.get(text)) is None:
            if len(self._advances) > 5000:
                self._advances.clear()
            known = self._advances[text] = self.fontMetrics().horizontalAdvance(text[:200]) + 2 * _PAD
        return known

    def _title(self, column: Column[R]) -> str:
        if self.sorted_by and self.sorted_by[0] == column.label:
            return f"{column.title} {'▼' if self.sorted_by[1] else '▲'}"
        return column.title

    def measure(self) -> list[list[str]]:
        """Fit the columns and scroll bars to the rows in sight, and return those rows' texts."""
        view = self.viewport()
        self.verticalScrollBar().setRange(0, max(0, len(self.rows) * Look.row + self.header_height - view.height()))
        self.verticalScrollBar().setSingleStep(Look.row)
        self.verticalScrollBar().setPageStep(view.height())
        texts = [[column.text(self.rows[index]) for column in self.columns] for index in self._visible()]
        widths = []
        for place, column in enumerate(self.columns):
            cells = [_LEAST_STRETCH] if column.stretch else [self._advance(row[place]) for row in texts]
            title = self._advance(self._title(column)) + (MENU_WIDTH if place == len(self.columns) - 1 else 0)
            needed = max(self._needed.get(column.label, 0), title, *cells)
            widths.append(needed if column.numeric else min(needed, _WIDEST))
            self._needed[column.label] = widths[-1]
        spare = view.width() - sum(widths)
        takers = [place for place, column in enumerate(self.columns) if column.stretch] or range(len(widths))
        for place in takers if spare > 0 else ():
            widths[place] += spare // len(takers)
        self._edges = [0, *accumulate(widths)]
        self.horizontalScrollBar().setRange(0, max(0, -spare))
        self.horizontalScrollBar().setPageStep(view.width())
        return texts

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._advances.clear()
            self._needed.clear()
        super().changeEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.measure()

    def paintEvent(self, event: QPaintEvent) -> None:
        texts, view = self.measure(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, colour("surface"))
            for index, cells in zip(self._visible(), texts, strict=False):
                self._paint_row(painter, index, cells)
            self._paint_header(painter)
            if not self.rows:
                painter.setPen(colour("dim"))
                painter.drawText(
                    view.adjusted(8, self.header_height, -8, 0), _CENTRE | Qt.TextFlag.TextWordWrap.value, self.empty
                )
            painter.setPen(colour("dim" if self.hasFocus() else "line"))
            painter.drawRect(view.adjusted(0, 0, -1, -1))

    def _paint_row(self, painter: QPainter, index: int, cells: list[str]) -> None:
        row, height, shift = self.rows[index], Look.row, self.horizontalScrollBar().value()
        top = self.header_height + index * height - self.verticalScrollBar().value()
        painter.fillRect(0, top + height - 1, self.viewport().width(), 1, colour("raised"))
        group, pen = self.columns[self.column].group if self.columns else "", ""
        for place, (column, text) in enumerate(zip(self.columns, cells, strict=True)):
            left, width = self._edges[place] - shift, self._edges[place + 1] - self._edges[place]
            chosen = not self.by_group or (column.group == group if group else place == self.column)
            if index == self.index and chosen:
                painter.fillRect(left, top, width, height, colour("selection"))
            elif column.shade and (shade := column.shade(row)):
                painter.fillRect(left, top, width, height, colour(shade, _SHADE // 2 if shade == "dim" else _SHADE))
            if text:
                if (tone := column.tone(row) if column.tone else "plain") != pen:
                    painter.setPen(colour(pen := tone))
                if not column.numeric and self._advance(text) > width:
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
            rect.setRight(min(rect.right(), width - MENU_WIDTH) if place == len(self.columns) - 1 else rect.right())
            painter.drawText(rect, _RIGHT if column.numeric else _LEFT, self._title(column))
        painter.setPen(colour("plain"))
        for group, places in groupby(range(len(self.columns)), lambda place: self.columns[place].group):
            first, *rest = (self.cell_rect(-1, place) for place in places)
            painter.drawText(QRect(first.left(), 2, (rest or [first])[-1].right() - first.left(), 18), _CENTRE, group)
        painter.fillRect(width - MENU_WIDTH, height - Look.row, MENU_WIDTH, Look.row, colour("raised"))
        painter.drawText(width - MENU_WIDTH, height - Look.row, MENU_WIDTH, Look.row, _CENTRE, "⋮")
