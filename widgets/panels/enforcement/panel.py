"""The enforcement panel: each role gets the pages that it can use."""

from terminal.model.oversight.alerts import Alerted
from terminal.views.crowd.summons import calls_owed
from terminal.views.oversight.citations import unsigned
from widgets.panels.enforcement.calls import CallsPage
from widgets.panels.enforcement.citations import CitationsPage
from widgets.panels.enforcement.cite import CitePage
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
        self.cite = CitePage(seat) if seat.role == "official" else None
        pages: dict[str, Page] = {"Calls": self.calls, "Presence": self.presence}
        pages |= {"Cite": self.cite} if self.cite else {}
        self.tabs = self.add_tabs(pages | {"Citations": self.citations, "Firm quotes": self.firm})
        if self.cite:
            self.cite.issued.connect(self._issued)
        if seat.role == "broker":
            self.tabs.setCurrentWidget(self.citations if seat.read(unsigned, seat.member) else self.firm)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.read(calls_owed, seat.member)) + seat.read(unsigned, seat.member)

    def take(self, subject: object) -> None:
        """An alert to cite, or the kind of timer that led here."""
        if self.cite and isinstance(subject, Alerted):
            self.tabs.setCurrentWidget(self.cite)
            self.cite.draft(subject)
        elif isinstance(subject, str):
            self.tabs.setCurrentWidget(self.presence if subject == "lmm_away" else self.calls)

    def _issued(self, id: str) -> None:
        self.tabs.setCurrentWidget(self.citations)
        self.citations.show_citation(id)

    def refresh(self) -> None:
        seat = self.seat
        calls, citations = len(seat.read(calls_owed, seat.member)), seat.read(unsigned, seat.member)
        for title, page, count in (("Calls", self.calls, calls), ("Citations", self.citations, citations)):
            self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({count})" if count else title)
