"""Shows what a chain file was understood to say, and reads it again after each correction."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QTabWidget, QVBoxLayout

from terminal.formats.chains import Corrections
from terminal.model.chain import Chain, ChainQuote, Skipped
from terminal.views.book.chain_audit import ChainAudit, Finding
from widgets.chains.corrections import ColumnsPage, ValuesPage
from widgets.chains.reading import Reading
from widgets.parts import columns
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, Note, across, down
from widgets.parts.columns import Column
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.theme import Look, Tone
from widgets.window import Window


def _quote_columns(quote: Callable[[Any], ChainQuote]) -> list[Column[Any]]:
    return [
        Column("Series", lambda row: quote(row).terms, lambda terms: terms.compact),
        columns.price("Bid", lambda row: quote(row).bid),
        columns.price("Ask", lambda row: quote(row).ask),
    ]


def _source_columns(quote: Callable[[Any], ChainQuote], *, hidden: bool) -> list[Column[Any]]:
    return [
        columns.count("Line", lambda row: quote(row).line, hidden=hidden),
        Column("Exchange", lambda row: quote(row).exchange, hidden=hidden),
        Column("Time", lambda row: quote(row).at, hidden=hidden),
        Column("Date", lambda row: quote(row).day, hidden=True),
        Column("Sheet", lambda row: quote(row).sheet, hidden=True),
    ]


class ChainWindow(QDialog):
    def __init__(self, parent: Window, judge: Callable[[Chain], ChainAudit], simulate: Callable[[Chain], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open chain")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._judge = judge
        self._simulate = simulate
        self._reading: Reading | None = None
        self.audit: ChainAudit | None = None
        self.summary = Label("Choose a chain saved from Cboe or another vendor.", scale="heading")
        self.bar, self.cancel = QProgressBar(), Button("Cancel", self._cancel)
        self.bar.setAccessibleName("How much is read")
        self._progress = across(self.bar, self.cancel, stretch=self.bar)
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self._show_progress)
        self._build_pages(narrow=parent.handheld and parent.width() < 700)
        self.start = Button("Start the simulator", self._start, primary=True)
        self.start.setEnabled(False)
        buttons = Flow(Button("Choose a file…", self.choose_file), self.start, Button("Close", self.close))
        body = QVBoxLayout(self)
        for widget in (self.summary, self._progress, self.tabs, buttons):
            body.addWidget(widget, int(widget is self.tabs))
        self._progress.hide()
        self.start.setVisible(parent.seat.link.can.leave)  # a look at a chain must not end a live session
        for button in self.findChildren(Button):
            button.setAutoDefault(False)  # or Enter in a list would press one
        self.resize(self.screen().availableSize().boundedTo(parent.size() * 0.7))
        if parent.handheld:
            self.setGeometry(parent.geometry())

    def _build_pages(self, *, narrow: bool) -> None:
        self.remarks, self.reasons = Note(tone="dim"), Note(tone="dim")
        self.quotes: Grid[ChainQuote] = Grid(
            "Quotes in the chain",
            [*_quote_columns(lambda row: row), *_source_columns(lambda row: row, hidden=narrow)],
            id,
            empty="Each quote appears here as it was understood.",
        )
        self.findings: Grid[Finding] = Grid(
            "Quotes too wide or crossed",
            [
                *_quote_columns(lambda row: row.quote),
                columns.price("Width", lambda row: row.width, hidden=narrow),
                columns.price("Limit", lambda row: row.limit),
                Column("Fault", lambda row: "Too wide" if row.why else "Crossed"),
                Column("Rule", lambda row: row.why and row.why.citation, stretch=True, hidden=narrow),
                *_source_columns(lambda row: row.quote, hidden=Look.handheld),
            ],
            id,
            empty="Quotes that are too wide or crossed appear here.",
        )
        self.skipped: Grid[Skipped] = Grid(
            "Rows skipped in the chain",
            [
                columns.count("Line", lambda row: row.line),
                Column("Sheet", lambda row: row.sheet, hidden=True),
                Column("Reason", lambda row: row.reason),
                Column("Value", lambda row: row.value, stretch=True),
            ],
            id,
            empty="Rows that hold no quote appear here.",
        )
        self.columns, self.values = ColumnsPage(self._read_again), ValuesPage(self._read_again)
        self.tabs = QTabWidget()
        pages = {
            "Quotes": down(self.remarks, self.quotes),
            "Faults": down(self.findings),
            "Skipped": down(self.reasons, self.skipped),
            "Columns": self.columns,
            "Values": self.values,
        }
        for title, page in pages.items():
            page.setContentsMargins(0, 5, 0, 0)
            self.tabs.addTab(page, title)

    def choose_file(self) -> None:
        self.show()
        open_file(
            self,
            "Open chain",
            "Option chains (*.csv *.dat *.txt *.tsv *.xlsx *.json *.jsonl *.zip *.gz);;All files (*)",
            self.read,
        )

    def read(self, path: Path) -> None:
        self.setWindowTitle(f"Open chain — {path.name}")
        self.columns.offer(())
        self.values.reset()
        self._begin(path, None)

    def _read_again(self) -> None:
        if self._reading:
            try:
                self._begin(self._reading.path, self.values.corrections(self.columns.corrected()))
            except ValueError as error:
                self._stop(f"✕ Expiry: {error}", "bad")

    def _begin(self, path: Path, corrections: Corrections | None) -> None:
        self._stop(f"Reading {path.name}…")
        reading = self._reading = Reading(path, corrections, self._judge, wants_columns=not self.columns.grid.rows)
        self.destroyed.connect(lambda: reading.cancel())  # with the main window, which would otherwise wait for it
        self._ticker.start()
        in_background(self, reading.run, self._show, lambda cause: self._stop(f"✕ {cause}", "bad"))

    def _stop(self, text: str, tone: Tone = "plain") -> None:
        """End the reading in hand, and show nothing of it."""
        if self._reading:
            self._reading.cancel()
        self._ticker.stop()
        self._progress.hide()
        self.summary.say(text, tone)
        self.audit = None
        self.remarks.say("")
        self.reasons.say("")
        for grid in (self.quotes, self.findings, self.skipped):
            grid.set_rows([])
        self.start.setEnabled(False)

    def _show_progress(self) -> None:
        if self._reading:
            self.bar.setValue(int(100 * self._reading.done))
            self._progress.show()

    def _cancel(self) -> None:
        self._stop("Cancelled. Choose a file, or press Read again under Values.")

    def _show(self, reading: Reading) -> None:
        if reading.cancelled:
            return
        if reading.wants_columns:
            self.columns.offer(reading.columns)
        if (audit := reading.audit) is None:
            hint = " Or correct it under Columns or Values." if self.columns.grid.rows else ""
            self._stop(f"✕ {reading.refusal}.{hint}", "bad")
            if reading.columns:
                self.tabs.setCurrentWidget(self.columns)
                self.columns.grid.setFocus()
            return
        self._stop(
            f"{audit.quotes:,} quotes: {audit.too_wide:,} too wide by the {audit.rulebook} table with no relief. "
            f"{audit.crossed:,} crossed and {len(audit.chain.skipped):,} skipped."
        )
        self.audit = audit
        self.remarks.say(" ".join([*audit.chain.notes, reading.outline or "No quote can start the simulator."]))
        self.reasons.say(" ".join(f"{count:,} skipped: {reason}." for reason, count in audit.skip_reasons()[:4]))
        self.quotes.set_rows(audit.chain.quotes)
        self.findings.set_rows(reading.findings)
        self.skipped.set_rows(audit.chain.skipped)
        self.start.setEnabled(bool(reading.outline))
        if reading.corrections is None:
            self.tabs.setCurrentIndex(0)
            self.start.setFocus()

    def done(self, result: int) -> None:
        self._stop("")
        super().done(result)

    def _start(self) -> None:
        if self.audit:
            self._simulate(self.audit.chain)
            self.close()
