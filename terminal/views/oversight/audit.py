"""The audit trail, and its search."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, time
from functools import cache, partial
from itertools import takewhile

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Accepted, Event, Rejected, name_of
from terminal.model.clock import SECOND, moment, time_text
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Side
from terminal.model.price import price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.views.day.calendar import BusinessDays
from terminal.views.oversight.concerns import ConcernIndex, Concerns
from terminal.views.rows import LazyRows

_SERIES_WORDS = 4
_ID = re.compile(r"(#|.*[^\W\d]).*\d")  # such as T96, FB1-O3 or #12, but not a price, a time or a rule


@cache
def _kind_text(kind: type[Event]) -> str:
    return name_of(kind).replace("_", " ")


class AuditEntry(Struct):
    number: int  # in the journal, as `floorctl verify` counts
    event: Event

    @property
    def kind(self) -> str:
        return _kind_text(type(self.event))


def is_official(state: FloorState, name: str) -> bool:
    member = state.members.get(name) or state.members.former.get(name)
    return member is not None and member.role == "official"


def signers(event: Event) -> tuple[str, ...]:
    """Who an event says took the action."""
    if isinstance(event, Rejected):
        return ()
    return getattr(event, "officials", None) or tuple(filter(None, [getattr(event, "by", "")]))


class AuditTrail(Projection[FloorState]):
    paged = ("entries",)

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.entries: list[AuditEntry] = []
        self.count = 0  # of the entries; quicker to ask than a paged list's length
        self.unsigned: list[tuple[int, Accepted]] = []  # officials' commands whose events name no official
        self._seen = 0
        self._starts: dict[date, int] = {state.date: 0}
        self._last_command = 0  # how many entries there were when it ended
        self._search: AuditSearch | None = None
        self._index = ConcernIndex()
        self._concerns: list[Concerns] = []

    def __getstate__(self) -> dict[str, object]:
        """What a search has worked out is not stored: it covers every day."""
        return vars(self) | {"_index": ConcernIndex(), "_concerns": [], "_search": None}

    @on(Event)
    def _heard(self, event: Event) -> None:
        self._seen += 1
        if event.audited:
            self.entries.append(AuditEntry(self._seen, event))
            self.count += 1

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        self._starts[event.date] = self.count - 1

    @on(Accepted)
    def _accepted(self, event: Accepted) -> None:
        first = self._last_command
        self._last_command = self.count
        if is_official(self.state, event.by):
            newest = (self.entries[place].event for place in range(self.count - 1, first - 1, -1))
            made = list(takewhile(lambda each: each.at == event.at, newest))
            if made and not any(event.by in signers(each) for each in made):
                self.unsigned.append((self.count - 1, event))

    def day_range(self, day: date) -> range:
        """The positions of one business day's entries."""
        start = self._starts[day]
        return range(start, min((each for each in self._starts.values() if each > start), default=self.count))

    def search(self, wanted: "TrailFilter") -> "AuditSearch":
        """The latest is kept, so that it goes on from where it had read to."""
        if self._search is None or self._search.wanted != wanted:
            self._search = AuditSearch(self, wanted)
        return self._search

    def index_towards(self, position: int, most: int) -> bool:
        """Work out up to `most` more entries' concerns. Returns whether those before `position` are all known."""
        if len(self._concerns) < position:
            self.concerns(min(position, len(self._concerns) + most) - 1)
        return len(self._concerns) >= position

    def concerns(self, position: int) -> Concerns:
        """Of `entries[position]`. They are worked out when first asked for, so opening a journal does not wait."""
        while len(self._concerns) <= position:
            self._concerns.append(self._index.concerns(self.entries[len(self._concerns)].event))
        return self._concerns[position]


class TrailFilter(Struct, frozen=True):
    """An entry must meet every part that is given. All but `words` are matched by reference, and whole."""

    day: date | None = None
    member: str = ""
    root: str = ""
    series: Series = ""
    order: str = ""
    trade: str = ""
    kind: str = ""
    since: time | None = None
    until: time | None = None  # through the end of that second
    words: str = ""


class AuditSearch:
    """The entries that meet a filter. Each look reads a slice, so a long day never stalls the window.

    Words are sought in an entry's text and among the names that it concerns. An id or a member's name matches whole.
    """

    _SLICE = 4000

    def __init__(self, trail: AuditTrail, wanted: TrailFilter) -> None:
        self._trail = trail
        self.wanted = wanted
        series, words = _split_series(wanted.words.casefold().split())
        self._series = series | ({wanted.series} - {""})
        names = {name.casefold() for name in (*trail.state.members, *trail.state.orders.by_id)} if words else set()
        self._parts = [word for word in words if word not in names and not _ID.fullmatch(word)]
        self._wholes = [re.compile(rf"(?<!\w){re.escape(word)}(?!\w)") for word in words if word not in self._parts]
        self._by_name = bool(self._series or words or wanted.member or wanted.root or wanted.order or wanted.trade)
        self._all = not (self._by_name or wanted.kind or wanted.since or wanted.until)
        day = wanted.day or trail.state.date
        self._since = moment(day, wanted.since) if wanted.since else None
        self._until = moment(day, wanted.until) + SECOND if wanted.until else None
        self._found: list[int] = []
        self._read = self._span.start

    @property
    def _span(self) -> range:
        return self._trail.day_range(self.wanted.day) if self.wanted.day else range(self._trail.count)

    @property
    def done(self) -> bool:
        return self._all or self._read >= self._span.stop

    def look(self) -> Sequence[int]:
        """The positions found so far."""
        if self._all:
            return self._span
        if self._by_name and not self._trail.index_towards(self._read, self._SLICE):
            return self._found
        places = range(self._read, min(self._read + self._SLICE, self._span.stop))
        self._found += filter(self._matches, places)
        self._read = max(self._read, places.stop)
        return self._found

    def finish(self) -> Sequence[int]:
        while not self.done:
            self.look()
        return self.look()

    def _matches(self, place: int) -> bool:
        wanted, entry = self.wanted, self._trail.entries[place]
        at = entry.event.at
        if (self._since and at < self._since) or (self._until and at >= self._until):
            return False
        if wanted.kind and entry.kind != wanted.kind:
            return False
        if not self._by_name:
            return True
        concerns = self._trail.concerns(place)
        if (
            (wanted.member and wanted.member not in concerns.members)
            or (wanted.root and wanted.root not in concerns.classes)
            or (wanted.order and wanted.order not in concerns.orders)
            or (wanted.trade and wanted.trade not in concerns.trades)
            or not self._series.issubset(concerns.series)
        ):
            return False
        if not (self._parts or self._wholes):
            return True
        names = " ".join((*concerns.members, *concerns.orders, *concerns.trades, *concerns.classes))
        text = f"#{entry.number} {time_text(at)} {entry.kind} {entry.event.audit_text()} {names}".casefold()
        return all(word in text for word in self._parts) and all(word.search(text) for word in self._wholes)


class TrailRow(Struct, frozen=True):
    position: int
    number: int
    kind: str
    event: Event
    owners: tuple[str, str] = ("", "")  # of a trade's orders to buy and to sell

    @property
    def text(self) -> str:
        event = self.event
        if not isinstance(event, Traded):
            return event.audit_text()
        buyer, seller = _side_text(event, "buy", self.owners[0]), _side_text(event, "sell", self.owners[1])
        terms = f"{event.qty} {event.series} from {seller} at {price_text(event.price)}"
        return f"{event.id}: {buyer} bought {terms} ({event.venue})"


def _side_text(trade: Traded, side: Side, owner: str) -> str:
    party = trade.party(side)
    if party.name == party.member:
        return party.member
    return f"{party.member} ({party.name}{f', for {owner}' if owner not in ('', party.member) else ''})"


def trail_row(state: FloorState, place: int) -> TrailRow:
    entry = state[AuditTrail].entries[place]
    if not isinstance(entry.event, Traded):
        return TrailRow(place, entry.number, entry.kind, entry.event)
    orders = state.trades[entry.event.id].orders
    buy, sell = orders.get("buy"), orders.get("sell")
    return TrailRow(
        place, entry.number, entry.kind, entry.event, (buy.owner if buy else "", sell.owner if sell else "")
    )


class TrailPage(Struct, frozen=True):
    rows: Sequence[TrailRow]  # the newest first
    done: bool  # if not, read again for more


def trail_page(state: FloorState, wanted: TrailFilter) -> TrailPage:
    search = state[AuditTrail].search(wanted)
    return TrailPage(LazyRows(search.look(), partial(trail_row, state), newest_first=True), search.done)


def kinds(state: FloorState) -> list[str]:
    """Those that have occurred."""
    return sorted(_kind_text(kind) for kind, count in state.counts.items() if count and kind.audited)


def days(state: FloorState) -> list[date]:
    """The business days, the newest first."""
    return state[BusinessDays].dates[::-1]


def _split_series(words: list[str]) -> tuple[set[Series], list[str]]:
    """The series that a query names in full, and its other words."""
    for start in range(len(words) - _SERIES_WORDS + 1):
        with suppress(ValueError):
            series = terms(" ".join(words[start : start + _SERIES_WORDS])).name
            more, rest = _split_series(words[start + _SERIES_WORDS :])
            return {series, *more}, [*words[:start], *rest]
    return set(), words
