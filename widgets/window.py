"""The main window: a header, the role's workspace and a status line."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import get_args

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QResizeEvent, QStatusTipEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QStackedWidget

from terminal.model.clock import Today, local, time_text
from terminal.model.discovery import modules
from terminal.model.members import ROLE_TITLES, Role
from terminal.session.link import Link
from terminal.views.book.receipts import sentences
from terminal.views.broker.ticket import FORMER_PANELS
from widgets.handheld.workspace import Handheld
from widgets.header import SPEEDS, Header
from widgets.palette import Palette, PaletteWindow
from widgets.parts.basics import Label, Note, down
from widgets.parts.grid import CHOSEN_COLUMNS
from widgets.parts.guard import DeskGuard, Guard
from widgets.parts.panel import Panel, Zone, tab_stops
from widgets.quoter import Quoter
from widgets.seat import Seat
from widgets.settings import load_settings, save_settings
from widgets.theme import THEMES, Tone, apply_theme
from widgets.workspace import Workspace

_FRAME = QSize(16, 48)


class Window(QMainWindow):
    closed = Signal()
    moving = Signal(object)  # asks for another floor: a function that opens its link, run off the window's thread

    def __init__(self, link: Link, data_dir: Path, role: Role | None = None, *, handheld: bool = False) -> None:
        super().__init__()
        self.settings, warning = load_settings(data_dir)
        self.handheld = handheld
        self._apply_look()
        CHOSEN_COLUMNS.clear()
        CHOSEN_COLUMNS.update(self.settings.columns)
        wanted = role or self.settings.role
        self.seat = Seat(link, next((each for each in link.seats if each == wanted), next(iter(link.seats))), data_dir)
        self.seat.setParent(self)
        self.seat.limits_by_member = self.settings.limits
        self._quoter = Quoter(self.seat, self.settings.sheets) if "maker" in link.seats else None
        self.setWindowTitle(f"Floor Terminal — {link.status.mode.upper()}")
        self.header = Header(self.seat)
        self.addToolBar(self.header)
        self.banner = Note(tone="bad")
        self.banner.setProperty("filled", True)
        self._stack = QStackedWidget()
        self._stack.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.line = Label(wrap=False)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        if handheld:
            self.setCentralWidget(down(self.banner, self.line, self._stack))
            self.menuBar().hide()
            self.statusBar().hide()
        else:
            self.setCentralWidget(down(self.banner, self._stack))
            self.statusBar().addWidget(self.line, 1)
        self._desk_guard = DeskGuard(self.seat, self, self._stack)
        self.seat.guard = lambda question: self.guard.ask(question)
        self._last_said: tuple[int, str] = (0, "")
        self._workspaces: dict[Role, Workspace | Handheld] = {}
        self.menus: dict[str, QMenu] = {
            title: self.menuBar().addMenu(f"&{title}") for title in ("File", "Panels", "View", "Help")
        }
        self._build_menus()
        self.header.role.edited.connect(lambda: self.switch_role(self.header.role.value()))
        self.seat.requested.connect(self.show_panel)
        self.seat.said.connect(self.say)
        self.seat.noted.connect(self._add_note)
        self.seat.limits_changed.connect(self.remember)
        self.seat.changed.connect(self._refresh)
        if handheld or not self.restoreGeometry(self.settings.geometry):
            self._fit_screen()
        self.switch_role(self.seat.role)
        for extra in modules("widgets.extras"):
            extra.install(self)
        self.say(warning, "warn")

    def _fit_screen(self) -> None:
        """A desk's window leaves room for the title bar and borders that the system will add."""
        screen = self.screen().availableGeometry()
        room = screen.size() if self.handheld else screen.size() - _FRAME * self._zoom()
        self.resize(room.boundedTo(QSize(480, 800) if self.handheld else QSize(1600, 900) * self._zoom()))
        self.move(screen.topLeft())

    @property
    def workspace(self) -> Workspace | Handheld:
        return self._workspaces[self.seat.role]

    @property
    def guard(self) -> Guard:
        return self.workspace.guard if isinstance(self.workspace, Handheld) else self._desk_guard

    def add_action(self, menu: str, title: str, act: Callable[[], object], keys: str = "") -> None:
        action = self.menus[menu].addAction(title, QKeySequence(keys), lambda: act())
        self.addAction(action)  # so that its keys work with the menu bar hidden
        action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)

    def _build_menus(self) -> None:
        for number, role in enumerate(self.seat.link.seats, 1):
            self.add_action("View", ROLE_TITLES[role], partial(self.switch_role, role), f"Ctrl+{number}")
        self.menus["View"].addSeparator()
        for name in THEMES:
            self.add_action("View", f"{name.capitalize()} theme", partial(self.set_theme, name))
        self.menus["View"].addSeparator()
        self.add_action("View", "&Larger text", partial(self.zoom, 0.25), "Ctrl+=")
        self.add_action("View", "&Smaller text", partial(self.zoom, -0.25), "Ctrl+-")
        if not self.handheld:
            self.add_action("View", "&Arrange panels, or finish arranging", self.toggle_arranging)
            self.add_action("View", "&Float or dock the panel in use", self.float_panel, "Ctrl+Shift+F")
            self.add_action("View", "&Reset this workspace", self.reset_workspace)
            self.add_action(
                "Help", "&Commands and shortcuts", lambda: PaletteWindow(self, lambda: self.menus), "Ctrl+K"
            )
        if self.seat.link.status.mode != "live":
            self.add_action("View", "&Pause or run", self.seat.toggle_pause, "Ctrl+Space")
            for speed in SPEEDS:
                self.add_action("View", f"Run at {speed}×", partial(self.seat.link.set_pace, speed, False))

    def _list_panels(self) -> None:
        """The workspace's own panels take the function keys, in the order of their tabs."""
        for action in self.menus["Panels"].actions():
            self.removeAction(action)
        self.menus["Panels"].clear()
        role, zones = self.seat.role, get_args(Zone)
        kinds = [dock.kind for dock in self.workspace.docks.values()]
        homed = sorted(
            (kind for kind in kinds if role in kind.homes),
            key=lambda kind: (zones.index(kind.homes[role][0]), kind.homes[role][1]),
        )
        keys = [f"{shift}F{number}" for shift in ("", "Shift+") for number in range(2, 10)]
        for kind in homed + [kind for kind in kinds if kind not in homed]:
            self.add_action("Panels", kind.title, partial(self.show_panel, kind.name), keys.pop(0) if keys else "")

    def switch_role(self, role: Role) -> None:
        if self.seat.role in self._workspaces:
            self.guard.dismiss()
            self.say("")  # that was another member's news
            self.remember()
            self.workspace.set_aside(True)
        self.seat.role = role
        if role not in self._workspaces:
            self._workspaces[role] = self._new_workspace()
            self.workspace.resize(self._stack.size())
            self._stack.addWidget(self.workspace)
        self._stack.setCurrentWidget(self.workspace)
        self.workspace.set_aside(False)
        self._list_panels()
        self.seat.redraw()

    def _new_workspace(self) -> Workspace | Handheld:
        if self.handheld:
            return Handheld(self.seat, lambda: Palette(lambda: self.menus))
        return Workspace(self.seat, self.settings.workspaces.get(self.seat.role, b""))

    def toggle_arranging(self) -> None:
        if isinstance(desk := self.workspace, Workspace):
            desk.arranging = not desk.arranging
            self.say("Drag a panel by its title to move or float it." if desk.arranging else "")
            self.seat.redraw()

    def float_panel(self) -> None:
        if isinstance(self.workspace, Workspace):
            self.workspace.float_focused()

    def reset_workspace(self) -> None:
        old = self._workspaces.pop(self.seat.role)
        old.set_aside(True)
        self.settings.workspaces.pop(self.seat.role, None)
        self.switch_role(self.seat.role)
        self._stack.removeWidget(old)
        old.deleteLater()

    def set_theme(self, name: str) -> None:
        self.settings.theme = name
        self._apply_look()
        self.seat.redraw()

    def _zoom(self) -> float:
        """Unless the user has chosen, larger on a 4K screen that the system does not scale."""
        chosen = self.settings.zoom or (2.0 if max(self.screen().size().height(), self.height()) >= 2000 else 1.0)
        return max(1.0, min(chosen, 2.5))

    def zoom(self, more: float) -> None:
        self.settings.zoom = self._zoom() + more
        self.set_theme(self.settings.theme)

    def _apply_look(self) -> None:
        self._zoomed = self._zoom()
        name = self.settings.theme if self.settings.theme in THEMES else "dark"
        apply_theme(name, handheld=self.handheld, zoom=self._zoomed)

    def show_panel(self, name: str, subject: object = None) -> Panel | None:
        if name not in self.workspace.docks and name in FORMER_PANELS:
            name, subject = "order", subject or FORMER_PANELS[name]
        if name not in self.workspace.docks:
            return None
        panel = self.workspace.show_panel(name)
        if not self.handheld and (first := next(tab_stops(panel), None)):
            first.setFocus()
        if subject is not None:
            panel.take(subject)
        return panel

    def say(self, text: str, tone: Tone = "plain") -> None:
        self.line.say(f"{time_text(self.seat.now)}  {' '.join(text.split())}" if text else "", tone)
        self._last_said = (self.seat.updates, text)

    def _add_note(self, note: str) -> None:
        """It follows the line that the same answer brought, and replaces an older one."""
        update, text = self._last_said
        self.say(sentences(text if update == self.seat.updates else "", note), "warn")

    def _refresh(self) -> None:
        Today.day = local(self.seat.now).date()  # a venue's trade date may be another
        fault, live = self.seat.link.status.fault, self.seat.link.status.mode == "live"
        self.banner.say(fault and f"✕ {fault} When the cause is gone, {'it carries on' if live else 'press Run'}.")
        self.workspace.count_waiting()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._zoom() != self._zoomed:
            self._apply_look()
        if self._desk_guard.isVisible():
            self._desk_guard.place()
        if self.handheld:  # two lines where there is the height, and never a change that moves the panel
            self.line.setFixedHeight(self.line.fontMetrics().lineSpacing() * (1 + (self.height() > self.width())) + 2)
            self.line.setWordWrap(self.height() > self.width())
            self.line.setAlignment(Qt.AlignmentFlag.AlignTop)
            self.line.setContentsMargins(6, 0, 6, 0)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QStatusTipEvent):
            if event.tip():
                self.say(event.tip(), "bad" if event.tip().startswith("✕") else "good")
            return True
        return super().event(event)

    def remember(self) -> None:
        self.settings.role = self.seat.role
        self.settings.columns = {name: labels for name, labels in CHOSEN_COLUMNS.items() if labels}
        if isinstance(self.workspace, Workspace):
            self.settings.geometry = bytes(self.saveGeometry().data())
            self.settings.workspaces[self.seat.role] = self.workspace.state()
        try:
            save_settings(self.seat.data_dir, self.settings)
        except OSError as error:
            self.say(f"✕ The layout and limits were not saved: {error.strerror}", "bad")

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.seat.timer.isActive():
            self.remember()
            if self._quoter:
                self._quoter.close()
            self.seat.timer.stop()
            self.seat.link.close()
            self.closed.emit()
