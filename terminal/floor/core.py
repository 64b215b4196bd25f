"""The floor's clock, calendar, roster and books: what the first four ledgers are built on."""

from collections.abc import Iterable
from datetime import date

from terminal.book.series import Books
from terminal.floor.paging import Past
from terminal.model.base import Event
from terminal.model.clock import Time
from terminal.model.day.business_day import FloorOpened
from terminal.model.members import Member
from terminal.rules.rulebook import Rulebook


class Counts(dict[type[Event], int]):
    """Events so far, by kind. A Counter takes several times as long to add to."""

    def __missing__(self, kind: type[Event]) -> int:
        return 0

    def total(self) -> int:
        return sum(self.values())


class Roster(dict[str, Member]):
    """A member who has left is not `in` it. Old trades and claims still name it, so `roster[name]` finds it."""

    def __init__(self, members: Iterable[Member] = ()) -> None:
        super().__init__((member.name, member) for member in members)
        self.former: dict[str, Member] = {}

    def __missing__(self, name: str) -> Member:
        return self.former[name]


class CoreState:
    def __init__(self, opened: FloorOpened, rules: Rulebook) -> None:
        self.opened = opened
        self.rules = rules
        self.now: Time = opened.at
        self.date = opened.date
        self.previous_date: date | None = None
        self.closed = False
        self.members = Roster(opened.roster)
        self.books = Books()
        self.used_ids: set[str] = set()  # of the day's orders, requests and claims
        self.keys: set[str] = set()
        self.counts = Counts()
        self.first_entry = 1  # of today, in the journal
        self.past = Past()
