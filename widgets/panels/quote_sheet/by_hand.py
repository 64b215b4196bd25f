"""One series quoted by hand, with the legal width shown as it is typed."""

from typing import Literal

from terminal.model.book.quote_sheet import ReturnToSheet
from terminal.model.crowd.consent import Subject, WithdrawShout
from terminal.model.market import Quote
from terminal.model.price import ZERO
from terminal.model.series import terms
from terminal.views import floor
from terminal.views.book import sheet_rows, widths
from terminal.views.crowd.consent import withdrawal
from widgets.parts.basics import Button, Note, countdown
from widgets.parts.choices import Choice, Pick
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField
from widgets.parts.form import Form
from widgets.parts.panel import Page, Panel
from widgets.seat import Seat

_WAYS: dict[Literal["electronic", "outcry"], str] = {"electronic": "Screen", "outcry": "Voice"}
_BOOKED = "In the book"


class HandQuote(Page):
    """A maker quotes for itself. A broker or official keys what a maker said."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._own = seat.role == "maker"
        self._via_before_call: Literal["electronic", "outcry"] | None = None
        self._booked: Quote | None = None  # the one that the line under the form speaks of
        self._stood = False
        self.called = Button("", self.answer, tone="warn", primary=True)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.via = form.add("via", "Via", Choice(_WAYS))
        self.who: Pick[str] = form.add("who", "Spoken by", Pick({}))
        self.bid = form.add("bid", "Bid", PriceField(seat))
        self.ask = form.add("ask", "Ask", PriceField(seat))
        self.bid_size = form.add("bid_size", "Bid size", NumberField(chars=4))
        self.ask_size = form.add("ask_size", "Ask size", NumberField(chars=4))
        form.new_line()
        self.send = form.action("Quote", self._uncrossed_quote, self._quoted, primary=True)
        self.pull = form.action("Pull", self._withdrawal, lambda _: "Your quote is out")
        self.give_back = form.action("Back to the sheet", self._return, lambda _: "The sheet quotes it again")
        self.delete = form.action("Delete", self._deletion, lambda sent: f"{sent.who}'s shout is deleted", tone="bad")
        form.put(self.called)
        self.limit, self.standing = Note(), Note(tone="dim")
        for widget in (form, self.limit, self.standing):
            self.body.addWidget(widget)
        form.show_field("via", self._own)
        form.show_field("who", not self._own)
        self.pull.setVisible(self._own)
        self.delete.setVisible(not self._own)
        self.via.set("electronic" if self._own else "outcry")
        for size in (self.bid_size, self.ask_size):
            size.set(seat.read(sheet_rows.usual_size))
        for field in form.fields.values():
            field.edited.connect(self.refresh)
        self.via.touched.connect(self._via_chosen)
        self.series.moved.connect(form.clear_faults)
        form.hold.cleared.connect(self._call_over)

    def answer(self, id: str = "") -> None:
        """Set the form for that call for a market, or else for the oldest."""
        owed = self.seat.read(widths.calls_owed, self.seat.member)
        if call := next((each for each in owed if id in ("", each.id)), None):
            self.form.hold.clear()
            self.seat.select(call.series)
            self._via_before_call = self.via.value()
            self.via.set("outcry")
            self.form.hold.take()
            for size in (self.bid_size, self.ask_size) if call.size else ():
                size.set(call.size)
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

    def _uncrossed_quote(self) -> Quote:
        """The floor would refuse it too, but only after the user had been asked to confirm that it trades."""
        quote = self._quote()
        if quote.ask_size and quote.bid >= quote.ask:
            raise FieldError(self.bid if self.bid.line.hasFocus() else self.ask, "The bid must be below the offer")
        return quote

    def _quoted(self, sent: Quote) -> str:
        self._call_over()
        if sent.via == "outcry":
            return "Spoken, and on the record. It is not in the book"
        row = self.seat.read(sheet_rows.by_hand, sent.by, sent.series)
        said = f"Your quote is now {row.mine}" if self.seat.receipt else _BOOKED
        self._booked = sent
        self._stood = False
        return f"{said}. The sheet leaves this series to you" if row.can_return else said

    def _withdrawal(self) -> Quote:
        return Quote(by=self.seat.member, series=self.series.value(), bid=ZERO, bid_size=0, ask=ZERO, ask_size=0)

    def _return(self) -> ReturnToSheet:
        return ReturnToSheet(by=self.seat.member, series=self.series.value())

    def _deletion(self) -> WithdrawShout:
        command = self.seat.read(withdrawal, self.seat.member, self._maker(), Subject(series=self.series.value()))
        if command is None:
            raise ValueError(f"No quote that you keyed for {self._maker()} stands in this series")
        return command

    def _show_limit(self) -> None:
        try:
            maker, series, bid = self._maker(), self.series.value(), self.bid.optional()
            electronic = self.via.value() == "electronic"
            widest = self.seat.read(sheet_rows.widest_offer, maker, series, bid, electronic=electronic)
            self.limit.say(widest, "dim" if bid is None else "plain")
            verdict = self.seat.read(sheet_rows.preview, self._quote())
        except ValueError:
            return
        if verdict and verdict.trades:
            self.limit.say(f"▲ Careful: {verdict.text}", "warn")
        elif verdict:
            self.limit.say(f"{'✓' if verdict.legal else '✕'} {verdict.text}", "good" if verdict.legal else "bad")

    def _forget_a_gone_quote(self) -> None:
        """On a live floor a quote stands only once the venue has answered, so it must first be seen to stand."""
        sent = self._booked
        if sent and self.form.outcome.text().startswith(_BOOKED) and self.seat.read(floor.is_listed, sent.series):
            mine = self.seat.read(sheet_rows.by_hand, sent.by, sent.series).mine
            if (mine.bid, mine.ask) == (sent.bid, sent.ask):
                self._stood = True
            elif self._stood:
                self.form.outcome.say("")

    def refresh(self) -> None:
        seat, series = self.seat, self.form.hold.series
        self._forget_a_gone_quote()
        self.send.say("Quote by voice" if self.via.value() == "outcry" else "Quote")
        self.who.offer({each.name: each.name for each in seat.read(floor.members, "maker") if not each.remote})
        owed = seat.read(widths.calls_owed, seat.member)
        self.called.setVisible(bool(owed))
        for call in owed[:1]:
            size = f", {call.owes}-up" if call.owes else ""
            self.called.say(f"Answer {terms(call.series).short}{size}: {countdown(call.due, seat.now)}")
        row = seat.read(sheet_rows.by_hand, seat.member, series) if series else None
        self.give_back.setVisible(row is not None and row.can_return)
        if row:
            self._show_limit()
            self.standing.say(f"NBBO {row.nbbo}" + (f"   ·   Yours {row.mine}" if self._own else ""))


class SpokenQuotePanel(Panel):
    name, title, roles = "quote", "Quote", ("broker", "official")

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.hand = HandQuote(seat)
        self.body.addWidget(self.hand)
        self.body.addStretch()
