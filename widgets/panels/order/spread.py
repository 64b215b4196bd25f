"""A spread in the crowd: the net, the pricer's legal leg prices, and who takes the other side."""

from contextlib import suppress
from functools import partial
from typing import Any

from terminal.model.crowd.consent import Subject
from terminal.model.crowd.spreads import SpreadRequest, SpreadTrade, net_of, net_text, takers_text
from terminal.model.price import Price, money_text, premium, price_text
from terminal.model.series import terms as series_terms
from terminal.values.trades import spread_edge, trade_edge
from terminal.views.broker.spread_orders import spread_deal
from terminal.views.broker.spread_tickets import Way, spread_ticket, verdict
from terminal.views.broker.ticket import edge_text, parity_warning
from terminal.views.crowd import spread_rows
from terminal.views.crowd.spread_rows import LegPrices, Legs, PricingRow
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.voices import VoiceRow, Voices
from widgets.panels.order.way import WayPage
from widgets.parts.basics import Button, Label, Note, across
from widgets.parts.choices import Choice, Pick
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField
from widgets.parts.grid import Grid
from widgets.seat import Seat
from widgets.theme import Look


class SpreadPage(WayPage):
    _verb = "Report"

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form = self.form
        self._picked: Legs | None = None  # the user's own choice stays, whatever the market does
        self._found = LegPrices()
        self._spoken_for: object = None
        self._net_chosen = False
        self._qty = form.add_bare("qty", "Times", NumberField("Times", 5))
        self._net = form.add_bare("net", "Net", PriceField(hint="Net"))
        self._way = form.add("way", "", Choice({1: "Debit", -1: "Credit"}))
        self.ask = form.action("Ask the crowd", self._request, lambda _: self.voices.follow_call(), named=False)
        self.send = form.action("Report", self._trade, self._traded, primary=True, named=False)
        form.new_line()
        self.voices = Voices(form, lambda: self.qty, self.refresh, net=lambda: self.net.value() * self.way.value())
        self.answers = self.voices.grid
        self.nearest = [Button("", partial(self._take_nearest, place)) for place in (0, 1)]
        self.verdict = Label()
        self.pricings: Grid[PricingRow] = Grid(
            "Legal leg prices",
            [
                Column(
                    "Legal leg prices", lambda row: "  ".join(price_text(leg.price) for leg in row.legs), stretch=True
                ),
                Column("Ahead of", lambda row: row.ahead_of, tone=lambda _: "warn"),
            ],
            lambda row: row.legs,
            empty="Enter a net price to see legal leg prices.",
            least_rows=1,
        )
        self.body.addWidget(form)
        self.body.addWidget(across(self.verdict, *self.nearest, stretch=self.verdict))
        self.body.addWidget(across(self.answers, self.pricings), 1)
        self.answers.picked.connect(self._answer_chosen)
        self.pricings.picked.connect(self._pricing_picked)
        for field in (self._net, self._way, ticket.price, ticket.way):
            field.edited.connect(self._start_over)
        ticket.reshaped.connect(self._start_over)

    @property
    def qty(self) -> NumberField:
        return self._qty if self.id else self.ticket.qty

    @property
    def net(self) -> PriceField:
        return self._net if self.id else self.ticket.price

    @property
    def way(self) -> Choice[int]:
        return self._way if self.id else self.ticket.way

    @property
    def _compact(self) -> bool:
        """A handheld gives the crowd's answers the whole width, and takes the pricer's first choice."""
        return Look.handheld and bool(self.id)

    def fill_in(self) -> None:
        held = self.held
        self.voices.follow_call()
        self._picked = None
        self._net_chosen = False
        for name in ("qty", "net", "way"):
            self.form.show_field(name, held is not None)
        if held:
            self._suggest()

    def _route(self) -> tuple[Way, str]:
        """The way that this page works the order, and any order on the other side."""
        return "crowd", ""

    def _suggest(self) -> None:
        way, contra = self._route()
        found = self.seat.read(spread_ticket, self.seat.member, self.id, way, contra_order=contra)
        terms = self.required().terms
        net = terms.limit if found.net is None else found.net
        self._qty.set(found.qty or terms.qty or None)
        self._net.set(None if net is None or not terms.qty else abs(net))
        self._way.set(-1 if (net or 0) < 0 or (not net and terms.side == "sell") else 1)

    def _start_over(self) -> None:
        self._picked = None
        self.seat.redraw_soon()

    def _pricing_picked(self, row: PricingRow) -> None:
        self._picked = row.legs
        self.refresh()

    def _take_nearest(self, place: int) -> None:
        self._net_chosen = True
        self._set_net(self._found.nearest[place])

    def _set_net(self, net: Price) -> None:
        self.way.set(-1 if net < 0 else 1)
        self.net.set(abs(net))
        self._picked = None
        self.form.clear_faults()
        self.seat.redraw()

    def _typed_net(self) -> Price | None:
        with suppress(ValueError):
            return self.net.value() * self.way.value()
        return None

    def _legs(self) -> Legs:
        with suppress(ValueError):
            return self.subject()[2]
        return ()

    def _tied(self) -> bool:
        return bool(held.terms.stock if (held := self.held) else self.ticket.tie.value())

    def _answer_chosen(self, row: VoiceRow) -> None:
        self._net_chosen = True
        self._answer_picked(row)

    def _follow_the_best(self, best: Price | None) -> None:
        """Until the broker chooses a net, a better answer takes the place of the customer's limit."""
        untouched = self.id and not (self._net_chosen or self.form.hold.active) and self.voices.following
        net = self._typed_net()
        if not untouched or self._route()[0] != "crowd" or best is None or (net is not None and best >= net):
            return
        if row := next((each for each in self.answers.rows if each.shout and each.shout.price == best), None):
            self._answer_picked(row)

    def _answer_picked(self, row: VoiceRow) -> None:
        """It brings its net, and all who will trade there. A voice that was recorded by hand is only selected."""
        taken = row.voice and row.shout and (row.shout.price == self._typed_net() or not self.voices.following)
        if row.shout and not taken:
            heard = self.seat.read(spread_rows.crowd, self.seat.member, self._legs(), row.shout.price)
            self.voices.follow_call()
            qty = min(heard.left, sum(voice.qty for voice in heard.crowd.willing))
            if self.id:
                way, contra = self._route()
                qty = self.seat.read(spread_ticket, self.seat.member, self.id, way, row.shout.price, None, contra).qty
            self.qty.set(qty or None)
            self._set_net(row.shout.price)

    def _price_legs(self) -> Legs | None:
        legs, net = self._legs(), self._typed_net()
        known = legs and net is not None
        self._found = (
            self.seat.read(spread_rows.leg_prices, legs, net, tied=self._tied())
            if known and net is not None
            else LegPrices()
        )
        return self._priced()

    def _priced(self) -> Legs | None:
        return self._picked or next((row.legs for row in self._found.options), None)

    def _request(self) -> SpreadRequest:
        legs, qty, seat = self.terms().legs, self.qty.value(), self.seat
        return SpreadRequest(by=seat.member, id=seat.new_id("R"), legs=legs, qty=qty, order=self.id)

    def other_side(self) -> dict[str, Any]:
        if not (crowd := self.voices.values()):
            raise FieldError(self.voices.members, "Tap who takes the other side")
        return {"crowd": crowd}

    def _trade(self) -> SpreadTrade:
        """At the leg prices on screen, unless the net has been changed since they were drawn."""
        terms, qty, priced = self.terms(), self.qty.value(), self._priced()
        legs = terms.legs
        if priced is None or net_of(priced) != self._typed_net():
            priced = self._price_legs()
        if priced is None and not all(leg.price for leg in legs):
            self.net.value()
            raise FieldError(self.net, str(self._found.refusal))
        if priced is None and self.net.optional() not in (None, net_of(legs) * self.way.value()):
            raise FieldError(self.net, f"The fixed prices make {net_text(net_of(legs))}")
        return self._command(priced or legs, qty)

    def _command(self, legs: Legs, qty: int) -> SpreadTrade:
        """An order in hand brings its own share of any stock."""
        seat = self.seat
        stock = None if self.id else self.ticket.stock()
        whose = self.terms().whose | self.other_side()
        return SpreadTrade(by=seat.member, id=seat.new_id("P"), qty=qty, legs=legs, stock=stock, **whose)

    def _traded(self, sent: SpreadTrade) -> str:
        """What is left of the request stays on the ticket."""
        seat = self.seat
        held = self.held
        left = (
            held.terms.qty - (sent.qty if held.stock_awaited else 0)
            if held
            else seat.read(spread_rows.crowd, seat.member, sent.legs, None).left
        )
        agreed = next(row.agreed for row in seat.read(spread_rows.agreed_rows, seat.member) if row.agreed.id == sent.id)
        self.fill_in()
        if not self.id:
            for field in (self.net, self.ticket.stock_qty, self.ticket.stock_price):
                field.clear()
            self.qty.set(left or None)
        done = f"{sent.id}: {sent.qty} at {net_text(net_of(sent.legs))} with {takers_text(agreed.takers)}"
        if agreed.stock:
            seat.show("spreads", sent.id)
        rest = f". {left} are left" if left else ""
        return (f"{done}, tied to {agreed.stock}" if agreed.stock else f"✓ {done}, printed") + rest

    def _judge(self, priced: Legs | None) -> None:
        qty, voices = 0, self.voices.heard()
        with suppress(ValueError):
            qty = self.qty.value()
        seat = self.seat
        seen = seat.read(spread_rows.outlook, seat.member, priced, self._found.refusal, qty, voices, tied=self._tied())
        refusal, shares, cautions = seen.refusal, seen.shares, list(map(str, seen.cautions))
        if self.id and priced and qty and not refusal:
            with suppress(ValueError):
                judged = seat.read(verdict, self._command(priced, qty))
                refusal, shares = judged.refusal, judged.goes_to
                cautions = [str(each) for each in seen.cautions if each.code != "outcry.short"]
        if refusal:
            repeated = any(refusal.text in text for text in self.form.faults().values())
            self.verdict.say("" if repeated else str(refusal), "bad")
            return
        for leg in priced or ():
            if warning := parity_warning(trade_edge(seat.values.of, leg.side, qty, leg.series, leg.price)):
                cautions.append(f"{warning}: {series_terms(leg.series).short} at {price_text(leg.price)}")
        amount = premium(net_of(priced), qty) if priced else None
        total = f"The order {'pays' if amount > 0 else 'receives'} {money_text(abs(amount))}" if amount else ""
        legs = "Legs at " + ", ".join(price_text(leg.price) for leg in priced) if priced and self._compact else ""
        lines = (". ".join(filter(None, (legs or total, shares))), *cautions)
        self.verdict.say("\n".join(filter(None, lines)), "warn" if cautions else "dim")

    def refresh(self) -> None:
        legs, seat = self._legs(), self.seat
        if (bare := [(leg.series, leg.weight) for leg in legs]) != self._spoken_for:
            self._spoken_for = bare
            self._picked = None
            self.voices.follow_call()  # voices belong to the legs for which they spoke
        priced = self._price_legs()
        self.pricings.set_rows(self._found.options)
        self.pricings.choose(priced)
        self.pricings.setVisible(not self._compact)
        heard = seat.read(spread_rows.crowd, seat.member, legs, self._typed_net())
        self.voices.refresh(heard.crowd, Subject(id=heard.request))
        for place, button in enumerate(self.nearest):
            button.setVisible(place < len(self._found.nearest))
            button.say("".join(map(net_text, self._found.nearest[place : place + 1])))
        deal = f" {self.qty.text()} at {net_text(net_of(priced))}" if priced else ""
        self.send.name_terms([spread_deal(priced)] if priced else [], self.form.width())
        self.send.say(("Hold" if self._tied() else self._verb) + deal)
        self._judge(priced)
        self._follow_the_best(heard.crowd.best)


class SpreadCrossPage(SpreadPage):
    """Against another spread in the deck, or with the firm. The crowd has its share first."""

    _verb = "Cross"

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        self.contra: Pick[str] = self.form.add_bare("contra_order", "Other side", Pick({}))
        self.edge = Note(tone="accent")
        self.form.put(self.edge, beneath=True)
        self.contra.touched.connect(lambda: self._suggest() if self.held else None)

    def fill_in(self) -> None:
        self._offer()
        held = self.held
        self.contra.set(next(iter(held.crosses_with), "") if held else "")
        super().fill_in()

    def _route(self) -> tuple[Way, str]:
        return "cross" if self.contra.value() else "facilitate", self.contra.value()

    def _offer(self) -> None:
        others = held.crosses_with if (held := self.held) else ()
        self.contra.offer({id: f"With {id}" for id in others} | {"": "The firm facilitates"})

    def other_side(self) -> dict[str, Any]:
        return {
            "crowd": self.voices.values(),
            "contra_order": self.contra.value(),
            "facilitate": not self.contra.value(),
        }

    def refresh(self) -> None:
        self._offer()
        super().refresh()
        text = ""
        with suppress(ValueError):
            legs, qty = [(leg.series, leg.weight) for leg in self._legs()], self.qty.value()
            edge = spread_edge(self.seat.values.of, "sell", qty, legs, self.net.value() * self.way.value())
            text = f"{'The other side' if self.contra.value() else 'The firm'} on {qty:,}: {edge_text(edge)}"
        self.edge.say(text)
