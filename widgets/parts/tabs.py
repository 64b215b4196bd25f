"""Pages behind tabs."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QTabWidget


class Tabs(QTabWidget):
    """Qt's own paints the whole page again at each refresh of a title, or of any label on the page."""

    _bar = QSize()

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
