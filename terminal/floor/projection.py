"""State is kept in parts, and a part changes only by applying events."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from terminal.model.base import Event

if TYPE_CHECKING:
    from terminal.floor.state import FloorState

Method = TypeVar("Method", bound=Callable[[Any, Any], None])


def on(*kinds: type[Event]) -> Callable[[Method], Method]:
    """Mark a part's method as what applies these events. `on(Event)` hears them all."""

    def mark(method: Method) -> Method:
        method.__dict__["applies"] = kinds
        return method

    return mark


class Projection:
    """Applying an event records a fact: it decides nothing, emits nothing and cannot be refused."""

    def __init__(self, state: "FloorState") -> None:
        self.state = state

    def appliers(self) -> list[tuple[type[Event], Callable[[Any], None]]]:
        return [
            (kind, getattr(self, name))
            for name, method in vars(type(self)).items()
            for kind in getattr(method, "applies", ())
        ]
