"""Everything the floor knows, rebuilt at any time from its events alone."""

from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

from terminal.book.series import SeriesBook
from terminal.floor.ledgers.book.classes import Classes, OptionClass
from terminal.floor.ledgers.book.orders import Orders
from terminal.floor.ledgers.book.trades import Trades
from terminal.floor.ledgers.timers import Timers
from terminal.floor.projection import Projection
from terminal.model.base import Accepted, Event, event_kinds
from terminal.model.clock import Time, moment
from terminal.model.day.business_day import DayBegan, DayClosed, FloorOpened
from terminal.model.discovery import descendants
from terminal.model.market import Market
from terminal.model.members import Member, Role
from terminal.model.series import Series
from terminal.rules.rulebook import Rulebook

P = TypeVar("P", bound=Projection)


class Counts(dict[type[Event], int]):
    """Events so far, by kind. A Counter takes several times as long to add to."""

    def __missing__(self, kind: type[Event]) -> int:
        return 0

    def total(self) -> int:
        return sum(self.values())


class FloorState:
    """`state[SomePart]` gives a part. The ledgers that every desk needs are attributes too, and apply first."""

    packages: tuple[str, ...] = ("terminal.floor",)

    def __init__(self, opened: FloorOpened, rules: Rulebook) -> None:
        self.opened = opened
        self.rules = rules
        self.now: Time = opened.at
        self.date = opened.date
        self.previous_date: date | None = None
        self.closed = False
        self.members: dict[str, Member] = {member.name: member for member in opened.roster}
        self.classes: dict[str, OptionClass] = {}
        self.books: dict[Series, SeriesBook] = {}
        self.used_ids: set[str] = set()  # of the day's orders, requests and claims
        self.keys: set[str] = set()
        self.counts = Counts()

        self._parts: dict[type[Projection], Any] = {Classes: Classes(self)}
        self.orders = self._parts[Orders] = Orders(self)
        self.trades = self._parts[Trades] = Trades(self)
        self.timers = self._parts[Timers] = Timers(self)
        for package in self.packages:
            for kind in descendants(Projection, package):
                if kind not in self._parts:
                    self._parts[kind] = kind(self)
        self._appliers = self._wire()

    def _wire(self) -> dict[type[Event], list[Callable[[Any], None]]]:
        pairs: list[tuple[type[Event], Callable[[Any], None]]] = [
            (Accepted, self._accepted),
            (DayClosed, self._day_closed),
            (DayBegan, self._day_began),
        ]
        for part in self._parts.values():
            pairs += part.appliers()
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
        part: P = self._parts[kind]
        return part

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

    def next_id(self, prefix: str, kind: type[Event]) -> str:
        """T1, T2, ...: one more than the events of that kind so far."""
        return f"{prefix}{self.counts[kind] + 1}"

    def today_at(self, code: str) -> Time:
        """A rulebook's time of day, on the current business day."""
        return moment(self.date, self.rules.time(code))

    def class_of(self, series: Series) -> OptionClass:
        return self.classes[self.books[series].terms.root]

    def at_post(self, root: str, *roles: Role) -> list[Member]:
        return [member for member in self.members.values() if member.role in roles and member.at_post(root)]

    def market(self, series: Series) -> Market:
        book, option_class = self.books[series], self.class_of(series)
        away, excluded = tuple(book.away.values()), tuple(sorted(book.excluded))
        return Market(book.ours(), book.nbbo(), away, option_class.underlying, excluded, option_class.fast is None)
