"""The underlyings: a random walk, and now and then a disorderly quote."""

from collections.abc import Iterable, Iterator
from math import exp, sqrt

from terminal.exchange.sim.world import TICK, Trader, World
from terminal.floor.ledgers.day.halts import Halts
from terminal.model.base import Command
from terminal.model.clock import HOUR, MINUTE, SECOND, Time
from terminal.model.market import UnderlyingQuote
from terminal.model.members import FEED
from terminal.model.price import CENT

_TRADING_YEAR = 252 * 6.5 * HOUR
_LIVELINESS = 2.0  # a practice day moves more than its options' volatility says, so that there is something to see
_NIGHT = 15 * MINUTE  # of trading time: the size of the gap from one day to the next
_SILENT = frozenset(("regulatory", "non_regulatory", "floor_wide", "primary_data", "otc_data"))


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

    def _trading(self) -> list[str]:
        conditions = self.state[Halts].conditions
        return [
            root
            for root in (self.world.spots if self._in_hours() else ())
            if self.state.now >= self.world.late.get(root, 0) and _SILENT.isdisjoint(conditions.get(root, ()))
        ]

    def _move(self, root: str, years: float) -> None:
        self.world.spots[root] *= exp(self.dice.gauss(0, self.state.opened.pricing[root].vol * sqrt(years)))

    def begin(self) -> Iterator[Command]:
        yield from map(self._quote, self._trading())

    def new_day(self) -> Iterable[Command]:
        for root in self.world.spots:
            self._move(root, _NIGHT / _TRADING_YEAR)
        return ()

    def tick(self) -> Iterator[Command]:
        for root in self._trading():
            liveliness = 1 if self.state.opened.pricing[root].vols else _LIVELINESS  # a real chain keeps its real pace
            self._move(root, liveliness**2 * TICK / _TRADING_YEAR)
            if self.world.chance(1 / 45):
                self.disturb(root, self.dice.choice(("inverted", "wide")), self.dice.uniform(90, 240))
            shown = self.state.classes[root].underlying
            if self.world.chance(45) or (shown and abs(shown.last - self.world.spots[root]) > shown.last / 100):
                yield self._quote(root)

    def _quote(self, root: str) -> UnderlyingQuote:
        last = max(round(self.world.spots[root] / CENT), 2) * CENT
        kind, until = self._disorder.get(root, ("", 0))
        half = {"inverted": -CENT, "wide": 40 * CENT}[kind] if self.state.now < until else CENT
        return UnderlyingQuote(by=FEED, root=root, bid=max(last - half, CENT), ask=last + half, last=last)
