"""Transfer packages with their clocks and responses, Rule 6.78(e)."""

from terminal.model.clock import span_text
from terminal.model.crowd.transfers import TransferQuoted, net_text, shares_text
from terminal.model.price import price_text
from terminal.views.crowd import transfers
from terminal.views.crowd.transfers import Transfer, Transfers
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
        self.grid: Grid[Transfer] = Grid(
            "Transfers",
            [
                Column("Id", lambda row: int(row.offer.id[2:]), "TP{}".format),
                Column("Date", lambda row: row.date, hidden=True),
                columns.clock("Time", lambda row: row.offer.at),
                Column("From", lambda row: row.offer.by),
                Column("Status", transfers.status, tone=lambda row: "warn" if self._mine(row) else "plain"),
                Column(
                    "Left", lambda row: transfers.due(seat.day, row), lambda due: countdown(due, seat.day.now), True
                ),
                Column("Package", transfers.package, stretch=True),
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

    def _mine(self, row: Transfer) -> bool:
        return transfers.awaits(self.seat.day, row, self.seat.member)

    def _is_best(self, response: TransferQuoted) -> bool:
        return response in self.seat.day[Transfers].by_id[response.id].best

    def _story(self, row: Transfer) -> str:
        rules, lines = self.seat.day.rules, [f"{row.offer.by} would {transfers.package(row)}"]
        if row.stage == "approval":
            lines += map(str, row.offer.needs)
        elif row.stage == "responses" and row.opened:
            text = f"{row.opened.audit_text()}, {span_text(row.opened.due - row.opened.at)} in all"
            lines.append(str(rules.why("transfers.response_time", text)))
        elif row.stage == "decision":
            lines.append(rules.summary("transfers.accept"))
        elif row.ended:
            lines.append(f"{row.ended.audit_text()} {', '.join(row.ended.trades)}")
        else:
            shares = (" / ".join(map(str, transfers.divide(leg.qty, row.takers, {}))) for leg in row.offer.legs)
            text = f"Divided equally, {' / '.join(row.takers)} would get {', and '.join(shares)}"
            lines.append(str(rules.why("transfers.division", text)))
            lines += [f"{who} proposes: {shares_text(each) or 'equally'}" for who, each in row.proposals.items()]
        return "\n".join(lines)

    def show_package(self, id: str) -> None:
        self.grid.choose(id)
        self.refresh()

    def refresh(self) -> None:
        rows = transfers.transfers(self.seat.day)[::-1]
        self.grid.set_rows(rows)
        if rows and self.grid.current is None:
            self.grid.choose(next(filter(self._mine, rows), rows[0]).offer.id)
        row = self.grid.current
        self.detail.say(self._story(row) if row else "")
        self.unheld.say("\n".join(transfers.warnings(self.seat.day, row, self.seat.member)) if row else "")
        self.responses.set_rows(sorted(row.responses.values(), key=lambda each: -each.net) if row else [])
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
        return sum(transfers.awaits(seat.day, each, seat.member) for each in seat.day[Transfers].open.values())

    def take(self, subject: object) -> None:
        """A package's id."""
        self.tabs.setCurrentWidget(self.packages)
        self.packages.show_package(str(subject))
