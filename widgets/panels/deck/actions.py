"""What can be done with the chosen order. One button at a time is the next step."""

from collections.abc import Callable
from typing import TypedDict

from terminal.model.book.orders import Cancel
from terminal.model.broker.deck import (
    BookOrder,
    MakeGood,
    MarkAgreed,
    PassOrder,
    PickUp,
    Represent,
    UnmarkAgreed,
    WorkOrder,
)
from terminal.views.book.receipts import order_text
from terminal.views.broker.deck import Deck, DeckRow, Stage
from terminal.views.crowd.sizequote import SizeQuotes
from terminal.views.records import OrderRecord
from widgets.parts.basics import Button, restyle
from widgets.parts.choices import Pick, members
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.seat import Seat


class _Names(TypedDict):
    by: str
    id: str


class Actions(Form):
    def __init__(self, seat: Seat, chosen: Callable[[], DeckRow]) -> None:
        super().__init__(seat)
        self._chosen = chosen
        self._next: Button | None = None
        self.represent = self.action("Represent", lambda: Represent(**self._names()), lambda _: "")
        self.crowd = Button("Trade in the crowd", lambda: self._open("outcry"))
        self.sizequote = Button("SizeQuote", lambda: self._open("sizequote"))
        self.put(self.crowd)
        self.put(self.sizequote)
        self.book = self.action("Book it", lambda: BookOrder(**self._names()), self._standing)
        self.pick_up = self.action("Pick up", lambda: PickUp(**self._names()), self._standing)
        self.make_good = self.action(
            "Fill the customer", lambda: MakeGood(**self._names()), self._standing, tone="bad", sends=MakeGood
        )
        self.new_line()
        self.qty = self.add("qty", "Contracts", NumberField("all", 5))
        self.agreed = self.action("Agreed", self._agreement, lambda _: self.qty.clear())
        self.price = self.add("price", "At worst", PriceField(seat, "limit", series=lambda: self._order().series))
        self.work = self.action("Trade with book", self._part, self._standing)
        self.to: Pick[str] = self.add("to", "Pass to", Pick({}))
        self.pass_on = self.action(
            "Pass", lambda: PassOrder(**self._names(), to=self.to.value()), lambda sent: f"{sent.to} has {sent.id}"
        )
        self.cancel = self.action("Cancel order", lambda: Cancel(**self._names()), self._standing, twice=True)
        self.reason = self.add("reason", "If it was not agreed after all, why", TextField(), grows=True)
        self.unmark = self.action("Not agreed", self._retraction, lambda _: self.reason.clear())
        self.reason.entered.connect(self.unmark.click)

    def _order(self) -> OrderRecord:
        return self._chosen().entry.order

    def _names(self) -> _Names:
        return {"by": self.seat.member, "id": self._order().id}

    def _agreement(self) -> MarkAgreed:
        return MarkAgreed(**self._names(), qty=self.qty.optional())

    def _retraction(self) -> UnmarkAgreed:
        return UnmarkAgreed(**self._names(), reason=self.reason.text())

    def _part(self) -> WorkOrder:
        qty = self.qty.optional()
        return WorkOrder(**self._names(), qty=self._order().leaves if qty is None else qty, price=self.price.optional())

    def _open(self, panel: str) -> None:
        order = self._order()
        self.seat.show(panel, None if self.seat.day[SizeQuotes].working(order.id) else order)

    def _standing(self, sent: BookOrder | PickUp | Cancel | MakeGood | WorkOrder) -> str:
        self.reset()
        day = self.seat.day
        return order_text(day, day[Deck].by_id[sent.id].order, noted=False)

    def reset(self) -> None:
        """A size or a price is for one order, and must not carry over to another."""
        for field in (self.qty, self.price, self.reason):
            field.clear()
        self.hold.release()
        self.clear_faults()

    def take_next(self) -> None:
        """Enter or a double tap on a row. It never trades."""
        if self._next and self._next is not self.make_good:
            self._next.click()

    def offer(self, row: DeckRow | None) -> None:
        self.setVisible(row is not None)
        if row is None:
            return
        day, stage, order = self.seat.day, row.stage, row.entry.order
        free = row.entry.in_hand and stage in ("new", "represented", "owed")
        large = self.seat.exam or order.leaves >= day.rules.number("sizequote.minimum")
        others = members(self.seat, "broker", but=self.seat.member)
        self.to.offer(others)
        self.crowd.say("Report the trade" if stage == "agreed" else "Trade in the crowd")
        self.pick_up.say("Pick up" if stage == "unclaimed" else "Take back from the book")
        shown = {
            self.represent: free,
            self.crowd: free or (stage == "agreed" and not day[SizeQuotes].working(order.id)),
            self.sizequote: (free and large) or day[SizeQuotes].working(order.id) is not None,
            self.book: free,
            self.pick_up: stage == "unclaimed"
            or bool(stage not in ("passed", "held") and order.leaves and order.place == "book"),
            self.cancel: free or stage in ("booked", "held"),
            self.make_good: stage == "owed",
            self.agreed: free,
            self.work: free and day.opened.mode != "live",
            self.pass_on: free and bool(others),
            self.unmark: stage == "agreed",
        }
        steps: dict[Stage, Button] = {
            "new": self.represent,
            "represented": self.crowd,
            "agreed": self.crowd if shown[self.crowd] else self.sizequote,
            "sizequote": self.sizequote,
            "owed": self.make_good,
            "unclaimed": self.pick_up,
        }
        self._next = steps.get(stage)
        for button, visible in shown.items():
            button.setVisible(visible)
            restyle(button, "primary", button is self._next)
        for name, button in {"qty": self.agreed, "price": self.work, "to": self.pass_on, "reason": self.unmark}.items():
            self.show_field(name, shown[button])
