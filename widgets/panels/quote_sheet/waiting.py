"""Beside the sheet: the calls for a market and the SizeQuotes that wait for the maker, and the answer to one."""

from contextlib import suppress

from terminal.model.crowd.sizequote import SizeQuoteRespond
from terminal.model.market import Quote
from terminal.model.price import price_text
from terminal.model.series import terms
from terminal.views import values
from terminal.views.book.maker_waiting import WaitingRow, through_value, waiting
from widgets.parts import columns
from widgets.parts.basics import Button, Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.quoter import quoter_of
from widgets.seat import Seat


def _asks(row: WaitingRow) -> str:
    return f"Your {'bid' if row.side == 'buy' else 'offer'} for {row.qty:,}" if row.side else "A market"


def _said(sent: Quote) -> str:
    return f"You said {price_text(sent.bid)} – {price_text(sent.ask)} in {terms(sent.series).short}"


class WaitingPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._filled_for = ""
        self._shown: object = None
        self.grid: Grid[WaitingRow] = Grid(
            "Waiting for me",
            [
                Column("Waiting for me", _asks, tone=lambda row: row.side or "warn"),
                columns.series(lambda row: row.series),
                Column("Worth", lambda row: row.worth, values.worth_text, numeric=True, tone=lambda _: "accent"),
                Column("By", lambda row: row.by),
                Column("Left", lambda row: countdown(row.due, seat.now), numeric=True),
            ],
            lambda row: (row.kind, row.id),
            empty="No call for a market or SizeQuote waits for you.",
        )
        form = self.form = Form(seat)
        self.price = form.add("price", "", PriceField(seat, "price", series=lambda: self._row().series))
        self.qty = form.add("qty", "", NumberField("size", 4))
        self.respond = form.action("Respond", self._response, self._responded, primary=True)
        self.say = form.action("Say", self._answer, _said)
        self.open = Button("By hand", self._open)
        form.put(self.open)
        self.warning = Note(tone="warn")
        self.body.addWidget(self.grid)
        self.body.addWidget(self.warning)
        self.body.addWidget(form)

    def _row(self) -> WaitingRow:
        return self.grid.required("a call or a SizeQuote")

    def _response(self) -> SizeQuoteRespond:
        return SizeQuoteRespond(by=self.seat.member, id=self._row().id, price=self.price.value(), qty=self.qty.value())

    def _responded(self, sent: SizeQuoteRespond) -> str:
        return f"You responded to {sent.id} with {sent.qty:,} at {price_text(sent.price)}"

    def _warning_text(self, row: WaitingRow | None) -> str:
        with suppress(ValueError):
            if row and row.kind == "sizequote" and (text := through_value(row, self.price.value())):
                return f"▲ {text}"
        return ""

    def _answer(self) -> Quote:
        if (answer := self._row().answer) is None:
            raise ValueError("The sheet has no quote for this series: answer by hand")
        return answer

    def _open(self) -> None:
        if row := self.grid.current:
            self.seat.show("quote" if row.kind == "call" else "sizequote", row.id)

    def refresh(self) -> None:
        quoter = quoter_of(self.seat)
        rows = self.seat.read(waiting, self.seat.member, quoter.pricing)
        self.grid.set_rows(rows)
        if self.grid.current is None and rows and not self.form.underMouse():  # or a tap would answer another
            self.grid.suggest((rows[0].kind, rows[0].id))
        row = self.grid.current
        sizequote = row is not None and row.kind == "sizequote"
        shown, self._shown = self._shown, row and (row.kind, row.id)
        if shown != self._shown and (focus := self.window().focusWidget()) and self.form.isAncestorOf(focus):
            self.grid.setFocus()  # or a button that hides passes the focus, and the next Enter, to Hedge
        for name in ("price", "qty"):
            self.form.show_field(name, sizequote)
        self.respond.setVisible(sizequote)
        self.say.setVisible(row is not None and row.answer is not None)
        self.open.setVisible(row is not None)
        self.open.say("Open" if sizequote else "By hand")
        if row and sizequote and not self.form.hold.active and (row.id != self._filled_for or not self.price.text()):
            self._filled_for = row.id  # once, so that the price never changes under a finger
            self.price.set(row.price)
            self.qty.set(min(row.qty or 0, quoter.settings(terms(row.series).root).size))
        self.warning.say(self._warning_text(row))
