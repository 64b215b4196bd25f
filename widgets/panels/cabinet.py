"""The cabinet, Rule 6.80: entry, both queues, the ledger of matches and the after-close report."""

from terminal.formats.spreadsheet import write_csv
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Cancel
from terminal.model.market import SIDES, Side
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import SHARES_PER_CONTRACT, money_text, premium, price_text
from terminal.views.book import cabinet
from terminal.views.book.market import explain_trade_to, party_seen_by, trade_status
from terminal.views.book.receipts import order_text
from terminal.views.records import OrderRecord, TradeRecord
from terminal.views.reports import REPORTS
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note, across, heading
from widgets.parts.choices import account_field, position_field, side_field
from widgets.parts.columns import Column, NewestFirst
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField
from widgets.parts.files import save_file
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 70), "maker": ("work", 70), "official": ("lower_left", 60)}
Queued = tuple[int, OrderRecord]


def _queue_grid(side: Side) -> Grid[Queued]:
    word = "bids" if side == "buy" else "offers"
    return Grid(
        f"Cabinet {word}",
        [
            columns.series(lambda row: row[1].series),
            columns.count("In line", lambda row: row[0]),
            columns.count("Qty", lambda row: row[1].leaves, tone=lambda _: side),
            columns.money("Each", lambda row: premium(row[1].price, 1)),
            Column("Position", lambda row: "Closing" if row[1].position == "close" else "Opening"),
            Column("Account", lambda row: ACCOUNT_TITLES[row[1].account]),
            columns.clock("Time", lambda row: row[1].at),
            Column("Order", lambda row: row[1].id, stretch=True),
        ],
        lambda row: row[1].id,
        empty=f"There are no {word} in the cabinet.",
    )


class QueuesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        rules = seat.day.rules
        standard = premium(rules.price("cabinet.price"), 1)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.side = form.add("side", "Side", side_field())
        self.qty = form.add("qty", "Contracts", NumberField())
        self.position = form.add("position", "Position", position_field())
        self.account = form.add("account", "Account", account_field(seat))
        self.each = form.add("price", "$ a contract", PriceField(hint=price_text(standard)))
        self.enter = form.action("Enter in the cabinet", self._order, self._entered, primary=True)
        self.cancel = form.action("Cancel selected", self._cancellation, lambda sent: f"{sent.id} was cancelled")
        self.position.set(None if seat.exam else "close")
        self.queues = {side: _queue_grid(side) for side in SIDES}
        text = (
            f"{money_text(standard)} a contract. Closing orders go first, in time order; opening orders yield to them"
        )
        self.body.addWidget(form)
        for side, grid in self.queues.items():
            grid.picked.connect(self._picked)
            self.body.addWidget(heading("Bids" if side == "buy" else "Offers"))
            self.body.addWidget(grid)
        if not seat.exam:
            self.body.addWidget(Label(str(rules.why("cabinet.priority", text)), "dim"))
        form.show_field("price", rules.flag("cabinet.below_price"))
        form.setVisible(seat.role != "official")

    def _picked(self, row: Queued) -> None:
        self.queues["sell" if row[1].side == "buy" else "buy"].choose(None)
        self.seat.select(row[1].series)

    def _order(self) -> CabinetOrder:
        each = self.each.optional()
        if each is not None and each % SHARES_PER_CONTRACT:
            raise FieldError(self.each, "Give whole cents")
        return CabinetOrder(
            by=self.seat.member,
            id=self.seat.new_id("K"),
            series=self.series.value(),
            side=self.side.value(),
            qty=self.qty.value(),
            account=self.account.value(),
            position=self.position.value(),
            price=None if each is None else each // SHARES_PER_CONTRACT,
        )

    def _entered(self, order: CabinetOrder) -> str:
        self.qty.clear()
        return order_text(self.seat.day, self.seat.day.orders[order.id])

    def _cancellation(self) -> Cancel:
        row = self.queues["buy"].current or self.queues["sell"].required("one of your orders")
        return Cancel(by=self.seat.member, id=row[1].id)

    def refresh(self) -> None:
        for side, grid in self.queues.items():
            grid.set_rows(cabinet.queue(self.seat.day, side))


class LedgerPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[TradeRecord] = Grid(
            "Cabinet ledger",
            [
                columns.clock("Time", lambda row: row.event.at),
                columns.series(lambda row: row.event.series),
                columns.count("Qty", lambda row: row.event.qty),
                columns.money("Total", lambda row: premium(row.price, row.event.qty)),
                Column("Buyer", lambda row: self._party(row, "buy")),
                Column("Seller", lambda row: self._party(row, "sell")),
                Column("Official", lambda row: row.event.official),
                Column("Status", trade_status, str.capitalize, stretch=True),
            ],
            lambda row: row.event.id,
            empty="Cabinet orders that match appear here.",
        )
        self.detail, self.total = Note(tone="dim"), Label()
        self.report = Button("Save the report…", self._save, primary=True)
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, across(self.total, self.report, stretch=self.total)):
            self.body.addWidget(widget)

    def _party(self, trade: TradeRecord, side: Side) -> str:
        name = party_seen_by(self.seat.day, self.seat.member, trade, side).name
        return f"{name} ({trade.event.party(side).position})"

    def _save(self) -> None:
        day = self.seat.day
        rows = REPORTS["cabinet"].on(day, day.date).rows()
        save_file(
            self, f"cabinet-{day.date}{'' if day.closed else '-preliminary'}.csv", lambda path: write_csv(path, rows)
        )

    def refresh(self) -> None:
        day = self.seat.day
        matches = day[cabinet.CabinetLedger].matches(day.date)
        self.grid.set_rows(NewestFirst(matches))
        row = self.grid.current
        self.detail.say(explain_trade_to(day, self.seat.member, row) if row else "")
        state = "Trading has closed: the report is due" if day.closed else "The report is preliminary until the close"
        contracts = sum(trade.event.qty for trade in matches if trade.stands)
        self.total.say(
            f"{contracts:,} contracts today. {day.rules.why('cabinet.report', state)}", "warn" if day.closed else "dim"
        )


class CabinetPanel(Panel):
    name, title, homes = "cabinet", "Cabinet", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.queues, self.ledger = QueuesPage(seat), LedgerPage(seat)
        self.tabs = self.add_tabs({"Queues": self.queues, "Ledger": self.ledger})
