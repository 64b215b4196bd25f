"""Everything the floor knows, rebuilt at any time from its events alone."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from terminal.floor.core import CoreState
from terminal.floor.ledgers.book.classes import Classes, OptionClass
from terminal.floor.ledgers.book.orders import Orders
from terminal.floor.ledgers.book.trades import Trades
from terminal.floor.ledgers.timers import Timers
from terminal.floor.projection import Projection
from terminal.model.base import Accepted, Event, event_kinds
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan, DayClosed, FloorOpened
from terminal.model.market import Market
from terminal.model.members import Member, Role
from terminal.model.series import Series
from terminal.rules.day.calendar import time_on
from terminal.rules.rulebook import Rulebook

P = TypeVar("P", bound=Projection[Any])


class FloorState(CoreState):
    """`state[SomeLedger]` gives a projection. The four that every desk needs are attributes too, and apply first."""

    # The others, in the order that they apply an event. `EngineState` and `FloorReplica` list them.
    projections: ClassVar[tuple[type[Projection[Any]], ...]]

    def __init__(self, opened: FloorOpened, rules: Rulebook) -> None:
        super().__init__(opened, rules)
        classes = Classes(self)
        self.classes = classes.by_root
        self.orders = Orders(self)
        self.trades = Trades(self, self.orders)
        self.timers = Timers(self)
        self._projections: dict[type[Projection[Any]], Any] = {
            type(each): each for each in (classes, self.orders, self.trades, self.timers)
        }
        for kind in self.projections:
            self._projections[kind] = kind(self)
        self._appliers = self._wire()

    def _wire(self) -> dict[type[Event], list[Callable[[Any], None]]]:
        pairs: list[tuple[type[Event], Callable[[Any], None]]] = [
            (Accepted, self._accepted),
            (DayClosed, self._day_closed),
            (DayBegan, self._day_began),
        ]
        for projection in self._projections.values():
            pairs += projection.appliers()
        appliers: dict[type[Event], list[Callable[[Any], None]]] = {kind: [] for kind in event_kinds().values()}
        for heard, apply in pairs:
            for kind in appliers if heard is Event else (heard,):
                appliers[kind].append(apply)
        return appliers

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_appliers"}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        vars(self).update(kept)
        self._appliers = self._wire()

    def discard(self) -> None:
        """Frees a state that nobody will read again, much sooner than the collector would."""
        vars(self).clear()

    def __getitem__(self, kind: type[P]) -> P:
        projection: P = self._projections[kind]
        return projection

    def apply(self, event: Event) -> None:
        kind = type(event)
        if event.at > self.now:
            self.now = event.at
        self.counts[kind] += 1
        for apply in self._appliers[kind]:
            apply(event)

    def _accepted(self, event: Accepted) -> None:
        if event.key:
            self.keys.add(event.key)

    def _day_closed(self, _: DayClosed) -> None:
        self.closed = True

    def _day_began(self, event: DayBegan) -> None:
        self.previous_date, self.date, self.closed = self.date, event.date, False
        self.used_ids.clear()
        self.first_entry = self.counts.total()
        self.past.turn(self._projections.values())

    def next_id(self, prefix: str, kind: type[Event]) -> str:
        """T1, T2, ...: one more than the events of that kind so far."""
        return f"{prefix}{self.counts[kind] + 1}"

    def today_at(self, code: str) -> Time:
        """A rulebook's time of day, on the current business day."""
        return time_on(self.rules, self.date, code)

    def class_of(self, series: Series) -> OptionClass:
        return self.classes[self.books[series].terms.root]

    def at_post(self, root: str, *roles: Role) -> list[Member]:
        return [member for member in self.members.values() if member.role in roles and member.at_post(root)]

    def market(self, series: Series) -> Market:
        book, option_class = self.books[series], self.class_of(series)
        away, excluded = tuple(book.away.values()), tuple(sorted(book.excluded))
        return Market(book.ours(), book.nbbo(), away, option_class.underlying, excluded, option_class.fast is None)
