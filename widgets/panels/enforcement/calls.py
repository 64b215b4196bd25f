"""Calls for makers: the official makes them, a maker answers, and the record shows how."""

from terminal.model.base import Command
from terminal.model.crowd.summons import DEMANDS, AnswerCall, CallMakers, Demand, ReleaseMakers
from terminal.model.market import Quote
from terminal.model.series import Series, terms
from terminal.views.crowd import summons
from terminal.views.crowd.summons import CallRow, OwedCall
from widgets.parts import columns
from widgets.parts.basics import Card, Label, Note, countdown, heading
from widgets.parts.choices import Check, Choice, Several
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, SeriesField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_KINDS: dict[Demand, str] = {"post": "To the post", "quote": "Remote: one quote", "continuous": "Remote: continuous"}
_TONES: dict[str, Tone] = {"Met": "good", "Failed": "bad", "Lapsed": "bad", "Excused": "dim"}


class Caller(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.expiry = form.add("also", "", Check("Its whole expiry"))
        form.new_line()
        self.kind: Choice[Demand] = form.add("kind", "", Choice(_KINDS))
        form.new_line()
        self.who: Several[str] = form.add("who", "Only these (or else all who owe it)", Several({}), grows=True)
        form.new_line()
        self.reason = form.add("reason", "", TextField("What is lacking in the market"), grows=True)
        self.call = form.action("Call makers", self._call, self._called, primary=True)
        self.finding = Note(tone="dim")
        self.kind.edited.connect(self.refresh)
        self.body.addWidget(form)
        self.body.addWidget(self.finding)

    def _call(self) -> CallMakers:
        series = self.series.value()
        return CallMakers(
            by=self.seat.member,
            series=series,
            kind=self.kind.value(),
            also=self.seat.read(summons.same_expiry, series) if self.expiry.value() else (),
            who=tuple(self.who.values()),
            reason=self.reason.text(),
        )

    def _called(self, _: CallMakers) -> None:
        self.reason.clear()
        self.who.set_all([])

    def refresh(self) -> None:
        series, kind = self.form.hold.series, self.kind.value()
        if series:
            seen = self.seat.read(summons.preview_call, kind, series)
            self.who.offer({who: who for who in seen.may_name})
            self.form.show_field("who", len(seen.may_name) > 1 or bool(seen.may_name and kind == "post"))
            self.finding.say(seen.text)


class Answerer(Page):
    """The maker's most pressing call, one step at a time."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.demand, self.reason = Label(scale="large"), Note(tone="dim")
        self.coming, self.form = Form(seat), Form(seat)
        self.come = self.coming.action(
            "Come to the post",
            lambda: AnswerCall(by=seat.member, id=self._row().call.id),
            self._next,
            primary=True,
        )
        self.bid = self.form.add("bid", "Bid", PriceField(seat, series=self._series))
        self.ask = self.form.add("ask", "Offer", PriceField(seat, series=self._series))
        self.qty = self.form.add("bid_size", "Size", NumberField())
        self.qty.set(seat.read(summons.orderly_size))
        self.answer = self.form.action("Make this market", self._quote, self._next, primary=True)
        self._shown: Series = ""
        card = Card()
        for widget in (self.demand, self.reason, self.coming, self.form):
            card.body.addWidget(widget)
        self.body.addWidget(card)

    def _row(self) -> OwedCall:
        if not (owed := self.seat.read(summons.calls_owed, self.seat.member)):
            raise ValueError("No call is waiting for you")
        return owed[0]

    def _series(self) -> Series:
        return self._row().series

    def _quote(self) -> Quote:
        size = self.qty.value()
        return Quote(
            by=self.seat.member,
            series=self._series(),
            bid=self.bid.value(),
            bid_size=size,
            ask=self.ask.value(),
            ask_size=size,
            via="outcry" if self._row().call.kind == "post" else "electronic",
        )

    def _next(self, _: Command) -> None:
        self.refresh()
        self.bid.setFocus()

    def refresh(self) -> None:
        row = next(iter(self.seat.read(summons.calls_owed, self.seat.member)), None)
        self.coming.setVisible(bool(row and row.must_come))
        self.form.setVisible(bool(row and not row.must_come))
        if row is None:
            self._shown = ""
            self.demand.say("No call is waiting for you.", "dim")
            self.reason.say("")
            return
        event, series = row.call, row.series
        if series != self._shown:  # prices typed for one series must never go out in the next
            self._shown = series
            self.bid.clear()
            self.ask.clear()
        left = countdown(row.due, self.seat.now)
        self.demand.say(f"{left}  {event.by} calls you {DEMANDS[event.kind]}: {terms(series).short}", "warn")
        again = f"\n✕ Try again: {row.shortfall}." if row.shortfall else ""
        self.reason.say(f"{event.reason}. The NBBO is {row.nbbo}.{again}")


class CallsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.caller, self.answerer = Caller(seat), Answerer(seat)
        self.grid: Grid[CallRow] = Grid(
            "Responses to calls",
            [
                columns.numbered("Call", lambda row: (row.number, row.call.id)),
                columns.clock("Time", lambda row: row.call.at),
                columns.series(lambda row: row.call.series[0]),
                Column("Maker", lambda row: row.who),
                Column("Result", lambda row: row.result, tone=lambda row: _TONES.get(row.result, "warn")),
                Column("Left", lambda row: row.due, lambda due: countdown(due, seat.now), numeric=True),
                Column("Market", lambda row: row.market, stretch=True),
            ],
            lambda row: (row.call.id, row.who),
            empty="No maker has been called today.",
        )
        self.detail = Note(tone="dim")
        form = self.form = Form(seat)
        self.reason = form.add("reason", "", TextField("Reason", 10), grows=True)
        self.excuse = form.action("Excuse", lambda: self._release(self._row().who), self._released, primary=True)
        self.end = form.action("End the call", lambda: self._release(""), self._released)
        self.arrived = form.action(
            "Has come", lambda: AnswerCall(by=seat.member, id=self._row().call.id, who=self._row().who)
        )
        self.grid.picked.connect(self.refresh)
        for widget in (self.caller, self.answerer, heading("Record of responses"), self.grid, self.detail, form):
            self.body.addWidget(widget, widget is self.grid)
        self.caller.setVisible(seat.role == "official")
        self.answerer.setVisible(seat.role == "maker")

    def _row(self) -> CallRow:
        return self.grid.required("a maker")

    def _release(self, who: str) -> ReleaseMakers:
        return ReleaseMakers(by=self.seat.member, id=self._row().call.id, who=who, reason=self.reason.text())

    def _released(self, _: ReleaseMakers) -> None:
        self.reason.clear()

    def refresh(self) -> None:
        seat = self.seat
        rows = seat.read(summons.call_record, seat.date)
        self.grid.set_rows([row for row in reversed(rows) if seat.role != "maker" or row.who == seat.member])
        row = self.grid.current
        self.detail.say(row.story if row else "")
        self.form.setVisible(seat.role == "official" and bool(row and row.may_release))
        self.arrived.setEnabled(bool(row and row.may_mark_arrived))
