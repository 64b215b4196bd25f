"""Width reliefs and waivers: who granted each, why, and until when."""

from terminal.model.book.reliefs import RELIEF_TITLES, EndRelief, Relief, ReliefGranted
from terminal.model.day.halts import officials_text
from terminal.model.series import terms
from terminal.views.oversight.official import relief_form, relief_until, reliefs
from widgets.parts import columns
from widgets.parts.basics import Label, Note, heading
from widgets.parts.choices import Choice, second_official
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class ReliefsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.kind = form.add("kind", "Relief", Choice(RELIEF_TITLES), grows=True)
        self.scope = form.add("series", "For", Choice({"class": "The class", "series": "Selected series"}))
        self.amount = form.add("width", "Width", PriceField())
        self.minutes = form.add("minutes", "Minutes", NumberField("to close", 7))
        self.second = form.add("with", "Second official", second_official(seat))
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.grant = form.action("Grant", self._relief, lambda _: self.reason.clear(), primary=True)
        self.rule = Label(tone="dim")
        self.grid: Grid[ReliefGranted] = Grid(
            "Reliefs in force",
            [
                Column("Relief", lambda row: row.title),
                Column("For", lambda row: row.series or row.root),
                Column("By", lambda row: officials_text(row.officials)),
                columns.clock("Since", lambda row: row.at),
                Column("Until", relief_until),
                Column("Why", lambda row: row.reason, stretch=True),
            ],
            lambda row: row.id,
            empty="No relief is in force.",
        )
        self.detail, self.ending = Note(tone="dim"), Form(seat)
        self.withdraw = self.ending.action(
            "Withdraw selected", lambda: EndRelief(by=seat.member, id=self.grid.required("a relief").id)
        )
        for widget in (form, self.rule, heading("In force, every class"), self.grid, self.detail, self.ending):
            self.body.addWidget(widget, widget is self.grid)
        self.kind.edited.connect(self.refresh)
        self.grid.picked.connect(self.refresh)

    def _relief(self) -> Relief:
        return Relief(
            by=self.seat.member,
            root=self.form.hold.root,
            kind=self.kind.value(),
            series=self.form.hold.series if self.scope.value() == "series" else None,
            width=self.amount.value() if self.kind.value() == "other_width" else None,
            minutes=self.minutes.optional(),
            reason=self.reason.text(),
            second=self.second.value() if self.second.isVisible() else "",
        )

    def refresh(self) -> None:
        needs = self.seat.read(relief_form, self.kind.value())
        self.form.show_field("width", self.kind.value() == "other_width")
        self.form.show_field("with", needs.takes_two)
        self.scope.buttons["series"].say(terms(self.form.hold.series).short if self.form.hold.series else "Series")
        self.rule.say(needs.rule)
        self.grid.set_rows(self.seat.read(reliefs))
        row = self.grid.current
        self.detail.say(f"{row.audit_text()}. Until {relief_until(row)}." if row else "")
