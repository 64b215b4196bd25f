"""The brokers that nobody plays work the orders that are passed to them."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor import holds
from terminal.floor.desks.book.execution import plan_sweep
from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.base import Command, Event
from terminal.model.book.orders import Routed
from terminal.model.broker.deck import BookOrder, MakeGood, Represent, WorkOrder


class OtherBrokers(Trader):
    def begin(self) -> list[Command]:
        for id, entry in self.state[Deck].by_id.items():
            if entry.in_hand:
                self._take_up(id, entry.broker)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, Routed):
            self._take_up(event.id, event.broker)

    def _take_up(self, id: str, broker: str) -> None:
        if broker and broker not in self.world.people:
            self.world.later(self.dice.uniform(3, 8), partial(self._work, id, broker))

    def _work(self, id: str, broker: str) -> Iterator[Command]:
        state = self.state
        entry = state[Deck].by_id.get(id)
        if entry is None or not entry.in_hand or entry.broker != broker:
            return
        order, option_class = entry.order, state.class_of(entry.order.series)
        book = state.books[order.series]
        free = book.phase == "open" and not holds.on_order(state, id)
        if free and not option_class.disengaged and state.members[broker].at_post(option_class.root):
            if not entry.represented:
                yield Represent(by=broker, id=id)
            if entry.owed:
                yield MakeGood(by=broker, id=id)
            qty = min(order.leaves, state[MaximumSizes].of(option_class.root) or order.leaves)
            sweep = plan_sweep(state, book, order.side, qty, order.price)
            if sweep.fills:
                yield WorkOrder(by=broker, id=id, qty=qty)
            elif qty and order.price and not sweep.blocked:
                yield BookOrder(by=broker, id=id)
        if entry.in_hand:
            self._take_up(id, broker)
