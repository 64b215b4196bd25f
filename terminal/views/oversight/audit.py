"""The audit trail, and its search."""

import re
from contextlib import suppress

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event, name_of
from terminal.model.clock import time_text
from terminal.model.series import Series, terms
from terminal.views.oversight.concerns import ConcernIndex, Concerns

_SERIES_WORDS = 4
_ID = re.compile(r"(#|.*[^\W\d]).*\d")  # such as T96, FB1-O3 or #12, but not a price, a time or a rule


class AuditEntry(Struct):
    number: int  # in the journal, as `floorctl verify` counts
    event: Event

    @property
    def kind(self) -> str:
        return name_of(type(self.event)).replace("_", " ")


class AuditTrail(Projection[FloorState]):
    paged = ("entries",)

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.entries: list[AuditEntry] = []
        self._seen = 0
        self._index = ConcernIndex()
        self._concerns: list[Concerns] = []

    def __getstate__(self) -> dict[str, object]:
        """What a search has worked out is not stored: it covers every day."""
        return vars(self) | {"_index": ConcernIndex(), "_concerns": []}

    @on(Event)
    def _heard(self, event: Event) -> None:
        self._seen += 1
        if event.audited:
            self.entries.append(AuditEntry(self._seen, event))

    def concerns(self, position: int) -> Concerns:
        """Of `entries[position]`. They are worked out when first asked for, so opening a journal does not wait."""
        while len(self._concerns) <= position:
            self._concerns.append(self._index.concerns(self.entries[len(self._concerns)].event))
        return self._concerns[position]


class AuditSearch:
    """The entries that hold every word of a query, in their text or among the names that they concern.

    An id or a member's name matches only whole. Each look reads a slice, so a long day never stalls the window.
    """

    _SLICE = 1500

    def __init__(self, trail: AuditTrail, query: str) -> None:
        self._trail = trail
        self._series, words = _split_series(query.casefold().split())
        names = {name.casefold() for name in (*trail.state.members, *trail.state.orders.by_id)}
        self._parts = [word for word in words if word not in names and not _ID.fullmatch(word)]
        self._wholes = [re.compile(rf"(?<!\w){re.escape(word)}(?!\w)") for word in words if word not in self._parts]
        self._all = not (self._series or words)
        self._found: list[AuditEntry] = []
        self._read = 0

    @property
    def done(self) -> bool:
        return self._all or self._read == len(self._trail.entries)

    def look(self) -> list[AuditEntry]:
        if self._all:
            return self._trail.entries
        for entry in self._trail.entries[self._read : self._read + self._SLICE]:
            if self._matches(entry, self._trail.concerns(self._read)):
                self._found.append(entry)
            self._read += 1
        return self._found

    def _matches(self, entry: AuditEntry, concerns: Concerns) -> bool:
        if not self._series.issubset(concerns.series):
            return False
        names = " ".join((*concerns.members, *concerns.orders, *concerns.trades, *concerns.classes))
        event = entry.event
        text = f"#{entry.number} {time_text(event.at)} {entry.kind} {event.audit_text()} {names}".casefold()
        return all(word in text for word in self._parts) and all(word.search(text) for word in self._wholes)


def _split_series(words: list[str]) -> tuple[set[Series], list[str]]:
    """The series that a query names in full, and its other words."""
    for start in range(len(words) - _SERIES_WORDS + 1):
        with suppress(ValueError):
            series = terms(" ".join(words[start : start + _SERIES_WORDS])).name
            more, rest = _split_series(words[start + _SERIES_WORDS :])
            return {series, *more}, [*words[:start], *rest]
    return set(), words
