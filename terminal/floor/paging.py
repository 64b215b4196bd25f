"""Lists and dictionaries that grow day after day, kept as one page a day, so that a start reads only today's.

A projection names such attributes in `paged`. They behave as before: an earlier day is read when something first
asks for it, together with the days since. So look up by key, or go from the newest and stop: see `since`.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, MutableMapping, MutableSequence, Reversible, ValuesView
from hashlib import blake2b
from itertools import takewhile
from typing import Any, Generic, NamedTuple, TypeVar

T = TypeVar("T")

_CARRIED = 4  # the newest items move to the new day's page, so that "the last one" needs no earlier day


def since(items: Reversible[T], recent: Callable[[T], bool]) -> list[T]:
    """The items at the end that are all `recent`, oldest first."""
    return list(takewhile(recent, reversed(items)))[::-1]


class StoredDay(NamedTuple):
    file: str
    shared: list[Any]  # what it refers to that later days do too, and that can change


class Past:
    """The days before today. The latest few may be in memory, and the rest are stored."""

    def __init__(self) -> None:
        self.in_memory: list[list[tuple[Paged[Any], int]]] = []  # each day's pages, by place; oldest first
        self.stored: StoredDay | None = None  # the newest, which holds the one before it
        self.files: list[str] = []  # of all that are stored, oldest first
        self.read_day: Callable[[Past], None] | None = None  # moves the newest stored day into memory

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"read_day": None}

    def turn(self, holders: Iterable[Any]) -> None:
        """A day begins."""
        self.in_memory.append([])
        self.add(holders)

    def add(self, holders: Iterable[Any]) -> None:
        """Put what these hold with the day that has just ended."""
        for holder in holders:
            for name in getattr(holder, "paged", ()):
                setattr(holder, name, self._turned(getattr(holder, name)))

    def _turned(self, held: Any) -> Any:
        if isinstance(held, dict):
            if all(type(each) in (list, PagedList) for each in held.values()):
                held.update({key: self._turned(each) for key, each in held.items()})
                return held
            if type(held) is dict and len(held) > _CARRIED and all(type(key) is str for key in held):
                held = PagedDict(self, held)
        elif type(held) is list and len(held) > _CARRIED:
            held = PagedList(self, held)
        if isinstance(held, Paged) and len(held.today) > _CARRIED:
            self.in_memory[-1].append((held, len(held.pages)))
            held.turn()
        return held


class Paged(Generic[T]):
    def __init__(self, past: Past, today: T) -> None:
        self.past = past
        self.pages: list[T | None] = []  # oldest first; None while stored
        self.today = today

    def turn(self) -> None:
        raise NotImplementedError

    def page(self, place: int) -> T:
        if place == len(self.pages):
            return self.today
        while (page := self.pages[place]) is None:
            assert self.past.read_day
            self.past.read_day(self.past)
        return page

    def __iter__(self) -> Iterator[Any]:
        for place in range(len(self.pages) + 1):
            yield from self.page(place)  # type: ignore[misc]

    def __reversed__(self) -> Iterator[Any]:
        for place in range(len(self.pages), -1, -1):
            yield from reversed(self.page(place))  # type: ignore[call-overload]


class PagedList(Paged[list[Any]], MutableSequence[Any]):
    def __init__(self, past: Past, today: list[Any]) -> None:
        super().__init__(past, today)
        self._starts = [0]  # of each page, and of today

    def turn(self) -> None:
        self.pages.append(self.today[:-_CARRIED])
        self._starts.append(len(self) - _CARRIED)
        self.today = self.today[-_CARRIED:]

    def __len__(self) -> int:
        return self._starts[-1] + len(self.today)

    def append(self, item: Any) -> None:
        self.today.append(item)

    def __getitem__(self, index: Any) -> Any:
        found = range(len(self))[index]
        if isinstance(found, range):
            return [self[each] for each in found]
        place = bisect_right(self._starts, found) - 1
        return self.page(place)[found - self._starts[place]]

    def _as_one(self) -> list[Any]:
        """For a change other than at the end: everything moves to today's page."""
        self.today = list(self)
        self.pages = [[] for _ in self.pages]
        self._starts = [0] * len(self._starts)
        return self.today

    def __setitem__(self, index: Any, item: Any) -> None:
        self._as_one()[index] = item

    def __delitem__(self, index: Any) -> None:
        del self._as_one()[index]

    def insert(self, index: int, item: Any) -> None:
        self._as_one().insert(index, item)

    def sort(self, **how: Any) -> None:
        self._as_one().sort(**how)

    def copy(self) -> list[Any]:
        return list(self)

    def __add__(self, other: Iterable[Any]) -> list[Any]:
        return [*self, *other]

    def __radd__(self, other: Iterable[Any]) -> list[Any]:
        return [*other, *self]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | PagedList) and list(self) == list(other)

    __hash__ = None  # type: ignore[assignment]


def _digest(key: str) -> int:
    return int.from_bytes(blake2b(key.encode("utf-8", "surrogatepass"), digest_size=8).digest())


class _Values(ValuesView[Any]):
    _mapping: "PagedDict"

    def __iter__(self) -> Iterator[Any]:
        for place in range(len(self._mapping.pages) + 1):
            yield from self._mapping.page(place).values()

    def __reversed__(self) -> Iterator[Any]:
        for place in range(len(self._mapping.pages), -1, -1):
            yield from reversed(self._mapping.page(place).values())


class PagedDict(Paged[dict[Any, Any]], MutableMapping[Any, Any]):
    """Each page's keys have their digests in memory, so that a key that it lacks reads nothing."""

    def __init__(self, past: Past, today: dict[Any, Any]) -> None:
        super().__init__(past, today)
        self._digests = array("Q")  # in order
        self._places = array("H")  # of the page that each is from
        self._earlier = 0  # how many items the pages hold

    def turn(self) -> None:
        keys = list(self.today)
        if not all(type(key) is str for key in keys):
            self.pages.append({})
            return
        page = self.today
        self.today = {key: page.pop(key) for key in keys[-_CARRIED:]}
        digests, places, done = array("Q"), array("H"), 0
        for digest in sorted(map(_digest, page)):
            upto = bisect_left(self._digests, digest, done)
            digests += self._digests[done:upto]
            places += self._places[done:upto]
            digests.append(digest)
            places.append(len(self.pages))
            done = upto
        self._digests = digests + self._digests[done:]
        self._places = places + self._places[done:]
        self._earlier += len(page)
        self.pages.append(page)

    def _holding(self, key: Any) -> dict[Any, Any]:
        """The page with this key, or else today's."""
        if key not in self.today and isinstance(key, str):
            digest = _digest(key)
            at = bisect_left(self._digests, digest)
            while at < len(self._digests) and self._digests[at] == digest:
                if key in (page := self.page(self._places[at])):
                    return page
                at += 1
        return self.today

    def __len__(self) -> int:
        return self._earlier + len(self.today)

    def __getitem__(self, key: Any) -> Any:
        try:
            return self.today[key]
        except KeyError:
            return self._holding(key)[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._holding(key)[key] = value

    def __delitem__(self, key: Any) -> None:
        page = self._holding(key)
        del page[key]
        self._earlier -= page is not self.today

    def values(self) -> _Values:
        return _Values(self)

    def items(self) -> list[tuple[Any, Any]]:  # type: ignore[override]
        return list(zip(self, self.values(), strict=True))

    def keys(self) -> Any:
        return self.copy().keys()

    def copy(self) -> dict[Any, Any]:
        return dict(self.items())

    def __or__(self, other: dict[Any, Any]) -> dict[Any, Any]:
        return self.copy() | other

    def __ror__(self, other: dict[Any, Any]) -> dict[Any, Any]:
        return other | self.copy()
