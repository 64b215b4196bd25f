"""Entering paper tickets as-of, after an outage."""

from terminal.model.broker.outages import PaperFill, PaperOrder, PaperTrade
from terminal.views.broker import outages
from terminal.views.broker.deck_lines import deck_line, deck_lines
from widgets.panels.order.ticket import OrderFields
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Pick, members
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField, TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.seat import Seat
from widgets.theme import Look


class PaperPanel(Panel):
    name, title, roles = "paper", "Paper tickets", ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._fills: list[PaperFill] = []
        self.standing = Label()
        self.which: Pick[str] = Pick({})
        form = self.form = OrderFields(seat)
        form.add_customer()
        form.new_line()
        self.received = form.add("received", "Received", TextField("hh:mm:ss", 8))
        self.represented = form.add("represented", "Represented", TextField("if it was", 8))
        self.cancelled = form.add("cancelled", "Cancelled", TextField("if it was", 8))
        self._of_new_order = list(form.fields)
        form.new_line()
        self.filled = form.add("filled", "Traded", NumberField("none"))
        self.fill_price = form.add("fill_price", "At", PriceField())
        self.contra: Pick[str] = form.add("contra", "With", Pick({}))
        self.executed = form.add("executed", "Executed", TextField("hh:mm:ss", 8))
        self.another = Button("Another trade", self._keep_fill)
        form.put(self.another)
        self.enter = form.action("Enter as-of", self._ticket, self._entered, primary=True)
        self.fills: Grid[tuple[int, PaperFill]] = Grid(
            "Trades on this ticket",
            [
                Column("Executed", lambda row: row[1].executed),
                columns.count("Qty", lambda row: row[1].qty),
                columns.price("Price", lambda row: row[1].price),
                Column("With", lambda row: row[1].contra, stretch=True),
            ],
            lambda row: row[0],
            empty="For a ticket with several trades, press Another trade after each.",
        )
        self.remove = Button("Remove the selected trade", self._remove_fill)
        self.which.editor.setAccessibleName("Ticket for")
        self.which.edited.connect(self.refresh)
        for widget in (self.standing, self.which, form, self.fills, self.remove):
            self.body.addWidget(widget)
        self.body.addStretch()

    def _typed_fill(self) -> list[PaperFill]:
        if not (self.filled.text() or self.fill_price.text() or self.executed.text()):
            return []
        qty, price = self.filled.value(), self.fill_price.value()
        if not self.contra.value():
            raise FieldError(self.contra, "Choose who took the other side")
        if not self.executed.text():
            raise FieldError(self.executed, "Enter the time stamped on the ticket")
        return [PaperFill(self.contra.value(), qty, price, self.executed.text())]

    def _keep_fill(self) -> None:
        try:
            self._fills += self._typed_fill()
        except FieldError as error:
            self.form.fault(next(name for name, field in self.form.fields.items() if field is error.field), str(error))
            return
        self._clear_fill()

    def _clear_fill(self) -> None:
        for field in (self.filled, self.fill_price, self.executed):
            field.clear()
        self.contra.set("")
        self.refresh()

    def _remove_fill(self) -> None:
        if row := self.fills.current:
            del self._fills[row[0]]
            self.fills.choose(None)
            self.refresh()

    def _ticket(self) -> PaperOrder | PaperTrade:
        me = self.seat.member
        if held := self.which.value():
            if not (fills := (*self._fills, *self._typed_fill())):
                raise FieldError(self.filled, "Enter what traded")
            return PaperTrade(by=me, id=held, fills=fills)
        return PaperOrder(
            by=me,
            id=self.seat.new_id("P"),
            **self.form.values(),
            received=self.received.text(),
            represented=self.represented.text(),
            cancelled=self.cancelled.text(),
            fills=(*self._fills, *self._typed_fill()),
        )

    def _entered(self, ticket: PaperOrder | PaperTrade) -> str:
        self._fills = []
        for field in (self.form.qty, self.form.price, self.received, self.represented, self.cancelled):
            field.clear()
        self._clear_fill()
        self.form.market.set(False)
        line = self.seat.read(deck_line, self.seat.member, ticket.id)
        return f"{line.id} is entered as-of: {line.done:,} traded, {line.terms.qty:,} left in your deck" if line else ""

    def refresh(self) -> None:
        status = self.seat.read(outages.status)
        mended = status.paper_due
        if status.down:
            self.standing.say("Enter your paper tickets here once an official ends the outage.", "dim")
        else:
            self.standing.say(status.text, "warn" if mended else "dim")
        # The order being entered stays on the list, so that its ticket never turns into another's.
        chosen = self.which.value() if self.which.combo.count() else ""
        lines = (each for each in self.seat.read(deck_lines, self.seat.member) if not each.terms.legs)
        held = (each for each in lines if each.free or each.agreed or each.id == chosen)
        self.which.offer({"": "A new order, taken on paper"} | {each.id: f"{each.id}: {each.terms}" for each in held})
        self.contra.offer({"": "Choose"} | members(self.seat, "maker", "broker"))
        for name in self._of_new_order:
            self.form.show_field(name, not self.which.value() and not (name == "series" and Look.handheld))
        for button in (self.form.choose, *self.form.sizes.values()):
            button.setVisible(not self.which.value())
        self.form.other_size.setVisible(Look.handheld and not self.which.value())
        self.fills.set_rows(list(enumerate(self._fills)))
        for widget in (self.which, self.form):
            widget.setVisible(mended)
        for kept in (self.fills, self.remove):
            kept.setVisible(mended and bool(self._fills))
