"""Quote entry, with the legal width shown as it is typed."""

from typing import Literal

from terminal.model.market import Quote
from terminal.model.price import ZERO, price_text
from terminal.model.series import terms
from terminal.views.book.widths import Calls, preview_quote, width_limit
from widgets.parts.basics import Button, Label, Note, countdown
from widgets.parts.choices import Choice, Pick
from widgets.parts.fields import NumberField, PriceField, SeriesField
from widgets.parts.form import Form
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"maker": ("lower_left", 10)}
_WAYS: dict[Literal["electronic", "outcry"], str] = {"electronic": "Screen", "outcry": "Voice"}


class QuotePanel(Panel):
    """A maker quotes for itself. A broker or official keys what a maker said."""

    name, title, homes = "quote", "Quote", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._own = seat.role == "maker"
        self.called = Button("", self._answer, tone="warn", primary=True)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.via = form.add("via", "Via", Choice(_WAYS))
        self.who: Pick[str] = form.add("who", "Spoken by", Pick({}))
        form.new_line()
        self.bid = form.add("bid", "Bid", PriceField(seat))
        self.ask = form.add("ask", "Ask", PriceField(seat))
        form.new_line()
        self.bid_size = form.add("bid_size", "Bid size", NumberField(chars=4))
        self.ask_size = form.add("ask_size", "Ask size", NumberField(chars=4))
        self.send = form.action("Quote", self._quote, self._quoted, primary=True)
        self.pull = form.action("Pull", self._withdrawal, lambda _: "Your quote is out")
        self.limit, self.standing = Label(), Note(tone="dim")
        for widget in (form, self.limit, self.called, self.standing):
            self.body.addWidget(widget)
        self.body.addStretch()
        form.show_field("via", self._own)
        form.show_field("who", not self._own)
        self.pull.setVisible(self._own)
        self.via.set("electronic" if self._own else "outcry")
        for size in (self.bid_size, self.ask_size):
            size.set(None if seat.exam else seat.day.rules.number("calls.ten_up"))
        for field in form.fields.values():
            field.edited.connect(self.refresh)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.day[Calls].owed_by(seat.member))

    def _answer(self) -> None:
        for call, duty in self.seat.day[Calls].owed_by(self.seat.member)[:1]:
            self.seat.select(call.event.series)
            self.via.set("outcry")
            for size in () if self.seat.exam else (self.bid_size, self.ask_size):
                size.set(max(duty.qty, self.seat.day.rules.number("calls.ten_up")))
            self.bid.setFocus()

    def follow(self, series: str) -> None:
        """Another series' prices must not be sent by habit."""
        self.bid.clear()
        self.ask.clear()
        self.form.clear_faults()

    def _maker(self) -> str:
        return self.seat.member if self._own else self.who.value()

    def _quote(self) -> Quote:
        series, bid = self.series.value(), self.bid.value()
        return Quote(
            by=self.seat.member,
            series=series,
            bid=bid,
            bid_size=self.bid_size.value() if bid else 0,
            ask=self.ask.value(),
            ask_size=self.ask_size.value(),
            via=self.via.value(),
            who="" if self._own else self._maker(),
        )

    @staticmethod
    def _quoted(sent: Quote) -> str:
        return "In the book" if sent.via == "electronic" else "Spoken, and on the record. It is not in the book"

    def _withdrawal(self) -> Quote:
        return Quote(by=self.seat.member, series=self.series.value(), bid=ZERO, bid_size=0, ask=ZERO, ask_size=0)

    def _show_limit(self) -> None:
        day = self.seat.day
        if self.seat.exam:
            return
        try:
            series, bid = self.series.value(), self.bid.value()
            limit = width_limit(day, series, self._maker(), bid, electronic=self.via.value() == "electronic")
            highest = day.class_of(series).increments.at_or_below(bid + limit.amount)
            self.limit.say(f"Offer up to {price_text(highest)}. {limit.why}", "plain")
            quote = self._quote()
        except ValueError:
            if not self.bid.text():
                self.limit.say("Type a bid to see the legal width.", "dim")
            return
        passes, why = preview_quote(day, quote)
        self.limit.say(
            f"✓ {price_text(quote.ask - bid)} wide. {why}" if passes else f"✕ {why}", "good" if passes else "bad"
        )

    def refresh(self) -> None:
        day, series = self.seat.day, self.seat.series
        voices = (each.name for each in day.members.values() if each.role == "maker" and not each.remote)
        self.who.offer({name: name for name in voices})
        owed = day[Calls].owed_by(self.seat.member)
        self.called.setVisible(bool(owed))
        for call, duty in owed[:1]:
            left = countdown(day.timers.due("call", call.event.id), day.now)
            self.called.say(
                f"Answer {terms(call.event.series).short}{'' if self.seat.exam else f', {duty.qty}-up'}: {left}"
            )
        if series:
            self._show_limit()
            book = day.books[series]
            self.standing.say(
                f"NBBO {book.nbbo()}" + (f"\nYours {book.quote_of(self.seat.member)}" if self._own else "")
            )
