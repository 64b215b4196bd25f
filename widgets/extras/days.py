"""Getting through a simulated day without waiting: to the open, to the close, and on to the next day."""

from typing import TYPE_CHECKING

from terminal.model.base import Rejected, Wait
from terminal.model.clock import SECOND, Time
from terminal.model.day.business_day import NextDay
from terminal.model.members import FEED
from terminal.views import floor
from widgets.parts.basics import Button

if TYPE_CHECKING:
    from widgets.window import Window

_LEAD_IN = 15 * SECOND  # before a bell, to see it coming


class DayButton(Button):
    """In the header while nothing trades. Giving up the rest of a day is only in the menu, away from a stray tap."""

    def __init__(self, window: "Window") -> None:
        super().__init__(
            "", lambda: self.next_day() if window.seat.read(floor.today).closed else self.to_the_open(), primary=True
        )
        self._seat = window.seat
        self._place = window.header.add_button(self)
        self._waiting = False
        self._seat.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        day = self._seat.read(floor.today)
        self.say("Next day" if day.closed else "To the open")
        self._place.setVisible(day.closed or self._seat.now < day.open - _LEAD_IN)

    def _skip_to(self, at: Time) -> None:
        seat = self._seat
        if not self._waiting and at > seat.now:
            # Until the clock on screen has caught up, a second tap would skip as far again.
            self._waiting = True
            seat.link.skip((at - seat.now) / SECOND)
            seat.send(Wait(), self._answered)

    def _answered(self, refusal: Rejected | None) -> None:
        self._waiting = False
        if refusal:
            self._seat.said.emit(f"✕ {refusal.reason} ({refusal.rule}, {refusal.basis})", "bad")

    def _before(self, bell: Time, passed: str) -> None:
        if self._seat.now >= bell:
            self._seat.said.emit(passed, "warn")
        self._skip_to(bell - _LEAD_IN)

    def to_the_open(self) -> None:
        self._before(self._seat.read(floor.today).open, "Today's open has passed. The next day follows the close.")

    def to_the_close(self) -> None:
        day = self._seat.read(floor.today)
        if self._seat.now < day.open:
            self._seat.said.emit("Go to the open first, so that the classes open.", "warn")
        else:
            self._before(day.close, "Trading has closed. Start the next day.")

    def next_day(self) -> None:
        seat = self._seat
        if not self._waiting:
            self._waiting = True
            # The turn of the day is the exchange's act, whichever role the user is in.
            seat.send(NextDay(by=seat.member if seat.role == "official" else FEED), self._began)

    def _began(self, refusal: Rejected | None) -> None:
        self._answered(refusal)
        if not refusal:
            self._skip_to(self._seat.read(floor.today).preopen)


def install(window: "Window") -> None:
    if window.seat.link.can.skip:
        button = DayButton(window)
        window.menus["File"].addSeparator()
        window.add_action("File", "Skip to just before the o&pen", button.to_the_open)
        window.add_action("File", "Skip to just before the c&lose", button.to_the_close)
        window.add_action("File", "Start the next &day", button.next_day, "Ctrl+Shift+D")
