"""The day's spreads, the stock legs that are awaited, and other brokers' requests for a net price."""

from PySide6.QtWidgets import QWidget

from terminal.views.broker.ticket import NewOrder
from terminal.views.crowd import spread_rows
from widgets.panels.spreads.today import AnswerPage, TodayPage
from widgets.parts.basics import Button
from widgets.parts.panel import Panel
from widgets.seat import Seat


class SpreadsPanel(Panel):
    name, title = "spreads", "Spreads"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        pages: dict[str, QWidget] = {}
        if seat.role != "official":
            self.answer = pages["Answer"] = AnswerPage(seat)
        self.today = pages["Today"] = TodayPage(seat)
        if seat.role == "broker":
            self.new = Button("New spread", lambda: seat.show("order", NewOrder(way="crowd")))
            self.body.addWidget(self.new)
        self.tabs = self.add_tabs(pages)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(spread_rows.waiting, seat.member)

    def take(self, subject: object) -> None:
        """The id of an agreed spread, or of a request."""
        if self.seat.role != "official" and any(
            row.id == subject for row in self.seat.read(spread_rows.requests, self.seat.member)
        ):
            self.tabs.setCurrentWidget(self.answer)
            self.answer.grid.choose(subject)
        else:
            self.tabs.setCurrentWidget(self.today)
            self.today.open(str(subject))
