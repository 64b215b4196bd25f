"""A report as a printable PDF. Cells are drawn, never parsed, so text stays text. It may run on any thread."""

import sys

import msgspec
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextOption,
)

from terminal.views.reports.table import Printout, Table

_DPI, _GAP = 288, 18
_SIZES = (8.0, 7.0, 6.0, 5.0)  # points: the largest at which no word has to be broken


def _font(points: float, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(round(points * _DPI / 72))
    font.setBold(bold)
    return font


def _widths(rows: list[list[str]], metrics: QFontMetricsF, room: float) -> tuple[list[float], bool]:
    """Each column's width, and whether every word fits. Spare room goes to the columns that would wrap."""
    least, most = [], []
    for title, *cells in zip(*rows, strict=True):
        longest = sorted(set(cells), key=len)[-20:]
        words = [*title.split(), *(word[:24] for cell in longest for word in cell.split())]
        least.append(1.03 * max(map(metrics.horizontalAdvance, words)) + _GAP)
        most.append(max(least[-1], *(metrics.horizontalAdvance(cell[:90]) + 2 * _GAP for cell in (*longest, ""))))
    spare, wanted = room - sum(least), sum(most) - sum(least)
    if spare < 0 or not wanted or spare > wanted:
        base = least if spare < 0 else most
        return [width * room / sum(base) for width in base], spare >= 0
    return [low + (high - low) * spare / wanted for low, high in zip(least, most, strict=True)], True


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, table: Printout) -> None:
        self._writer, self._painter, self._table = writer, painter, table
        self._rows = table.rows
        for points in _SIZES:
            self._widths, fits = _widths(self._rows, QFontMetricsF(_font(points)), writer.width())
            self._body = _font(points)
            if fits:
                break
        self._options = [self._option(numeric) for numeric in table.numeric]
        self._page, self._y = 0, 0.0

    @staticmethod
    def _option(numeric: bool) -> QTextOption:
        option = QTextOption(Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        return option

    def write(self) -> None:
        self._new_page()
        for row in self._rows[1:]:
            self._row(row)
        if len(self._rows) == 1:
            self._line("Nothing to report.", _font(9))

    def _line(self, text: str, font: QFont) -> None:
        self._painter.setFont(font)
        area, option = QRectF(0, self._y, self._writer.width(), self._writer.height()), self._option(False)
        self._painter.drawText(area, text, option)
        self._y += self._painter.boundingRect(area, text, option).height() + _GAP

    def _new_page(self) -> None:
        if self._page:
            self._writer.newPage()
        self._page, self._y = self._page + 1, 0.0
        self._line(f"{self._table.title} — page {self._page}", _font(12, bold=True))
        if self._page == 1:
            self._line(self._table.summary, _font(8))
        self._painter.setFont(self._body)
        self._row(self._rows[0], header=True)

    def _row(self, cells: list[str], *, header: bool = False) -> None:
        painter, tall = self._painter, self._writer.height()
        laid = list(zip(cells, self._widths, self._options, strict=True))
        height = _GAP + max(
            painter.boundingRect(QRectF(0, 0, width - _GAP, tall), cell, option).height()
            for cell, width, option in laid
        )
        if self._y + height > tall and not header:
            self._new_page()
        if header:
            painter.fillRect(QRectF(0, self._y, self._writer.width(), height), QColor("gainsboro"))
        x = 0.0
        for cell, width, option in laid:
            painter.drawText(QRectF(x, self._y + _GAP / 2, width - _GAP, height), cell, option)
            x += width
        self._y += height
        painter.fillRect(
            QRectF(0, self._y, self._writer.width(), 3 if header else 1), QColor("black" if header else "silver")
        )


def pdf_bytes(table: Table) -> bytes:
    return _drawn(table.printout())


def _drawn(table: Printout) -> bytes:
    out = QBuffer()
    out.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(out)
    writer.setTitle(table.title)
    writer.setResolution(_DPI)
    paper = QPageSize(QPageSize.PageSizeId.Letter)
    writer.setPageLayout(QPageLayout(paper, QPageLayout.Orientation.Landscape, QMarginsF(28, 28, 28, 28)))
    with QPainter(writer) as painter:
        _Pages(writer, painter, table).write()
    return bytes(out.data().data())


if __name__ == "__main__":  # for `floorctl report`, which may have no display
    application = QGuiApplication(["floorctl", "-platform", "offscreen"])
    sys.stdout.buffer.write(_drawn(msgspec.json.decode(sys.stdin.buffer.read(), type=Printout)))
