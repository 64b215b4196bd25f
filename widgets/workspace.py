"""One role's docked panels."""

from itertools import pairwise
from typing import cast, get_args

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QLayout,
    QMainWindow,
    QTabBar,
    QTabWidget,
    QWidget,
)

from terminal.model.members import Role
from widgets.parts.frame import PanelFrame, counted_title, panel_kinds
from widgets.parts.panel import Panel, Zone
from widgets.seat import Seat

_LAYOUT = 2  # the first release saved its workspaces with no number
_LEFT: dict[Role, int] = {"broker": 56, "maker": 64, "official": 52}  # the left column's share of the width
# Each zone's share of its column.
_HEIGHTS: dict[Zone, int] = {"deck": 48, "market": 54, "lower_left": 46, "lower_right": 46, "work": 77, "inbox": 23}
_OWN_HEIGHTS: dict[Role, dict[Zone, int]] = {"official": {"market": 41, "lower_left": 59}}


class Dock(QDockWidget):
    def __init__(self, kind: type[Panel], seat: Seat) -> None:
        super().__init__(kind.title)
        self.kind, self.frame = kind, PanelFrame(kind, seat)
        self.setObjectName(kind.name)
        self.setWidget(self.frame)
        # Qt parks a dock behind another tab off screen, where it still counts as visible.
        self.visibilityChanged.connect(self._note_seen)
        self._seen = False
        self.show_title(False)  # most have a tab, and each change once on screen lays the whole window out again

    def _note_seen(self, seen: bool) -> None:
        """While docks are being arranged each is on top for an instant, which is no reason to build its panel."""
        self._seen = seen
        QTimer.singleShot(0, self, lambda: self.frame.set_seen(self._seen))

    def show_title(self, shown: bool) -> None:
        if shown != ((blank := self.titleBarWidget()) is None):
            self.setTitleBarWidget(None if shown else QWidget())  # type: ignore[arg-type]
            if blank:
                blank.deleteLater()


class Workspace(QMainWindow):
    def __init__(self, seat: Seat, saved: bytes = b"") -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._seat, self._role = seat, seat.role
        self.docks = {kind.name: Dock(kind, seat) for kind in panel_kinds(seat)}
        self._saved: bytes | None = saved
        self._floating: list[Dock] = []
        self.arranging = False  # title bars cost height, so panels with a tab show theirs only to be moved

    def showEvent(self, event: QShowEvent) -> None:
        """The docks are laid out once there is a size to share among them."""
        if self._saved is not None:
            saved, self._saved = self._saved, None
            self._arrange()
            if saved:
                self._restore(saved)
            QTimer.singleShot(0, self, self.count_waiting)

    def _zone(self, zone: Zone) -> list[Dock]:
        homes = {dock: dock.kind.homes.get(self._role, ("work", 1000)) for dock in self.docks.values()}
        return sorted((dock for dock in homes if homes[dock][0] == zone), key=lambda dock: homes[dock][1])

    def _arrange(self) -> None:
        """A zone in which the role has no panel takes no room."""
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        zones = {zone: docks for zone in get_args(Zone) if (docks := self._zone(zone))}
        first = {zone: docks[0] for zone, docks in zones.items()}
        lower = [zone for zone in zones if zone.startswith("lower")]
        left = [zone for zone in zones if zone in ("deck", "market", *lower[:1])]
        right = [zone for zone in zones if zone in ("work", "inbox")]
        for dock in self.docks.values():
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
        self.splitDockWidget(first[left[0]], first[right[0]], across)
        for line, way in ((left, down), (right, down), (lower, across)):
            for before, after in pairwise(line):
                self.splitDockWidget(first[before], first[after], way)
        for docks in zones.values():
            for dock in docks[1:]:
                self.tabifyDockWidget(docks[0], dock)
            docks[0].raise_()
        for dock in self.docks.values():
            dock.setVisible(self._role in dock.kind.homes)
        for dock in first.values():
            dock.raise_()
        widths = [self.width() * share // 100 for share in (_LEFT[self._role], 100 - _LEFT[self._role])]
        self.resizeDocks([first[left[0]], first[right[0]]], widths, across)
        weights = _HEIGHTS | _OWN_HEIGHTS.get(self._role, {})
        for column in (left, right):
            whole = sum(weights[zone] for zone in column)
            heights = [self.height() * weights[zone] // whole for zone in column]
            self.resizeDocks([first[zone] for zone in column], heights, down)

    def _restore(self, saved: bytes) -> None:
        """An earlier layout has no place for the panels that came since, so only what floats or is closed stays so."""
        if self.restoreState(saved, _LAYOUT) or not self.restoreState(saved):
            return
        homed = (name for name, dock in self.docks.items() if self._role in dock.kind.homes)
        if all(name.encode("utf-16-be") in saved for name in homed):
            return
        closed = [dock for name, dock in self.docks.items() if dock.isHidden() and name.encode("utf-16-be") in saved]
        floating = {dock: dock.geometry() for dock in self.docks.values() if dock.isFloating() and not dock.isHidden()}
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self._arrange()
        for dock in closed:
            dock.hide()
        for dock, place in floating.items():
            dock.setFloating(True)
            dock.setGeometry(place)
            dock.show()

    def _has_tab(self, dock: Dock) -> bool:
        return any(not other.isHidden() for other in self.tabifiedDockWidgets(dock))

    def state(self) -> bytes:
        return bytes(self.saveState(_LAYOUT).data()) if self._saved is None else self._saved

    def show_panel(self, name: str) -> Panel:
        dock = self.docks[name]
        dock.show()
        cast(QLayout, self.layout()).activate()  # a tab cannot be raised until it is laid out
        dock.raise_()
        dock.frame.set_seen(True)
        return dock.frame.panel

    def float_focused(self) -> None:
        """Float the panel in use, on the next screen if there is one, or dock it again."""
        focused = QApplication.focusWidget()
        if dock := next((dock for dock in self.docks.values() if focused and dock.isAncestorOf(focused)), None):
            dock.show_title(True)
            dock.setFloating(not dock.isFloating())
            if dock.isFloating() and (
                others := [screen for screen in QGuiApplication.screens() if screen is not self.screen()]
            ):
                dock.move(others[0].availableGeometry().topLeft())
            dock.raise_()
            dock.activateWindow()

    def set_aside(self, aside: bool) -> None:
        """Floating panels are windows of their own, which must leave with their role."""
        if aside:
            self._floating = [dock for dock in self.docks.values() if dock.isFloating() and dock.isVisible()]
        for dock in self._floating:
            dock.setVisible(not aside)

    def count_waiting(self) -> None:
        for dock in self.docks.values():
            if not dock.isHidden():
                dock.show_title(self.arranging or dock.isFloating() or not self._has_tab(dock))
            if dock.isFloating() and not any(
                screen.geometry().intersects(dock.frameGeometry()) for screen in QGuiApplication.screens()
            ):
                dock.setFloating(False)  # its screen has been unplugged
            if (title := counted_title(dock.kind, self._seat)) != dock.windowTitle():
                dock.setWindowTitle(title)
        for bar in self.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if bar.elideMode() != Qt.TextElideMode.ElideNone:
                bar.setElideMode(Qt.TextElideMode.ElideNone)
                bar.setUsesScrollButtons(True)
                bar.setExpanding(False)
