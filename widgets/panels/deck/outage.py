"""An official confirms and ends an outage, and sees what was entered as-of."""

from terminal.model.broker.outages import ConfirmOutage, EndOutage
from terminal.model.day.halts import officials_text
from terminal.views.broker import deck
from terminal.views.broker.deck import DeckEntry, Outage
from widgets.parts import columns
from widgets.parts.basics import Label, heading
from widgets.parts.choices import second_official
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 95)}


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
        self.outages: Grid[Outage] = Grid(
            "Outages",
            [
                columns.clock("From", lambda row: row.confirmed.since),
                columns.clock("To", lambda row: row.ended and row.ended.at),
                Column("Confirmed by", lambda row: officials_text(row.confirmed.officials)),
                Column("Ended by", lambda row: row.ended and row.ended.by),
                Column("Reason", lambda row: row.confirmed.reason, stretch=True),
            ],
            lambda row: row.confirmed,
            empty="There has been no outage today.",
        )
        self.tickets: Grid[DeckEntry] = Grid(
            "As-of tickets",
            [
                columns.clock("Received", lambda row: row.received[0].at),
                Column("Broker", lambda row: row.broker),
                columns.side(lambda row: row.order.side),
                columns.count("Qty", lambda row: row.order.qty),
                columns.series(lambda row: row.order.series),
                columns.count("Traded", lambda row: row.order.traded),
                Column("Order", lambda row: row.order.id, stretch=True),
            ],
            lambda row: row.order.id,
            empty="Tickets that brokers enter after an outage appear here.",
        )
        for widget in (self.standing, form, self.outages, heading("Entered as-of"), self.tickets):
            self.body.addWidget(widget)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return int(seat.day[deck.Outages].current is not None)

    def _confirmation(self) -> ConfirmOutage:
        reason, since = self.reason.text(), self.since.text()
        return ConfirmOutage(by=self.seat.member, reason=reason, since=since, second=self.second.value())

    def _done(self, _: ConfirmOutage) -> None:
        self.reason.clear()
        self.since.clear()

    def refresh(self) -> None:
        day = self.seat.day
        down = day[deck.Outages].current is not None
        up = day.rules.why("outage.officials", "Order entry is working. Confirming an outage lets brokers use paper")
        self.standing.say(f"▲ {deck.outage_text(day)}" if down else str(up), "warn" if down else "dim")
        for name in ("reason", "since"):
            self.form.show_field(name, not down)
        self.form.show_field("with", not down and day.rules.number("outage.officials") > 1)
        self.confirm.setVisible(not down)
        self.end.setVisible(down)
        self.outages.set_rows(list(day[deck.Outages].today))
        self.tickets.set_rows([entry for entry in day[deck.Deck].by_id.values() if entry.as_of])
