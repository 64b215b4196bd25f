"""What every panel is."""

import logging
from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from terminal.model.members import Role
from terminal.model.series import Series
from widgets.parts.basics import Note
from widgets.parts.tabs import Tabs
from widgets.seat import Seat

# The left column has the deck over the market, over the two lower zones. The right has the work over the inbox.
Zone = Literal["work", "deck", "inbox", "market", "lower_left", "lower_right"]
Homes = Mapping[Role, tuple[Zone, int]]

log = logging.getLogger(__name__)


def tab_stops(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    """What the keyboard can reach, in the order laid out."""
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from tab_stops(item.widget() or item.layout())
    elif part is not None and part.isVisible() and part.isEnabled():
        if isinstance(part, QTabWidget):
            yield part.tabBar()
            yield from tab_stops(part.currentWidget())
        elif part.focusPolicy() & Qt.FocusPolicy.TabFocus and part.focusProxy() is None:
            yield part
        else:
            yield from tab_stops(part.layout())


class Page(QWidget):
    """A panel, or one part of it. It is refreshed only while it can be seen."""

    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self.seat = seat
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(5)
        self.trouble = Note(tone="bad")
        self.body.addWidget(self.trouble)
        seat.changed.connect(self._changed)
        seat.selected.connect(self.follow)

    def refresh(self) -> None:
        """Draw the day as it is now. Never disturb what the user is typing."""

    def follow(self, series: Series) -> None:
        """A series was selected."""

    def _changed(self) -> None:
        if self.isVisible():
            self._refresh_or_say()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh_or_say()

    def _refresh_or_say(self) -> None:
        """A page that fails must not go on looking current."""
        try:
            self.refresh()
        except Exception as error:
            if not self.trouble.text():
                log.exception("%s failed", type(self).__name__)
            self.trouble.say(f"✕ This is out of date: it failed with {error!r}. The journal is safe.")
        else:
            self.trouble.say("")


def page_of(widget: QWidget | None) -> Page | None:
    while widget is not None and not isinstance(widget, Page):
        widget = widget.parentWidget()
    return widget


class Panel(Page):
    """Built when first shown, and once for each role."""

    name: ClassVar[str]  # saved in workspaces, so it never changes
    title: ClassVar[str]
    homes: ClassVar[Homes] = {}  # where it starts in each role's workspace, and its rank among the tabs there
    roles: ClassVar[tuple[Role, ...]] = ("broker", "maker", "official")  # who may open it at all

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.body.setContentsMargins(6, 4, 6, 4)

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        """Whether this seat has the panel at all."""
        return seat.role in cls.roles

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        """How many things here need the user. The tab shows it, even while hidden."""
        return 0

    def take(self, subject: object) -> None:
        """Show what another panel handed over with `seat.show`."""

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Tab goes round this panel in reading order, whatever order its parts were made in."""
        stops, focused = list(tab_stops(self)), self.focusWidget()
        if not stops:
            return super().focusNextPrevChild(forwards)
        place = stops.index(focused) + (1 if forwards else -1) if focused in stops else 0
        stop = stops[place % len(stops)]
        stop.setFocus(Qt.FocusReason.TabFocusReason)
        if (viewport := self.parent()) and isinstance(frame := viewport.parent(), QScrollArea):
            frame.ensureWidgetVisible(stop)
        return True

    def add_tabs(self, pages: Mapping[str, QWidget]) -> QTabWidget:
        tabs = Tabs()
        for title, page in pages.items():
            page.setContentsMargins(0, 5, 0, 0)
            tabs.addTab(page, title)
        self.body.addWidget(tabs, 1)
        return tabs
