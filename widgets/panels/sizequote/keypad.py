"""Keys a response as it is shouted: who, price, size. The price stays, so the next is often two taps."""

from functools import partial

from terminal.model.crowd.consent import Subject, WithdrawShout
from terminal.model.crowd.sizequote import SizeQuoteRespond
from terminal.model.price import Price, price_text
from terminal.views.crowd.consent import withdrawal
from terminal.views.crowd.sizequote_rows import SizeQuoteRow, shouting
from widgets.parts.basics import Button, restyle
from widgets.parts.choices import Choice
from widgets.parts.fields import FieldError, NumberField, PriceField
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.pickers import HUNDREDS, SizePicker
from widgets.seat import Seat
from widgets.theme import Look

_SIZES = (50, 100, 200, 250)


class Keypad(Form):
    """The requester keys for others. Anyone else in the crowd answers for themselves."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._sizequote: SizeQuoteRow | None = None
        self._likely: tuple[Price, ...] = ()
        self.who: Choice[str] = self.add("who", "", Choice({}), grows=True)
        self.new_line()
        self.prices: Choice[Price] = self.add("likely", "", Choice({}))
        self.price = self.add("price", "", PriceField(hint="other"))
        self.sizes = {size: Button(str(size), partial(self._send, size)) for size in _SIZES}
        self.whole = Button("All", lambda: self._send(self._current().qty))
        self.picker: SizePicker | None = None
        self.hundreds = {each: Button(title, partial(self._pick_size, each)) for each, title in HUNDREDS.items()}
        for button in (*self.hundreds.values(), *((*self.sizes.values(), self.whole) if Look.handheld else ())):
            button.setProperty("tight", True)
        self.new_line()
        self.put(Flow(*self.sizes.values(), self.whole, gap=2))
        self.qty = self.add("qty", "", NumberField("other", 5))
        self.send = self.action("Key", lambda: self._response(self.qty.value()), self._keyed, named=False)
        self.delete = self.action("Delete", self._withdrawal, lambda _: self.who.set(None), tone="bad")
        self.new_line()
        self.put(Flow(*self.hundreds.values(), gap=1))
        self.who.edited.connect(seat.redraw)
        self.qty.entered.connect(self.send.click)
        self.price.entered.connect(self.qty.setFocus)
        self.prices.edited.connect(self.price.clear)
        self.price.line.textEdited.connect(lambda: self.prices.set(None))

    def _current(self) -> SizeQuoteRow:
        assert self._sizequote is not None
        return self._sizequote

    def _keys_for_others(self) -> bool:
        return self._current().broker == self.seat.member

    def show_for(self, sizequote: SizeQuoteRow) -> None:
        was, self._sizequote = self._sizequote, sizequote
        now = self.seat.read(shouting, sizequote.id)
        if was is None or (was.id, was.at) != (sizequote.id, sizequote.at):
            self._likely = ()
            self.prices.set(None)
            self.who.set(None)
            self.price.clear()
            self.clear_faults()
            self.who.offer({})
        # The keys stay put while a shout is half keyed or the pointer is on them, and until the market has left them.
        keying = self.who.optional() is not None or (self.prices.underMouse() and not Look.handheld)
        if now.likely and (not self._likely or (now.likely[len(now.likely) // 2] not in self._likely and not keying)):
            self._likely = now.likely
            self.prices.offer({price: price_text(price) for price in now.likely})
        # A member who leaves keeps its key, so that no other key takes its place.
        self.who.offer({name: name for name in (*self.who.buttons, *now.crowd)})
        for name, key in self.who.buttons.items():
            key.setEnabled(name in now.crowd)
            restyle(key, "tight", Look.handheld)
        self.show_field("who", self._keys_for_others())
        self.delete.say("Delete" if self._keys_for_others() else "Withdraw")
        self.delete.setEnabled(self._deletable() is not None)

    def _deletable(self) -> WithdrawShout | None:
        me = self.seat.member
        return self.seat.read(withdrawal, me, self.who.optional() or me, Subject(id=self._current().id))

    def _withdrawal(self) -> WithdrawShout:
        if (command := self._deletable()) is None:
            raise FieldError(self.who, "Tap the member whose shout you keyed")
        return command

    def _response(self, qty: int) -> SizeQuoteRespond:
        if self._keys_for_others() and self.who.optional() is None:
            raise FieldError(self.who, "Tap who spoke")
        price = self.prices.optional() or self.price.value()
        return SizeQuoteRespond(
            by=self.seat.member, id=self._current().id, price=price, qty=qty, who=self.who.optional() or ""
        )

    def _pick_size(self, hundreds: int) -> None:
        """The key for a size's hundreds opens the keys for the rest."""
        self.clear_faults()
        try:
            shout = self._response(hundreds)
        except ValueError as error:
            self.show_error(error)
            return
        self.picker = self.picker or SizePicker(self, self._send)
        self.picker.open(f"{shout.who or 'You'} at {price_text(shout.price)}, for how many?", hundreds)

    def _send(self, qty: int) -> None:
        self.submit(lambda: self._response(qty), self._keyed)

    def _keyed(self, _: SizeQuoteRespond) -> None:
        self.who.set(None)
        self.qty.clear()
