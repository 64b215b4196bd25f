"""Citations and sanctions of every day. A member sees and signs its own; an official records the findings."""

from functools import partial
from operator import itemgetter

from terminal.model.oversight.citations import VIOLATIONS, CloseCitation, Outcome, SignCitation
from terminal.views.oversight.citations import CitationRow, citations
from terminal.views.oversight.subjects import Subject
from widgets.parts import columns
from widgets.parts.basics import Button, Note
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat

_OUTCOMES: dict[Outcome, str] = {
    "upheld": "Committee upheld",
    "dismissed": "Committee dismissed",
    "withdrawn": "Withdraw",
}


class CitationsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._official = seat.role == "official"
        self.grid: Grid[CitationRow] = Grid(
            "Citations",
            [
                columns.numbered("Id", lambda row: (row.number, row.event.id)),
                Column("Date", lambda row: row.date),
                Column("Member", lambda row: row.event.who, hidden=not self._official),
                columns.count("Count", lambda row: row.penalty.count),
                Column("Fine", lambda row: (row.fine or 0, row.fine_text), itemgetter(1), numeric=True),
                Column(
                    "Status", lambda row: row.status, str.capitalize, tone=lambda row: "plain" if row.stands else "dim"
                ),
                Column("Signed", lambda row: "✓" if row.signed else "No"),
                Column("Violation", lambda row: f"{row.event.rule} {VIOLATIONS[row.event.violation]}", stretch=True),
            ],
            lambda row: row.event.id,
            empty="No citation has been issued." if self._official else "You have no citation.",
        )
        self.detail = Note()
        form = self.form = Form(seat)
        if self._official:
            self.note = form.add("note", "", TextField("Note, for the record"), grows=True)
            form.new_line()
            self.outcomes = {
                outcome: form.action(title, partial(self._close, outcome), self._done)
                for outcome, title in _OUTCOMES.items()
            }
        else:
            self.note = form.add(
                "statement", "", TextField("Your statement, if any. Signing admits nothing"), grows=True
            )
            self.sign = form.action("Sign", self._sign, self._done, primary=True)
        self.grid.picked.connect(self.refresh)
        self.grid.activated.connect(lambda: self.note.setFocus())
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)
        if self._official:
            self.new = Button("New citation…", lambda: seat.show("controls", Subject("cite")))
            self.body.addWidget(self.new)

    def show_citation(self, id: str) -> None:
        self.grid.choose(id)
        self.refresh()
        self.grid.setFocus()

    def _id(self) -> str:
        return self.grid.required("a citation").event.id

    def _close(self, outcome: Outcome) -> CloseCitation:
        return CloseCitation(by=self.seat.member, id=self._id(), outcome=outcome, note=self.note.text())

    def _sign(self) -> SignCitation:
        return SignCitation(by=self.seat.member, id=self._id(), statement=self.note.text())

    def _done(self, _: CloseCitation | SignCitation) -> None:
        self.note.clear()
        self.grid.setFocus()

    def refresh(self) -> None:
        rows = self.seat.read(citations, who="" if self._official else self.seat.member)
        self.grid.set_rows(rows[::-1])
        if rows and self.grid.current is None:
            self.grid.suggest(rows[-1].event.id)
        row = self.grid.current
        self.detail.say(row.story if row else "")
        self.form.setVisible(bool(row and not (row.closed if self._official else row.signed)))
        if row and self._official:
            for outcome, button in self.outcomes.items():
                button.setEnabled(outcome in row.outcomes)
