"""The console's other half. It shows the thing in hand: a case, a trade, a member, a post or the patterns."""

from functools import cached_property
from typing import TypeVar

from terminal.training.replay import can_seek
from terminal.views.book import lmm
from terminal.views.day import halts
from terminal.views.oversight.cases import case_of, case_rows, just_raised
from terminal.views.oversight.subjects import Subject
from widgets.panels.official.case import CasePage, MomentPage
from widgets.panels.official.cite import CitePage
from widgets.panels.official.member import MemberPage
from widgets.panels.official.patterns import PatternsPage
from widgets.panels.official.post import PostPage
from widgets.parts.basics import Button
from widgets.parts.flow import Flow
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat

P = TypeVar("P", bound=Page)

_HOMES: Homes = {"official": ("work", 10)}


class EvidencePanel(Panel):
    # Saved workspaces and drills know it by the name of the controls that it took in.
    name, title, homes, roles = "controls", "Evidence", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._case: Subject | None = None  # the one to go back to
        self.back = Button("Back", lambda: self.take(self._case))
        self.members = Button("Members", lambda: self.take(Subject("member")))
        self._ways = Flow(self.back, self.members)
        self.body.addWidget(self._ways)
        self.post = self._add(PostPage(seat))
        self.page: Page = self.post
        self._turn_to(self.post)
        if not (seat.link.can.grade or seat.link.can.seek):  # a drill and a replay start at their own series
            for worst in seat.read(case_rows)[:1]:
                self.take(Subject("case", worst.id))

    def refresh(self) -> None:
        """A replay that has come to an alert's moment opens on that alert, unless something else is in hand."""
        seat = self.seat
        idle = self._case is None and self.page is self.post
        if idle and can_seek(seat.link) and not seat.link.seeking and (alert := seat.read(just_raised, seat.series)):
            self.take(Subject("case", seat.read(case_of, alert)))
            self.case.show_alert(alert)

    def _add(self, page: P) -> P:
        self.body.addWidget(page, 1)
        page.hide()
        return page

    @cached_property
    def case(self) -> CasePage:
        page = self._add(CasePage(self.seat))
        page.citing.connect(self._cite_case)
        return page

    @cached_property
    def moment(self) -> MomentPage:
        return self._add(MomentPage(self.seat))

    @cached_property
    def member(self) -> MemberPage:
        return self._add(MemberPage(self.seat))

    @cached_property
    def patterns(self) -> PatternsPage:
        return self._add(PatternsPage(self.seat))

    @cached_property
    def cite(self) -> CitePage:
        page = self._add(CitePage(self.seat))
        page.issued.connect(self._issued)
        return page

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(halts.decisions_waiting, seat.member) + len(seat.read(lmm.classes_waiting))

    def _turn_to(self, page: P) -> P:
        if page is not self.page:
            self.page.hide()
        self.page = page
        page.show()
        self.back.say(f"← Case {self._case.id}" if self._case else "Back")
        self.back.setVisible(self._case is not None)
        self.members.setVisible(not isinstance(page, MemberPage))
        self._ways.setVisible(not isinstance(page, CasePage))
        return page

    def take(self, subject: object) -> None:
        if not isinstance(subject, Subject):
            return
        if subject.kind == "case":
            self._case = subject
            self._turn_to(self.case).show_subject(subject)
        elif subject.kind == "trade" or subject.kind == "entry":
            self._turn_to(self.moment).show_subject(subject)
        elif subject.kind == "member":
            self._turn_to(self.member).show_member(subject.id)
        elif subject.kind == "patterns":
            self._turn_to(self.patterns)
        elif subject.kind == "cite":
            self._turn_to(self.cite).start(subject.id)
        else:
            self.seat.select_class(subject.id)
            self._turn_to(self.post).ask(None if subject.kind == "post" else subject.kind, subject.id)

    def _cite_case(self, case: str, alert: str) -> None:
        self._turn_to(self.cite).draft(case, alert)

    def _issued(self, id: str, case: str) -> None:
        self.seat.said.emit(f"{id} is issued", "good")
        if case:
            self.take(self._case)
        else:
            self._turn_to(self.post)
            self.seat.show("enforcement", id)
