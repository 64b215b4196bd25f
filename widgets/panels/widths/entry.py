"""Quote entry, with the legal width shown as it is typed."""

from typing import Literal

from terminal.model.crowd.consent import Subject, WithdrawShout
from terminal.model.market import Quote
from terminal.model.price import ZERO, price_text
from terminal.model.series import terms
from terminal.views.book.widths import Calls, preview_quote, width_limit
from terminal.views.broker.limits import quote_warnings
from terminal.views.crowd.consent import withdrawal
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
        self._via_before_call: Literal["electronic", "outcry"] | None = None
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
        self.delete = form.action("Delete", self._deletion, lambda sent: f"{sent.who}'s shout is deleted", tone="bad")
        self.limit, self.standing = Label(), Note(tone="dim")
        for widget in (form, self.limit, self.called, self.standing):
            self.body.addWidget(widget)
        self.body.addStretch()
        form.show_field("via", self._own)
        form.show_field("who", not self._own)
        self.pull.setVisible(self._own)
        self.delete.setVisible(not self._own)
        self.via.set("electronic" if self._own else "outcry")
        for size in (self.bid_size, self.ask_size):
            size.set(None if seat.exam else seat.day.rules.number("calls.ten_up"))
        for field in form.fields.values():
            field.edited.connect(self.refresh)
        self.via.touched.connect(self._via_chosen)
        self.series.moved.connect(form.clear_faults)
        form.hold.cleared.connect(self._call_over)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.day[Calls].owed_by(seat.member))

    def _answer(self) -> None:
        for call, duty in self.seat.day[Calls].owed_by(self.seat.member)[:1]:
            self.form.hold.clear()
            self.seat.select(call.event.series)
            self._via_before_call = self.via.value()
            self.via.set("outcry")
            self.form.hold.take()
            for size in () if self.seat.exam else (self.bid_size, self.ask_size):
                size.set(max(duty.qty, self.seat.day.rules.number("calls.ten_up")))
            self.bid.setFocus()

    def _call_over(self) -> None:
        """Answering a call is by voice, but the next quote goes the way that the maker chose."""
        if via := self._via_before_call:
            self._via_before_call = None
            if via != self.via.value():
                self.via.set(via)
                self.bid.clear()
                self.ask.clear()

    def _via_chosen(self) -> None:
        self._via_before_call = None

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

    def _quoted(self, sent: Quote) -> str:
        self._call_over()
        if sent.via == "outcry":
            return "Spoken, and on the record. It is not in the book"
        left = self.seat.day.books[sent.series].quote_of(sent.by)
        return f"Your quote is now {left}" if self.seat.receipt else "In the book"

    def _withdrawal(self) -> Quote:
        return Quote(by=self.seat.member, series=self.series.value(), bid=ZERO, bid_size=0, ask=ZERO, ask_size=0)

    def _deletion(self) -> WithdrawShout:
        command = withdrawal(self.seat.day, self.seat.member, self._maker(), Subject(series=self.series.value()))
        if command is None:
            raise ValueError(f"No quote that you keyed for {self._maker()} stands in this series")
        return command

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
        if passes and (warnings := quote_warnings(day, quote)):
            self.limit.say(f"▲ Careful: {warnings[0]}", "warn")
            return
        self.limit.say(
            f"✓ {price_text(quote.ask - bid)} wide. {why}" if passes else f"✕ {why}", "good" if passes else "bad"
        )

    def refresh(self) -> None:
        day, series = self.seat.day, self.form.hold.series
        self.send.say("Quote by voice" if self.via.value() == "outcry" else "Quote")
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
