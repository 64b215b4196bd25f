"""The user's own orders, with cancel and replace, and their fills."""

from terminal.model.book.orders import Cancel, Replace, limit_text
from terminal.model.members import ACCOUNT_TITLES
from terminal.views.book.blotter import Fill, OrderRow, explain_fill, fill_status, fills_of, order_row, orders_of
from terminal.views.oversight.errors import claim_due, latest_claim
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
        self.grid: Grid[OrderRow] = Grid(
            "Orders",
            [
                columns.clock("Time", lambda row: row.order.at, hidden=True),
                Column("Order", lambda row: row.order.id),
                columns.side(lambda row: row.order.side),
                columns.count("Qty", lambda row: row.order.qty),
                columns.series(lambda row: row.order.series),
                Column(
                    "Limit", lambda row: row.order.price or 0, lambda price: limit_text(price or None), numeric=True
                ),
                columns.count("Filled", lambda row: row.filled),
                columns.price("Average", lambda row: row.average),
                columns.count("Left", lambda row: row.order.leaves),
                Column("Account", lambda row: ACCOUNT_TITLES[row.order.account], hidden=True),
                Column("Lasts", lambda row: row.order.tif.upper(), hidden=True),
                Column(
                    "Status",
                    lambda row: row.progress,
                    tone=lambda row: _UNSETTLED.get(row.standing, "accent" if row.order.leaves else "dim"),
                    stretch=True,
                ),
            ],
            lambda row: row.order.id,
            empty="Your orders appear here. Enter one on the ticket.",
        )
        self.detail = Note(tone="dim")
        form = self.form = Form(seat)
        self.qty = form.add("qty", "New whole size", NumberField())
        self.price = form.add("price", "New price", PriceField(seat, series=lambda: self._order().order.series))
        self.replace = form.action("Replace", self._replacement, self._sent, primary=True)
        self.cancel = form.action("Cancel order", self._cancellation, self._sent)
        self.grid.picked.connect(self._picked)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _order(self) -> OrderRow:
        return self.grid.required("an order")

    def _replacement(self) -> Replace:
        return Replace(
            by=self.seat.member, id=self._order().order.id, qty=self.qty.optional(), price=self.price.optional()
        )

    def _cancellation(self) -> Cancel:
        return Cancel(by=self.seat.member, id=self._order().order.id)

    def _sent(self, command: Replace | Cancel) -> str:
        day = self.seat.day
        if order_row(day, day.orders[command.id]).standing in ("pending", "unknown"):
            return f"{command.id}: sent, and waiting for the venue"
        return f"{command.id} was {'cancelled' if isinstance(command, Cancel) else 'replaced'}"

    def _picked(self, row: OrderRow) -> None:
        self.form.clear_faults()
        self.form.hold.release()
        self.qty.set(row.order.qty)
        self.price.set(row.order.price)
        self.refresh()

    def refresh(self) -> None:
        self.grid.set_rows(orders_of(self.seat.day, self.seat.member))
        self.detail.say(self.grid.current.note if self.grid.current else "")


class FillsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[Fill] = Grid(
            "Fills",
            [
                columns.clock("Time", lambda row: row.at),
                Column("Trade", lambda row: row.number, "T{}".format),
                Column("For", lambda row: row.name),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.trade.event.series),
                columns.price("Price", lambda row: row.price),
                Column("Contra", lambda row: row.contra),
                Column(
                    "Status",
                    lambda row: fill_status(seat.day, row),
                    tone=lambda row: "dim" if fill_status(seat.day, row) == "Confirmed" else "warn",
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

    def _ours(self, row: Fill) -> bool:
        """Only a party to a trade can question it."""
        return self.seat.member in row.trade.members(row.side)

    def _claim(self) -> None:
        row = self.grid.current
        if row and row.satisfied:
            self.seat.show("linkage", row.satisfied.fill.trade)
        elif row and self._ours(row):
            self.seat.show("errors", row.trade.event.id)

    def _claim_title(self, row: Fill) -> str:
        if row.satisfied:
            return "See the trade-through…"
        day = self.seat.day
        due = claim_due(day, row.trade, self.seat.member)
        if due is not None and day.now <= due:
            return f"Claim an error… {countdown(due, day.now)} left"
        return "See the claim…" if due is None and latest_claim(day, row.trade) else "Question this trade…"

    def refresh(self) -> None:
        self.grid.set_rows(fills_of(self.seat.day, self.seat.member))
        row = self.grid.current
        self.detail.say(
            explain_fill(self.seat.day, row, self.seat.member)
            if row
            else "Select a fill to see why it came to that many."
        )
        self.claim.setEnabled(row is not None and (bool(row.satisfied) or self._ours(row)))
        self.claim.say(self._claim_title(row) if row else "Claim an error…")


class BlotterPanel(Panel):
    name, title, homes, roles = "blotter", "Blotter", _HOMES, ("broker", "maker")

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.orders, self.fills = OrdersPage(seat), FillsPage(seat)
        self.tabs = self.add_tabs({"Orders": self.orders, "Fills": self.fills})
