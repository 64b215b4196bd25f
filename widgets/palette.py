"""Every panel and action by name, with its shortcut: the command palette, and a handheld's More page."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QDialog, QMenu, QVBoxLayout, QWidget

from widgets.parts.basics import Label
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.grid import Grid
from widgets.theme import Look

Entry = tuple[str, QAction]  # with its menu's title

_IN_PANELS = (
    "In any panel: Tab moves on, Enter sends a form or opens a row, Up and Down step a price. "
    "In a table: Space shows a text that is cut short, Ctrl+C copies, Ctrl+E exports, "
    "and the Menu key sorts and chooses columns."
)


def _title(entry: Entry) -> str:
    return entry[1].text().replace("&", "")


class _Query(TextField):
    def __init__(self, grid: Grid[Entry]) -> None:
        super().__init__("Type to find a panel or an action")
        self._grid = grid

    def on_key(self, event: QKeyEvent) -> bool:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return QCoreApplication.sendEvent(self._grid, event)
        return super().on_key(event)


class Palette(QWidget):
    chosen = Signal()

    def __init__(self, menus: Callable[[], dict[str, QMenu]]) -> None:
        super().__init__()
        self._menus = menus
        self.grid: Grid[Entry] = Grid(
            "Panels and actions",
            [
                Column("Panel or action", _title, stretch=True),
                Column("Menu", lambda entry: entry[0], tone=lambda _: "dim"),
                Column(
                    "Keys",
                    lambda entry: entry[1].shortcut().toString(QKeySequence.SequenceFormat.NativeText),
                    hidden=Look.handheld,
                ),
            ],
            _title,
            empty="Nothing has that name.",
        )
        self.query = _Query(self.grid)
        self.query.editor.setAccessibleName("Find a panel or an action")
        body = QVBoxLayout(self)
        body.setContentsMargins(6, 4, 6, 4)
        for widget in (self.grid,) if Look.handheld else (self.query, self.grid, Label(_IN_PANELS, "dim")):
            body.addWidget(widget)
        self.query.edited.connect(self._filter)
        self.query.entered.connect(lambda: self._run(self.grid.current))
        self.grid.activated.connect(self._run)
        self.grid.tapped.connect(self._run)

    def showEvent(self, event: QShowEvent) -> None:
        self.query.clear()
        self._filter()

    def _filter(self) -> None:
        menus, words = self._menus(), self.query.text().casefold().split()
        entries = [
            (title, action)
            for title in sorted(menus, key=lambda title: title != "Panels")
            for action in menus[title].actions()
        ]
        usable = (entry for entry in entries if entry[1].text() and entry[1].isEnabled() and entry[1].isVisible())
        found = [entry for entry in usable if all(word in _title(entry).casefold() for word in words)]
        self.grid.set_rows(found)
        self.grid.choose(_title(found[0]) if found and not Look.handheld else None)

    def _run(self, entry: Entry | None) -> None:
        if entry:
            self.chosen.emit()
            entry[1].trigger()


class PaletteWindow(QDialog):
    def __init__(self, parent: QWidget, menus: Callable[[], dict[str, QMenu]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Commands and shortcuts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.commands = Palette(menus)
        self.commands.chosen.connect(self._hand_back)
        QVBoxLayout(self).addWidget(self.commands)
        self.resize(
            parent.size().boundedTo(
                self.size().scaled(26 * Look.row, 20 * Look.row, Qt.AspectRatioMode.IgnoreAspectRatio)
            )
        )
        self.show()
        self.commands.query.setFocus()

    def _hand_back(self) -> None:
        self.close()
        if parent := self.parentWidget():
            parent.activateWindow()
