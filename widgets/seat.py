"""Where the user sits: their link to the floor, their role and the series in hand. Panels share nothing else."""

import datetime
from collections.abc import Callable
from pathlib import Path
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar
from uuid import uuid4

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from terminal.model.base import Command, Rejected
from terminal.model.clock import Time
from terminal.model.market import AwayQuoted, Quoted, UnderlyingMoved
from terminal.model.members import Role
from terminal.model.series import Series, terms
from terminal.session.collector import unfreeze
from terminal.session.link import Link
from terminal.session.turns import turns
from terminal.session.values import ValueService
from terminal.views.book.market import Tape, at_the_money
from terminal.views.book.receipts import fills_text, sentences
from terminal.views.broker.commitments import commitments
from terminal.views.broker.limits import PersonalLimits, Review, review
from terminal.views.replica import FloorReplica
from terminal.views.rows import read_without_aids

Done = Callable[[Rejected | None], None]

WENT_BACK = "Not sent: you went back"
P = ParamSpec("P")
R = TypeVar("R")

_PUMP_MS, _AWAITING_MS, _REDRAW_MS = 30, 5, 250
_ONLY_DRAWN = {AwayQuoted, Quoted, UnderlyingMoved}


def refusal_text(refusal: Rejected) -> str:
    """Going back is the user's own act, so it cites no rule."""
    if refusal.reason.startswith(WENT_BACK):
        return refusal.reason
    return f"{refusal.reason} ({refusal.rule}, {refusal.basis})"


class Question(NamedTuple):
    """A command of the user's on its way out. `answer` sends it, or drops it."""

    command: Command
    review: Review
    answer: Callable[[bool], None]


class _Sent(NamedTuple):
    done: Done
    member: str
    series: set[Series]  # those that it may trade in
    earlier_trades: int  # how many the member had when it was sent
    note: str


class Seat(QObject):
    changed = Signal()  # time to redraw; updates in between are merged
    heard = Signal(list)  # every new event, never merged, but for the quotes that are only drawn
    selected = Signal(str)  # a series
    requested = Signal(str, object)  # a panel's name, and what it should show
    replaced = Signal()  # `day` is another object, as after a seek: whatever points into the old one must go
    cited = Signal(list)  # citations to look up
    limits_changed = Signal()
    typing = Signal()  # the user wants the command line
    noted = Signal(str)  # more for the status bar, after whatever was just said
    said = Signal(str, str)  # a line for the status bar, and its tone

    def __init__(self, link: Link, role: Role, data_dir: Path) -> None:
        super().__init__()
        self.link = link
        self.role = role
        self.data_dir = data_dir
        self.exam = not link.can.aid
        busiest = next((series for series in link.day.opened.series if series in link.day.books), "")
        self._series = at_the_money(link.day, terms(busiest).root) if busiest else ""
        self.values = ValueService(lambda: link.day, lambda: link.seats.get("maker", ""))
        self._waiting: dict[str, _Sent] = {}
        self.limits_by_member: dict[str, PersonalLimits] = {}
        # Until a window gives it someone to ask, nothing past a limit is sent.
        self.guard: Callable[[Question], None] = lambda question: question.answer(not question.review.warnings)
        self.receipt = ""  # while a command's `done` runs, what the command traded
        self.traded: tuple[str, ...] = ()  # and the ids of those trades
        self.in_hand = ""  # the id of the order that the broker is working; none while a new one is keyed
        self.updates = 0  # how many times the link has been pumped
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

    def read(self, view: Callable[Concatenate[FloorReplica, P], R], /, *args: P.args, **keywords: P.kwargs) -> R:
        """How a panel learns anything about the floor. In an exam the rows come without their aids."""
        if self.exam:
            return read_without_aids(view, self.day, *args, **keywords)
        return view(self.day, *args, **keywords)

    @property
    def now(self) -> Time:
        return self.day.now

    @property
    def date(self) -> datetime.date:
        return self.day.date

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
    def limits(self) -> PersonalLimits:
        return self.limits_by_member.get(self.member) or PersonalLimits()

    def set_limits(self, limits: PersonalLimits) -> None:
        self.limits_by_member[self.member] = limits
        self.limits_changed.emit()

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def select(self, series: Series) -> None:
        """Even the same series again, since a form that was holding another may be free now."""
        if series in self.day.books:
            moved = series != self._series
            self._series = series
            self.selected.emit(series)
            if moved:
                self.redraw()

    def select_class(self, root: str) -> None:
        if root != self.root and root in self.day.classes and self.day.classes[root].books:
            self.select(at_the_money(self.day, root))

    def new_id(self, letter: str) -> str:
        return self.day.free_id(self.member, letter)

    def send(self, command: Command, done: Done) -> None:
        """The one way out of the window, so the user's limits hold for every screen.

        `done` is called with the refusal, or with None once the result is durable and in `day`.
        """
        own = command.by == self.member
        found = review(self.day, self.limits, command) if own else Review()

        def answer(send: bool) -> None:
            if not send:
                text = sentences(WENT_BACK, *found.warnings)
                done(Rejected.of(command, self.day.rules.refusal("floor.input", text)))
                return
            series = {each.series for each in commitments(self.day, command)}
            earlier = len(self.day[Tape].by_member.get(command.by, ()))
            self._dispatch(command, _Sent(done, command.by, series, earlier, found.note))

        if own:
            self.guard(Question(command, found, answer))
        else:
            answer(True)

    def send_unasked(self, command: Command, done: Done) -> None:
        """For a pull, and for a sheet's quotes, which are made within the limits. It leaves an open question open."""
        self._dispatch(command, _Sent(done, command.by, set(), 0, ""))

    def _dispatch(self, command: Command, sent: _Sent) -> None:
        key = uuid4().hex
        self._waiting[key] = sent
        self.link.send(command, key)
        self.timer.setInterval(_AWAITING_MS)

    def _finish(self, sent: _Sent, refusal: Rejected | None) -> None:
        since = (
            () if refusal or not sent.series else self.day[Tape].by_member.get(sent.member, [])[sent.earlier_trades :]
        )
        trades = [trade for trade in since if trade.event.series in sent.series]
        self.receipt = fills_text(sent.member, trades)
        self.traded = tuple(trade.event.id for trade in trades)
        try:
            sent.done(refusal)
        finally:
            self.receipt = ""
            self.traded = ()
        if sent.note and not refusal:
            self.noted.emit(sent.note)

    def toggle_pause(self) -> None:
        self.link.set_pace(self.link.status.speed, not self.link.status.paused)

    def show(self, panel: str, subject: object = None) -> None:
        self.requested.emit(panel, subject)

    def pump(self) -> None:
        """The one crossing into the window's thread."""
        self.updates += 1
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
            self._finish(self._waiting.pop(reply.key), reply.refusal)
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
