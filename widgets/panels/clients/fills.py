"""A day's fills by order: allocate one, send its report, or save a client's recap and commission statement."""

from datetime import date

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from terminal.formats.spreadsheet import csv_bytes
from terminal.views.broker.clients import FillRow, business_days, client_rows, fill_report, fill_rows
from terminal.views.reports.clients import client_table
from widgets.panels.clients.allocate import Allocation
from widgets.parts import columns
from widgets.parts.basics import Button, Note, down
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.files import save_made
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.parts.pdf import pdf_bytes
from widgets.seat import Seat
from widgets.theme import Look

_REPORTS = {"recap": "Daily recap", "commissions": "Month's commissions"}


def _file_name(*words: object) -> str:
    return "-".join("".join(each if each.isalnum() else "-" for each in str(word)[:40]) for word in words if word)


class ClientFillsPanel(Panel):
    name, title, roles = "client_fills", "Client fills", ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.client: Pick[str] = Pick({"": "All clients"})
        self.date: Pick[date] = Pick({seat.date: seat.date.isoformat()})
        self.report = Pick(_REPORTS)
        for field, name in ((self.client, "Client"), (self.date, "Business day"), (self.report, "Report")):
            field.editor.setAccessibleName(name)
        self.csv = Button("CSV…", lambda: self._save_report("csv"))
        self.pdf = Button("PDF…", lambda: self._save_report("pdf"))
        self.grid: Grid[FillRow] = Grid(
            "Client fills",
            [
                columns.clock("Time", lambda row: row.at),
                Column("Client", lambda row: row.client),
                Column("Order", lambda row: row.id, hidden=True),
                Column("Done", lambda row: row.what, stretch=True),
                columns.money("Commission", lambda row: None if row.rate is None else row.commission),
                Column(
                    "Accounts",
                    lambda row: row.allocation,
                    tone=lambda row: "good" if row.allocation == "Allocated" else "warn",
                ),
            ],
            lambda row: (row.date, row.id),
            empty="None of your orders traded on this day.",
        )
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setTabChangesFocus(True)
        self.text.setAccessibleName("Fill report")
        self.text.setMinimumHeight(Look.row)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.allocate = Button("Allocate…", self._allocate)
        self.copy = Button("Copy the report", self._copy, primary=True)
        self.save = Button("Save it…", self._save_text)
        self.terms = Button(
            "Client list…", lambda: seat.show("clients", row.client if (row := self.grid.current) else "")
        )
        self.outcome = Note(tone="good")
        top = Flow(self.client, self.date, self.report, self.csv, self.pdf)
        actions = Flow(self.copy, self.save, self.allocate, self.terms)
        self._list = down(top, self.grid, self.text, actions, self.outcome)
        for part in (self.grid, self.text):
            policy = part.sizePolicy()
            policy.setVerticalStretch(1)
            part.setSizePolicy(policy)
        self.allocation = Allocation(seat)
        self.allocation.hide()
        self.body.addWidget(self._list)
        self.body.addWidget(self.allocation)
        self.allocation.closed.connect(self._back)
        self.grid.activated.connect(self._allocate)
        for changed in (self.client.edited, self.date.edited, self.grid.picked):
            changed.connect(self._chosen)
        self._today = seat.date

    def take(self, subject: object) -> None:
        """The id of an order that traded today."""
        if isinstance(subject, str):
            self.client.set("")
            self.date.set(self.seat.date)
            self.grid.choose((self.seat.date, subject))
            self._back()

    def _chosen(self) -> None:
        self.outcome.say("")
        self.refresh()

    def _allocate(self) -> None:
        if row := self.grid.current:
            self._list.hide()
            self.allocation.show()
            self.allocation.start(row)

    def _back(self) -> None:
        self.allocation.hide()
        self._list.show()
        self.grid.setFocus()
        self._chosen()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.text.toPlainText())
        self.outcome.say("✓ Copied. Paste it into a message.")

    def _save_text(self) -> None:
        if row := self.grid.current:
            data = f"{self.text.toPlainText()}\n".encode()
            save_made(self, f"{_file_name('fill', row.client, row.date, row.id)}.txt", lambda: data)

    def _save_report(self, suffix: str) -> None:
        name, client = self.report.value(), self.client.value()
        table = self.seat.read(client_table, name, self.seat.member, client, self.date.value())
        file = f"{_file_name(name, client, table.period)}.{suffix}"
        save_made(self, file, lambda: pdf_bytes(table) if suffix == "pdf" else csv_bytes(table.rows()))

    def refresh(self) -> None:
        seat, me = self.seat, self.seat.member
        self.date.offer({each: each.isoformat() for each in reversed(seat.read(business_days))})
        if self._today != seat.date and self.allocation.isHidden():
            self._today = seat.date
            self.date.set(seat.date)
        day, client = self.date.value(), self.client.value()
        rows = seat.read(fill_rows, me, day, day)
        names = [client, *(each.client for each in rows), *(each.name for each in seat.read(client_rows, me))]
        spelled = {name.casefold(): name for name in names if name}
        self.client.offer({"": "All clients"} | {name: name[:24] for _, name in sorted(spelled.items())})
        self.grid.set_rows([row for row in reversed(rows) if client.casefold() in ("", row.client.casefold())])
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest((day, self.grid.rows[0].id))
        row = self.grid.current
        text = seat.read(fill_report, me, row) if row else ""
        if text != self.text.toPlainText():
            self.text.setPlainText(text)
        for button in (self.copy, self.save, self.allocate):
            button.setEnabled(row is not None)
        if row:
            self.allocation.follow_fill(row)
