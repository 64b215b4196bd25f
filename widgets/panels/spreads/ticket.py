"""A spread's ticket: its legs, the net price, the pricer's legal leg prices and who takes the other side."""

from contextlib import suppress
from functools import partial
from typing import Literal

from PySide6.QtCore import Signal

from terminal.model.base import Why
from terminal.model.crowd.consent import Subject
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadTrade, Stock, net_of, net_text, takers_text, unpriced
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import Price, money_text, premium, price_text
from terminal.model.series import terms
from terminal.views.crowd import spreads
from terminal.views.crowd.spreads import Inquiry, Pricings, Spreads
from widgets.panels.outcry.form import TicketForm
from widgets.panels.outcry.voices import VoiceRow, Voices
from widgets.panels.spreads.legs import LegsForm
from widgets.parts.basics import Button, Label, across
from widgets.parts.choices import Choice, Pick, account_field, position_field, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField, TextField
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
        self._spoken_for: tuple[Leg, ...] = ()
        self.builder = LegsForm(seat, self._legs_changed)
        form = self.form = TicketForm(seat)
        self.qty = form.add_plain("qty", "Times", NumberField(chars=5), "Times")
        self.net = form.add_plain("net", "Net", PriceField(), "Net")
        self.way = form.add("way", "", Choice({1: "Debit", -1: "Credit"}))
        self.account = form.add_folded("account", "Account", account_field(seat))
        self.position = form.add_folded("position", "Position", position_field())
        self.give_up = form.add_folded("give_up", "Give-up", TextField(chars=4))
        self.client = form.add_folded("client", "Client", TextField(chars=6))
        self.tie = form.add_folded("tie", "Tied to", Pick(_TIES))
        self.stock_side = form.add("stock_side", "Its side", side_field())
        self.stock_qty = form.add("stock_qty", "How many", NumberField(chars=5))
        self.stock_price = form.add("stock", "Agreed at", PriceField())
        form.new_line()
        self.voices = Voices(form, self.qty, self.refresh, net=lambda: self.net.value() * self.way.value())
        self.answers = self.voices.grid
        form.new_line()
        self.ask = form.action("Ask the crowd", self._request, lambda _: self.voices.follow_call())
        self.send = form.action("Report", self._trade, self._traded, primary=True)
        self.nearest = [Button("", partial(self._take_nearest, place)) for place in (0, 1)]
        self.verdict = Label()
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

    def _legs_changed(self) -> None:
        """Voices belong to the legs for which they spoke."""
        if (legs := unpriced(self.builder.legs)) != self._spoken_for:
            self._spoken_for = legs
            self.voices.follow_call()
        self._start_over()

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

    def _net(self) -> Price | None:
        with suppress(ValueError):
            return self.net.value() * self.way.value()
        return None

    def _inquiry(self) -> Inquiry | None:
        """This broker's request for these legs, while its answers count."""
        asked = next(
            (each for each in self.seat.day[Spreads].standing() if each.request.broker == self.seat.member), None
        )
        return asked if asked and asked.request.legs == unpriced(self.builder.legs) else None

    def _answer_picked(self, row: VoiceRow) -> None:
        """It brings its net, and all who will trade there. A voice that was recorded by hand is only selected."""
        taken = row.voice and row.shout and (row.shout.price == self._net() or not self.voices.following)
        if row.shout and not taken and (inquiry := self._inquiry()):
            self.voices.follow_call()
            self.qty.set(min(inquiry.left, sum(voice.qty for voice in inquiry.voices_at(row.shout.price))) or None)
            self._set_net(row.shout.price)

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
        if not (crowd := self.voices.values()):
            raise FieldError(self.voices.members, "Tap who takes the other side")
        return SpreadTrade(
            by=self.seat.member,
            id=self.seat.new_id("P"),
            qty=qty,
            account=self.account.value(),
            crowd=crowd,
            legs=priced or legs,
            stock=self._stock(),
            position=self.position.value(),
            give_up=self.give_up.text(),
            client=self.client.text(),
        )

    def _traded(self, sent: SpreadTrade) -> str:
        """What is left of the request stays on the ticket."""
        for field in (self.net, self.stock_qty, self.stock_price):
            field.clear()
        spread, inquiry = self.seat.day[Spreads].by_id[sent.id], self._inquiry()
        self.voices.follow_call()
        self.qty.set(inquiry.left if inquiry else None)
        done = f"{sent.id}: {sent.qty} at {net_text(net_of(sent.legs))} with {takers_text(spread.agreed.takers)}"
        if sent.stock:
            self.held.emit(spread)
        rest = f". {inquiry.left} are left" if inquiry else ""
        return (f"{done}, tied to {sent.stock}" if sent.stock else f"✓ {done}, printed") + rest

    def _judge(self, priced: Priced | None) -> None:
        day, market = self.seat.day, spreads.market_text(self.seat.day, self.builder.legs)
        why = spreads.objection(day, priced, tied=bool(self.tie.value())) if priced else self._found.refusal
        repeated = why and any(why.text in text for text in self.form.faults().values())
        if self.seat.exam:
            self.verdict.say(market + self._total(priced), "dim")
        elif why and not repeated:
            self.verdict.say(f"{why}. {market}", "bad")
        else:
            shares, cautions = "", list[Why]()
            with suppress(ValueError):
                if priced and not why:
                    shares, cautions = spreads.outlook(
                        day, priced, self.qty.value(), self.voices.values(), self._inquiry()
                    )
            lines = (market + self._total(priced), shares, *map(str, cautions))
            self.verdict.say("\n".join(filter(None, lines)), "warn" if cautions else "dim")

    def _total(self, priced: Priced | None) -> str:
        with suppress(ValueError):
            if priced and (amount := premium(net_of(priced), self.qty.value())):
                return f". The order {'pays' if amount > 0 else 'receives'} {money_text(abs(amount))}"
        return ""

    def refresh(self) -> None:
        day, legs, tied, inquiry = self.seat.day, self.builder.legs, bool(self.tie.value()), self._inquiry()
        net = self._net()
        self._found = spreads.price_legs(day, legs, net, tied=tied) if legs and net is not None else Pricings()
        priced = self._priced()
        self.builder.grid.set_rows(priced or legs)
        self.pricings.set_rows(self._found.options)
        self.pricings.choose(priced)
        willing = inquiry.voices_at(net) if inquiry and net is not None else ()
        self.voices.refresh(
            terms(legs[0].series).root if legs else self.seat.root,
            inquiry.shouts() if inquiry else (),
            willing,
            Subject(id=inquiry.request.id if inquiry else ""),
        )
        for name in ("stock_side", "stock_qty", "stock"):
            self.form.show_field(name, tied)
        more = "…" if self.give_up.text() or self.client.text() or tied else ""
        self.form.sum_up(ACCOUNT_TITLES[self.account.value()], self.position.value() + more)
        for place, button in enumerate(self.nearest):
            button.setVisible(place < len(self._found.nearest))
            button.say("".join(map(net_text, self._found.nearest[place : place + 1])))
        self.send.say(("Hold" if tied else "Report") + (f" at {net_text(net_of(priced))}" if priced else ""))
        self._judge(priced)
