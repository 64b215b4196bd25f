"""A broker holds makers to their disseminated quotes, Rule 6.86."""

from terminal.model.oversight.conduct import PresentOrder, ReportBackingAway
from terminal.views.oversight.conduct import FirmRow, firm_quotes
from terminal.views.rules import summaries
from widgets.parts import columns
from widgets.parts.basics import Label, countdown
from widgets.parts.choices import side_field
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, SeriesField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"Held": "warn", "Backed away": "bad", "Traded": "good", "Released": "dim"}


class FirmQuotesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.side = form.add("side", "Side", side_field())
        self.qty = form.add("qty", "Contracts", NumberField())
        self.present = form.action(
            "Present the order",
            lambda: PresentOrder(
                by=seat.member, series=self.series.value(), side=self.side.value(), qty=self.qty.value()
            ),
            lambda _: "The makers below are held to their quotes. Now make the trade.",
            primary=True,
        )
        self.grid: Grid[FirmRow] = Grid(
            "Firm quotes",
            [
                columns.clock("Time", lambda row: row.order.at),
                Column("Broker", lambda row: row.order.by, hidden=seat.role == "broker"),
                columns.side(lambda row: row.order.side),
                columns.series(lambda row: row.order.series),
                columns.price("Price", lambda row: row.order.price),
                Column("Maker", lambda row: row.who),
                columns.count("Size", lambda row: row.order.sizes[row.who]),
                Column("Result", self._result, tone=lambda row: _TONES[row.result], stretch=True),
            ],
            lambda row: (row.order.id, row.who),
            empty="No order has been presented against a quote today.",
        )
        self.reporting = Form(seat)
        self.report = self.reporting.action("This maker would not trade", self._report, tone="bad")
        rules = Label(seat.read(summaries, "firm.responsible", "firm.window"), "dim")
        for widget in (form, self.grid, self.reporting, rules):
            self.body.addWidget(widget)
        form.setVisible(seat.role == "broker")
        self.reporting.setVisible(seat.role != "maker")

    def _result(self, row: FirmRow) -> str:
        return f"Held {countdown(row.due, self.seat.now)}" if row.result == "Held" else row.result

    def _report(self) -> ReportBackingAway:
        row = self.grid.required("a maker")
        return ReportBackingAway(by=self.seat.member, id=row.order.id, who=row.who)

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(firm_quotes)[::-1])
