"""What every view returns: frozen rows. This is also the one place where an exam hides its aids."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any, Generic, TypeVar, get_type_hints, overload

from msgspec import Struct, structs

T = TypeVar("T")
R = TypeVar("R")
View = TypeVar("View", bound=Callable[..., Any])

_AID = "aid"
_INSTEAD = "in_an_exam"

# A row's field that would give a trainee the answer: a preview, a verdict, a suggested value, or an action
# ruled out. It needs a default, which is what an exam shows.
Aid = Annotated[T, _AID]


def aid(instead: object) -> Callable[[View], View]:
    """Mark a view whose whole result is an aid. An exam gets `instead`."""

    def mark(view: View) -> View:
        setattr(view, _INSTEAD, instead)
        return view

    return mark


def read_without_aids(view: Callable[..., R], *args: Any, **keywords: Any) -> R:
    result: R = getattr(view, _INSTEAD) if hasattr(view, _INSTEAD) else _without_aids(view(*args, **keywords))
    return result


def _without_aids(value: Any) -> Any:
    if isinstance(value, Struct):
        if not type(value).__module__.startswith("terminal.views."):
            return value
        hidden = _defaults_of_aids(type(value))
        kept = {name: _without_aids(getattr(value, name)) for name in value.__struct_fields__ if name not in hidden}
        return structs.replace(value, **kept, **hidden)
    if isinstance(value, LazyRows):
        return LazyRows(value, _without_aids)
    if type(value) in (list, tuple):
        return type(value)(map(_without_aids, value))
    if type(value) is dict:
        return {key: _without_aids(each) for key, each in value.items()}
    return value


@cache
def _defaults_of_aids(kind: type[Struct]) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    aids = [field for field in structs.fields(kind) if _AID in getattr(hints[field.name], "__metadata__", ())]
    assert not any(field.required for field in aids), f"An aid of {kind.__name__} has no default"
    return {each.name: each.default_factory() if callable(each.default_factory) else each.default for each in aids}


class LazyRows(Sequence[R], Generic[R]):
    """A long ledger as rows. Each is made only when it is asked for, so a grid pays for what it shows."""

    def __init__(self, records: Sequence[T], row_of: Callable[[T], R], *, newest_first: bool = False) -> None:
        self._records: Sequence[Any] = records
        self._row_of: Callable[[Any], R] = row_of
        self._places = range(len(records))[:: -1 if newest_first else 1]

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: int) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[R]: ...
    def __getitem__(self, index: int | slice) -> R | Sequence[R]:
        if isinstance(index, slice):
            return [self._row_of(self._records[place]) for place in self._places[index]]
        return self._row_of(self._records[self._places[index]])
