"""A trade with the crowd."""

from contextlib import suppress

from terminal.model.crowd.outcry import OutcryTrade, RequestAssignment
from terminal.model.price import Price, price_text
from terminal.views.crowd.outcry import Assignment, Assignments, Calls
from widgets.panels.outcry.ticket import TicketPage
from widgets.parts.basics import Button, countdown
from widgets.parts.fields import PriceField
from widgets.seat import Seat


class TradePage(TicketPage):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form
        self._best: Price | None = None
        self._asked: Assignment | None = None
        self._cut_from: OutcryTrade | None = None
        self.lay_out_order()
        self.best = Button("Best", self._take_best)
        form.put(self.best)
        self.lay_out_account()
        self.lay_out_voices()
        self.send = form.action("Report", self.ticket, self._reported, primary=True)
        self.cut = Button("Cut", self._cut)
        form.put(self.cut)
        form.new_line()
        self.worst = form.add("worst", "Own prices to", PriceField(seat, "None"))
        self.ask = form.action("Ask an official", self._request, self._requested)
        self.worst.entered.disconnect()  # Enter here asks, and does not report
        self.worst.entered.connect(self.ask.click)
        self.lay_out_allocation()

    def ticket(self) -> OutcryTrade:
        return OutcryTrade(crowd=self.voices.values(), trade_through=self.through.value(), **self.terms())

    def _take_best(self) -> None:
        self.voices.follow_call()
        self.price.set(self._best)
        self.form.hold.take(self.price)
        self.refresh()

    def _cut(self) -> None:
        with suppress(ValueError):
            self._cut_from = self.ticket()
            self.qty.set(self.seen.found)

    def _reported(self, ticket: OutcryTrade) -> str:
        order = self.seat.day.orders[ticket.order or ticket.id]
        trades: list[str] = []
        counted = 0
        for id in reversed(order.trades):
            if counted < ticket.qty:
                trades.insert(0, id)
                counted += self.seat.day.trades[id].event.qty
        whole, self._cut_from = self._cut_from, None
        receipt = self.printed(trades, ticket)
        # A keyed order has no record of its balance, so the ticket keeps it.
        if (
            whole
            and not ticket.order
            and (whole.series, whole.side) == (ticket.series, ticket.side)
            and whole.qty > ticket.qty
        ):
            self.qty.set(whole.qty - ticket.qty)
            self.form.hold.take(self.qty)
            return f"{receipt}. The other {whole.qty - ticket.qty} are still on the ticket"
        return receipt

    def _request(self) -> RequestAssignment:
        return RequestAssignment(worst=self.worst.optional(), **self.terms())

    def _requested(self, command: RequestAssignment) -> None:
        self.worst.clear()
        self._asked = self.seat.day[Assignments].by_id[command.id]
        self.work(self.seat.day.orders[self._asked.request.order])
        self.price.set(command.price)

    def _follow_assignment(self) -> None:
        day, asked = self.seat.day, self._asked
        if asked and asked.ended:
            self._asked = None
            if self.held and self.held.id == asked.request.order:
                self.work(self.held if self.held.leaves else None)
            self.form.outcome.say(asked.ended.audit_text(), "good" if asked.ended.trades else "warn")
        elif asked and not self.form.faults():
            left = countdown(day.timers.due("assignment", asked.request.id), day.now)
            self.form.outcome.say(f"Waiting for an official to assign contracts: {left}", "dim")

    def refresh(self) -> None:
        self._follow_assignment()
        super().refresh()
        self._best = None
        with suppress(ValueError):
            self._best = self.seat.day[Calls].best_price(self.chosen_series(), self.side.value(), self.seat.member)
        self.best.setVisible(not self.seat.exam)
        self.best.say(f"Best {price_text(self._best)}" if self._best else "Best")
        self.best.setEnabled(self._best is not None)
        short = self.seen.refusal is not None and self.seen.refusal.code == "outcry.short"
        self.cut.say(f"Cut to {self.seen.found}")
        self.cut.setVisible(short and self.seen.found > 0)
        self.ask.setVisible(short and not self.seen.found and self.seat.role == "broker" and not self._asked)
        self.form.show_field("worst", not self.ask.isHidden())
