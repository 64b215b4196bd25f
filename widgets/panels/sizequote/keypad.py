"""Keys a response as it is shouted: who, price, size. The price stays, so the next is often two taps."""

from functools import partial

from terminal.model.crowd.consent import Subject, WithdrawShout
from terminal.model.crowd.sizequote import SizeQuoteRespond
from terminal.model.price import Price, price_text
from terminal.model.series import terms
from terminal.views.crowd.consent import withdrawal
from terminal.views.crowd.sizequote import SizeQuote, likely_prices
from widgets.parts.basics import Button
from widgets.parts.choices import Choice
from widgets.parts.fields import FieldError, NumberField, PriceField
from widgets.parts.form import Form
from widgets.seat import Seat

_SIZES = (50, 100, 200, 250)


class Keypad(Form):
    """The requester keys for others. Anyone else in the crowd answers for themselves."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._sizequote: SizeQuote | None = None
        self._likely: list[Price] = []
        self.who: Choice[str] = self.add("who", "", Choice({}), grows=True)
        self.new_line()
        self.prices: Choice[Price] = self.add("likely", "", Choice({}))
        self.price = self.add("price", "", PriceField(hint="other"))
        self.sizes = {size: Button(str(size), partial(self._send, size)) for size in _SIZES}
        self.whole = Button("All", lambda: self._send(self._current().request.qty))
        self.new_line()
        for button in (*self.sizes.values(), self.whole):
            self.put(button)
        self.qty = self.add("qty", "", NumberField("other", 5))
        self.send = self.action("Key", lambda: self._response(self.qty.value()), self._keyed)
        self.delete = self.action("Delete", self._withdrawal, lambda _: self.who.set(None), tone="bad")
        self.who.edited.connect(seat.redraw)
        self.qty.entered.connect(self.send.click)
        self.price.entered.connect(self.qty.setFocus)
        self.prices.edited.connect(self.price.clear)
        self.price.line.textEdited.connect(lambda: self.prices.set(None))

    def _current(self) -> SizeQuote:
        assert self._sizequote is not None
        return self._sizequote

    def _keys_for_others(self) -> bool:
        return self._current().request.broker == self.seat.member

    def show_for(self, sizequote: SizeQuote) -> None:
        day, asked, likely = self.seat.day, sizequote.request, likely_prices(self.seat.day, sizequote)
        if sizequote is not self._sizequote:
            self._sizequote, self._likely = sizequote, []
            self.prices.set(None)
            self.who.set(None)
            self.price.clear()
            self.clear_faults()
        # The buttons stay under the finger until the market has left them behind.
        if likely and likely[len(likely) // 2] not in self._likely:
            self._likely = likely
            self.prices.offer({price: price_text(price) for price in likely})
        crowd = day.at_post(terms(asked.series).root, "maker", "broker")
        self.who.offer({member.name: member.name for member in crowd if member.name != asked.broker})
        self.show_field("who", self._keys_for_others())
        self.delete.say("Delete" if self._keys_for_others() else "Withdraw")
        self.delete.setEnabled(self._deletable() is not None)

    def _deletable(self) -> WithdrawShout | None:
        me = self.seat.member
        return withdrawal(self.seat.day, me, self.who.optional() or me, Subject(id=self._current().request.id))

    def _withdrawal(self) -> WithdrawShout:
        if (command := self._deletable()) is None:
            raise FieldError(self.who, "Tap the member whose shout you keyed")
        return command

    def _response(self, qty: int) -> SizeQuoteRespond:
        if self._keys_for_others() and self.who.optional() is None:
            raise FieldError(self.who, "Tap who spoke")
        price = self.prices.optional() or self.price.value()
        return SizeQuoteRespond(
            by=self.seat.member, id=self._current().request.id, price=price, qty=qty, who=self.who.optional() or ""
        )

    def _send(self, qty: int) -> None:
        self.submit(lambda: self._response(qty), self._keyed)

    def _keyed(self, _: SizeQuoteRespond) -> None:
        self.who.set(None)
        self.qty.clear()
