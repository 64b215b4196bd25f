"""Choosing files without a modal box: the market keeps moving, and the panels stay usable."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QIcon, QStatusTipEvent
from PySide6.QtWidgets import QFileDialog, QToolButton, QWidget

from terminal.formats.writing import write_whole
from widgets.parts.background import in_background


def tell(widget: QWidget, text: str) -> None:
    """Put a line in the status bar of the widget's window."""
    QCoreApplication.sendEvent(widget, QStatusTipEvent(text))


def _dialog(parent: QWidget, title: str, patterns: str) -> QFileDialog:
    dialog = QFileDialog(parent, title, "", patterns)
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setModal(False)
    for name, arrow in (("backButton", "←"), ("forwardButton", "→"), ("toParentButton", "↑")):
        if button := dialog.findChild(QToolButton, name):  # Qt's own arrows are black, whatever the theme
            button.setIcon(QIcon())
            button.setText(arrow)
    return dialog


def open_file(
    parent: QWidget, title: str, patterns: str, read: Callable[[Path], object], folder: Path | None = None
) -> None:
    dialog = _dialog(parent, title, patterns)
    if folder and folder.is_dir():
        dialog.setDirectory(str(folder))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: read(Path(name)))
    dialog.show()


def ask_where(parent: QWidget, name: str, chosen: Callable[[Path], None]) -> None:
    suffix = Path(name).suffix
    dialog = _dialog(parent, "Save", f"{suffix[1:].upper()} files (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])
    dialog.selectFile(name)
    dialog.fileSelected.connect(lambda picked: chosen(Path(picked)))
    dialog.show()


def save_file(parent: QWidget, name: str, write: Callable[[Path], object]) -> None:
    """Ask where, call `write`, and say how it went."""

    def chosen(path: Path) -> None:
        try:
            write(path)
        except OSError as error:
            tell(parent, f"✕ {path} was not saved: {error.strerror or error}")
        else:
            tell(parent, f"Saved {path}")

    ask_where(parent, name, chosen)


def save_made(parent: QWidget, name: str, make: Callable[[], bytes]) -> None:
    """As `save_file`, for a file that is slow to make. `make` runs off the window's thread."""

    def chosen(path: Path) -> None:
        in_background(
            parent,
            lambda: write_whole(path, make()),
            lambda _: tell(parent, f"Saved {path}"),
            lambda cause: tell(parent, f"✕ {path} was not saved: {cause}"),
        )

    ask_where(parent, name, chosen)
