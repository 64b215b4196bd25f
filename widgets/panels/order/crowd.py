"""A trade with the crowd."""

from contextlib import suppress

from terminal.model.crowd.outcry import OutcryTrade, RequestAssignment
from terminal.model.price import price_text
from terminal.views.crowd import outcry
from widgets.panels.order.outcry import OutcryPage
from widgets.panels.order.ticket import Ticket
from widgets.parts.basics import Button
from widgets.parts.fields import PriceField
from widgets.seat import Seat


class CrowdPage(OutcryPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form = self.form
        self._asked = ""  # a request for an assignment
        self._cut_from: OutcryTrade | None = None
        self.best = Button("Best", self._take_best)
        self.best.setMinimumWidth(self.best.fontMetrics().horizontalAdvance("Best 000.00") + 8)
        form.put(self.best)
        self.lay_out_voices()
        self.send = form.action("Report", self.command, self._reported, primary=True)
        self.cut = Button("Cut", self._cut)
        form.put(self.cut)
        self.worst = form.add_bare("worst", "Own prices to", PriceField(hint="Worst"))
        self.ask = form.action("Ask an official", self._request, self._requested)
        self.worst.entered.disconnect()  # Enter here asks, and does not report
        self.worst.entered.connect(self.ask.click)
        self.lay_out_allocation()

    def command(self) -> OutcryTrade:
        return OutcryTrade(crowd=self.voices.values(), trade_through=self.through.value(), **self.common())

    def _take_best(self) -> None:
        """A held order is also cut to what is there, since its balance stays in the deck."""
        self.voices.follow_call()
        self.price.set(self.heard.best)
        (self.form if self.id else self.ticket).hold.take(self.price)
        if held := self.held:
            self.qty.set(held.agreed or held.terms.qty)
        self.refresh()
        if held and self.seen.short and self.seen.found:
            self._cut()
        self.seat.redraw()

    def _cut(self) -> None:
        with suppress(ValueError):
            self._cut_from = self.command()
            self.qty.set(self.seen.found)
            self.form.clear_faults()

    def _reported(self, sent: OutcryTrade) -> str:
        whole, self._cut_from = self._cut_from, None
        receipt = self.seat.read(outcry.reported_text, sent)
        self.done()
        # A keyed order has no record of its balance, so the ticket keeps it.
        if whole and not sent.order and (whole.series, whole.side) == (sent.series, sent.side) and whole.qty > sent.qty:
            self.qty.set(whole.qty - sent.qty)
            self.ticket.hold.take(self.qty, series=sent.series)
            return f"{receipt}. The other {whole.qty - sent.qty} are still on the ticket"
        return receipt

    def _request(self) -> RequestAssignment:
        return RequestAssignment(worst=self.worst.optional(), **self.common())

    def _requested(self, sent: RequestAssignment) -> None:
        self.worst.clear()
        self._asked = sent.id
        if not self.id and (asked := self.seat.read(outcry.assignment, sent.id)):
            self.ticket.sent()
            self.ticket.taken.emit(asked.request.order)
        self.price.set(sent.price)

    def _follow_assignment(self) -> None:
        asked = self.seat.read(outcry.assignment, self._asked) if self._asked else None
        if asked is None or asked.progress.due is None:
            self._asked = ""
        if asked and asked.request.order == self.id:
            if not self._asked:
                self.fill_in()
            self.tell(asked.progress)

    def refresh(self) -> None:
        self._follow_assignment()
        super().refresh()
        best, seen = self.heard.best, self.seen
        self.best.setVisible(not seen.blind)
        self.best.say(f"Best {price_text(best)}" if best else "Best")
        self.best.setEnabled(best is not None)
        self.cut.say(f"Cut to {seen.found}")
        self.cut.setVisible(seen.short and seen.found > 0)
        self.ask.setVisible(seen.short and not seen.found and self.seat.role == "broker" and not self._asked)
        self.form.show_field("worst", not self.ask.isHidden())
