"""File > Open chain: check a real option chain's widths, or start the simulator from it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from terminal.formats.chains import read_chain
from terminal.model.chain import Chain
from terminal.views.chain_audit import ChainAudit, Finding, audit_chain
from terminal.views.records import Rulebook
from widgets.parts import columns
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Label, Note
from widgets.parts.columns import Column
from widgets.parts.files import open_file
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid


class ChainWindow(QDialog):
    def __init__(self, parent: QWidget, rules: Rulebook, simulate: Callable[[Chain], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open chain")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._rules, self._simulate = rules, simulate
        self.audit: ChainAudit | None = None
        self.summary = Label("Choose a chain saved from Cboe or another vendor.", scale="heading")
        self.remarks = Note(tone="dim")
        self.findings: Grid[Finding] = Grid(
            "Quotes too wide or crossed",
            [
                columns.count("Line", lambda row: row.quote.line),
                Column("Series", lambda row: row.quote.terms, lambda terms: terms.name),
                Column("Exchange", lambda row: row.quote.exchange),
                columns.price("Bid", lambda row: row.quote.bid),
                columns.price("Ask", lambda row: row.quote.ask),
                columns.price("Width", lambda row: row.width),
                columns.price("Limit", lambda row: row.limit),
                Column("Fault", lambda row: f"Too wide ({row.why.citation})" if row.why else "Crossed", stretch=True),
            ],
            lambda row: row.quote,
            empty="Quotes that are too wide or crossed appear here.",
        )
        self.start = Button("Start the simulator from this chain", self._start, primary=True)
        self.start.setEnabled(False)
        body = QVBoxLayout(self)
        buttons = Flow(Button("Choose a file…", self.choose_file), self.start, Button("Close", self.close))
        for widget in (self.summary, self.remarks, self.findings, buttons):
            body.addWidget(widget)
        self.resize(self.screen().availableSize().boundedTo(parent.size() * 0.6))

    def choose_file(self) -> None:
        self.show()
        open_file(self, "Open chain", "Option chains (*.csv *.dat *.txt *.tsv *.xlsx);;All files (*)", self.read)

    def read(self, path: Path) -> None:
        self._clear(f"Reading {path.name}…")
        in_background(self, lambda: audit_chain(read_chain(path), self._rules), self._show, self._failed)

    def _clear(self, text: str) -> None:
        self.audit = None
        self.summary.say(text, "plain")
        self.remarks.say("")
        self.findings.set_rows([])
        self.start.setEnabled(False)

    def _failed(self, cause: str) -> None:
        self.summary.say(f"✕ {cause}", "bad")

    def _show(self, audit: ChainAudit) -> None:
        self.audit = audit
        self.summary.say(
            f"{audit.quotes:,} quotes: {audit.too_wide:,} too wide and {audit.crossed:,} crossed, "
            f"by the {audit.rulebook} table with no relief"
        )
        skipped = [f"{count:,} skipped: {reason}." for reason, count in audit.skip_reasons()]
        self.remarks.say(" ".join([*audit.chain.notes, *skipped]))
        self.findings.set_rows(audit.worst_first())
        self.start.setEnabled(True)
        self.start.setFocus()

    def _start(self) -> None:
        if self.audit:
            self._simulate(self.audit.chain)
            self.close()
