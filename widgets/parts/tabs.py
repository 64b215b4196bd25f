"""Pages behind tabs."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QTabWidget


class Tabs(QTabWidget):
    """Qt's own is as tall as its tallest page, and paints a whole page again whenever a title or a label is set."""

    def __init__(self) -> None:
        super().__init__()
        self._bar = QSize()
        self.currentChanged.connect(self.updateGeometry)

    def _least_height(self, width: int | None = None) -> int:
        if (page := self.currentWidget()) is None:
            return 0
        wrapped = 0 if width is None else page.heightForWidth(width)
        return self.tabBar().sizeHint().height() + max(wrapped, page.minimumSizeHint().height())

    def heightForWidth(self, width: int) -> int:
        return self._least_height(width)

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self._least_height())

    def setTabText(self, index: int, text: str) -> None:
        if text != self.tabText(index):
            super().setTabText(index, text)

    def setTabVisible(self, index: int, visible: bool) -> None:
        if visible != self.isTabVisible(index):
            super().setTabVisible(index, visible)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            was, self._bar = self._bar, self.tabBar().sizeHint()
            if was == self._bar:
                self.updateGeometry()
                return True
        return super().event(event)
