"""Keying an order into the deck."""

from typing import Any

from PySide6.QtCore import Signal

from terminal.model.book.orders import Order, TimeInForce
from widgets.parts.basics import Label
from widgets.parts.choices import Check, Choice, account_field, position_field, side_field
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField, TextField
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.seat import Seat


class OrderTerms:
    """The fields of an order in a broker's hands, put on a form."""

    def __init__(self, form: Form) -> None:
        seat = form.seat
        self.series = form.add("series", "Series", SeriesField(seat))
        self.side = form.add("side", "Side", side_field())
        self.qty = form.add("qty", "Contracts", NumberField())
        self.price = form.add("price", "Limit", PriceField(seat))
        self.market = form.add("market", "", Check("Market"))
        self.account = form.add("account", "Account", account_field(seat))
        self.client = form.add("client", "Client", TextField(chars=10))
        self.position = form.add("position", "Position", position_field())
        self.give_up = form.add("give_up", "Give-up", TextField(chars=7))
        self.market.edited.connect(lambda: self.price.setEnabled(not self.market.value()))

    def values(self) -> dict[str, Any]:
        found = {"series": self.series.value(), "side": self.side.value(), "qty": self.qty.value()}
        if not self.market.value() and self.price.optional() is None:
            raise FieldError(self.price, "Enter a limit, or choose Market")
        return found | {
            "price": None if self.market.value() else self.price.value(),
            "account": self.account.value(),
            "client": self.client.text(),
            "position": self.position.value(),
            "give_up": self.give_up.text(),
        }

    def clear(self) -> None:
        """The account stays for the same client's next order."""
        self.qty.clear()
        self.price.clear()
        self.market.set(False)


class EntryPage(Page):
    entered = Signal(object)  # the new order

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.terms = OrderTerms(form)
        self.tif: Choice[TimeInForce] = form.add("tif", "Lasts", Choice({"day": "Day", "gtc": "GTC"}))
        self.add = form.action("Add to the deck", self._order, self._added, primary=True)
        self.body.addWidget(form)
        self.body.addWidget(Label("It is stamped as received, and stays in your hands until you work it.", "dim"))
        self.body.addStretch()

    def _order(self) -> Order:
        me = self.seat.member
        return Order(by=me, id=self.seat.new_id("D"), to=me, tif=self.tif.value(), **self.terms.values())

    def _added(self, order: Order) -> None:
        self.terms.clear()
        self.entered.emit(self.seat.day.orders[order.id])
