"""The Drills panel."""

from terminal.training.attempt import can_grade
from widgets.panels.drills.briefing import Briefing
from widgets.panels.drills.choose import ChoosePage
from widgets.panels.drills.debrief import DebriefPage
from widgets.parts.panel import Panel
from widgets.seat import Seat


class DrillsPanel(Panel):
    name, title = "drills", "Drills"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.choose, self.debrief = ChoosePage(seat), None
        if can_grade(seat.link):
            self.debrief = DebriefPage(seat, seat.link)
            self.tabs = self.add_tabs({"Debrief": self.debrief, "All drills": self.choose})
            if (attempt := seat.link.attempt) and not attempt.exam:
                self.briefing = Briefing()
                self.briefing.show_drill(attempt.drill)
                self.briefing.body.addStretch()
                self.tabs.insertTab(1, self.briefing, "Briefing")
        else:
            self.body.addWidget(self.choose)

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return seat.link.can.leave

    def take(self, subject: object) -> None:
        if self.debrief:
            self.tabs.setCurrentWidget(self.debrief if subject == "debrief" else self.choose)
