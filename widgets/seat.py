"""Where the user sits: their link to the floor, their role and the series in hand. Panels share nothing else."""

from collections.abc import Callable
from pathlib import Path
from uuid import uuid4

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from terminal.model.base import Command, Rejected
from terminal.model.market import AwayQuoted, Quoted, UnderlyingMoved
from terminal.model.members import Role
from terminal.model.series import Series, terms
from terminal.session.collector import unfreeze
from terminal.session.link import Link
from terminal.session.turns import turns
from terminal.session.values import ValueService
from terminal.views.book.market import at_the_money
from terminal.views.replica import FloorReplica

Done = Callable[[Rejected | None], None]

_PUMP_MS, _AWAITING_MS, _REDRAW_MS = 30, 5, 250
_ONLY_DRAWN = {AwayQuoted, Quoted, UnderlyingMoved}


class Seat(QObject):
    changed = Signal()  # time to redraw; updates in between are merged
    heard = Signal(list)  # every new event, never merged, but for the quotes that are only drawn
    selected = Signal(str)  # a series
    requested = Signal(str, object)  # a panel's name, and what it should show
    replaced = Signal()  # `day` is another object, as after a seek: whatever points into the old one must go
    cited = Signal(list)  # citations to look up
    said = Signal(str, str)  # a line for the status bar, and its tone

    def __init__(self, link: Link, role: Role, data_dir: Path) -> None:
        super().__init__()
        self.link = link
        self.role = role
        self.data_dir = data_dir
        self.exam: bool = getattr(link, "exam", False)  # no preview may give a trainee the answer
        busiest = next((series for series in link.day.opened.series if series in link.day.books), "")
        self._series = at_the_money(link.day, terms(busiest).root) if busiest else ""
        self._waiting: dict[str, Done] = {}
        self.guard: Callable[[Command, Callable[[bool], None]], None] = lambda _, answered: answered(True)
        self.values = ValueService(lambda: link.day, lambda: link.seats.get("maker", ""))
        self._stale = True
        self._since_redraw = QElapsedTimer()
        self._since_redraw.start()
        self.timer = QTimer(self)
        self.timer.timeout.connect(self.pump)
        self.timer.start(_PUMP_MS)
        self.destroyed.connect(unfreeze)

    @property
    def day(self) -> FloorReplica:
        return self.link.day

    @property
    def member(self) -> str:
        return self.link.seats[self.role]

    @property
    def series(self) -> Series:
        """A listed series, unless the floor has none."""
        if self._series not in self.day.books:
            self._series = next(iter(self.day.books), "")
        return self._series

    @property
    def root(self) -> str:
        return terms(self.series).root if self.series else ""

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def select(self, series: Series) -> None:
        if series != self._series and series in self.day.books:
            self._series = series
            self.selected.emit(series)
            self.redraw()

    def select_class(self, root: str) -> None:
        if root != self.root and root in self.day.classes and self.day.classes[root].books:
            self.select(at_the_money(self.day, root))

    def new_id(self, letter: str) -> str:
        return self.day.free_id(self.member, letter)

    def send(self, command: Command, done: Done) -> None:
        """`done` is called with the refusal, or with None once the result is durable and in `day`."""

        def answered(send: bool) -> None:
            if send:
                self._waiting[key := uuid4().hex] = done
                self.link.send(command, key)
                self.timer.setInterval(_AWAITING_MS)
            else:
                done(Rejected.of(command, self.day.rules.refusal("floor.input", "Not sent: you went back")))

        self.guard(command, answered)

    def toggle_pause(self) -> None:
        self.link.set_pace(self.link.status.speed, not self.link.status.paused)

    def show(self, panel: str, subject: object = None) -> None:
        self.requested.emit(panel, subject)

    def pump(self) -> None:
        """The one crossing into the window's thread."""
        before, updates = self.link.day, self.link.pump()
        if self.link.day is not before:
            self.values.forget()
            self.replaced.emit()
            self.redraw()
            before.discard()
        awaited = self.values.awaited
        valued = self.values.pump()
        self._stale |= valued or bool(updates)
        if events := [event for update in updates for event in update.events if type(event) not in _ONLY_DRAWN]:
            self.heard.emit(events)
        replies = [reply for update in updates for reply in update.replies if reply.key in self._waiting]
        for reply in replies:
            self._waiting.pop(reply.key)(reply.refusal)
        if replies and not self._waiting:
            self.timer.setInterval(_PUMP_MS)
        if replies or (awaited and valued) or (self._stale and self._since_redraw.hasExpired(_REDRAW_MS)):
            self.redraw()

    def redraw_soon(self) -> None:
        """Even if the market stands still."""
        self._stale = True

    def redraw(self) -> None:
        self._stale = False
        self._since_redraw.restart()
        turns.begin_frame()
        self.changed.emit()
        QTimer.singleShot(0, self, turns.end_frame)  # after the painting that this has asked for
