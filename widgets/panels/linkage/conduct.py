"""The 80/20 test in the selected class, Rule 6.96, and repeated trade-throughs, Rule 6.94(d)."""

from terminal.model.linkage.orders import QuarterVolume
from terminal.views.linkage import orders as linkage
from terminal.views.linkage import trade_throughs
from terminal.views.linkage.orders import AccessRow
from terminal.views.linkage.trade_throughs import Offender
from terminal.views.rules import summaries
from widgets.parts import columns
from widgets.parts.basics import Label, Note, heading
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class ConductPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        last, this = "Last quarter", "This quarter"
        self.access: Grid[AccessRow] = Grid(
            "80/20 test",
            [
                Column("Maker", lambda row: row.maker),
                columns.count("Cust", lambda row: row.last.customer, group=last),
                columns.count("Prin", lambda row: row.last.principal, group=last),
                Column("Share", lambda row: row.last.share, numeric=True, group=last),
                columns.count("Cust", lambda row: row.this.customer, group=this),
                columns.count("Prin", lambda row: row.this.principal, group=this),
                Column("Share", lambda row: row.this.share, numeric=True, group=this),
                Column("Principal Orders", lambda row: row.status.text, tone=lambda row: row.status.mood, stretch=True),
            ],
            lambda row: row.maker,
            empty="No market maker is appointed in this class.",
        )
        self.offenders: Grid[Offender] = Grid(
            "Trade-throughs by member",
            [
                Column("Member", lambda row: row.member),
                columns.count("Count", lambda row: len(row.trades)),
                Column("Standing", lambda row: "Repeated" if row.repeated else "", tone=lambda _: "bad"),
                Column("Trades", lambda row: ", ".join(row.trades), stretch=True),
            ],
            lambda row: row.member,
            empty="No trade-through counts against anyone here.",
        )
        self.headline, self.detail = heading(""), Note(tone="dim")
        form = self.form = Form(seat)
        self.customer = form.add("customer", "With customers", NumberField(chars=10))
        self.principal = form.add("principal", "By Principal Orders", NumberField(chars=10))
        self.enter = form.action("Set last quarter", self._volume, self._entered, primary=True)
        self.access.picked.connect(self.refresh)
        repeated = Label(seat.read(summaries, "through.repeated"), "dim")
        self.body.addWidget(self.headline)
        self.body.addWidget(self.access, 2)
        for widget in (self.detail, form, heading("Trade-throughs that count")):
            self.body.addWidget(widget)
        self.body.addWidget(self.offenders, 1)
        self.body.addWidget(repeated)
        form.setVisible(seat.role == "official")

    def _volume(self) -> QuarterVolume:
        who, customer, principal = self.access.required("a maker").maker, self.customer.value(), self.principal.value()
        return QuarterVolume(
            by=self.seat.member, who=who, root=self.form.hold.root, customer=customer, principal=principal
        )

    def _entered(self, sent: QuarterVolume) -> str:
        self.customer.clear()
        self.principal.clear()
        return f"Set for {sent.who}"

    def refresh(self) -> None:
        seat = self.seat
        self.headline.say(f"The 80/20 test in {self.form.hold.root}")
        self.access.set_rows(seat.read(linkage.access, self.form.hold.root) if self.form.hold.root else [])
        row = self.access.current
        self.detail.say(str(row.barred) if row and row.barred else seat.read(summaries, "linkage.access"))
        self.offenders.set_rows(seat.read(trade_throughs.offenders, seat.member))
