"""A floor is rebuilt from its events, never by deciding its commands again."""

from collections.abc import Iterable
from typing import TypeVar

from terminal.floor.state import FloorState
from terminal.formats.rulebooks import restore_rulebook
from terminal.journal.errors import JournalError
from terminal.model.base import Event
from terminal.model.day.business_day import FloorOpened
from terminal.session.collector import collector_paused, unfreeze

S = TypeVar("S", bound=FloorState)


def blank(kind: type[S], opened: FloorOpened) -> S:
    return kind(opened, restore_rulebook(opened.rulebook))


def rebuild(kind: type[S], events: Iterable[Event]) -> S:
    stream = iter(events)
    opened = next(stream, None)
    if not isinstance(opened, FloorOpened):
        raise JournalError("The journal does not begin with the opening of a floor")
    unfreeze()
    state = blank(kind, opened)
    state.apply(opened)
    with collector_paused():
        for event in stream:
            state.apply(event)
    return state
