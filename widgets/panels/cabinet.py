"""The cabinet, Rule 6.80: both queues, the ledger of matches and the after-close report."""

from terminal.formats.spreadsheet import write_csv
from terminal.model.book.orders import Cancel
from terminal.model.market import SIDES
from terminal.model.members import ACCOUNT_TITLES
from terminal.views.book import cabinet
from terminal.views.book.cabinet import MatchRow, QueueRow
from terminal.views.broker.ticket import NewOrder
from terminal.views.reports.pack import cabinet_report
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note, across, heading
from widgets.parts.columns import Column
from widgets.parts.files import save_file
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat

_HOMES: Homes = {}


def queue_grid(name: str, empty: str) -> Grid[QueueRow]:
    return Grid(
        name,
        [
            columns.side(lambda row: row.side),
            columns.series(lambda row: row.series),
            columns.count("In line", lambda row: row.place),
            columns.count("Qty", lambda row: row.qty),
            columns.money("Each", lambda row: row.each),
            Column("Position", lambda row: "Closing" if row.position == "close" else "Opening"),
            Column("Account", lambda row: ACCOUNT_TITLES[row.account]),
            columns.clock("Time", lambda row: row.at),
            Column("Order", lambda row: row.name, stretch=True),
        ],
        lambda row: row.id,
        empty=empty,
    )


class QueuesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.new = Button("New cabinet order", lambda: seat.show("order", NewOrder(way="cab")))
        form.put(self.new)
        self.cancel = form.action("Cancel selected", self._cancellation, lambda sent: f"{sent.id} was cancelled")
        self.body.addWidget(form)
        self.queues = {}
        for side, word in zip(SIDES, ("bids", "offers"), strict=True):
            grid = self.queues[side] = queue_grid(f"Cabinet {word}", f"There are no {word} in the cabinet.")
            grid.picked.connect(self._picked)
            self.body.addWidget(heading(word.capitalize()))
            self.body.addWidget(grid)
        self.body.addWidget(Label(seat.read(cabinet.cabinet_rules).priority, "dim"))
        form.setVisible(seat.role != "official")

    def _picked(self, row: QueueRow) -> None:
        self.queues["sell" if row.side == "buy" else "buy"].choose(None)
        self.seat.select(row.series)

    def _cancellation(self) -> Cancel:
        row = self.queues["buy"].current or self.queues["sell"].required("one of your orders")
        return Cancel(by=self.seat.member, id=row.id)

    def refresh(self) -> None:
        for side, grid in self.queues.items():
            grid.set_rows(self.seat.read(cabinet.queue, self.seat.member, side))


class LedgerPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[MatchRow] = Grid(
            "Cabinet ledger",
            [
                columns.clock("Time", lambda row: row.at),
                columns.series(lambda row: row.series),
                columns.count("Qty", lambda row: row.qty),
                columns.money("Total", lambda row: row.total),
                Column("Buyer", lambda row: row.buyer),
                Column("Seller", lambda row: row.seller),
                Column("Official", lambda row: row.official),
                Column("Status", lambda row: row.status, str.capitalize, stretch=True),
            ],
            lambda row: row.id,
            empty="Cabinet orders that match appear here.",
        )
        self.detail, self.total = Note(tone="dim"), Label()
        self.report = Button("Save the report…", self._save, primary=True)
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, across(self.total, self.report, stretch=self.total)):
            self.body.addWidget(widget)

    def _save(self) -> None:
        seat = self.seat
        rows, final = seat.read(cabinet_report), seat.read(cabinet.ledger, seat.member).final
        save_file(self, f"cabinet-{seat.date}{'' if final else '-preliminary'}.csv", lambda path: write_csv(path, rows))

    def refresh(self) -> None:
        ledger = self.seat.read(cabinet.ledger, self.seat.member)
        self.grid.set_rows(ledger.matches)
        self.detail.say(self.grid.current.detail if self.grid.current else "")
        self.total.say(ledger.summary, "warn" if ledger.final else "dim")


class CabinetPanel(Panel):
    name, title, homes = "cabinet", "Cabinet", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.queues, self.ledger = QueuesPage(seat), LedgerPage(seat)
        self.tabs = self.add_tabs({"Queues": self.queues, "Ledger": self.ledger})
