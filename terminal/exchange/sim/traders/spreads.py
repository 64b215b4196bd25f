"""Customers' spreads for the broker: verticals, rolls, straddles, flies and options tied to stock."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from terminal.exchange.sim.floors import WARM_UP
from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.world import Trader
from terminal.floor import holds
from terminal.floor.desks.crowd.spread_fills import national_market
from terminal.floor.desks.crowd.spread_orders import check_order
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.model.base import Command, Refusal
from terminal.model.book.orders import Cancel, Replace
from terminal.model.clock import SECOND
from terminal.model.crowd.spread_orders import SpreadOrder
from terminal.model.crowd.spreads import Leg, Stock, reversed_legs
from terminal.model.price import CENT, SHARES_PER_CONTRACT, Price
from terminal.model.series import terms
from terminal.rules.crowd.strategies import legs_from

_CLIENTS = ("PENSION-4", "FUND-11", "FUND-23", "TRUST-7")
_WEIGHTS = {"Vertical": 5, "Calendar": 3, "Straddle": 2, "Strangle": 1, "Ratio 1×2": 1, "Butterfly": 1, "Tied": 2}
_IN_HAND = 3  # so that a deck is never more than one person can work


class SpreadCustomers(Trader):
    turn = 55

    def begin(self) -> list[Command]:
        for order in self.state[SpreadOrders].live():
            self._look_again(order.id)
        if not self.state[SpreadOrders].by_id:
            self.world.later(max(self.state.opened.at + WARM_UP - self.state.now, 0) / SECOND + 20, self.send_a_spread)
        return []

    def tick(self) -> Iterator[Command]:
        if self.state.now > self.state.opened.at + WARM_UP and self.world.chance(0.3):
            yield from self.send_a_spread()

    def _net(self, legs: tuple[Leg, ...], reach: float) -> Price | None:
        """Its value, and that part of the way to the price at which the market would fill it."""
        _, taking = national_market(self.state, legs)
        if taking is None:
            return None
        worth = sum(leg.weight * self.world.value(leg.series) for leg in legs)
        step = self.state.class_of(legs[0].series).increments.at(CENT)
        return step * round((worth + (taking - worth) * reach) / step)

    def _terms(self, series: str, qty: int) -> tuple[tuple[Leg, ...], Stock | None]:
        (name,), side = self.dice.choices(list(_WEIGHTS), list(_WEIGHTS.values())), self.world.side()
        if name == "Tied":
            shares = round(self.world.values.delta(series) * SHARES_PER_CONTRACT) * qty * (-1 if side == "buy" else 1)
            price = Price(round(self.world.spots[terms(series).root] / CENT) * CENT)
            return (Leg(series, side),), Stock("buy" if shares > 0 else "sell", abs(shares), price)
        legs = legs_from([book.terms for book in self.state.class_of(series).books], name, series, side)
        if name == "Calendar" and self.dice.random() < 0.6:
            legs[0] = replace(legs[0], position="close")
        return tuple(legs), None

    def send_a_spread(self) -> Iterator[Command]:
        state, dice = self.state, self.dice
        held = Counter(order.broker for order in state[SpreadOrders].live())
        brokers = [who for who in self.world.brokers() if held[who] < _IN_HAND]
        series = self.world.lively_series()
        if series is None or not brokers or state.closed or FLOW not in state.members:
            return
        qty = dice.choice((10, 25, 50, 50, 100, 200))
        with suppress(ValueError, Refusal):  # a leg is not listed, or the class is not trading
            legs, stock = self._terms(series, qty)
            order = SpreadOrder(
                by=FLOW,
                id=self.world.new_id("S"),
                qty=qty,
                legs=legs,
                net=self._net(legs, dice.uniform(0.3, 0.8)),
                stock=stock,
                account="customer",
                to=dice.choice(brokers),
                client=dice.choice(_CLIENTS),
                not_held=dice.random() < 0.3,
                all_or_none=qty <= 50 and dice.random() < 0.15,
            )
            check_order(state, order)
            if order.net is not None:
                self._look_again(order.id)
                if not stock and dice.random() < 0.2:
                    self.world.later(dice.uniform(15, 60), partial(self._other_side, order))
                yield order

    def _other_side(self, first: SpreadOrder) -> Iterator[Command]:
        """Another customer wants the reverse, so that the broker can cross the two."""
        legs = reversed_legs(first.legs)
        held = self.state[SpreadOrders].by_id.get(first.id)
        if held and held.leaves and (net := self._net(legs, 0.5)) is not None:
            client = self.dice.choice([each for each in _CLIENTS if each != first.client])
            order = replace(first, id=self.world.new_id("S"), legs=legs, net=net, client=client, all_or_none=False)
            with suppress(Refusal):
                check_order(self.state, order)
                self._look_again(order.id)
                yield order

    def _look_again(self, id: str) -> None:
        self.world.later(self.dice.uniform(180, 420), partial(self._chase_or_cancel, id))

    def _chase_or_cancel(self, id: str) -> Iterator[Command]:
        order = self.state[SpreadOrders].by_id.get(id)
        if order is None or not order.leaves or order.withdrawn or order.entered.owner != FLOW:
            return
        net = self._net(order.legs, 0.8)
        trading = all(self.state.books[leg.series].phase == "open" for leg in order.legs)
        if holds.on_order(self.state, id):
            self._look_again(id)
        elif trading and net and order.net and net > order.net and net * order.net > 0 and self.dice.random() < 0.5:
            self._look_again(id)
            yield Replace(by=FLOW, id=id, price=net)
        else:
            yield Cancel(by=FLOW, id=id)
