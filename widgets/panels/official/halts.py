"""What the outside world reports, and the record of halts with their reports (Rule 6.65)."""

from decimal import Decimal, InvalidOperation
from typing import get_args

from terminal.model.clock import span_text
from terminal.model.day.halts import GROUND_TITLES, Components, Condition, Outside, ReportHalt
from terminal.views.day import halts
from terminal.views.day.halts import ConditionRow, HaltRow
from terminal.views.rules import summaries
from widgets.parts import columns
from widgets.parts.basics import Label, Note, countdown, heading
from widgets.parts.choices import Check, Pick
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class ConditionsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[ConditionRow] = Grid(
            "Conditions",
            [
                Column("Class", lambda row: row.root),
                Column(
                    "Condition",
                    lambda row: GROUND_TITLES[row.ground],
                    tone=lambda row: "warn" if row.undecided else "plain",
                ),
                columns.clock("Since", lambda row: row.since),
                Column("Halts in", lambda row: row.due, lambda due: countdown(due, seat.now), numeric=True),
                Column("Standing", lambda row: row.standing, stretch=True),
            ],
            lambda row: (row.root, row.ground),
            empty="Nothing is reported. Record here what you hear from the primary market or the vendors.",
        )
        self.grid.picked.connect(self._picked)
        self.guidance = Note(tone="dim")
        form = self.form = Form(seat)
        grounds: Pick[Outside] = Pick({ground: GROUND_TITLES[ground] for ground in get_args(Outside)})
        self.ground = form.add("ground", "Condition", grounds)
        self.note = form.add("note", "Note", TextField(), grows=True)
        self.everywhere = form.add("class", "", Check("Every class"))
        self.record = form.action("Record it", self._condition, lambda _: self.note.clear(), primary=True)
        self.over = form.action(
            "It is over", lambda: self._condition(over=True), lambda _: self.note.clear(), sends=Condition
        )
        self.index = Form(seat)
        self.percent = self.index.add("percent", "Share of the index halted, %", TextField(chars=6))
        self.weigh = self.index.action("Record", self._components, lambda _: self.percent.clear(), primary=True)
        self.body.addWidget(self.grid, 1)
        for widget in (self.guidance, form, self.index):
            self.body.addWidget(widget)

    def _picked(self, row: ConditionRow) -> None:
        self.form.hold.release()
        self.seat.select_class(row.root)
        self.ground.set(next((each for each in get_args(Outside) if each == row.ground), None))
        self.refresh()

    def _condition(self, *, over: bool = False) -> Condition:
        root = "" if self.everywhere.value() else self.form.hold.root
        return Condition(by=self.seat.member, root=root, ground=self.ground.value(), note=self.note.text(), over=over)

    def _components(self) -> Components:
        try:
            percent = Decimal(self.percent.text().removesuffix("%"))
        except InvalidOperation:
            raise FieldError(self.percent, "Enter a percentage, such as 12.5") from None
        return Components(by=self.seat.member, root=self.index.hold.root, percent=percent)

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(halts.conditions))
        self.guidance.say(str(self.grid.current.guidance) if self.grid.current else "")
        self.index.setVisible(self.seat.read(halts.is_index, self.index.hold.root))


class RecordPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[HaltRow] = Grid(
            "Halts",
            [
                columns.numbered("Halt", lambda row: (row.number, row.id)),
                Column("Class", lambda row: row.root),
                Column("Date", lambda row: row.date),
                columns.clock("From", lambda row: row.began),
                Column("Length", lambda row: row.duration, span_text, numeric=True),
                Column("Status", lambda row: row.status, tone=lambda row: "dim" if row.reported else "warn"),
                Column("Reason", lambda row: row.reason, stretch=True),
            ],
            lambda row: row.id,
            empty="There has been no halt. Each one is listed here, to be reported once it is over.",
        )
        self.grid.picked.connect(lambda _: self.refresh())
        self.detail, self.form = Label(), Form(seat)
        self.note = self.form.add("note", "Anything to add", TextField(), grows=True)
        self.file = self.form.action("File the report", self._report, self._filed, primary=True)
        self.body.addWidget(self.grid, 1)
        for widget in (heading("Halt report"), self.detail, self.form):
            self.body.addWidget(widget)

    def _report(self) -> ReportHalt:
        return ReportHalt(by=self.seat.member, id=self.grid.required("a halt").id, note=self.note.text())

    def _filed(self, sent: ReportHalt) -> str:
        self.note.clear()
        return f"The report on {sent.id} is filed"

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(halts.halts)[::-1])
        if self.grid.current is None:
            self.grid.suggest(next(iter(self.seat.read(halts.reports_owed, self.seat.member)), None))
        row = self.grid.current
        self.detail.say(row.summary if row else self.seat.read(summaries, "halts.report"), "plain" if row else "dim")
