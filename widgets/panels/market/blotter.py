"""The user's own orders, with cancel and replace, and their fills."""

from terminal.model.book.orders import Cancel, Replace, limit_text
from terminal.model.members import ACCOUNT_TITLES
from terminal.views.book import blotter_rows
from terminal.views.book.blotter_rows import FillDetail, FillLine, OrderLine
from widgets.parts import columns
from widgets.parts.basics import Button, Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"broker": ("inbox", 20), "maker": ("work", 60)}
_UNSETTLED: dict[str, Tone] = {"pending": "warn", "unknown": "bad", "rejected": "bad"}


class OrdersPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[OrderLine] = Grid(
            "Orders",
            [
                columns.clock("Time", lambda row: row.at, hidden=True),
                Column("Order", lambda row: row.id),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.series),
                Column("Limit", lambda row: row.price or 0, lambda price: limit_text(price or None), numeric=True),
                columns.count("Filled", lambda row: row.filled),
                columns.price("Average", lambda row: row.average),
                columns.count("Left", lambda row: row.leaves),
                Column("Account", lambda row: ACCOUNT_TITLES[row.account], hidden=True),
                Column("Lasts", lambda row: row.tif.upper(), hidden=True),
                Column(
                    "Status",
                    lambda row: row.progress,
                    tone=lambda row: _UNSETTLED.get(row.standing, "accent" if row.leaves else "dim"),
                    stretch=True,
                ),
            ],
            lambda row: row.id,
            empty="Your orders appear here. Enter one on the ticket.",
        )
        self.detail = Note(tone="dim")
        form = self.form = Form(seat)
        self.qty = form.add("qty", "New whole size", NumberField())
        self.price = form.add("price", "New price", PriceField(seat, series=lambda: self._order().series))
        self.replace = form.action("Replace", self._replacement, self._sent, primary=True)
        self.cancel = form.action("Cancel order", self._cancellation, self._sent)
        self.grid.picked.connect(self._picked)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _order(self) -> OrderLine:
        return self.grid.required("an order")

    def _replacement(self) -> Replace:
        return Replace(by=self.seat.member, id=self._order().id, qty=self.qty.optional(), price=self.price.optional())

    def _cancellation(self) -> Cancel:
        return Cancel(by=self.seat.member, id=self._order().id)

    def _sent(self, command: Replace | Cancel) -> str:
        if self.seat.read(blotter_rows.order, command.id).standing in ("pending", "unknown"):
            return f"{command.id}: sent, and waiting for the venue"
        return f"{command.id} was {'cancelled' if isinstance(command, Cancel) else 'replaced'}"

    def _picked(self, row: OrderLine) -> None:
        self.form.clear_faults()
        self.form.hold.release()
        self.qty.set(row.qty)
        self.price.set(row.price)
        self.refresh()

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(blotter_rows.orders, self.seat.member))
        self.detail.say(self.grid.current.note if self.grid.current else "")
        self.form.setVisible(self.grid.current is not None)


class FillsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[FillLine] = Grid(
            "Fills",
            [
                columns.clock("Time", lambda row: row.at),
                columns.numbered("Trade", lambda row: row.trade),
                Column("For", lambda row: row.order),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.series),
                columns.price("Price", lambda row: row.price),
                Column("Contra", lambda row: row.contra),
                Column(
                    "Status",
                    lambda row: row.status,
                    tone=lambda row: "dim" if row.status == "Confirmed" else "warn",
                    stretch=True,
                ),
            ],
            lambda row: row.key,
            empty="Your fills appear here.",
        )
        self.detail = Note(tone="dim")
        self.claim = Button("Claim an error…", self._claim, tone="warn")
        self.grid.picked.connect(self.refresh)
        self.grid.activated.connect(self._claim)
        for widget in (self.grid, self.detail, self.claim):
            self.body.addWidget(widget)

    def _detail(self) -> FillDetail:
        return self.seat.read(
            blotter_rows.detail, self.seat.member, self.grid.current.key if self.grid.current else None
        )

    def _claim(self) -> None:
        if (row := self.grid.current) and (panel := self._detail().panel):
            self.seat.show(panel, row.trade[1])

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(blotter_rows.fills, self.seat.member))
        detail = self._detail()
        self.detail.say(detail.text if self.grid.current else "")
        self.claim.setVisible(self.grid.current is not None)
        self.claim.setEnabled(bool(detail.panel))
        self.claim.say(detail.action + (f" {countdown(detail.due, self.seat.now)} left" if detail.due else ""))


class BlotterPanel(Panel):
    name, title, homes, roles = "blotter", "Blotter", _HOMES, ("broker", "maker")

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.orders, self.fills = OrdersPage(seat), FillsPage(seat)
        self.tabs = self.add_tabs({"Orders": self.orders, "Fills": self.fills})
        if seat.role == "broker":  # whose orders are in the deck
            self.tabs.setCurrentWidget(self.fills)
