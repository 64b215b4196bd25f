"""One task on screen, with the way to the others under the thumb."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QLineEdit, QSizePolicy, QStackedWidget, QWidget

from terminal.model.members import Role
from terminal.views.broker.deck_lines import deck_line
from widgets.handheld.keypad import NumberPad
from widgets.parts.basics import Button, down
from widgets.parts.frame import PanelFrame, panel_kinds
from widgets.parts.guard import Guard
from widgets.parts.panel import Panel
from widgets.seat import Seat

_UNDER_THUMB: dict[Role, tuple[str, ...]] = {
    "broker": ("deck", "order", "chain", "inbox"),
    "maker": ("quote", "sizequote", "chain", "inbox"),
    "official": ("alerts", "posts", "controls", "inbox"),
}
_MORE = "more"


class Handheld(QWidget):
    def __init__(self, seat: Seat, more: Callable[[], QWidget]) -> None:
        """`more` makes the page that leads to every other panel and action."""
        super().__init__()
        self._seat, self._make_more = seat, more
        self._more: QWidget | None = None
        self.docks = {kind.name: PanelFrame(kind, seat) for kind in panel_kinds(seat)}
        self.pad, self.guard = NumberPad(seat), Guard(seat, every_trade=True)
        self.pinned = Button("", partial(self._go, "order"), primary=True)  # the order in hand, over every other page
        self.pinned.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._tapped: QObject | None = None
        self._pages = QStackedWidget()
        self._pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for frame in self.docks.values():
            self._pages.addWidget(frame)
        self._bar = QWidget()
        self._along = QBoxLayout(QBoxLayout.Direction.LeftToRight, self._bar)
        self.tabs: dict[str, Button] = {}
        for name in (*(name for name in _UNDER_THUMB[seat.role] if name in self.docks), _MORE):
            tab = self.tabs[name] = Button("More", partial(self._go, name), repeats=True)
            tab.setCheckable(True)
            tab.setProperty("tab", True)
            tab.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
            self._along.addWidget(tab)
        self._body = QBoxLayout(QBoxLayout.Direction.TopToBottom, self)
        for layout in (self._body, self._along):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(2)
        self._body.addWidget(down(self.pinned, self._pages, self.guard), 1)
        self._body.addWidget(self.pad)
        self._body.addWidget(self._bar)
        self.guard.asking.connect(self._asking)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._focus_moved)
        self._current = next(iter(self.tabs))

    def showEvent(self, event: QShowEvent) -> None:
        self._go(self._current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Held sideways, the thumb is at the right-hand edge."""
        along, below = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
        wide = self.width() > self.height()
        self._body.setDirection(along if wide else below)
        self._along.setDirection(below if wide else along)

    def _go(self, name: str) -> None:
        self._current = name
        if name != _MORE:
            self._pages.setCurrentWidget(self.docks[name])
            self.docks[name].set_seen(True)
        else:
            if self._more is None:
                self._more = self._make_more()
                self._pages.addWidget(self._more)
            self._pages.setCurrentWidget(self._more)
        self._pages.setFocus(Qt.FocusReason.OtherFocusReason)  # no keypad until a field is tapped
        self.count_waiting()

    def _asking(self, asking: bool) -> None:
        """What is being confirmed must not change under the slider."""
        self._pages.setEnabled(not asking)
        self._bar.setVisible(not asking)
        if not asking:
            self._pages.setFocus(Qt.FocusReason.OtherFocusReason)

    def _focus_moved(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit) and self.isAncestorOf(focused):
            focused.installEventFilter(self)
        if focused is not self._tapped:
            self._tapped = None
        # Later, or the page would move between the press and the release of the tap that moved the focus.
        QTimer.singleShot(0, self, self._serve_focus)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The keypad opens for a tap on a field, and never because the program moved the focus there."""
        if event.type() == QEvent.Type.MouseButtonPress:
            self._tapped = watched
            QTimer.singleShot(0, self, self._serve_focus)
        return False

    def _serve_focus(self) -> None:
        if QApplication.mouseButtons():
            QTimer.singleShot(30, self, self._serve_focus)
            return
        focused = self.window().focusWidget()
        self.pad.serve(focused.parentWidget() if focused and focused is self._tapped else None)
        self._bar.setVisible(self.pad.isHidden() and self.guard.isHidden())
        if focused and self.pad.isVisible() and (frame := self.docks.get(self._current)):
            self._body.activate()
            QTimer.singleShot(0, focused, lambda: frame.ensureWidgetVisible(focused, 0, 60))

    def show_panel(self, name: str) -> Panel:
        self._go(name)
        return self.docks[name].panel

    def count_waiting(self) -> None:
        seat = self._seat
        line = seat.read(deck_line, seat.member, seat.in_hand)
        self.pinned.setVisible(line is not None and self._current != "order")
        if line:
            self.pinned.say(
                f"{line.headline}\n{line.status}" + ("" if line.finished else f" · {line.market}"), line.terms.side
            )
        waiting = {name: frame.kind.waiting(self._seat) for name, frame in self.docks.items()}
        waiting[_MORE] = sum(count for name, count in waiting.items() if name not in self.tabs)
        for name, tab in self.tabs.items():
            title = self.docks[name].kind.title if name in self.docks else "More"
            tab.say(f"{title}\n{waiting[name]}" if waiting[name] else title)
            tab.setChecked(name == (self._current if self._current in self.tabs else _MORE))

    def set_aside(self, aside: bool) -> None:
        self.guard.dismiss()
