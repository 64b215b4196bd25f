"""Incidents for the official: a client who makes a market with orders, and a maker who backs away."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.traders.rival import RIVAL
from terminal.exchange.sim.world import Trader
from terminal.model.base import Command
from terminal.model.book.orders import Cancel, Order
from terminal.model.market import SIDES, Quote, opposite
from terminal.model.oversight.conduct import PresentOrder
from terminal.model.price import ZERO
from terminal.model.series import Series


class Misconduct(Trader):
    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.005):
            yield from self.client_makes_a_market()
        if self.world.chance(0.005):
            yield from self.maker_backs_away()

    def _simulated(self, who: str) -> bool:
        return who in self.state.members and who not in self.world.people

    def _two_sided(self) -> Series | None:
        lively = (self.world.lively_series() for _ in range(9))
        return next((each for each in lively if each and self._has_room(each)), None)

    def _has_room(self, series: Series) -> bool:
        book = self.state.books[series]
        nbbo = book.nbbo()
        return book.phase == "open" and 0 < nbbo.bid < nbbo.ask and not self.state.class_of(series).disengaged

    def client_makes_a_market(self) -> Iterator[Command]:
        if series := self._two_sided():
            yield from self._pair(series)
            for number in range(1, self.state.rules.number("conduct.pairs")):
                self.world.later(20 * number, partial(self._pair, series))

    def _pair(self, series: Series) -> Iterator[Command]:
        for side in SIDES if self._simulated(FLOW) and self._has_room(series) else ():
            id, price = self.world.new_id("D"), self.state.books[series].nbbo().price(side)
            yield Order(
                by=FLOW, id=id, series=series, side=side, qty=5, price=price, account="customer", client="DAY-9"
            )
            self.world.later(18, partial(self._cancel, id))

    def _cancel(self, id: str) -> Iterator[Command]:
        if id in self.state.orders.live:
            yield Cancel(by=FLOW, id=id)

    def maker_backs_away(self) -> Iterator[Command]:
        series, side = self._two_sided(), self.world.side()
        if series is None or not self._simulated(RIVAL):
            return
        option_class, best = self.state.class_of(series), self.state.books[series].sides[opposite(side)].best
        quoting = [who for who in self.world.crowd(series) if best and who in best.dealers]
        if quoting and not option_class.fast and self.state.members[RIVAL].at_post(option_class.root):
            yield PresentOrder(by=RIVAL, series=series, side=side, qty=20)
            yield Quote(by=quoting[-1], series=series, bid=ZERO, bid_size=0, ask=ZERO, ask_size=0)
