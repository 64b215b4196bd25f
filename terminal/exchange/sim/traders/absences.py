"""Customers take their orders back from a trainee who has signed out, or gone to a drill."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.world import Trader
from terminal.floor import holds
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.model.base import Command, Event
from terminal.model.book.orders import Cancel
from terminal.model.day.lessons import AttendanceChanged

_TRY_AGAIN = 10  # seconds, for an order that a SizeQuote or a cross still holds


class Absences(Trader):
    def begin(self) -> Iterator[Command]:
        for who in self.state[Lessons].attendance:
            yield from self._take_back(who)

    def hear(self, event: Event) -> None:
        if isinstance(event, AttendanceChanged):
            self.world.later(0, partial(self._take_back, event.who))

    def _take_back(self, who: str) -> Iterator[Command]:
        state = self.state
        if not state[Lessons].is_absent(who):
            return
        singles = [each for each in state.orders.live.values() if each.place == "handheld"]
        ids = [each.id for each in singles if (each.owner, each.broker) == (FLOW, who)]
        ids += [each.id for each in state[SpreadOrders].live() if (each.entered.owner, each.broker) == (FLOW, who)]
        free = [id for id in ids if not holds.on_order(state, id)]
        yield from (Cancel(by=FLOW, id=id) for id in free)
        if free != ids:
            self.world.later(_TRY_AGAIN, partial(self._take_back, who))
