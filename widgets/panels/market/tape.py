"""Time and sales."""

from terminal.views.book.tape import TapeRow, explain_print, tape_rows
from terminal.views.oversight.subjects import Subject
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("market", 30), "maker": ("market", 30), "official": ("lower_left", 40)}


class TapePanel(Panel):
    name, title, homes = "tape", "Time and sales", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.scope = Choice({"all": "All", "class": "This class", "series": "This series"})
        self.grid: Grid[TapeRow] = Grid(
            "Time and sales",
            [
                columns.numbered("Trade", lambda row: (row.number, row.id if row.number else ""), hidden=True),
                columns.clock("Time", lambda row: row.at),
                columns.series(lambda row: row.series),
                columns.count("Qty", lambda row: row.qty),
                columns.price("Price", lambda row: row.price, tone=lambda row: "plain" if row.stands else "bad"),
                Column("", lambda row: row.mark, tone=lambda _: "warn"),
                Column("How", lambda row: row.how, hidden=True),
                Column("Status", lambda row: row.status, hidden=True),
            ],
            lambda row: row.id,
            empty="Trades appear here as they print.",
        )
        self.detail = Note(tone="dim")
        self.scope.edited.connect(self.refresh)
        self.grid.picked.connect(self.refresh)
        self.grid.activated.connect(lambda row: seat.select(row.series))
        if seat.role == "official":
            self.grid.tapped.connect(self._show_evidence)
            self.grid.activated.connect(self._show_evidence)
        for widget in (self.scope, self.grid, self.detail):
            self.body.addWidget(widget)

    def _show_evidence(self, row: TapeRow) -> None:
        if row.number:
            self.seat.show("controls", Subject("trade", row.id))

    def refresh(self) -> None:
        seat, scope = self.seat, self.scope.value()
        series, root = seat.series if scope == "series" else "", seat.root if scope == "class" else ""
        self.grid.set_rows(seat.read(tape_rows, series=series, root=root))
        row = self.grid.current
        self.detail.say(seat.read(explain_print, seat.member, row) if row else "")
