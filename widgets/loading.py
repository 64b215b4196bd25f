"""A progress bar for as long as a floor takes to open. It imports nothing of the engine, so it is there at once."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLayout, QMainWindow, QProgressBar, QToolBar, QVBoxLayout, QWidget

from terminal.journal.progress import progress

T = TypeVar("T")

SHOWN_AFTER = 0.6  # seconds from the launch; a quicker start goes straight to the floor
_FRAME = 0.05
_STEPS = 1000
_LOOK = """
QWidget { background: #14181d; color: #e6e9ed; font-size: 15px }
QProgressBar { background: #2a313a; border: none; max-height: 10px }
QProgressBar::chunk { background: #4c9aff }
"""  # the user's theme comes with the screens, which load later


class ProgressView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = QLabel()
        self.label.setTextFormat(Qt.TextFormat.PlainText)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName("Progress")
        self.column = QVBoxLayout(self)
        self.column.addWidget(self.label)
        self.column.addWidget(self.bar)
        self.refresh()

    def refresh(self) -> None:
        doing, share = progress.stage
        self.label.setText(f"{doing}…" if share is None else f"{doing}: {share:.0%}")
        self.bar.setRange(0, 0 if share is None else _STEPS)
        self.bar.setValue(round((share or 0) * _STEPS))


class Loading:
    """The first window. Closing it gives up the start."""

    def __init__(self, began: float) -> None:
        self._app = QApplication.instance() or QApplication(["floor-terminal"])
        self._due = began + SHOWN_AFTER
        self.view: ProgressView | None = None
        progress.report("Opening the floor")

    def wait_for(self, work: Callable[[], T]) -> T:
        """Raises what `work` does, or KeyboardInterrupt."""
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

        if time.monotonic() > self._due - _FRAME * 4:  # a slow machine, where drawing beside the work would be too late
            self._draw()
        threading.Thread(target=run, name="opening", daemon=True).start()
        while not wait([future], _FRAME).done:
            if self.view or time.monotonic() > self._due:
                self._draw()
        if self.view and not future.exception():
            progress.report("Opening the window", 1, 1)
            self.view.refresh()
            self.view.repaint()
        return future.result()

    def _draw(self) -> None:
        if self.view is None:
            self.view = ProgressView()
            self.view.setWindowTitle("Floor Terminal")
            self.view.setStyleSheet(_LOOK)
            self.view.column.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)  # or offscreen, Qt warns
            self.view.column.setContentsMargins(28, 28, 28, 28)
            self.view.resize(min(420, QApplication.primaryScreen().availableSize().width()), 110)
            self.view.show()
        self.view.refresh()
        self._app.processEvents()
        if not self.view.isVisible():
            raise KeyboardInterrupt

    def close(self) -> None:
        if self.view:
            self.view.hide()
            self.view.deleteLater()
            self.view = None


class OpeningBar(QToolBar):
    """The same in a window that is moving to another floor, while its own goes on."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Opening")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        progress.report("Opening the floor")
        self.view = ProgressView()
        self.addWidget(self.view)
        window.addToolBarBreak(Qt.ToolBarArea.BottomToolBarArea)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self)
        timer = QTimer(self)
        timer.timeout.connect(self.view.refresh)
        timer.start(100)
