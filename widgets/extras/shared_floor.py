"""On a shared floor: the loss of signal, approvals by a second official, and the way to join one."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QDialog, QDockWidget, QSizePolicy, QVBoxLayout, QWidget

from terminal.model.base import Rejected
from terminal.model.members import ROLE_TITLES
from terminal.network import NetworkError
from terminal.network.addresses import PORT, parse_addresses
from terminal.network.badges import SUFFIX, read_badge, remembered_badge
from terminal.network.messages import Approval
from terminal.network.shared import SharedLink, can_share
from widgets.modes.join import sign_in
from widgets.parts.basics import Button, Label, Note, across, down
from widgets.parts.fields import TextField
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.theme import colour
from widgets.window import Window

_VEILED = 0.55
_ANY_SIZE = 1 << 14  # pixels; its parent clips it


class StaleOverlay(QWidget):
    """Fades what is under it, which can still be read and typed in."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(_ANY_SIZE, _ANY_SIZE)

    def paintEvent(self, event: QPaintEvent) -> None:
        shade = QColor(colour("window"))
        shade.setAlphaF(_VEILED)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), shade)


class SharedBar(QWidget):
    """It takes no room until something needs the user."""

    def __init__(self, window: Window, link: SharedLink) -> None:
        super().__init__()
        self._window, self._link = window, link
        self._shown: Approval | None = None
        self._moving = self._faded = False
        self.trouble = Note(tone="bad")
        self.twice = Note(tone="warn")
        self.asking = Label(tone="warn")
        for label in (self.trouble, self.twice, self.asking):
            label.setProperty("filled", True)
        self.approve = Button("Approve", partial(self.decide, approve=True), primary=True)
        self.decline = Button("", partial(self.decide, approve=False), tone="bad")
        buttons = across(self.approve, self.decline)
        for button in (self.approve, self.decline) if window.handheld else ():
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._approval = (
            down(self.asking, buttons) if window.handheld else across(self.asking, buttons, stretch=self.asking)
        )
        body = QVBoxLayout(self)
        body.setContentsMargins(6, 3, 6, 3)
        body.addWidget(self.trouble)
        body.addWidget(self.twice)
        body.addWidget(self._approval)
        window.seat.changed.connect(self.refresh)

    def refresh(self) -> None:
        seat, trouble = self._window.seat, self._link.trouble()
        waiting = self._link.unanswered()
        pending = f" {waiting} sent and not yet answered: do not send again." if waiting else ""
        replaced, live = trouble and self._link.replaced(), not self._link.can.leave
        advice = " Start this terminal again." if replaced and live else ""  # a live window never moves by itself
        self.trouble.say(trouble and f"✕ {trouble}. It takes no commands.{pending}{advice}")
        self._fade(bool(trouble))
        approvals = [] if trouble else self._link.approvals
        self._shown = shown = approvals[0] if approvals else None
        self._approval.setVisible(shown is not None)
        if shown:
            mine, more = shown.by == seat.member, f", and {len(approvals) - 1} more" * (len(approvals) > 1)
            who = f"Waiting for {shown.second} to approve" if mine else f"{shown.by} asks you to approve"
            self.asking.say(f"{who}: {shown.what}. {shown.seconds} s left{more}")
            self.approve.setVisible(not mine)
            self.decline.say("Withdraw" if mine else "Decline")
        self.twice.say("" if trouble else self._signed_in_twice())
        self.setVisible(bool(trouble or shown or self.twice.text()))
        if trouble:
            seat.redraw_soon()  # the screen's age goes on counting
        if replaced and not (live or self._moving):
            self._moving = True
            self._window.moving.emit(partial(self._link.move, None))

    def _signed_in_twice(self) -> str:
        link = self._link
        if len(link.seating.terminals) > 1:
            drills = f" A drill or an exam is at {'this' if link.first else 'the other'} one."
            return "▲ Your badge is signed in at another terminal too." + drills * (
                link.seating.trainee and link.can.leave
            )
        names = [each.name for each in link.roll if each.terminals > 1]
        return f"▲ Signed in at more than one terminal: {', '.join(names)}" if names else ""

    def _fade(self, stale: bool) -> None:
        if not (stale or self._faded):
            return
        self._faded, workspace = stale, self._window.workspace
        for each in (workspace, *workspace.findChildren(QDockWidget)):
            overlay = each.findChild(StaleOverlay, options=Qt.FindChildOption.FindDirectChildrenOnly) or StaleOverlay(
                each
            )
            overlay.setVisible(stale and (each is workspace or each.isWindow()))  # a floating panel is a window
            overlay.raise_()

    def decide(self, *, approve: bool) -> None:
        """On what the bar shows, never on a newer request that the user has not read."""
        if shown := self._shown:
            self._link.decide(shown, approve, self.decided)

    def decided(self, refusal: Rejected | None) -> None:
        if refusal:
            self._window.say(f"✕ {refusal.reason}", "bad")


class JoinWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Join a shared floor")
        self._window = window
        self.address = TextField(f"floor.example.com:{PORT}", 28)
        self.choose = Button(
            "Choose…", lambda: open_file(self, "Join file", f"Join files and badges (*{SUFFIX})", self._chosen)
        )
        self.badge = TextField(f"FB1{SUFFIX}", 28)
        self.fault = Note(tone="bad")
        self.join = Button("Sign in", self._join, primary=True)
        body = QVBoxLayout(self)
        for title, field in (("Your join file, or badge", self.badge), ("The host's address", self.address)):
            field.editor.setAccessibleName(title)
            field.entered.connect(self._join)
            body.addWidget(Label(title, "dim"))
            body.addWidget(field if field is self.address else across(field, self.choose, stretch=field))
        body.addWidget(self.fault)
        body.addWidget(Flow(self.join, Button("Close", self.close)))
        folder = window.seat.data_dir
        if found := [path for path in (remembered_badge(folder), *sorted(folder.glob(f"*{SUFFIX}"))) if path.exists()]:
            self._chosen(found[0])

    def _chosen(self, path: Path) -> None:
        self.badge.line.setText(str(path))
        with suppress(ValueError):  # signing in says what is wrong with it
            self.address.line.setText(read_badge(path).address or self.address.text())

    def _join(self) -> None:
        address, badge = self.address.text(), Path(self.badge.text())
        try:
            if address:
                parse_addresses(address)
            if not self.badge.text():
                raise NetworkError("Choose the badge that you were given")
            parse_addresses(read_badge(badge).address or address)
        except ValueError as error:
            self.fault.say(f"✕ {error}")
            return
        self.fault.say("")
        self.hide()
        self._window.moving.emit(partial(sign_in, address, badge, data_dir=self._window.seat.data_dir))


def install(window: Window) -> None:
    seat, link = window.seat, window.seat.link
    if link.can.leave:
        window.add_action(
            "File", "&Join a shared floor…", lambda: (window.findChild(JoinWindow) or JoinWindow(window)).show()
        )
        if (last := remembered_badge(seat.data_dir)).exists() and not (link.can.share or link.can.grade):
            rejoin = partial(sign_in, "", last, data_dir=seat.data_dir)
            window.add_action("File", "Join the &last shared floor again", lambda: window.moving.emit(rejoin))
    if not can_share(link):
        return
    bar = SharedBar(window, link)
    cast(QBoxLayout, cast(QWidget, window.centralWidget()).layout()).insertWidget(0, bar)
    bar.refresh()
    if seat.role == "official":
        window.add_action(
            "View", "Approve the other official's action", partial(bar.decide, approve=True), "Ctrl+Shift+Y"
        )
        window.add_action("View", "Decline or withdraw it", partial(bar.decide, approve=False), "Ctrl+Shift+N")
    if link.seating.trainee and link.can.leave:
        for role in (each for each in ("broker", "maker") if each != seat.role):
            change = partial(link.act, "role", {"role": role}, bar.decided)
            window.add_action("View", f"Change role to {ROLE_TITLES[role]}", change)
    if link.seating.trainee:
        window.header.pause.setEnabled(False)
        window.header.speed.setEnabled(False)
        for action in window.menus["View"].actions():
            action.setEnabled(action.isEnabled() and not action.text().startswith(("&Pause", "Run at")))

    def asked(name: str, post: object) -> None:
        if name == "go_to_post" and isinstance(post, int):
            window.moving.emit(partial(link.move, post))

    seat.requested.connect(asked)
