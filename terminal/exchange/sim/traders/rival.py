"""Another broker at the post, who trades with the crowd and works crosses, spreads and SizeQuotes."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from msgspec.structs import replace

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.crowd import assignments, crosses, outcry, spreads
from terminal.floor.desks.crowd.sizequote import plan
from terminal.floor.desks.crowd.spread_legs import price_legs
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.model.base import Command, Refusal
from terminal.model.book.orders import Cancel
from terminal.model.clock import SECOND
from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.crosses import Cross, CrossKind
from terminal.model.crowd.outcry import OutcryTrade, RequestAssignment
from terminal.model.crowd.sizequote import SizeQuoteAskMatch, SizeQuoteCancel, SizeQuoteExecute, SizeQuoteRequest
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadTrade
from terminal.model.market import Side, opposite
from terminal.model.price import CENT
from terminal.model.series import Series, terms
from terminal.rules.book.allocation import total

RIVAL = "FB2"
_CROSSES: tuple[CrossKind, ...] = ("regular", "facilitation", "facilitation", "electronic")


class RivalBroker(Trader):
    def begin(self) -> Iterator[Command]:
        for id, sizequote in self.state[SizeQuotes].open.items():
            if sizequote.request.broker == RIVAL:
                self.world.later(10, partial(self._finish, id))
        if not self.state[SizeQuotes].history:
            yield from self._call()

    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.15):
            yield from self._call()
        if self.world.chance(0.1):
            yield from self.work_spread()
        if self.world.chance(0.25) and (series := self._series()) and self.world.mark(series) > 50 * CENT:
            id, least = self.world.new_id("Q"), self.state.rules.number("sizequote.minimum")
            qty = least + 50 * self.dice.randrange(10)
            yield SizeQuoteRequest(by=RIVAL, id=id, series=series, side=self.world.side(), qty=qty)
            self.world.later(40, partial(self._finish, id))

    def _series(self) -> str | None:
        series = self.world.lively_series()
        here = (
            series
            and RIVAL not in self.world.people
            and self.state.members[RIVAL].at_post(self.state.class_of(series).root)
        )
        return series if here else None

    def _call(self) -> Iterator[Command]:
        if series := self._series():
            yield CallMarket(by=RIVAL, series=series)
            side, roll = self.world.side(), self.dice.random()
            if roll < 0.35:
                self.world.later(20, partial(self.cross, series, side, self.dice.choice(_CROSSES)))
            else:
                qty = 1000 if roll > 0.9 else self.dice.choice((20, 50, 100, 200))
                self.world.later(20, partial(self.trade, series, side, qty))

    def trade(self, series: Series, side: Side, qty: int) -> Iterator[Command]:
        """It takes what there is at the best price, and asks an official about the rest of a large order."""
        calls, price = self.state[Calls], self.state[Calls].best_price(series, side, RIVAL)
        if price is None:
            return
        wanted: dict[str, Any] = {"by": RIVAL, "series": series, "side": side, "price": price, "account": "customer"}
        ticket = OutcryTrade(
            id=self.world.new_id("X"), qty=qty, crowd=calls.voices_at(series, side, price, RIVAL), **wanted
        )
        with suppress(Refusal):
            planned = outcry.plan(self.state, ticket)
            if planned.through or not (found := total(planned.fills)):
                return
            yield replace(ticket, qty=found)
            if qty - found >= found:
                request = RequestAssignment(id=self.world.new_id("X"), qty=qty - found, **wanted)
                assignments.check_request(self.state, request)
                yield request
                self.world.later(130, partial(self._give_up, request.id))

    def cross(self, series: Series, side: Side, kind: CrossKind) -> Iterator[Command]:
        """A step inside the national market where there is room, or else on it."""
        facing, ladder = self.state.books[series].nbbo().price(opposite(side)), self.state.class_of(series).increments
        id, qty = self.world.new_id("X"), self.dice.choice((50, 100, 150, 200))
        for price in (ladder.improved_for(side, facing, 1), facing) if facing else ():
            crowd = () if kind == "electronic" else self.state[Calls].voices_at(series, side, price, RIVAL)
            command = Cross(
                by=RIVAL,
                id=id,
                series=series,
                side=side,
                qty=qty,
                price=price,
                account="customer",
                kind=kind,
                crowd=crowd,
            )
            with suppress(Refusal):
                if not crosses.plan(self.state, command).through:
                    yield command
                    self.world.later(30, partial(self._give_up, f"{id}/X"))
                    return

    def work_spread(self) -> Iterator[Command]:
        """A straddle or a combination."""
        if series := self._series():
            other = replace(terms(series), right="P" if terms(series).right == "C" else "C").name
            if other in self.state.books and self.state.books[other].phase == "open":
                id, legs = self.world.new_id("R"), (Leg(series, self.world.side()), Leg(other, self.world.side()))
                yield SpreadRequest(by=RIVAL, id=id, qty=self.dice.choice((10, 25, 50)), legs=legs)
                self.world.later(25, partial(self._trade_spread, id))

    def _trade_spread(self, id: str) -> Iterator[Command]:
        inquiry = self.state[Spreads].inquiry(id)
        if inquiry and inquiry.responses:
            net = inquiry.shouts()[0].price
            crowd = inquiry.voices_at(net)
            qty = min(total(crowd), inquiry.left)
            for legs in price_legs(self.state, inquiry.request.legs, net, tied=False).options[:1]:
                command = SpreadTrade(
                    by=RIVAL, id=self.world.new_id("P"), qty=qty, account="customer", crowd=crowd, legs=legs
                )
                with suppress(Refusal):
                    spreads.check_trade(self.state, command)
                    yield command

    def _give_up(self, id: str) -> Iterator[Command]:
        order = self.state.orders.live.get(id)
        if order and order.broker == RIVAL:
            yield Cancel(by=RIVAL, id=id)

    def _finish(self, id: str, choices: tuple[int | None, ...] = ()) -> Iterator[Command]:
        """One increment better, it first asks who matches, and comes back when their time is up."""
        for improve in choices or (self.dice.choice((None, None, 1, 2)), None, 1):
            with suppress(Refusal):
                planned = plan(self.state, command := SizeQuoteExecute(by=RIVAL, id=id, improve=improve, matching=()))
                if undecided := {"unasked", "asked"} & set(planned.stances.values()):
                    if "unasked" in undecided:
                        yield SizeQuoteAskMatch(by=RIVAL, id=id)
                    wait = self.state.rules.span("sizequote.match_within") / SECOND
                    self.world.later(wait + 1, partial(self._finish, id, (improve, None, 1)))
                    return
                yield command
        if id in self.state[SizeQuotes].open:
            yield SizeQuoteCancel(by=RIVAL, id=id)
