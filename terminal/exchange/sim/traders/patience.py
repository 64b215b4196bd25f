"""Customers watch their orders: they chase a market that has left them, complain of neglect, and in the end cancel."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.floors import WARM_UP
from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.world import Trader, World
from terminal.floor import holds
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.base import Command, Event
from terminal.model.book.orders import Cancel, OrderAccepted, Replace, Routed
from terminal.model.broker.complaints import Complain
from terminal.model.clock import MINUTE, SECOND
from terminal.model.market import better_for, opposite
from terminal.model.price import price_text

_LOOKS_EVERY = 60  # seconds
_PATIENCE = 3  # looks at an order that could have traded, before a complaint; as many again before it is pulled
_CHASES = 0.25  # of the looks at an order that the market has left
_QUIET_START = WARM_UP + 5 * MINUTE  # of a new floor, while the user finds their way


class Patience(Trader):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._watched: set[str] = set()

    def begin(self) -> list[Command]:
        for id in self.state.orders.live:
            self._watch(id)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, OrderAccepted | Routed):
            self._watch(event.id)

    def _watch(self, id: str) -> None:
        order = self.state.orders.live.get(id)
        if order and order.owner == FLOW and order.place in ("book", "handheld") and id not in self._watched:
            self._watched.add(id)
            self._look_later(order, 0)

    def _look_later(self, order: OrderRecord, waited: int) -> None:
        quiet = max(self.state.opened.at + _QUIET_START - self.state.now, 0) / SECOND if order.broker else 0
        seconds = quiet + _LOOKS_EVERY * self.dice.uniform(0.7, 1.3)
        self.world.later(seconds, partial(self._look, order, order.traded, waited))

    def _look(self, order: OrderRecord, traded: int, waited: int) -> Iterator[Command]:
        """`waited` counts the looks at which the order could have traded, since any of it last did."""
        if not order.leaves:
            self._watched.discard(order.id)
            return
        book = self.state.books[order.series]
        entry = self.state[Deck].by_id.get(order.id)
        facing = book.nbbo().price(opposite(order.side))
        if order.traded > traded or holds.on_order(self.state, order.id) or (entry and entry.owed):
            waited = 0
        elif facing and book.phase == "open" and not self.state.closed:
            if order.price is not None and better_for(order.side, order.price, facing):
                if self.dice.random() < _CHASES:
                    yield from self._chase(order)
            elif order.place == "handheld" and order.broker:
                waited += 1
                if waited == _PATIENCE:
                    market = f"{'offered at' if order.side == 'buy' else 'bid'} {price_text(facing)}"
                    yield Complain(by=FLOW, id=order.id, reason=f"It is {market}, and I have waited minutes for a fill")
                elif waited == 2 * _PATIENCE:
                    yield Cancel(by=FLOW, id=order.id)
        self._look_later(order, waited)

    def _chase(self, order: OrderRecord) -> Iterator[Command]:
        """An order in a broker's hand goes to the market. One in the book steps towards it, and stays there."""
        book = self.state.books[order.series]
        price = book.nbbo().price(opposite(order.side))
        if price and order.place == "book":
            price = self.state.class_of(order.series).increments.improved_for(order.side, price, 1)
        if price and order.price and order.place in ("book", "handheld") and better_for(order.side, order.price, price):
            yield Replace(by=FLOW, id=order.id, price=price)
