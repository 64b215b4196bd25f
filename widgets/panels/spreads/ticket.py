"""A spread's ticket: its legs, the net price, the pricer's legal leg prices and who takes the other side."""

from contextlib import suppress
from functools import partial
from typing import Literal

from PySide6.QtCore import Signal

from terminal.model.price import Price, money_text, premium, price_text
from terminal.model.series import terms
from terminal.model.spreads import Leg, SpreadRequest, SpreadResponded, SpreadTrade, Stock, net_of, net_text, unpriced
from terminal.views import spreads
from terminal.views.spreads import Pricings, Spreads
from widgets.panels.spreads.legs import LegsForm
from widgets.parts import columns
from widgets.parts.basics import Button, Label, across
from widgets.parts.choices import Choice, Pick, account_field, position_field, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat

Priced = tuple[Leg, ...]
_TIES: dict[Literal["", "stock", "ssf"], str] = {"": "Nothing", "stock": "Stock", "ssf": "Future"}


class SpreadTicket(Page):
    held = Signal(object)  # a spread now waits for its stock

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._picked: Priced | None = None  # the user's own choice stays, whatever the market does
        self._found = Pricings()
        self.builder = LegsForm(seat, self._start_over)
        form = self.form = Form(seat)
        self.qty = form.add("qty", "Times", NumberField(chars=4))
        self.net = form.add("net", "Net", PriceField())
        self.way = form.add("way", "", Choice({1: "Debit", -1: "Credit"}))
        self.contra = form.add("contra", "With", Pick({"": "Choose"}))
        self.account = form.add("account", "Account", account_field(seat))
        self.position = form.add("position", "Position", position_field())
        self.give_up = form.add("give_up", "Give-up", TextField(chars=4))
        self.client = form.add("client", "Client", TextField(chars=6))
        self.tie = form.add("tie", "Tied to", Pick(_TIES))
        self.stock_side = form.add("stock_side", "Its side", side_field())
        self.stock_qty = form.add("stock_qty", "How many", NumberField(chars=5))
        self.stock_price = form.add("stock", "Agreed at", PriceField())
        self.ask = form.action("Ask the crowd", self._request)
        self.send = form.action("Report", self._trade, self._traded, primary=True)
        self.nearest = [Button("", partial(self._take_nearest, place)) for place in (0, 1)]
        self.verdict = Label()
        self.answers: Grid[SpreadResponded] = Grid(
            "The crowd's net prices",
            [
                Column("Crowd", lambda row: row.who),
                Column("Net", lambda row: row.net, net_text, numeric=True),
                columns.count("For", lambda row: row.qty, stretch=True),
            ],
            lambda row: row.who,
            empty="Ask the crowd, then tap an answer.",
        )
        self.pricings: Grid[Priced] = Grid(
            "Legal leg prices",
            [
                Column("Legal leg prices", lambda row: "  ".join(price_text(leg.price) for leg in row), stretch=True),
                Column("Ahead of", lambda row: ", ".join(spreads.ahead_of(seat.day, row)), tone=lambda _: "warn"),
            ],
            lambda row: row,
            empty="Enter a net price to see legal leg prices.",
        )
        self.body.addWidget(self.builder)
        self.body.addWidget(self.builder.grid, 1)
        self.body.addWidget(form)
        self.body.addWidget(across(self.verdict, *self.nearest, stretch=self.verdict))
        self.body.addWidget(across(self.answers, self.pricings), 1)
        self.answers.picked.connect(self._answer_picked)
        self.pricings.picked.connect(self._pricing_picked)
        for field in (self.net, self.way, self.tie):
            field.edited.connect(self._start_over)
        self.qty.edited.connect(self.refresh)

    def _start_over(self) -> None:
        self._picked = None
        self.refresh()

    def _pricing_picked(self, priced: Priced) -> None:
        self._picked = priced
        self.refresh()

    def _take_nearest(self, place: int) -> None:
        self._set_net(self._found.nearest[place])

    def _set_net(self, net: Price) -> None:
        self.way.set(-1 if net < 0 else 1)
        self.net.set(abs(net))
        self._start_over()

    def _answer_picked(self, answer: SpreadResponded) -> None:
        """A member is held to no more than it said."""
        self.contra.set(answer.who)
        if inquiry := self.seat.day[Spreads].inquiry(answer.id):
            self.qty.set(min(inquiry.request.qty, answer.qty))
        self._set_net(answer.net)

    def _priced(self) -> Priced | None:
        return self._picked or next(iter(self._found.options), None)

    def _legs(self) -> Priced:
        if not self.builder.legs:
            raise ValueError("Add the legs first")
        return tuple(self.builder.legs)

    def _request(self) -> SpreadRequest:
        return SpreadRequest(by=self.seat.member, id=self.seat.new_id("R"), legs=self._legs(), qty=self.qty.value())

    def _stock(self) -> Stock | None:
        kind = self.tie.value()
        return Stock(self.stock_side.value(), self.stock_qty.value(), self.stock_price.value(), kind) if kind else None

    def _trade(self) -> SpreadTrade:
        legs, qty, priced = self._legs(), self.qty.value(), self._priced()
        if priced is None and not all(leg.price for leg in legs):
            self.net.value()
            raise FieldError(self.net, str(self._found.refusal))
        if priced is None and self.net.optional() not in (None, net_of(legs) * self.way.value()):
            raise FieldError(self.net, f"The fixed prices make {net_text(net_of(legs))}")
        if not self.contra.value():
            raise FieldError(self.contra, "Choose who takes the other side")
        return SpreadTrade(
            by=self.seat.member,
            id=self.seat.new_id("P"),
            qty=qty,
            account=self.account.value(),
            contra=self.contra.value(),
            legs=priced or legs,
            stock=self._stock(),
            position=self.position.value(),
            give_up=self.give_up.text(),
            client=self.client.text(),
        )

    def _traded(self, sent: SpreadTrade) -> str:
        for field in (self.qty, self.net, self.stock_qty, self.stock_price):
            field.clear()
        done = f"{sent.id}: {sent.qty} at {net_text(net_of(sent.legs))} with {sent.contra}"
        if sent.stock:
            self.held.emit(self.seat.day[Spreads].by_id[sent.id])
        return f"{done}, tied to {sent.stock}" if sent.stock else f"✓ {done}, printed"

    def _judge(self, priced: Priced | None) -> None:
        day, market = self.seat.day, spreads.market_text(self.seat.day, self.builder.legs)
        why = spreads.objection(day, priced, tied=bool(self.tie.value())) if priced else self._found.refusal
        repeated = why and any(why.text in text for text in self.form.faults().values())
        if self.seat.exam:
            self.verdict.say(market + self._total(priced), "dim")
        elif why and not repeated:
            self.verdict.say(f"{why}. {market}", "bad")
        elif priced and not why and (ahead := spreads.ahead_of(day, priced)):
            text = f"No prices inside make this net, so it goes ahead of {', '.join(ahead)}, and on the record"
            self.verdict.say(f"{day.rules.why('spreads.locked_book', text)}. {market}", "warn")
        else:
            self.verdict.say(market + self._total(priced), "dim")

    def _total(self, priced: Priced | None) -> str:
        with suppress(ValueError):
            if priced and (amount := premium(net_of(priced), self.qty.value())):
                return f". The order {'pays' if amount > 0 else 'receives'} {money_text(abs(amount))}"
        return ""

    def refresh(self) -> None:
        day, me, legs, tied = self.seat.day, self.seat.member, self.builder.legs, bool(self.tie.value())
        self._found = Pricings()
        with suppress(ValueError):
            self._found = spreads.price_legs(day, self._legs(), self.net.value() * self.way.value(), tied=tied)
        priced = self._priced()
        self.builder.grid.set_rows(priced or legs)
        self.pricings.set_rows(self._found.options)
        self.pricings.choose(priced)
        asked = next((each for each in day[Spreads].standing() if each.request.broker == me), None)
        answers = asked.responses.values() if asked and asked.request.legs == unpriced(legs) else ()
        self.answers.set_rows(sorted(answers, key=lambda each: each.net))
        crowd = day.at_post(terms(legs[0].series).root if legs else self.seat.root, "maker", "broker")
        self.contra.offer({"": "Choose"} | {each.name: each.name for each in crowd if each.name != me})
        for name in ("stock_side", "stock_qty", "stock"):
            self.form.show_field(name, tied)
        for place, button in enumerate(self.nearest):
            button.setVisible(place < len(self._found.nearest))
            button.say("".join(map(net_text, self._found.nearest[place : place + 1])))
        self.send.say(("Hold" if tied else "Report") + (f" at {net_text(net_of(priced))}" if priced else ""))
        self._judge(priced)
