"""Each maker's record for the day."""

from terminal.model.oversight.alerts import Alerted
from terminal.views.book.widths import MakerRow, maker_rows
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class MakersPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[MakerRow] = Grid(
            "Makers' records",
            [
                Column("Maker", lambda row: row.who + " (remote)" * row.remote),
                columns.count("Screen quotes", lambda row: row.electronic),
                columns.count("Refused", lambda row: row.refused),
                columns.count("Spoken", lambda row: row.spoken),
                columns.count(
                    "Too wide", lambda row: row.too_wide, tone=lambda row: "bad" if row.too_wide else "plain"
                ),
                Column(
                    "Calls met",
                    lambda row: row.calls,
                    "{0[0]} of {0[1]}".format,
                    numeric=True,
                ),
                columns.count("Alerts", lambda row: len(row.breaches)),
            ],
            lambda row: row.who,
            empty="This floor has no market makers.",
            least_rows=5,
        )
        self.breaches: Grid[Alerted] = Grid(
            "The maker's alerts",
            [
                columns.clock("Time", lambda row: row.at),
                columns.series(lambda row: row.series),
                Column("Rule", lambda row: row.rule),
                Column("What", lambda row: row.reason, stretch=True),
            ],
            lambda row: row.id,
            empty="Select a maker to see its alerts, if it has any.",
        )
        self.detail = Note(tone="dim")
        for grid in (self.grid, self.breaches):
            grid.picked.connect(self.refresh)
            self.body.addWidget(grid, 2 if grid is self.grid else 1)
        self.body.addWidget(self.detail)

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(maker_rows))
        self.breaches.set_rows(self.grid.current.breaches if self.grid.current else [])
        self.detail.say(self.breaches.current.audit_text() if self.breaches.current else "")
