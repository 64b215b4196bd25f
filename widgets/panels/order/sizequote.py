"""A SizeQuote for the order: the firm's commitment, then the crowd's responses, then the receipt."""

from contextlib import suppress

from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.views.crowd import sizequote_rows
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.way import WayPage
from widgets.panels.sizequote.receipt import ReceiptPage
from widgets.panels.sizequote.working import WorkingPage
from widgets.parts.basics import Note
from widgets.parts.choices import Check
from widgets.seat import Seat


class SizeQuotePage(WayPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        self.commit = self.form.add("facilitate", "", Check("The firm will facilitate all of it"))
        self.send = self.form.action("Ask the crowd", self._request, self._asked, primary=True)
        self.small = Note(tone="warn")
        self.form.put(self.small, beneath=True)
        self.working, self.receipt = WorkingPage(seat, titled=False), ReceiptPage(seat, titled=False)
        self.body.addWidget(self.form)
        self.body.addWidget(self.working, 100)
        self.body.addWidget(self.receipt, 100)
        self.body.addStretch(1)

    def _request(self) -> SizeQuoteRequest:
        terms = self.terms()
        return SizeQuoteRequest(
            by=self.seat.member,
            id=self.seat.new_id("Q"),
            series=terms.series,
            side=terms.side,
            qty=terms.qty,
            price=terms.limit,
            facilitate=self.commit.value(),
            **terms.whose,
        )

    def _asked(self, sent: SizeQuoteRequest) -> None:
        self.commit.set(False)
        if not sent.order:
            self.ticket.sent()
            self.ticket.price.clear()
            self.ticket.taken.emit(sent.id)
        self.seat.redraw()
        self.working.decision.setFocus()

    def aside(self) -> str:
        if self.working.isHidden():
            return ""
        shares = self.working.decision.why.text()
        return self.working.heard.text() + (f"\nGoes to:  {shares}" if shares else "")

    def refresh(self) -> None:
        held = self.held
        row = self.seat.read(sizequote_rows.one, held.sizequote) if held else None
        working = bool(row and row.open)
        self.form.setVisible(not working and (held is None or not held.finished))
        self.working.setVisible(working)
        self.receipt.setVisible(bool(row) and not working)
        if row:
            (self.working if working else self.receipt).show_for(row)
        small = ""
        with suppress(ValueError):
            small = self.seat.read(sizequote_rows.too_small, self.terms().qty)
        self.small.say("" if self.form.faults() else small)
