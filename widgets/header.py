"""What is always in sight: SIM or LIVE, the link, the role, the stocks, the clock and the simulator's pace."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QToolBar

from terminal.model.clock import local
from terminal.model.members import ROLE_TITLES, Role
from terminal.views import floor
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Choice
from widgets.seat import Seat
from widgets.theme import Look
from widgets.ticker import Ticker

SPEEDS = (1, 5, 15, 60)


class Header(QToolBar):
    def __init__(self, seat: Seat) -> None:
        super().__init__("Session")
        self.seat = seat
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self.mode = Label(wrap=False)
        self.mode.setProperty("filled", True)
        self.connection = Label(wrap=False)
        self.role: Choice[Role] = Choice(
            {role: f"{ROLE_TITLES[role].split()[-1]} {who}" for role, who in seat.link.seats.items()}
        )
        self.clock = Label(scale="large", wrap=False)
        self.date = Label(tone="dim", wrap=False)
        self.pause = Button("Pause", seat.toggle_pause, repeats=True)
        self.speed = Choice({speed: f"{speed}×" for speed in SPEEDS})
        self.speed.edited.connect(lambda: seat.link.set_pace(self.speed.value(), False))
        self.ticker = Ticker(seat)
        # A handheld has the role and the speed on its More page.
        left_off = (self.role, self.date, self.speed) if Look.handheld else ()
        widgets = (self.mode, self.connection, self.role, self.ticker, self.date, self.clock, self.pause, self.speed)
        actions = {widget: self.addWidget(widget) for widget in widgets if widget not in left_off}
        self._before_clock = actions.get(self.date) or actions[self.clock]
        self._pace = [actions[widget] for widget in (self.pause, self.speed) if widget in actions]
        seat.changed.connect(self.refresh)
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refresh()

    def add_button(self, button: Button) -> QAction:
        """Left of the clock, so that it moves no other button and takes none's place."""
        return self.insertWidget(self._before_clock, button)

    def _link_text(self) -> str:
        status = self.seat.link.status
        if Look.handheld:
            return self.seat.member if status.up else "No link"
        return self.fontMetrics().elidedText(status.text, Qt.TextElideMode.ElideRight, self.width() // 5)

    def refresh(self) -> None:
        day = self.seat.read(floor.today)
        status = self.seat.link.status
        now = local(self.seat.now)
        self.mode.say(status.mode.upper(), "bad" if status.mode == "live" else "warn")
        self.connection.say(f"{'●' if status.up else '✕'} {self._link_text()}", "good" if status.up else "bad")
        self.role.set(self.seat.role)
        self.date.say(f"{day.rulebook}  ·  {now:%a %Y-%m-%d}")
        marks = "  CLOSED" * day.closed + "  PAUSED" * status.paused
        self.clock.say(f"{now:%H:%M:%S %Z}{marks}", "warn" if marks else "plain")
        self.pause.say("Run" if status.paused else "Pause")
        self.speed.set(status.speed)
        for action in self._pace:
            action.setVisible(self.seat.link.can.pace)
