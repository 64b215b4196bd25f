"""The official's part in open outcry."""

from terminal.views.crowd.outcry import open_assignments
from widgets.panels.outcry.official import AssignPage, RecordPage
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 65)}


class OutcryPanel(Panel):
    name, title, homes, roles = "outcry", "Crowd", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.assignments, self.record = AssignPage(seat), RecordPage(seat)
        self.tabs = self.add_tabs({"Assignments": self.assignments, "Priority record": self.record})

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.read(open_assignments))
