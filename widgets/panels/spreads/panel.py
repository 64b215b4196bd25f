"""Spreads, straddles, combinations, ratios and orders tied to stock."""

from PySide6.QtWidgets import QWidget

from terminal.views.crowd.spreads import Spread, Spreads
from widgets.panels.spreads.ticket import SpreadTicket
from widgets.panels.spreads.today import AnswerPage, TodayPage, inquiries, mine
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 40)}


class SpreadsPanel(Panel):
    name, title, homes = "spreads", "Spreads", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        pages: dict[str, QWidget] = {}
        if seat.role == "broker":
            self.ticket = pages["Ticket"] = SpreadTicket(seat)
            self.ticket.held.connect(self.take)
        if seat.role != "official":
            self.answer = pages["Answer"] = AnswerPage(seat)
        self.today = pages["Today"] = TodayPage(seat)
        self.tabs = self.add_tabs(pages)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        unanswered = sum(seat.member not in each.responses for each in inquiries(seat)) if seat.role == "maker" else 0
        return unanswered + sum(mine(seat, each) for each in seat.day[Spreads].held.values())

    def take(self, subject: object) -> None:
        if isinstance(subject, Spread):
            self.tabs.setCurrentWidget(self.today)
            self.today.open(subject)
