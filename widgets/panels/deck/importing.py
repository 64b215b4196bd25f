"""Importing orders into the deck: what was understood, corrections to it, and then the orders."""

from functools import partial
from pathlib import Path
from zlib import crc32

from PySide6.QtWidgets import QTabWidget

from terminal.formats.orders import MEANINGS, FileColumn, Meaning, OrderFile, read_orders
from terminal.formats.tables.rows import place
from terminal.formats.text import read_bytes
from terminal.model.base import Rejected
from terminal.model.chain import Skipped
from terminal.model.members import ACCOUNT_TITLES
from terminal.views import floor
from terminal.views.broker.order_import import Batch, ImportRow, batch
from widgets.parts import columns
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, across, down
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import WENT_BACK, Seat
from widgets.theme import Tone

_TITLES: dict[Meaning | None, str] = {None: "Not used", **{name: title for name, (title, _) in MEANINGS.items()}}


def _orders_grid() -> Grid[ImportRow]:
    return Grid(
        "Orders to import",
        [
            columns.count("Row", lambda row: row.line),
            columns.side(lambda row: row.side),
            columns.count("Qty", lambda row: row.order.qty),
            Column("Series", lambda row: row.what),
            Column("Limit", lambda row: row.limit, numeric=True),
            Column("Account", lambda row: ACCOUNT_TITLES[row.order.account]),
            Column("To", lambda row: row.position),
            Column("Lasts", lambda row: row.lasts),
            Column("Give-up", lambda row: row.order.give_up),
            Column("CMTA", lambda row: row.order.cmta),
            Column("Client", lambda row: row.order.client, stretch=True),
        ],
        lambda row: row.order.id,
        empty="The orders in a file appear here, before any is entered.",
    )


class ImportPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._path: Path | None = None
        self._fixes: dict[str, Meaning | None] = {}
        self._batch = Batch()
        self._readings = self._unanswered = self._entered = 0
        self.choose = Button("Choose a file…", self._ask)
        self.add = Button("Add to the deck", self._send, primary=True)
        self.summary = Label(
            "Choose a CSV file or a workbook with a row for each order, or for each leg of a spread.", "dim"
        )
        self.orders = _orders_grid()
        self.skipped: Grid[Skipped] = Grid(
            "Skipped rows",
            [
                Column("Where", lambda row: (row.line, row.sheet), lambda where: place(*where)),
                Column("Reason", lambda row: row.reason),
                Column("Value", lambda row: row.value, stretch=True),
            ],
            lambda row: row,
            empty="No row was skipped.",
        )
        self.columns: Grid[FileColumn] = Grid(
            "Columns",
            [
                Column("Column", lambda row: row.name),
                Column("Read as", lambda row: _TITLES[row.meaning], tone=lambda row: "plain" if row.meaning else "dim"),
                Column("First values", lambda row: row.sample, stretch=True),
            ],
            lambda row: row.name,
            empty="A file's columns appear here.",
        )
        self.meaning = Pick(_TITLES)
        self.meaning.editor.setAccessibleName("The selected column means")
        prompt = Label("Select a column to correct it. It means:", "dim")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.orders, "Orders")
        self.tabs.addTab(self.skipped, "Skipped")
        self.tabs.addTab(down(self.columns, across(prompt, self.meaning, stretch=prompt)), "Columns")
        for widget in (Flow(self.choose, self.add), self.summary, self.tabs):
            self.body.addWidget(widget)
        self.columns.picked.connect(lambda column: self.meaning.set(column.meaning))
        self.meaning.edited.connect(self._correct)
        self._display()

    def _ask(self) -> None:
        open_file(self, "Import orders", "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)", self._open)

    def _open(self, path: Path) -> None:
        self._path, self._fixes = path, {}
        self.columns.set_rows([])
        self.tabs.setCurrentIndex(0)
        self._read()

    def _correct(self) -> None:
        if column := self.columns.current:
            self._fixes[column.name] = self.meaning.value()
            self._read()

    def _read(self) -> None:
        path, fixes, listed = self._path, dict(self._fixes), self.seat.read(floor.listed)
        assert path is not None
        self._readings += 1
        self._batch = Batch()
        self._display()
        self.summary.say(f"Reading {path.name}…", "dim")
        in_background(
            self,
            lambda: (read_orders(path, listed, fixes), f"{crc32(read_bytes(path)) % 0x1000000:06X}"),
            partial(self._understood, self._readings, path),
            partial(self._failed, self._readings),
        )

    def _failed(self, reading: int, text: str) -> None:
        if reading == self._readings:
            self.summary.say(f"✕ {text}", "bad")

    def _understood(self, reading: int, path: Path, found: tuple[OrderFile, str]) -> None:
        if reading != self._readings:
            return
        read = found[0]
        self._batch = self.seat.read(batch, self.seat.member, *found)
        self.columns.set_rows(read.columns)
        if read.problem:
            self.summary.say(f"✕ {path.name}: {read.problem}", "bad")
            self.tabs.setCurrentIndex(2)
        else:
            unused = ", ".join(column.name for column in read.columns if column.sample and not column.meaning)
            text = f"{path.name}: {len(self._batch.ready):,} ready, {self._skips()}"
            self.summary.say(text + (f" Columns not used: {unused}." if unused else ""), self._tone())
        self._display()

    def _skips(self) -> str:
        skipped = self._batch.skipped
        return f"{len(skipped):,} skipped ({self._batch.reasons})." if skipped else "none skipped."

    def _tone(self) -> Tone:
        return "warn" if self._batch.skipped else "good"

    def _send(self) -> None:
        ready = self._batch.ready
        self._batch = Batch(skipped=self._batch.skipped)
        self._unanswered, self._entered = len(ready), 0
        for row in ready:
            self.seat.send(row.order, partial(self._answered, row))
        self._display()

    def _answered(self, row: ImportRow, refusal: Rejected | None) -> None:
        self._unanswered -= 1
        self._entered += refusal is None
        if refusal:
            why = "Past your limits" if refusal.reason.startswith(WENT_BACK) else "The floor refuses it"
            self._batch = Batch(skipped=(*self._batch.skipped, Skipped(row.line, why, refusal.reason, row.sheet)))
        if not self._unanswered:
            self.summary.say(f"{self._entered:,} added to your deck, {self._skips()}", self._tone())
            self._display()

    def _display(self) -> None:
        ready, skipped = self._batch.ready, self._batch.skipped
        self.orders.set_rows(list(ready))
        self.skipped.set_rows(list(skipped))
        self.tabs.setTabText(1, f"Skipped ({len(skipped):,})" if skipped else "Skipped")
        self.add.say(f"Add {len(ready):,} to the deck" if ready else "Add to the deck")
        self.add.setEnabled(bool(ready))
        self.choose.setEnabled(not self._unanswered)
