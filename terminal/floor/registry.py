"""How a desk declares the commands and timers that it takes. Reactions are listed in `terminal.floor.wiring`."""

from collections.abc import Callable
from typing import TypeVar

from terminal.floor.engine import Action, Handler, Live
from terminal.model.base import Command
from terminal.model.members import Role

A = TypeVar("A", bound=Action)

HANDLERS: dict[type[Command], Handler] = {}
TIMERS: dict[str, Action] = {}


def handles(kind: type[Command], *roles: Role, live: Live, code: str = "floor.role") -> Callable[[A], A]:
    """`run(floor, command)` carries out a command for these roles, or raises Refusal before its first event."""

    def register(run: A) -> A:
        assert kind not in HANDLERS, kind
        HANDLERS[kind] = Handler(run, roles, code, live)
        return run

    return register


def fires(kind: str) -> Callable[[A], A]:
    """`run(floor, subject)` acts when a timer of this kind falls due."""

    def register(run: A) -> A:
        assert kind not in TIMERS, kind
        TIMERS[kind] = run
        return run

    return register
