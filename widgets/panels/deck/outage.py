"""An official confirms and ends an outage, and sees what was entered as-of."""

from terminal.model.broker.outages import ConfirmOutage, EndOutage
from terminal.views.broker import outages
from terminal.views.broker.outages import OutageRow, PaperRow
from widgets.parts import columns
from widgets.parts.basics import Label, heading
from widgets.parts.choices import second_official
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {}


class OutagePanel(Panel):
    name, title, homes, roles = "outage", "Outage", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.standing = Label()
        form = self.form = Form(seat)
        self.reason = form.add("reason", "What failed", TextField(), grows=True)
        self.since = form.add("since", "Since", TextField("now", 8))
        self.second = form.add("with", "Second official", second_official(seat))
        self.confirm = form.action("Confirm an outage", self._confirmation, self._done, tone="warn", primary=True)
        self.end = form.action("End the outage", lambda: EndOutage(by=seat.member), tone="good", primary=True)
        self.outages: Grid[OutageRow] = Grid(
            "Outages",
            [
                columns.clock("From", lambda row: row.since),
                columns.clock("To", lambda row: row.until),
                Column("Confirmed by", lambda row: row.confirmed_by),
                Column("Ended by", lambda row: row.ended_by),
                Column("Reason", lambda row: row.reason, stretch=True),
            ],
            lambda row: row.since,
            empty="There has been no outage today.",
        )
        self.tickets: Grid[PaperRow] = Grid(
            "As-of tickets",
            [
                columns.clock("Received", lambda row: row.received),
                Column("Broker", lambda row: row.broker),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.series),
                columns.count("Traded", lambda row: row.traded),
                Column("Order", lambda row: row.id, stretch=True),
            ],
            lambda row: row.id,
            empty="Tickets that brokers enter after an outage appear here.",
        )
        for widget in (self.standing, form, self.outages, heading("Entered as-of"), self.tickets):
            self.body.addWidget(widget)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return int(seat.read(outages.status).down)

    def _confirmation(self) -> ConfirmOutage:
        reason, since = self.reason.text(), self.since.text()
        return ConfirmOutage(by=self.seat.member, reason=reason, since=since, second=self.second.value())

    def _done(self, _: ConfirmOutage) -> None:
        self.reason.clear()
        self.since.clear()

    def refresh(self) -> None:
        status = self.seat.read(outages.status)
        down = status.down
        self.standing.say(f"▲ {status.text}" if down else status.text, "warn" if down else "dim")
        for name in ("reason", "since"):
            self.form.show_field(name, not down)
        self.form.show_field("with", not down and status.two_officials)
        self.confirm.setVisible(not down)
        self.end.setVisible(down)
        self.outages.set_rows(status.today)
        self.tickets.set_rows(self.seat.read(outages.entered_as_of))
