"""What is always in sight: SIM or LIVE, the link, the role, the clock and the simulator's pace."""

from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from terminal.model.clock import local
from terminal.model.members import ROLE_TITLES, Role
from widgets.parts.basics import Button, Label
from widgets.parts.fields import Choice
from widgets.seat import Seat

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
        self.pause = Button("Pause", self.toggle_pause, repeats=True)
        self.speed = Choice({speed: f"{speed}×" for speed in SPEEDS})
        self.speed.edited.connect(lambda: seat.link.set_pace(self.speed.value(), False))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        for widget in (self.mode, self.connection, self.role, gap, self.date, self.clock):
            self.addWidget(widget)
        self._pace = [self.addWidget(self.pause), self.addWidget(self.speed)]
        seat.changed.connect(self.refresh)
        self.refresh()

    def toggle_pause(self) -> None:
        status = self.seat.link.status
        self.seat.link.set_pace(status.speed, not status.paused)

    def refresh(self) -> None:
        day, status = self.seat.day, self.seat.link.status
        now = local(day.now)
        self.mode.say(status.mode.upper(), "bad" if status.mode == "live" else "warn")
        self.connection.say(f"{'●' if status.up else '✕'} {status.text}", "good" if status.up else "bad")
        self.role.set(self.seat.role)
        self.date.say(f"{day.rules.name}  ·  {now:%a %Y-%m-%d}")
        marks = "  CLOSED" * day.closed + "  PAUSED" * status.paused
        self.clock.say(f"{now:%H:%M:%S %Z}{marks}", "warn" if marks else "plain")
        self.pause.say("Run" if status.paused else "Pause")
        self.speed.set(status.speed)
        for action in self._pace:
            action.setVisible(status.mode != "live")
