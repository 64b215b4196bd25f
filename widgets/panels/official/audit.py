"""The audit trail: everything but market data, searchable."""

from terminal.model.clock import stamp_text
from terminal.views.oversight.audit import AuditEntry, AuditSearch, AuditTrail
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.columns import Column, NewestFirst
from widgets.parts.fields import TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("lower_left", 30)}


class AuditPanel(Panel):
    name, title, homes, roles = "audit", "Audit trail", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.query = TextField("Search: a member, an id, a series, a rule, any words")
        self.query.editor.setAccessibleName("Search the audit trail")
        self.grid: Grid[AuditEntry] = Grid(
            "Audit trail",
            [
                columns.count("Entry", lambda row: row.number),
                columns.clock("Time", lambda row: row.event.at),
                Column("Kind", lambda row: row.kind),
                Column("What", lambda row: row.event.audit_text(), stretch=True),
            ],
            lambda row: row.number,
            empty="Nothing holds all of those words.",
        )
        self.detail = Label(tone="dim")
        self._search = AuditSearch(seat.day[AuditTrail], "")
        self.query.edited.connect(self._search_again)
        self.grid.picked.connect(self.refresh)
        for widget in (self.query, self.grid, self.detail):
            self.body.addWidget(widget)

    def _search_again(self) -> None:
        self._search = AuditSearch(self.seat.day[AuditTrail], self.query.text())
        self.refresh()

    def refresh(self) -> None:
        self.grid.set_rows(NewestFirst(self._search.look()))
        if not self._search.done:
            self.seat.redraw_soon()
        if row := self.grid.current:
            self.detail.say(f"{stamp_text(row.event.at)}  {row.event.audit_text()}")
        else:
            self.detail.say(f"{len(self.grid.rows):,} entries" + ("" if self._search.done else " so far…"))
