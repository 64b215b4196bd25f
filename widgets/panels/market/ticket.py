"""The electronic order ticket."""

from terminal.model.book.orders import Order, TimeInForce
from terminal.views.book.receipts import order_text
from widgets.parts.basics import Label
from widgets.parts.choices import Choice, Pick, account_field, position_field, side_field
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField
from widgets.parts.form import Form
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("market", 50), "maker": ("market", 50)}
_TIMES: dict[TimeInForce, str] = {"day": "Day", "gtc": "GTC", "ioc": "IOC", "fok": "FOK", "opening": "Opening only"}


class TicketPanel(Panel):
    name, title, homes, roles = "ticket", "Ticket", _HOMES, ("broker", "maker")

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.side = form.add("side", "Side", side_field())
        self.qty = form.add("qty", "Contracts", NumberField())
        self.kind = form.add("kind", "Type", Choice({"limit": "Limit", "market": "Market"}))
        self.price = form.add("price", "Price", PriceField(seat))
        self.account = form.add("account", "Account", account_field(seat))
        self.position = form.add("position", "Position", position_field())
        self.tif = form.add("tif", "Lasts", Pick(_TIMES))
        self.send = form.action("Send", self._order, self._sent, primary=True)
        self.market = Label(tone="dim")
        self.body.addWidget(form)
        self.body.addWidget(self.market)
        self.body.addStretch()
        for field in (self.side, self.kind):
            field.edited.connect(self.refresh)

    def _order(self) -> Order:
        series, qty = self.series.value(), self.qty.value()
        limited = self.kind.value() == "limit"
        if limited and self.price.optional() is None:  # a blank price must never become a market order
            raise FieldError(self.price, "Enter a price, or choose Market")
        return Order(
            by=self.seat.member,
            id=self.seat.new_id("O"),
            series=series,
            side=self.side.value(),
            qty=qty,
            price=self.price.value() if limited else None,
            account=self.account.value(),
            position=self.position.value(),
            tif=self.tif.value(),
        )

    def _sent(self, order: Order) -> str:
        self.qty.clear()
        return order_text(self.seat.day, self.seat.day.orders[order.id])

    def refresh(self) -> None:
        self.price.setEnabled(self.kind.value() == "limit")
        self.send.say("Send", self.side.value())
        if series := self.form.hold.series:
            self.market.say(f"NBBO {self.seat.day.books[series].nbbo()}")
