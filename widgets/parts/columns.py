"""A grid's columns, declared as data. They sort by value, and only then become text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Generic, TypeVar, overload

from terminal.model.clock import Time, Today, local
from terminal.model.price import money_text, price_text
from terminal.model.series import terms
from widgets.theme import Tone

R = TypeVar("R")


@dataclass(frozen=True)
class Column(Generic[R]):
    title: str
    get: Callable[[R], Any]  # None shows as an empty cell
    show: Callable[[Any], str] = str
    numeric: bool = False
    tone: Callable[[R], Tone] | None = None
    shade: Callable[[R], Tone | None] | None = None  # a tint behind the cell
    stretch: bool = False  # takes the spare width, and is cut short when there is none
    group: str = ""  # a title above neighbouring columns
    hidden: bool = False  # until the user chooses it

    @property
    def label(self) -> str:
        return f"{self.group} {self.title}".strip()

    def text(self, row: R) -> str:
        value = self.get(row)
        return "" if value is None else self.show(value)


def count(title: str, get: Callable[[Any], int | None], **more: Any) -> Column[Any]:
    return Column(title, get, "{:,}".format, numeric=True, **more)


def price(title: str, get: Callable[[Any], int | None], **more: Any) -> Column[Any]:
    return Column(title, get, price_text, numeric=True, **more)


def money(title: str, get: Callable[[Any], int | None], **more: Any) -> Column[Any]:
    return Column(title, get, money_text, numeric=True, **more)


def _when(at: Time) -> str:
    moment = local(at)
    return f"{moment:%H:%M:%S}" if Today.day in (None, moment.date()) else f"{moment:%d %b %H:%M}"


def clock(title: str, get: Callable[[Any], int | None], **more: Any) -> Column[Any]:
    return Column(title, get, _when, **more)


def series(get: Callable[[Any], str], **more: Any) -> Column[Any]:
    """Short, as the floor says it, and sorted by class, expiry, right and strike."""
    return Column("Series", lambda row: terms(name) if (name := get(row)) else None, lambda each: each.short, **more)


def side(get: Callable[[Any], Any]) -> Column[Any]:
    return Column("Side", get, str.capitalize, tone=get)


class NewestFirst(Sequence[R]):
    """A long list backwards, without a copy."""

    def __init__(self, rows: Sequence[R]) -> None:
        self._rows, self._count = rows, len(rows)

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[R]: ...
    def __getitem__(self, index: int | slice) -> R | Sequence[R]:
        places = range(self._count - 1, -1, -1)
        return [self._rows[each] for each in places[index]] if isinstance(index, slice) else self._rows[places[index]]


def numbered(title: str, get: Callable[[Any], tuple[int, str]], **more: Any) -> Column[Any]:
    """An id, from a pair with its place in the order that ids were given out. It sorts by that place."""
    return Column(title, get, itemgetter(1), **more)
