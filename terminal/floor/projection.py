"""State is kept in projections, and a projection changes only by applying events."""

from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

from terminal.model.base import Event

Method = TypeVar("Method", bound=Callable[[Any, Any], None])
State = TypeVar("State")


def on(*kinds: type[Event]) -> Callable[[Method], Method]:
    """Mark a projection's method as what applies these events. `on(Event)` hears them all."""

    def mark(method: Method) -> Method:
        method.__dict__["applies"] = kinds
        return method

    return mark


class Projection(Generic[State]):
    """Applying an event records a fact: it decides nothing, emits nothing and cannot be refused."""

    # Attributes that grow by thousands of items a day, for ever: lists, dictionaries with text keys, or dictionaries
    # of lists. Naming one changes no result, and keeps its earlier days out of each start: see `paging`.
    paged: ClassVar[tuple[str, ...]] = ()

    def __init__(self, state: State) -> None:
        self.state = state

    def appliers(self) -> list[tuple[type[Event], Callable[[Any], None]]]:
        return [
            (kind, getattr(self, name))
            for name, method in vars(type(self)).items()
            for kind in getattr(method, "applies", ())
        ]
