"""Step one: the order, and the commitment to facilitate it."""

from PySide6.QtCore import Signal

from terminal.model.book.orders import limit_text
from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.views.crowd.sizequote import large_orders
from terminal.views.records import OrderRecord
from widgets.parts import columns
from widgets.parts.basics import Label, heading
from widgets.parts.choices import Check, account_field, position_field, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, SeriesField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class RequestPage(Page):
    asked = Signal(str)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.held: Grid[OrderRecord] = Grid(
            "Large orders on your handheld",
            [
                columns.clock("Received", lambda row: row.at),
                Column("Order", lambda row: row.id),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.leaves),
                columns.series(lambda row: row.series),
                Column("Limit", lambda row: row.price or 0, lambda price: limit_text(price or None), numeric=True),
                Column("NBBO", lambda row: str(seat.day.books[row.series].nbbo()), stretch=True),
            ],
            lambda row: row.id,
            empty="No large order is waiting. Key one below.",
            least_rows=3,
        )
        self._order: OrderRecord | None = None
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.side = form.add("side", "Side", side_field())
        least = "" if seat.exam else f"{seat.day.rules.number('sizequote.minimum')}+"
        self.qty = form.add("qty", "Contracts", NumberField(least))
        self.limit = form.add("price", "Customer's limit", PriceField(seat, "none"))
        self.account = form.add("account", "Account", account_field(seat))
        self.position = form.add("position", "Position", position_field())
        self.commit = form.add("facilitate", "", Check("The firm will facilitate all of it"), grows=True)
        self.ask = form.action("Ask the crowd", self._request, self._asked, primary=True)
        self.market = Label(tone="dim")
        form.hold.cleared.connect(self.clear)
        self.held.picked.connect(self.work)
        self.held.activated.connect(lambda: self.commit.setFocus())
        for widget in (heading("Tap an order on your handheld, or key a new one"), self.held, form, self.market):
            self.body.addWidget(widget)

    def work(self, order: OrderRecord) -> None:
        self._order = order
        self.form.clear_faults()
        self.seat.select(order.series)
        self.series.set(order.series)
        self.side.set(order.side)
        self.qty.set(order.leaves)
        self.limit.set(order.price)
        self.account.set(order.account)
        self.position.set(order.position)
        self.commit.set(False)
        self.form.hold.take(self.qty, self.limit)
        self.refresh()

    def _held_order(self) -> str:
        """The tapped order, for as long as the ticket is in its series and on its side."""
        order = self._order
        return (
            order.id if order and (order.series, order.side) == (self.series.text().upper(), self.side.value()) else ""
        )

    def _request(self) -> SizeQuoteRequest:
        return SizeQuoteRequest(
            by=self.seat.member,
            id=self.seat.new_id("Q"),
            series=self.series.value(),
            side=self.side.value(),
            qty=self.qty.value(),
            price=self.limit.optional(),
            facilitate=self.commit.value(),
            account=self.account.value(),
            position=self.position.value(),
            order=self._held_order(),
        )

    def _asked(self, request: SizeQuoteRequest) -> None:
        self.clear()
        self.asked.emit(request.id)

    def clear(self) -> None:
        if self._order:  # its account was that order's, not the next one's
            self.account.set("customer")
            self.position.set("open")
        self._order = None
        self.form.hold.release()
        self.qty.clear()
        self.limit.clear()
        self.commit.set(False)
        self.form.clear_faults()

    def refresh(self) -> None:
        day, held = self.seat.day, self._held_order()
        self.held.set_rows(large_orders(day, self.seat.member))
        self.held.choose(held or None)
        if self.form.hold.series:
            source = f"Working {held} from your handheld" if held else "A new order"
            self.market.say(f"{source}. NBBO {day.books[self.form.hold.series].nbbo()}")
