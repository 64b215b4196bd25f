"""The ways that need no crowd: our book, another exchange, and the cabinet."""

from contextlib import suppress

from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Order
from terminal.model.broker.deck import BookOrder, WorkOrder
from terminal.model.linkage.orders import AgentRequest
from terminal.model.market import SIDES, TwoSided
from terminal.model.price import SHARES_PER_CONTRACT, price_text
from terminal.views.book import cabinet
from terminal.views.broker.deck_lines import notes, standing_text
from terminal.views.broker.ticket import away
from widgets.panels.cabinet import queue_grid
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.way import WayPage
from widgets.parts.basics import Button, Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField
from widgets.parts.grid import Grid
from widgets.seat import Seat


class BookPage(WayPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form = self.form
        self.send = form.action("Send", self._order, self._sent, primary=True)
        self.book = form.action("Book it", self._booking, self._standing, primary=True)
        form.new_line()
        self.qty = form.add("qty", "Contracts", NumberField("all", 5))
        self.price = form.add("price", "At worst", PriceField(seat, "limit", series=lambda: self.subject()[0]))
        self.part = form.action("Trade with book", self._part, self._standing)
        for field in (self.qty, self.price):
            field.entered.disconnect()  # Enter here must not book the whole order
            field.entered.connect(lambda: form.enter(self.part))
        self.help = Note(tone="dim")
        self.body.addWidget(form)
        self.body.addWidget(self.help)
        self.body.addStretch()

    def fill_in(self) -> None:
        self.qty.clear()
        self.price.clear()

    def _order(self) -> Order:
        return self.ticket.order("O")

    def _sent(self, sent: Order) -> str:
        self.ticket.sent()
        return self.seat.read(standing_text, sent.id)

    def _booking(self) -> BookOrder:
        return BookOrder(by=self.seat.member, id=self.terms().id)

    def _part(self) -> WorkOrder:
        terms, qty, price = self.terms(), self.qty.optional(), self.price.optional()
        if price and terms.legs and terms.side == "sell":
            price = -price
        return WorkOrder(by=self.seat.member, id=terms.id, qty=terms.qty if qty is None else qty, price=price)

    def _standing(self, sent: BookOrder | WorkOrder) -> str:
        if not (self.held and self.held.terms.qty and isinstance(sent, WorkOrder)):
            self.fill_in()  # otherwise they stay: blank, the same button would send all the rest at any price
        return self.seat.read(notes, sent.id).standing

    def refresh(self) -> None:
        held = self.held
        actions = held.actions if held else frozenset()
        self.send.setVisible(held is None)
        self.send.say("Send", self.ticket.side.value())
        self.book.setVisible("book" in actions)
        self.part.setVisible("work" in actions)
        for name in ("qty", "price"):
            self.form.show_field(name, "work" in actions)
        if held is None:
            self.help.say("It goes straight to our book, and trades there if it can.")
        elif held.terms.legs:
            self.help.say("Each leg trades with the book at once, and only if all of them can.")
        elif held.free:
            self.help.say("Book it leaves the whole order in the book. Trade with book keeps the rest in your hands.")
        else:
            self.help.say(f"{held.status}. See Manage.")


class AwayPage(WayPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        self.send = self.form.action("Ask the LMM to send a P/A Order", self._request, primary=True)
        self.status, self.verdict = Note(tone="accent"), Note(tone="warn")
        self.quotes: Grid[tuple[str, TwoSided, str]] = Grid(
            "Away markets",
            [
                Column("Market", lambda row: row[0]),
                Column("Quote", lambda row: row[1]),
                Column("Status", lambda row: row[2], stretch=True),
            ],
            lambda row: row[0],
            empty="Every exchange's quote appears here.",
        )
        for widget in (self.form, self.status, self.verdict, self.quotes):
            self.body.addWidget(widget)

    def _request(self) -> AgentRequest:
        return AgentRequest(by=self.seat.member, order=self.terms().id)

    def refresh(self) -> None:
        if self.held:
            row = self.seat.read(away, self.seat.member, self.id)
            self.quotes.set_rows(row.quotes)
            self.send.setVisible(row.may_ask)
            status = f"{row.status} {countdown(row.due, self.seat.now)}".strip()
            self.status.say(status or (row.best and f"The best away is {row.best}"))
            self.verdict.say("" if status or self.form.faults() else str(row.refusal or ""))


class CabinetPage(WayPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form, rules = self.form, seat.read(cabinet.cabinet_rules)
        self.each = form.add("each", "$ a contract", PriceField(hint=price_text(rules.each)))
        self.send = form.action("Enter in the cabinet", self._order, self._entered, primary=True)
        form.put(Button("Queues and ledger", lambda: seat.show("cabinet")))
        form.show_field("each", rules.cheaper)
        self.line = queue_grid("In the cabinet", "Nobody is in line in this series.")
        self.priority = Note(tone="dim")
        for widget in (form, self.line, self.priority):
            self.body.addWidget(widget)
        self.priority.say(rules.priority)

    def _order(self) -> CabinetOrder:
        terms, each = self.terms(), self.each.optional()
        if each is not None and each % SHARES_PER_CONTRACT:
            raise FieldError(self.each, "Give whole cents")
        return CabinetOrder(
            by=self.seat.member,
            id=self.seat.new_id("K"),
            series=terms.series,
            side=terms.side,
            qty=terms.qty,
            price=None if each is None else each // SHARES_PER_CONTRACT,
            **terms.whose,
        )

    def _entered(self, sent: CabinetOrder) -> str:
        if not sent.order:
            self.ticket.sent()
        return self.seat.read(standing_text, sent.id)

    def refresh(self) -> None:
        with suppress(ValueError):
            series = self.subject()[0]
            queues = (self.seat.read(cabinet.queue, self.seat.member, side, series) for side in SIDES)
            self.line.set_rows([row for queue in queues for row in queue])
