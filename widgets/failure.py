"""Says why the terminal did not start, for someone who has no console to read."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox


def show_failure(text: str) -> None:
    _ = QApplication.instance() or QApplication([])
    box = QMessageBox(QMessageBox.Icon.Critical, "Floor Terminal did not start", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()
