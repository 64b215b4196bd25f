"""What the simulated traders share: the dice, the true prices and a diary of things to do."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from random import Random
from typing import TypeVar

from terminal.exchange.sim.floors import Habits, practice, seats_on
from terminal.exchange.sim.inventory import Inventory
from terminal.exchange.sim.values import TrueValues
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event
from terminal.model.clock import MINUTE, SECOND, Time
from terminal.model.market import SIDES, Side
from terminal.model.price import Price
from terminal.model.series import Series

TICK = SECOND // 2

_MOST_LEAN = 0.35  # of a quote's width

T = TypeVar("T", bound="Trader")
Deed = Callable[[], Iterable[Command]]


class World:
    def __init__(self, state: FloorState) -> None:
        self.state = state
        self.dice = Random(f"{state.opened.seed}/{state.now}")
        self.people = set(seats_on(state.opened).values())  # the members that nobody simulates
        self.makers: dict[str, Habits] = {
            name: habits for name, habits in practice().makers.items() if name in state.members
        }
        self.spots: dict[str, float] = {}
        for root, model in state.opened.pricing.items():
            stock = state.classes[root].underlying
            self.spots[root] = stock.last if stock else model.spot
        self.values = TrueValues(state, self.spots)
        self.inventory = Inventory(self.makers, self.values)
        self.marks: dict[Series, float] = {}  # the value that each series is now quoted around
        self.late: dict[str, Time] = {}  # underlyings that will not open until then
        self.shy: dict[Series, Time] = {}  # series in which no maker answers an RFQ until then
        self.traders: list[Trader] = []
        self._diary: list[tuple[Time, int, Deed]] = []
        self._serial = count()
        self._ids = count(len(state.used_ids) + 1)

    def trader(self, kind: type[T]) -> T:
        return next(each for each in self.traders if isinstance(each, kind))

    def value(self, series: Series) -> float:
        return self.values.value(series)

    def mark(self, series: Series) -> float:
        return self.marks[series] if series in self.marks else self.value(series)

    def around(
        self, series: Series, width: float, lean: float = 0.0, *, mark: float | None = None
    ) -> tuple[Price, Price]:
        """A bid and an offer on the class's increments, about `width` apart and always either side of the mark."""
        ladder = self.state.class_of(series).increments
        mark = self.mark(series) if mark is None else mark
        middle = mark + lean * _MOST_LEAN * width
        low = ladder.at_or_above(Price(round(middle - width / 2)))
        high = ladder.at_or_below(Price(round(middle + width / 2)))
        return min(low, ladder.at_or_below(Price(round(mark) - 1))), max(
            high, ladder.at_or_above(Price(round(mark) + 1))
        )

    def chance(self, per_minute: float) -> bool:
        """Whether something that happens so often happens on this tick."""
        return self.dice.random() < per_minute * TICK / MINUTE

    def side(self) -> Side:
        return self.dice.choice(SIDES)

    def lively_series(self) -> Series | None:
        """An open series: mostly near the money and the front month, and in the first class."""
        classes = list(self.state.classes.values())
        chosen = self.dice.choices(classes, [1 / rank for rank in range(1, len(classes) + 1)])[0]
        spot, today = self.spots[chosen.root], self.state.date
        books = [book for book in self.dice.choices(chosen.books, k=7) if book.phase == "open"]
        ranked = (
            (abs(book.terms.strike / spot - 1) + (book.terms.expiry - today).days / 900, book.series) for book in books
        )
        return min(ranked)[1] if books else None

    def crowd(self, series: Series) -> list[str]:
        """The simulated makers now at the series' post."""
        root = self.state.books[series].terms.root
        return [name for name in self.makers if name not in self.people and self.state.members[name].at_post(root)]

    def new_id(self, letter: str) -> str:
        while (id := f"{letter}{next(self._ids)}") in self.state.used_ids:
            pass
        return id

    def brokers(self) -> list[str]:
        """The people who are there to take an order."""
        state = self.state
        people = (who for who in self.people if not state[Lessons].is_absent(who))
        return sorted(who for who in people if state.members[who].role == "broker")

    def later(self, seconds: float, deed: Deed) -> None:
        """The floor may have moved on by then, so a deed looks again before it acts. A restart forgets the diary."""
        heapq.heappush(self._diary, (self.state.now + round(seconds * SECOND), next(self._serial), deed))

    def due(self) -> Iterator[Command]:
        while self._diary and self._diary[0][0] <= self.state.now:
            yield from heapq.heappop(self._diary)[2]()


class Trader:
    """Yields commands, each run before the next is asked for. It reads the floor's state and never changes it."""

    turn = 50  # the lowest goes first in a tick

    def __init__(self, world: World) -> None:
        self.world = world
        self.state = world.state
        self.dice = world.dice

    def begin(self) -> Iterable[Command]:
        """On a new floor, and after each restart: pick up whatever is in progress."""
        return ()

    def new_day(self) -> Iterable[Command]:
        """Before the first tick of each later business day."""
        return ()

    def tick(self) -> Iterable[Command]:
        return ()

    def hear(self, event: Event) -> None:
        """An audited event became durable. To answer it, use `world.later`."""
