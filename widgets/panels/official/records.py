"""The day's records: look at one, save it as CSV or PDF, or write them all as the pack for Surveillance."""

from collections.abc import Callable
from datetime import date
from itertools import count
from typing import Any

from PySide6.QtGui import QShowEvent

from terminal.formats.spreadsheet import csv_bytes
from terminal.formats.writing import write_whole
from terminal.session.keeping import keeping_of
from terminal.views import floor
from terminal.views.oversight import audit, records
from terminal.views.reports import REPORTS
from terminal.views.reports.pack import pack_bytes
from terminal.views.reports.table import Table
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, Note
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.files import save_made
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.parts.pdf import pdf_bytes
from widgets.seat import Seat

_HOMES: Homes = {"official": ("lower_left", 35)}


class RecordsPanel(Panel):
    """A report stands still while it is read, and is brought up to date to be saved."""

    name, title, homes, roles = "records", "Records", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.report = Pick({name: report.title for name, report in REPORTS.items()})
        self.date: Pick[date] = Pick({seat.date: seat.date.isoformat()})
        self.report.editor.setAccessibleName("Report")
        self.date.editor.setAccessibleName("Business day")
        self.grid: Grid[Any] = Grid("Report", [], id, empty="Nothing to report for this day.")
        self.summary, self.outcome = Label(tone="dim"), Note()
        self.csv = Button("Save as CSV…", lambda: self._save("csv", lambda table: csv_bytes(table.rows())))
        self.pdf = Button("Save as PDF…", lambda: self._save("pdf", pdf_bytes))
        self.pack = Button("Write the pack for Surveillance", self._write_pack, primary=True)
        top = Flow(self.report, self.date, Button("Update", self._run))
        for widget in (top, self.grid, self.summary, Flow(self.csv, self.pdf, self.pack), self.outcome):
            self.body.addWidget(widget)
        self.report.edited.connect(self._run)
        self.date.edited.connect(self._run)
        self._standing = (seat.date, seat.read(floor.today).closed)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._run()

    def _run(self) -> None:
        self.table = self._table()
        fields = self.table.report.fields
        self.grid.set_rows([])
        self.grid.set_columns([Column(field.title, field.get, field.show, field.numeric) for field in fields])
        self.grid.set_rows(self.table.items)
        self.summary.say(self.table.summary())

    def _table(self) -> Table:
        return self.seat.read(records.table, self.report.value(), self.date.value())

    def _save(self, suffix: str, render: Callable[[Table], bytes]) -> None:
        self._run()
        table = self.table
        save_made(self, f"{table.report.name}-{table.period}.{suffix}", lambda: render(table.fixed()))

    def _write_pack(self) -> None:
        day, folder = self.date.value(), self.seat.data_dir / "surveillance"
        tables = self.seat.read(records.pack, day)
        keeping = keeping_of(self.seat.link)
        last_entry = self.seat.read(records.last_entry, day)

        def write() -> str:
            folder.mkdir(parents=True, exist_ok=True)
            path = next(path for number in count(1) if not (path := folder / f"pack-{day}-{number}.zip").exists())
            end = keeping.day_end(day, last_entry) if keeping else None
            write_whole(path, pack_bytes(tables, end))
            closing = f"The day's closing hash is {end.hash[:12]}…" if end else "It has no closing hash."
            return f"✓ {len(tables)} reports are in {path}. {tables[0].standing} {closing}"

        self.outcome.say("Writing the pack…", "dim")
        in_background(
            self,
            write,
            lambda done: self.outcome.say(done, "good"),
            lambda cause: self.outcome.say(f"✕ {cause}", "bad"),
        )

    def refresh(self) -> None:
        standing = (self.seat.date, self.seat.read(floor.today).closed)
        self.date.offer({each: each.isoformat() for each in self.seat.read(audit.days)})
        if self._standing != standing:
            self._standing = standing
            self._run()
