"""One side of one series' book. It keeps facts; the rules decide what they earn."""

from bisect import bisect_left, insort
from collections.abc import Iterator

from msgspec import Struct

from terminal.model.clock import Time
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price


class Resting(Struct):
    name: str  # an order's id, or the maker's name for a quote
    member: str
    account: Account
    price: Price
    qty: int
    quote: bool = False


class Improvement(Struct):
    """A quote that bettered our best price: the makings of a First Improved Quote."""

    who: str
    since: Time
    joined: Time | None = None
    traded: int = 0


class Level(Struct):
    """All the interest at one price, each kind in time order."""

    price: Price
    qty: int = 0
    customers: dict[str, Resting] = {}
    dealers: dict[str, Resting] = {}
    improvement: Improvement | None = None

    def queue(self, resting: Resting) -> dict[str, Resting]:
        return self.customers if resting.account == "customer" else self.dealers


class BookSide:
    """A side has few prices, and each requote moves one, so a plain sorted list beats a tree."""

    __slots__ = ("_levels", "_ranks", "_sign", "best", "resting")

    def __init__(self, side: Side) -> None:
        self._sign = -1 if side == "buy" else 1  # a price times this is its rank, and the best ranks first
        self._ranks: list[int] = []
        self._levels: dict[int, Level] = {}  # by rank
        self.best: Level | None = None
        self.resting: dict[str, Resting] = {}

    def __iter__(self) -> Iterator[Level]:
        """Best price first."""
        return map(self._levels.__getitem__, self._ranks)

    def level(self, price: Price) -> Level | None:
        return self._levels.get(price * self._sign)

    def add(self, resting: Resting, at: Time) -> Level:
        rank = resting.price * self._sign
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = Level(resting.price)
            insort(self._ranks, rank)
            self.best = self._levels[self._ranks[0]]
        elif (improvement := level.improvement) and improvement.joined is None and improvement.who != resting.name:
            improvement.joined = at
        level.queue(resting)[resting.name] = self.resting[resting.name] = resting
        level.qty += resting.qty
        return level

    def requote(self, who: str, price: Price, qty: int, at: Time) -> None:
        """A new quote replaces the last, and goes to the back. At an unchanged price it keeps its improvement."""
        old = self.resting.get(who)
        if old is not None and qty and old.price == price:
            level = self._levels[price * self._sign]
            level.qty += qty - old.qty
            old.qty = qty
            level.dealers[who] = level.dealers.pop(who)
            return
        best = self.best
        if old is not None:
            self.reduce(who, old.qty)
        if qty:
            level = self.add(Resting(who, who, "market_maker", price, qty, quote=True), at)
            if best is not None and price * self._sign < best.price * self._sign:
                level.improvement = Improvement(who, at)

    def stop_improvements(self, at: Time) -> None:
        """Nobody can join a quote during a halt, so that time does not count as time alone."""
        for level in self._levels.values():
            if level.improvement and level.improvement.joined is None:
                level.improvement.joined = at

    def reduce(self, name: str, qty: int) -> None:
        resting = self.resting[name]
        rank = resting.price * self._sign
        level = self._levels[rank]
        resting.qty -= qty
        level.qty -= qty
        if level.improvement and level.improvement.who == name:
            level.improvement.traded += qty
            if not resting.qty:
                level.improvement = None
        if not resting.qty:
            del self.resting[name], level.queue(resting)[name]
        if not level.qty:
            del self._levels[rank], self._ranks[bisect_left(self._ranks, rank)]
            self.best = self._levels[self._ranks[0]] if self._ranks else None

    def remove(self, name: str) -> None:
        if resting := self.resting.get(name):
            self.reduce(name, resting.qty)
