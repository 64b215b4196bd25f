"""The patterns, what each means, and their thresholds."""

from terminal.model.oversight.patterns import SetThreshold
from terminal.model.price import parse_price
from terminal.views.oversight.patterns import ThresholdRow, thresholds
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look


class PatternsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[ThresholdRow] = Grid(
            "Patterns",
            [
                Column("Pattern", lambda row: row.pattern if row.cases is not None else "", stretch=True),
                Column("Threshold", lambda row: row.title),
                Column(
                    "In force",
                    lambda row: row.value,
                    numeric=True,
                    tone=lambda row: "warn" if row.value != row.rulebook else "plain",
                ),
                Column("Rulebook", lambda row: row.rulebook, numeric=True, hidden=Look.handheld),
                columns.count("Cases", lambda row: row.cases, hidden=Look.handheld),
            ],
            lambda row: row.clause,
            empty="",
            least_rows=5,
        )
        self.detail = Label()
        form = self.form = Form(seat)
        self.value = form.add("number", "New value", TextField("The rulebook's", 12))
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.set = form.action("Set it", self._command, self._done, primary=True)
        self._clause = ""
        self.grid.picked.connect(self.refresh)
        about = Label("Each pattern is our assumption. It opens a case, tells no member, and refuses no trade.", "dim")
        for widget in (Label("Patterns", scale="large"), about, self.grid, self.detail, form):
            self.body.addWidget(widget, widget is self.grid)

    def _command(self) -> SetThreshold:
        row, by, reason = self.grid.required("a threshold"), self.seat.member, self.reason.text()
        if row.unit == "price":
            return SetThreshold(by=by, clause=row.clause, reason=reason, amount=self.value.parsed(parse_price))
        typed = self.value.text()
        if typed and not (typed.isascii() and typed.isdigit() and len(typed) < 10):
            raise FieldError(self.value, f"Enter a whole number{' of seconds' * (row.unit == 'seconds')}")
        return SetThreshold(by=by, clause=row.clause, reason=reason, number=int(typed) if typed else None)

    def _done(self, _: SetThreshold) -> None:
        self.value.clear()
        self.reason.clear()

    def refresh(self) -> None:
        rows = self.seat.read(thresholds)
        self.grid.set_rows(rows)
        if self.grid.current is None:
            self.grid.suggest(rows[0].clause)
        if row := self.grid.current:
            if row.clause != self._clause:  # a value keyed for another threshold may be in another unit
                self._clause = row.clause
                self.value.clear()
            self.detail.say("\n".join(filter(None, (row.explained, row.changed))))
