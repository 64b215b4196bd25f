"""Holds one panel: builds it when first seen, scrolls it when it does not fit, and contains its failure."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QScroller, QTabWidget

from terminal.model.discovery import descendants
from widgets.parts.basics import Label
from widgets.parts.panel import Panel
from widgets.seat import Seat


def panel_kinds(seat: Seat) -> list[type[Panel]]:
    return [kind for kind in descendants(Panel, "widgets.panels") if hasattr(kind, "name") and kind.offered(seat)]


def counted_title(kind: type[Panel], seat: Seat) -> str:
    waiting = kind.waiting(seat)
    return f"{kind.title} ({waiting})" if waiting else kind.title


class PanelFrame(QScrollArea):
    def __init__(self, kind: type[Panel], seat: Seat) -> None:
        super().__init__()
        self.kind, self._seat = kind, seat
        self._panel: Panel | None = None
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        QScroller.grabGesture(self.viewport(), QScroller.ScrollerGestureType.TouchGesture)
        seat.replaced.connect(self._start_again)

    @property
    def panel(self) -> Panel:
        if self._panel is None:
            try:
                self._panel = self.kind(self._seat)
            except Exception as error:
                self.setWidget(Label(f"✕ This panel could not open: {error!r}. The others still work.", "bad"))
                raise
            self.setWidget(self._panel)
        return self._panel

    def set_seen(self, seen: bool) -> None:
        """A hidden panel is not refreshed."""
        if seen or self._panel:
            self.panel.setVisible(seen)

    def _start_again(self) -> None:
        """A fresh panel, on the same tabs as the old."""
        if old := self._panel:
            seen, places = old.isVisible(), [tabs.currentIndex() for tabs in old.findChildren(QTabWidget)]
            self.takeWidget()
            old.hide()
            old.deleteLater()
            self._panel = None
            if seen:
                for tabs, place in zip(self.panel.findChildren(QTabWidget), places, strict=False):
                    tabs.setCurrentIndex(place)
                self.set_seen(True)
