"""The enforcement panel: each role gets the pages that it can use."""

from terminal.views.crowd.summons import calls_owed
from terminal.views.oversight.citations import citations, unsigned
from widgets.panels.enforcement.calls import CallsPage
from widgets.panels.enforcement.citations import CitationsPage
from widgets.panels.enforcement.firm import FirmQuotesPage
from widgets.panels.enforcement.presence import PresencePage
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 40), "maker": ("work", 80)}


class EnforcementPanel(Panel):
    name, title, homes = "enforcement", "Enforcement", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.calls, self.presence = CallsPage(seat), PresencePage(seat)
        self.citations, self.firm = CitationsPage(seat), FirmQuotesPage(seat)
        pages: dict[str, Page] = {"Calls": self.calls, "Presence": self.presence}
        self.tabs = self.add_tabs(pages | {"Citations": self.citations, "Firm quotes": self.firm})
        if seat.role == "broker":
            self.tabs.setCurrentWidget(self.citations if seat.read(unsigned, seat.member) else self.firm)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.read(calls_owed, seat.member)) + seat.read(unsigned, seat.member)

    def take(self, subject: object) -> None:
        """A citation's id, or the kind of timer that led here."""
        if not isinstance(subject, str):
            return
        if any(row.event.id == subject for row in self.seat.read(citations)):
            self.tabs.setCurrentWidget(self.citations)
            self.citations.show_citation(subject)
        else:
            self.tabs.setCurrentWidget(self.presence if subject == "lmm_away" else self.calls)

    def refresh(self) -> None:
        seat = self.seat
        calls, to_sign = len(seat.read(calls_owed, seat.member)), seat.read(unsigned, seat.member)
        for title, page, count in (("Calls", self.calls, calls), ("Citations", self.citations, to_sign)):
            self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({count})" if count else title)
