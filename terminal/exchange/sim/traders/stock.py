"""The underlyings: a random walk, and now and then a disorderly quote."""

from collections.abc import Iterator
from math import exp, sqrt

from terminal.exchange.sim.world import TICK, Trader, World
from terminal.model.base import Command
from terminal.model.clock import HOUR, SECOND, Time
from terminal.model.market import UnderlyingQuote
from terminal.model.members import FEED
from terminal.model.price import CENT

_TRADING_YEAR = 252 * 6.5 * HOUR
_LIVELINESS = 2.0  # a practice day moves more than its options' volatility says, so that there is something to see


class Stocks(Trader):
    turn = 10

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._disorder: dict[str, tuple[str, Time]] = {}

    def disturb(self, root: str, kind: str, seconds: float) -> None:
        """Make a quote "inverted" or "wide" for a while."""
        self._disorder[root] = (kind, self.state.now + round(seconds * SECOND))

    def _in_hours(self) -> bool:
        return self.state.today_at("day.open") <= self.state.now <= self.state.today_at("day.underlying_close")

    def begin(self) -> Iterator[Command]:
        if self._in_hours():
            yield from map(self._quote, self.world.spots)

    def tick(self) -> Iterator[Command]:
        if not self._in_hours():
            return
        for root, model in self.state.opened.pricing.items():
            self.world.spots[root] *= exp(self.dice.gauss(0, _LIVELINESS * model.vol * sqrt(TICK / _TRADING_YEAR)))
            if self.world.chance(1 / 45):
                self.disturb(root, self.dice.choice(("inverted", "wide")), self.dice.uniform(90, 240))
            if self.world.chance(45):
                yield self._quote(root)

    def _quote(self, root: str) -> UnderlyingQuote:
        last = max(round(self.world.spots[root] / CENT), 2) * CENT
        kind, until = self._disorder.get(root, ("", 0))
        half = {"inverted": -CENT, "wide": 40 * CENT}[kind] if self.state.now < until else CENT
        return UnderlyingQuote(by=FEED, root=root, bid=max(last - half, CENT), ask=last + half, last=last)
