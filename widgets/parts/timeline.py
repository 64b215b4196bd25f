"""A recording's days end to end, with trades and alerts marked, to drag along."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from terminal.model.clock import MINUTE, SECOND, Time, local
from terminal.training.recording import Recording
from widgets.theme import colour

_BAR = 3  # pixels


class Timeline(QWidget):
    moved = Signal(object)  # a Time, which is too large for Qt's int

    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self.setAccessibleName("Timeline: arrows move 10 seconds, Page keys 5 minutes, Up and Down go by alert")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._recording = recording
        self._length = max(sum(last - first for first, last in recording.days), 1)
        self.at = recording.end
        self.excerpt = [recording.start, recording.end]

    def sizeHint(self) -> QSize:
        return QSize(200, 48)

    def time_at(self, x: float) -> Time:
        left = round(max(0.0, x / max(self.width() - 1, 1)) * self._length)
        for first, last in self._recording.days:
            if left <= last - first:
                return first + left
            left -= last - first
        return self._recording.end

    def x_of(self, at: Time) -> int:
        passed = sum(max(0, min(at, last) - first) for first, last in self._recording.days)
        return passed * (self.width() - 1) // self._length

    def go(self, at: Time) -> None:
        self.at = max(self._recording.start, min(at, self._recording.end))
        self.update()
        self.moved.emit(self.at)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.go(self.time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, recording = Qt.Key, self._recording
        alerts = [recording.start, *recording.alerts, recording.end]
        targets = {
            key.Key_Left: self.at - 10 * SECOND,
            key.Key_Right: self.at + 10 * SECOND,
            key.Key_PageUp: self.at - 5 * MINUTE,
            key.Key_PageDown: self.at + 5 * MINUTE,
            key.Key_Up: alerts[max(bisect_left(alerts, self.at) - 1, 0)],
            key.Key_Down: alerts[min(bisect_right(alerts, self.at), len(alerts) - 1)],
            key.Key_Home: recording.start,
            key.Key_End: recording.end,
        }
        if (pressed := event.keyCombination().key()) in targets:
            self.go(targets[pressed])
        else:
            super().keyPressEvent(event)

    def _counts(self, times: list[Time]) -> list[int]:
        edges = [0, *(bisect_right(times, self.time_at(x + _BAR)) for x in range(0, self.width(), _BAR))]
        return [after - before for before, after in pairwise(edges)]

    def paintEvent(self, event: QPaintEvent) -> None:
        area, (first, last) = self.rect(), map(self.x_of, self.excerpt)
        trades, floor = self._counts(self._recording.trades), self.height() - 16
        most = max(*trades, 1)
        with QPainter(self) as painter:
            painter.fillRect(area, colour("surface"))
            painter.fillRect(first, 0, last - first, self.height(), colour("selection", 130))
            for bar, (traded, alerted) in enumerate(zip(trades, self._counts(self._recording.alerts), strict=True)):
                height = -(-traded * (floor - 10) // most)
                painter.fillRect(bar * _BAR, floor - height, _BAR - 1, height, colour("accent"))
                if alerted:
                    painter.fillRect(bar * _BAR, 1, _BAR - 1, 7, colour("warn"))
            unread = self.x_of(self._recording.prepared_until) + 1
            painter.fillRect(unread, 0, self.width() - unread, floor, colour("surface", 190))
            painter.setPen(colour("dim"))
            captions = QRect(4, floor, self.width() - 8, 16)
            painter.drawText(captions, Qt.AlignmentFlag.AlignLeft, f"{local(self._recording.start):%d %b %H:%M}")
            painter.drawText(captions, Qt.AlignmentFlag.AlignHCenter, "bars: trades · ticks above: alerts")
            painter.drawText(captions, Qt.AlignmentFlag.AlignRight, f"{local(self._recording.end):%d %b %H:%M}")
            painter.fillRect(self.x_of(self.at) - 1, 0, 3, floor, colour("plain"))
            painter.setPen(colour("dim" if self.hasFocus() else "line"))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
