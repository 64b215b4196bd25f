"""The case in hand, or a trade or an entry of the trail: its evidence, and the rulings open to the official."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal

from terminal.model.clock import SECOND, Time
from terminal.model.oversight.cases import AssignCase, NoteCase, ReopenCase
from terminal.views.oversight import cases, citations, evidence, records
from terminal.views.oversight.cases import AlertRow, CaseFile
from terminal.views.oversight.evidence import Evidence
from terminal.views.oversight.members import member_names
from terminal.views.oversight.subjects import PostForm, Subject
from widgets.panels.official.case_pdf import case_html, case_pdf
from widgets.panels.official.closing import ClosingForm, Outcome
from widgets.panels.official.marks import state_text, state_tone
from widgets.panels.official.moment import MomentView, paper_chart
from widgets.panels.official.replaying import replay_at
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.files import save_made
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_REREAD = 10 * SECOND  # how often a fresh moment gains what has happened since
_STEPS_SHOWN = 3

# Matters that take a decision elsewhere, each with its button's title: in a panel, or in a form of the post's.
_PANELS = {
    "Unreliable away markets": ("Linkage", "linkage"),
    "Trade-throughs": ("Linkage", "linkage"),
    "Obvious errors": ("Errors", "errors"),
    "Disputed trades": ("Errors", "errors"),
    "Rotations": ("Rotations", "rotations"),
}
_POST_FORMS: dict[str, tuple[str, PostForm]] = {
    "Grounds for a halt": ("Halt", "halt"),
    "Fast market": ("Fast market", "fast"),
    "Width relief": ("Reliefs", "reliefs"),
    "System disengaged": ("System", "system"),
}


class _Draft(NamedTuple):
    """What was half typed about a case when the official turned to another."""

    asking: str = ""
    note: str = ""
    outcome: Outcome = "no_action"
    reason: str = ""


class MomentPage(Page):
    """A trade, or any entry of the trail."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.title = Label(scale="large")
        self.text = Note()
        self.view = MomentView()
        self.replay = Button("Replay", self._replay)
        self.member = Button("Member", self._show_member)
        self._read: Callable[[], Evidence | None] = lambda: None
        self._read_at: Time = seat.now
        self.lay_out()

    def lay_out(self) -> None:
        self.cite = Button("Cite…", lambda: self.seat.show("controls", Subject("cite", self._who)))
        for widget in (self.title, self.text, Flow(self.replay, self.member, self.cite), self.view):
            self.body.addWidget(widget, widget is self.view)

    @property
    def _who(self) -> str:
        return self.view.evidence.who if self.view.evidence else ""

    def _replay(self) -> None:
        if found := self.view.evidence:
            replay_at(self.seat, found.at, found.series)

    def _show_member(self) -> None:
        self.seat.show("controls", Subject("member", self._who))

    def show_subject(self, subject: Subject) -> None:
        if subject.kind == "trade":
            self.title.say(f"Trade {subject.id}")
            self.look_at(lambda: self.seat.read(evidence.at_trade, subject.id))
        else:
            self.title.say("From the audit trail")
            self.look_at(lambda: self.seat.read(evidence.at_entry, int(subject.id)))

    def look_at(self, read: Callable[[], Evidence | None]) -> None:
        self._read = read
        self._show(fresh=True)

    def _show(self, *, fresh: bool) -> None:
        self._read_at = self.seat.now
        found = self._read()
        self.view.setVisible(found is not None)
        self.text.say(found.text if found else "This floor has no record of it.")
        if found:
            self.view.show_evidence(found, fresh=fresh)
            self.member.say(f"{found.who}'s record")
            self.member.setVisible(found.who in self.seat.read(member_names))

    def refresh(self) -> None:
        found = self.view.evidence
        if found and self._read_at < found.until and self.seat.now - self._read_at >= _REREAD:
            self._show(fresh=False)


class CasePage(MomentPage):
    citing = Signal(str, str)  # a case, and its alert in hand

    def lay_out(self) -> None:
        seat = self.seat
        self.file: CaseFile | None = None
        self._subject = Subject("case")
        self._asking = ""  # which ruling's form is open
        self._drafts: dict[str, _Draft] = {}
        self.standing = Label()
        self.steps = Note(tone="dim")
        self.alerts: Grid[AlertRow] = Grid(
            "The case's alerts",
            [
                columns.numbered("Alert", lambda row: (row.number, row.alert.id), hidden=Look.handheld),
                columns.clock("Time", lambda row: row.alert.at),
                columns.series(lambda row: row.alert.series, hidden=Look.handheld),
                Column("What", lambda row: row.alert.reason, stretch=True),
            ],
            lambda row: row.alert.id,
            empty="",
        )
        self.alerts.setFixedHeight(Look.row * (3 if Look.handheld else 4) + 4)
        self.alerts.picked.connect(lambda row: self._show_alert(row.alert.id))
        self.rulings = Form(seat)
        self.cite = Button("Cite…", self._cite, primary=True)
        self.rulings.put(self.cite)
        self.ask = {
            name: Button(f"{name.capitalize()}…", partial(self._ask, name)) for name in ("close", "reopen", "note")
        }
        for button in self.ask.values():
            self.rulings.put(button)
        self.own = self.rulings.action("Take", self._assignment)
        self.pdf = Button("PDF…", self._export)
        self.decide = Button("Decide", self._decide)
        for button in (self.replay, self.pdf, self.member, self.decide):
            self.rulings.put(button)
        # These change with the case's state, and the buttons after them must not move.
        for button in (self.ask["close"], self.ask["reopen"], self.own):
            ems = 3.4 if button is self.own else 5
            button.setStyleSheet(f"min-width: {round(ems * Look.text)}px")
        self.closing = ClosingForm(seat, lambda: (self._subject.id,), lambda: self._ask(""))
        self.noting = Form(seat)
        self.note = self.noting.add("note", "", TextField("For the record", 14), grows=True)
        self.record = self.noting.action("Add the note", self._note, self._noted, primary=True)
        above = (self.title, self.standing, self.rulings, self.closing, self.noting, self.steps)
        for widget in (*above, self.alerts, self.text, self.view):
            self.body.addWidget(widget, widget is self.view)

    def show_subject(self, subject: Subject) -> None:
        if subject == self._subject and self.file:
            return
        closing = self.closing
        self._drafts[self._subject.id] = _Draft(
            self._asking, self.note.line.text(), closing.result.value(), closing.reason.line.text()
        )
        self._subject = subject
        for form in (self.closing, self.noting, self.rulings):  # what was typed was about another case
            form.hold.clear()
        draft = self._drafts.pop(subject.id, _Draft())
        self._asking = draft.asking if draft.note or draft.reason else ""
        self.note.line.setText(draft.note)
        closing.result.set(draft.outcome)
        closing.reason.line.setText(draft.reason)
        self.refresh()
        if self.file:
            self.show_alert(self.file.row.alert)

    def show_alert(self, id: str) -> None:
        self.refresh()
        self.alerts.choose(id, centre=True)
        self._show_alert(id)

    def _show_alert(self, id: str) -> None:
        self._alert = id
        self.look_at(lambda: self.seat.read(evidence.at_alert, id))
        if found := self.view.evidence:
            self.seat.select_class(found.root)
            self.seat.select(found.series)

    def _ask(self, name: str) -> None:
        self._asking = "" if name == self._asking else name
        self.refresh()
        if self._asking:
            (self.closing.reason if name == "close" else self.note).setFocus()

    def _cite(self) -> None:
        self.citing.emit(self._subject.id, self._alert)

    def _decide(self) -> None:
        row = self.file.row if self.file else None
        if row and row.title in _PANELS:
            self.seat.show(_PANELS[row.title][1])
        elif row:
            self.seat.show("controls", Subject(_POST_FORMS[row.title][1], next(iter(row.roots), "")))

    def _assignment(self) -> AssignCase:
        mine = self.file is not None and "release" in self.file.row.actions
        return AssignCase(by=self.seat.member, case=self._subject.id, who="" if mine else None)

    def _note(self) -> NoteCase | ReopenCase:
        if self._asking == "reopen":
            return ReopenCase(by=self.seat.member, case=self._subject.id, reason=self.note.text())
        return NoteCase(by=self.seat.member, case=self._subject.id, note=self.note.text())

    def _noted(self, _: object) -> None:
        self.note.clear()
        self._ask("")

    def _export(self) -> None:
        seat, found = self.seat, self.view.evidence
        file = seat.read(cases.case_file, self._subject.id, seat.member, whole=True)
        if file and found:
            issued = [each.story for each in seat.read(citations.citations) if each.event.id in file.row.citations]
            chart = paper_chart(found)
            html = case_html(file, found, issued, seat.read(records.standing), chart=chart is not None)
            save_made(self, f"case-{file.row.id}.pdf", partial(case_pdf, f"Case {file.row.id}", html, chart))

    def refresh(self) -> None:
        file = self.seat.read(cases.case_file, self._subject.id, self.seat.member, self._subject.root)
        self.file = file
        self.rulings.setVisible(file is not None)
        if file is None:
            self.title.say(f"There is no case {self._subject.id}")
            return
        row = file.row
        self.title.say(f"{row.id}  {row.who + ': ' if row.who else ''}{row.title}")
        owner = f"Closed by {row.closed_by}" if row.closed else f"With {row.owner or 'nobody'}"
        count = f"{row.count:,} alert{'s' * (row.count != 1)}"
        self.standing.say(f"{state_text(row)}. {count}. {owner}. {file.history}", state_tone(row))
        earlier = len(file.steps) - _STEPS_SHOWN
        self.steps.say(
            "\n".join(
                [f"{earlier} earlier steps are in the PDF and the audit trail."] * (earlier > 0)
                + [*file.steps[-_STEPS_SHOWN:]]
            )
        )
        self.alerts.set_rows(file.alerts)
        self.alerts.setVisible(row.count > 1)
        if self._asking not in row.actions:
            self._asking = ""
        self.cite.setEnabled("cite" in row.actions)
        for name, button in self.ask.items():
            button.setVisible(name in row.actions)
        self.own.setEnabled(not row.closed)
        place = _PANELS.get(row.title) or _POST_FORMS.get(row.title)
        self.decide.setVisible(place is not None)
        self.decide.say(f"{place[0]} →" if place else "")
        self.own.say("Let go" if "release" in row.actions else "Take")
        self.closing.confirm.say(f"Close {row.id}")
        self.closing.setVisible(self._asking == "close")
        self.noting.setVisible(self._asking in ("note", "reopen"))
        self.record.say(f"Reopen {row.id}" if self._asking == "reopen" else "Add the note")
        super().refresh()
