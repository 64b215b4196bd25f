"""The product's icon, and Help > About with the version and the licences."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QScroller, QVBoxLayout

import resources
from terminal import __version__
from terminal.notices import notices
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, across, down
from widgets.window import Window


class AboutWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("About Floor Terminal")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        icon = Label(wrap=False)
        icon.setPixmap(self.windowIcon().pixmap(64))
        self.version = Label(f"Floor Terminal {__version__}", scale="large")
        facts = down(self.version, Label(f"Journals, layouts and logs are in {window.seat.data_dir}", "dim"))
        self.notices = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notices.setAccessibleName("Licences")
        if window.handheld:
            QScroller.grabGesture(self.notices.viewport(), QScroller.ScrollerGestureType.LeftMouseButtonGesture)
        body = QVBoxLayout(self)
        for widget in (across(icon, facts, stretch=facts), self.notices, Button("Close", self.close)):
            body.addWidget(widget)
        self.resize(min(680, window.width()), min(640, window.height()))
        in_background(self, notices, self.notices.setPlainText, self.notices.setPlainText)


def install(window: Window) -> None:
    QApplication.setWindowIcon(QIcon(str(resources.FOLDER / "icon.svg")))
    QApplication.setDesktopFileName("floor-terminal")  # Wayland finds the icon by this
    window.add_action("Help", "&About Floor Terminal", lambda: AboutWindow(window).show())
