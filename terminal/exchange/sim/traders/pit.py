"""The rest of the post: net prices for spreads, takers of exposed crosses, the stock desk and a second official."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.crowd import assignments
from terminal.floor.desks.crowd.spread_legs import price_legs, spread_market
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.model.base import Command, Event, Refusal
from terminal.model.book.orders import Order
from terminal.model.crowd.consent import WithdrawShout
from terminal.model.crowd.crosses import CrossExposed
from terminal.model.crowd.outcry import AssignContracts, AssignmentRequested
from terminal.model.crowd.spreads import SpreadAgreed, SpreadRequested, SpreadRespond, SpreadResponded, StockLeg
from terminal.model.market import better_for, opposite
from terminal.model.members import FEED
from terminal.model.price import CENT, Price

_TOLERATED = 3 * CENT  # a loss on a net that it has named


class Pit(Trader):
    def begin(self) -> list[Command]:
        for inquiry in self.state[Spreads].standing():
            self.hear(inquiry.request)
        for spread in self.state[Spreads].held.values():
            self.hear(spread.agreed)
        for assignment in self.state[Assignments].open.values():
            self.hear(assignment.request)
        return []

    def hear(self, event: Event) -> None:
        world = self.world
        if isinstance(event, SpreadRequested):
            for who in world.crowd(event.legs[0].series):
                if self.dice.random() >= world.makers[who].lapses:
                    delay = world.makers[who].delay * self.dice.uniform(1, 2)
                    world.later(delay, partial(self._name_net, event.id, who))
        elif isinstance(event, SpreadResponded) and event.who in world.makers and event.who not in world.people:
            if not event.keyed_by:
                world.later(5, partial(self._review_net, event))
        elif isinstance(event, SpreadAgreed) and event.stock:
            world.later(15, partial(self._do_stock, event.id))
        elif isinstance(event, CrossExposed) and (crowd := world.crowd(event.series)):
            world.later(self.dice.uniform(2, 7), partial(self._break_up, event.id, self.dice.choice(crowd)))
        elif isinstance(event, AssignmentRequested):
            # Whoever sits as the official gets the first chance at a simulated broker's request.
            world.later(8 if event.broker in world.people else 60, partial(self._assign, event.id))

    def _review_net(self, response: SpreadResponded) -> Iterator[Command]:
        """A net that the stock has made a loss of is withdrawn, and another is named."""
        inquiry = self.state[Spreads].inquiry(response.id)
        if inquiry is None or inquiry.responses.get(response.who) != response:
            return
        if response.net >= sum(leg.weight * self.world.value(leg.series) for leg in inquiry.request.legs) - _TOLERATED:
            self.world.later(5, partial(self._review_net, response))
        else:
            yield WithdrawShout(by=response.who, id=response.id)
            self.world.later(self.world.makers[response.who].delay, partial(self._name_net, response.id, response.who))

    def _name_net(self, id: str, who: str) -> Iterator[Command]:
        """Its value for the legs plus some of their width, at a net that can be priced."""
        inquiry = self.state[Spreads].inquiry(id)
        if inquiry is None or who in inquiry.responses or who not in self.world.crowd(inquiry.request.legs[0].series):
            return
        legs, habits = inquiry.request.legs, self.world.makers[who]
        joining, taking = spread_market(self.state, legs)
        width = 0 if joining is None or taking is None else taking - joining
        worth = sum(leg.weight * self.world.value(leg.series) for leg in legs)
        wanted = Price(round(worth + width * habits.edge / 5))
        found = price_legs(self.state, legs, wanted, tied=len(legs) == 1 or bool(inquiry.request.stock))
        if found.options or found.nearest:
            net = wanted if found.options else found.nearest[-1]
            yield SpreadRespond(by=who, id=id, net=net, qty=min(inquiry.request.qty, habits.size * 2))

    def _do_stock(self, id: str) -> Iterator[Command]:
        """The stock is done once the agreed price is within its market. A future is taken to track it."""
        held = self.state[Spreads].held.get(id)
        if held is None or held.bound or (stock := held.agreed.stock) is None or FEED not in self.state.members:
            return
        quote = self.state.class_of(held.agreed.legs[0].series).underlying
        trading = not self.state.class_of(held.agreed.legs[0].series).halt
        if trading and quote and quote.bid <= stock.price <= quote.ask:
            yield StockLeg(by=FEED, id=id, price=stock.price)
        else:
            self.world.later(2, partial(self._do_stock, id))

    def _break_up(self, id: str, who: str) -> Iterator[Command]:
        """A maker takes some of an exposed order that is priced in its favour."""
        shown = self.state[Crosses].exposed.get(id)
        if shown is None or self.state.books[shown.series].phase != "open" or who not in self.world.crowd(shown.series):
            return
        side = opposite(shown.side)
        if better_for(side, shown.price, Price(round(self.world.mark(shown.series)))):
            qty = min(max(shown.qty // 3, 1), self.world.makers[who].size)
            yield Order(
                by=who,
                id=self.world.new_id("M"),
                series=shown.series,
                side=side,
                qty=qty,
                price=shown.price,
                account="market_maker",
                tif="ioc",
            )

    def _assign(self, id: str) -> Iterator[Command]:
        officials = (each.name for each in self.state.members.values() if each.role == "official")
        official = next((name for name in officials if name not in self.world.people), None)
        if official and id in self.state[Assignments].open:
            fills = []
            with suppress(Refusal):
                fills = assignments.plan(self.state, id)
            yield AssignContracts(by=official, id=id, decline=not fills)
