"""What is done to an order and not with it: debts, marks, changes and handing it on. Its stamps are here too."""

from typing import TypedDict

from terminal.model.book.orders import Cancel, Replace
from terminal.model.broker.deck import MakeGood, MarkAgreed, PassOrder, PickUp, UnmarkAgreed
from terminal.views.broker.deck import StampRow
from terminal.views.broker.deck_lines import Action, notes
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.way import WayPage
from widgets.parts import columns
from widgets.parts.basics import Button, Note
from widgets.parts.choices import MemberPick
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.grid import Grid
from widgets.seat import Seat


class _Names(TypedDict):
    by: str
    id: str


class ManagePage(WayPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form, names, standing = self.form, self._names, self._standing
        self.owed, self.note = Note(tone="bad"), Note(tone="dim")
        self.make_good = form.action(
            "Fill the customer", lambda: MakeGood(**names()), standing, tone="bad", sends=MakeGood
        )
        self.pick_up = form.action("Pick up", lambda: PickUp(**names()), standing, sends=PickUp)
        self.stock = Button(
            "Report the stock…", lambda: seat.show("spreads", self.required().stock_awaited[0]), primary=True
        )
        form.put(self.stock)
        form.new_line()
        self.whole = form.add_bare("qty", "New whole size", NumberField("New size", 7))
        self.price = form.add_bare("price", "New price", PriceField(seat, "New at", series=lambda: self.subject()[0]))
        self.replace = form.action("Replace", self._replacement, standing)
        form.new_line()
        self.qty = form.add_bare("agreed", "Contracts agreed", NumberField("All", 4))
        self.agreed = form.action("Agreed", self._agreement, lambda _: self.qty.clear())
        self.to = form.add_bare("to", "Pass to", MemberPick(seat, "broker", but=seat.member))
        self.pass_on = form.action("Pass", self._passing, lambda sent: f"{sent.to} has {sent.id}")
        self.cancel = form.action("Cancel order", lambda: Cancel(**names()), standing, twice=True, sends=Cancel)
        self.reason = form.add("reason", "If it was not agreed after all, why", TextField(), grows=True)
        self.unmark = form.action("Not agreed", self._retraction, lambda _: self.reason.clear())
        for field, button in ((self.reason, self.unmark), (self.whole, self.replace), (self.price, self.replace)):
            field.entered.connect(button.click)
        self.stamps: Grid[StampRow] = Grid(
            "Stamps",
            [
                columns.clock("Time", lambda row: row.at),
                Column("Stamp", lambda row: row.what),
                Column("Broker", lambda row: row.broker),
                Column("Detail", lambda row: row.detail, stretch=True),
            ],
            lambda row: row,
            empty="An order's stamps appear here.",
        )
        for widget in (self.owed, form, self.note, self.stamps):
            self.body.addWidget(widget)

    def _names(self) -> _Names:
        return {"by": self.seat.member, "id": self.required().id}

    def _replacement(self) -> Replace:
        qty, price = self.whole.optional(), self.price.optional()
        if qty is None and price is None:
            raise ValueError("Give a new size or a new price")
        if price and self.terms().legs and self.terms().side == "sell":
            price = -price
        return Replace(**self._names(), qty=qty, price=price)

    def _agreement(self) -> MarkAgreed:
        return MarkAgreed(**self._names(), qty=self.qty.optional())

    def _retraction(self) -> UnmarkAgreed:
        return UnmarkAgreed(**self._names(), reason=self.reason.text())

    def _passing(self) -> PassOrder:
        return PassOrder(**self._names(), to=self.to.value())

    def _standing(self, sent: PickUp | Cancel | MakeGood | Replace) -> str:
        self.whole.clear()
        self.price.clear()
        return self.seat.read(notes, sent.id).standing

    def refresh(self) -> None:
        held, told = self.held, self.seat.read(notes, self.id)
        actions = held.actions if held else frozenset()
        parts: dict[Action, tuple[Button, tuple[str, ...]]] = {
            "make_good": (self.make_good, ()),
            "pick_up": (self.pick_up, ()),
            "replace": (self.replace, ("qty", "price")),
            "agree": (self.agreed, ("agreed",)),
            "pass": (self.pass_on, ("to",)),
            "cancel": (self.cancel, ()),
            "unmark": (self.unmark, ("reason",)),
        }
        for action, (button, fields) in parts.items():
            button.setVisible(action in actions)
            for name in fields:
                self.form.show_field(name, action in actions)
        self.pick_up.say("Pick up" if held and held.stage == "unclaimed" else "Take back from the book")
        self.stock.setVisible(bool(held and held.stock_awaited))
        self.owed.say(str(told.owed or ""))
        self.note.say(told.note)
        self.stamps.set_rows(told.stamps)
