"""Transfer packages with their clocks and responses, Rule 6.78(e)."""

from terminal.model.crowd.transfers import TransferQuoted, net_text
from terminal.model.price import price_text
from terminal.views.crowd import transfers
from terminal.views.crowd.transfers import TransferRow
from widgets.panels.transfers.offer import OfferPage
from widgets.panels.transfers.step import TransferStepForm
from widgets.parts import columns
from widgets.parts.basics import Note, countdown
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page, Panel
from widgets.seat import Seat


class PackagesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[TransferRow] = Grid(
            "Transfers",
            [
                columns.numbered("Id", lambda row: (row.number, row.offer.id)),
                Column("Date", lambda row: row.date, hidden=True),
                columns.clock("Time", lambda row: row.offer.at),
                Column("From", lambda row: row.offer.by),
                Column("Status", lambda row: row.status, tone=lambda row: "warn" if row.awaits else "plain"),
                Column("Left", lambda row: row.due, lambda due: countdown(due, seat.now), numeric=True),
                Column("Package", lambda row: row.package, stretch=True),
            ],
            lambda row: row.offer.id,
            empty="No package has been offered.",
        )
        self.responses: Grid[TransferQuoted] = Grid(
            "Responses",
            [
                Column("Member", lambda row: row.by),
                columns.clock("Time", lambda row: row.at),
                Column("To the transferor", lambda row: row.net, net_text, numeric=True),
                Column("Best", lambda row: "✓" if self._is_best(row) else "", tone=lambda _: "good"),
                Column("Prices", lambda row: " / ".join(map(price_text, row.prices)), stretch=True),
            ],
            lambda row: row.by,
            empty="No response.",
        )
        self.detail, self.unheld = Note(), Note(tone="warn")
        self.step: TransferStepForm | None = None
        self._stage: tuple[str, str] | None = None
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, self.unheld, self.responses):
            self.body.addWidget(widget)

    def _is_best(self, response: TransferQuoted) -> bool:
        return self.grid.current is not None and response.by in self.grid.current.best

    def show_package(self, id: str) -> None:
        self.grid.choose(id)
        self.refresh()

    def refresh(self) -> None:
        seat = self.seat
        rows = seat.read(transfers.packages, seat.member)
        self.grid.set_rows(rows)
        if rows and self.grid.current is None:
            self.grid.choose(next((row for row in rows if row.awaits), rows[0]).offer.id)
        row = self.grid.current
        self.detail.say(seat.read(transfers.story, row.offer.id) if row else "")
        self.unheld.say(seat.read(transfers.warnings, row.offer.id, seat.member) if row else "")
        self.responses.set_rows(row.responses if row else [])
        if row and (row.offer.id, row.stage) != self._stage:
            if self.step:
                self.step.hide()
                self.step.deleteLater()
            self._stage, self.step = (row.offer.id, row.stage), TransferStepForm(self.seat, row)
            self.body.addWidget(self.step)


class TransfersPanel(Panel):
    name, title = "transfers", "Transfers"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.packages, self.offer = PackagesPage(seat), OfferPage(seat)
        self.tabs = self.add_tabs({"Packages": self.packages, "Offer": self.offer})
        self.tabs.setTabVisible(1, seat.role != "official")
        self.tabs.tabBar().setVisible(seat.role != "official")
        self.offer.offered.connect(self.take)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(transfers.waiting, seat.member)

    def take(self, subject: object) -> None:
        """A package's id."""
        self.tabs.setCurrentWidget(self.packages)
        self.packages.show_package(str(subject))
