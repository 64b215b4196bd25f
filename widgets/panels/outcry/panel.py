"""Open outcry: each role sees its own part in it."""

from terminal.views.crowd.outcry import Assignments
from terminal.views.records import OrderRecord
from widgets.panels.outcry.cross import CrossPage
from widgets.panels.outcry.official import AssignPage, RecordPage
from widgets.panels.outcry.trade import TradePage
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 30), "maker": ("work", 40), "official": ("work", 65)}


class OutcryPanel(Panel):
    name, title, homes = "outcry", "Crowd", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._role = seat.role
        if seat.role == "official":
            self.assignments, self.record = AssignPage(seat), RecordPage(seat)
            self.tabs = self.add_tabs({"Assignments": self.assignments, "Priority record": self.record})
        elif seat.role == "broker":
            self.trade, self.cross = TradePage(seat), CrossPage(seat)
            self.tabs = self.add_tabs({"Trade": self.trade, "Cross": self.cross})
        else:
            self.trade = TradePage(seat)
            self.body.addWidget(self.trade, 1)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.day[Assignments].open) if seat.role == "official" else 0

    def take(self, subject: object) -> None:
        if isinstance(subject, OrderRecord) and self._role == "broker":
            self.tabs.setCurrentWidget(self.trade)
            self.trade.work(subject)
            self.trade.call.setFocus()
