"""A row that wraps, so that one form fits a handheld and a desk."""

from PySide6.QtCore import QRect, QSize, Qt, QTimer
from PySide6.QtWidgets import QLayout, QLayoutItem, QSizePolicy, QWidget

from widgets.theme import Look

_GAP = 6


class _FlowLayout(QLayout):
    def __init__(self, parent: QWidget, gap: int) -> None:
        self._items: list[QLayoutItem] = []
        self._gap = gap
        self._heights: dict[int, int] = {}  # by width: Qt asks many times in each frame
        self.footers = 0
        self.breaks: set[int] = set()  # the items that start a line
        super().__init__(parent)
        self.setContentsMargins(0, 0, 0, 0)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.insert(len(self._items) - self.footers, item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            self._heights[width] = self._arrange(QRect(0, 0, width, 0), place=False)
        return self._heights[width]

    def invalidate(self) -> None:
        self._heights.clear()
        super().invalidate()

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        height = self._arrange(rect, place=True)
        # A tab widget can misjudge our width by a few pixels, and so leave a wrapped line no room.
        if (
            (flow := self.parentWidget())
            and flow.isVisible()
            and (height > rect.height() or flow.minimumHeight() > height)
        ):
            QTimer.singleShot(0, flow, self._claim_height)

    def _claim_height(self) -> None:
        """Once the layout has settled, since on the way there it passes through wrong widths."""
        if flow := self.parentWidget():
            needed = self.heightForWidth(flow.width())
            flow.setMinimumHeight(needed if needed > flow.height() else min(needed, flow.minimumHeight()))

    def _shown(self) -> list[QLayoutItem]:
        return [item for item in self._items if not item.isEmpty()]

    def sizeHint(self) -> QSize:
        hints = [item.sizeHint() for item in self._shown() if not _is_beneath(item)]
        width = sum(hint.width() + self._gap for hint in hints) - self._gap
        return QSize(max(width, 0), max((hint.height() for hint in hints), default=0))

    def minimumSize(self) -> QSize:
        size = QSize(0, 0)
        for item in self._shown():
            size = size.expandedTo(item.minimumSize())
        return size

    def _arrange(self, rect: QRect, *, place: bool) -> int:
        lines: list[list[QLayoutItem]] = [[]]
        used = 0
        for index, item in enumerate(self._items):
            if used and index in self.breaks:
                lines.append([])
                used = 0
            if item.isEmpty():
                continue
            if not _is_beneath(item):
                width = item.sizeHint().width()
                if used and used + width > rect.width():
                    lines.append([])
                    used = 0
                used += width + self._gap
            lines[-1].append(item)
        y = rect.y()
        for line in lines:
            y = self._arrange_line(line, rect, y, place)
        return max(y - self._gap - rect.y(), 0)

    def _arrange_line(self, line: list[QLayoutItem], rect: QRect, y: int, place: bool) -> int:
        inline = [item for item in line if not _is_beneath(item)]
        widths = [min(item.sizeHint().width(), rect.width()) for item in inline]
        spare = max(rect.width() - sum(widths) - self._gap * (len(inline) - 1), 0)
        growing = [bool((widget := item.widget()) and widget.property("grows")) for item in inline]
        widths = [width + (spare // sum(growing) if grows else 0) for width, grows in zip(widths, growing, strict=True)]
        heights = [_height(item, width) for item, width in zip(inline, widths, strict=True)]
        x, bottom = rect.x(), y + max(heights, default=-self._gap)
        for item, width, height in zip(inline, widths, heights, strict=True):
            if place:
                # Everything sits on one line of controls, under whatever captions there are.
                lift = max(min(Look.target, bottom - y) - height, 0) // 2
                item.setGeometry(QRect(x, bottom - height - lift, width, height))
            x += width + self._gap
        y = bottom + self._gap
        for item in filter(_is_beneath, line):
            height = _height(item, rect.width())
            if place:
                item.setGeometry(QRect(rect.x(), y, rect.width(), height))
            y += height + self._gap
        return y


def _is_beneath(item: QLayoutItem) -> bool:
    widget = item.widget()
    return bool(widget and widget.property("beneath"))


def _height(item: QLayoutItem, width: int) -> int:
    return item.heightForWidth(width) if item.hasHeightForWidth() else item.sizeHint().height()


class Flow(QWidget):
    def __init__(self, *widgets: QWidget, gap: int = _GAP) -> None:
        super().__init__()
        self._layout = _FlowLayout(self, gap)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        for widget in widgets:
            self.put(widget)

    def put(self, widget: QWidget, *, grows: bool = False, beneath: bool = False) -> None:
        """`grows` takes its line's spare width. `beneath` takes a line of its own, under the one in progress."""
        widget.setProperty("grows", grows)
        widget.setProperty("beneath", beneath)
        self._layout.addWidget(widget)

    def new_line(self) -> None:
        """Whatever is put next starts a line."""
        self._layout.breaks.add(self._layout.count() - self._layout.footers)

    def put_last(self, widget: QWidget) -> None:
        """A line of its own at the very end, whatever is put later."""
        self.put(widget, beneath=True)
        self._layout.footers += 1
