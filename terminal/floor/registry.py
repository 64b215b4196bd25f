"""How a desk tells the floor what it does."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from terminal.model.base import Command, Event
from terminal.model.members import Role

if TYPE_CHECKING:
    from terminal.floor.engine import Floor

Action = Callable[["Floor", Any], None]
A = TypeVar("A", bound=Action)


class Handler(NamedTuple):
    run: Action
    roles: tuple[Role, ...]
    code: str  # the clause cited when someone else tries


HANDLERS: dict[type[Command], Handler] = {}
TIMERS: dict[str, Action] = {}
REACTIONS: dict[type[Event], list[Action]] = {}
AFTER_REFUSAL: list[Action] = []


def handles(kind: type[Command], *roles: Role, code: str = "floor.role") -> Callable[[A], A]:
    """`run(floor, command)` carries out a command for these roles, or raises Refusal before its first event."""

    def register(run: A) -> A:
        assert kind not in HANDLERS, kind
        HANDLERS[kind] = Handler(run, roles, code)
        return run

    return register


def fires(kind: str) -> Callable[[A], A]:
    """`run(floor, subject)` acts when a timer of this kind falls due."""

    def register(run: A) -> A:
        assert kind not in TIMERS, kind
        TIMERS[kind] = run
        return run

    return register


def reacts(*kinds: type[Event]) -> Callable[[A], A]:
    """`run(floor, events)` follows a command or timer, with all it made of one kind. Never during a rebuild."""

    def register(run: A) -> A:
        for kind in kinds:
            _enlist(REACTIONS.setdefault(kind, []), run)
        return run

    return register


def after_refusal(run: A) -> A:
    """`run(floor, command)` follows a refusal by a desk, where the attempt itself matters. It may only alert."""
    _enlist(AFTER_REFUSAL, run)
    return run


def _enlist(actions: list[Action], run: Action) -> None:
    # Sorted, so that the same commands give the same events whatever was imported first.
    actions.append(run)
    actions.sort(key=lambda action: (action.__module__.rsplit(".")[-1], action.__name__))
