"""Keeps a maker's sheets following the stock, whichever panel or role is showing."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from terminal.model.base import Command, Event, Rejected
from terminal.model.book.quote_sheet import PullQuotes, QuotesPulled
from terminal.model.trades import Traded
from terminal.views.book import quote_sheet
from terminal.views.book.quote_sheet import Pricing, SheetSettings
from terminal.views.broker.limits import PersonalLimits
from widgets.seat import Done, Seat, refusal_text

_EVERY_MS = 500
_FASTEST_MS = 200  # when the simulator's clock runs fast


class Quoter(QObject):
    """It has one command out at a time for each class, so a slow floor gets fewer quotes and never a backlog."""

    settings_changed = Signal()

    def __init__(self, seat: Seat, settings: dict[str, SheetSettings]) -> None:
        super().__init__(seat)
        self._seat = seat
        self._settings = settings
        self.maker = seat.link.seats["maker"]
        self._started: set[str] = set()  # here, and not at another terminal of the same maker
        self._turns: Counter[str] = Counter()
        self._changed: dict[str, int] = {}  # the turns that new settings still need, to reach the whole class
        self._awaited: set[str] = set()
        # By class, or "" for all: why a pull is due that the floor has yet to take.
        self._owed = dict.fromkeys(self._running(), "The terminal was started again")
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.step)
        self._timer.start(_EVERY_MS)
        seat.heard.connect(self._hear)

    def settings(self, root: str) -> SheetSettings:
        return self._settings.get(root) or SheetSettings()

    def pricing(self, root: str) -> Pricing:
        limits = self._seat.limits_by_member.get(self.maker) or PersonalLimits()
        return Pricing(self.maker, self._seat.values.of, self.settings(root), limits)

    def keep(self, root: str, settings: SheetSettings) -> None:
        if settings != self.settings(root):
            self._settings[root] = settings
            self._changed[root] = self._seat.read(quote_sheet.turns_needed, root)
            self.settings_changed.emit()

    def started(self, root: str) -> None:
        self._started.add(root)
        self._owed.pop(root, None)
        self.step()

    def owed_text(self, root: str) -> str:
        reason = self._owed.get("") or self._owed.get(root)
        if not reason or self._seat.link.status.up:
            return ""
        return f"{reason}. The host pulls a sheet when it misses its terminal, and the pull goes when the link is back"

    def pull(self, root: str = "", reason: str = "By hand") -> None:
        """It asks no question, and is sent again until the floor has it."""
        self._owed[root] = reason
        self._send_pull(root)

    def close(self) -> None:
        self._timer.stop()
        for root in self._started.intersection(self._running()):
            self.pull(root, "The terminal was closed")

    def step(self) -> None:
        link = self._seat.link
        if link.can.seek or not self._seat.timer.isActive():
            return
        self._timer.setInterval(max(_EVERY_MS // link.status.speed, _FASTEST_MS))
        running = self._started.intersection(self._running())
        if link.can.share and not link.status.up:
            self._owed = dict.fromkeys(running, "The link to the host was lost") | self._owed
            return
        if link.status.fault:
            return
        for root in sorted(self._owed.keys() - self._awaited):
            self._send_pull(root)
        for root in () if "" in self._owed else sorted(running - self._awaited - self._owed.keys()):
            self._turns[root] += 1
            exact = self._changed.get(root, 0) > 0
            pricing = self.pricing(root)
            command = self._seat.read(quote_sheet.next_command, pricing, root, turn=self._turns[root], exact=exact)
            if command is None:
                self._changed[root] = self._changed.get(root, 0) - exact
            elif isinstance(command, PullQuotes):
                self.pull(root, command.reason)
            else:
                self._send(root, command, lambda _: None)

    def _running(self) -> list[str]:
        return self._seat.read(quote_sheet.running_classes, self.maker)

    def _send(self, root: str, command: Command, done: Done) -> None:
        def answered(refusal: Rejected | None) -> None:
            self._awaited.discard(root)
            done(refusal)

        self._awaited.add(root)
        self._seat.send_unasked(command, answered)

    def _send_pull(self, root: str) -> None:
        self._send(root, PullQuotes(by=self.maker, root=root, reason=self._owed[root]), partial(self._pulled, root))

    def _pulled(self, root: str, refusal: Rejected | None) -> None:
        status = self._seat.link.status
        if refusal is None or (status.up and not status.fault):
            self._owed.pop(root, None)
        if refusal:
            self._seat.said.emit(f"✕ Your quotes are not pulled: {refusal_text(refusal)}", "bad")

    def _hear(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, QuotesPulled) and event.who == self.maker:
                self._started.discard(event.root)
                self._seat.noted.emit(f"▲ {event.audit_text()}")
        fills = (each for each in events if isinstance(each, Traded))
        if self._started and any(self.maker in (each.buying.member, each.selling.member) for each in fills):
            self.step()  # the limit on delta cannot wait for the timer


def quoter_of(seat: Seat) -> Quoter:
    quoter = seat.findChild(Quoter)
    assert quoter is not None, "this seat has no maker"
    return quoter
