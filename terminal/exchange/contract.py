"""What the floor needs from an exchange, simulated or live."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from terminal.floor.state import FloorState
from terminal.model.base import Command, Event


class Inbound(NamedTuple):
    command: Command
    key: str = ""  # the exchange's id for a message that it may repeat: the floor acts on a key once


class Connection(NamedTuple):
    up: bool
    text: str


class Exchange(Protocol):
    """Every method is called on the engine's thread, and none may block.

    An adapter may read the state that it is given, and changes it only by the commands that it yields.
    """

    def start(self, state: FloorState) -> None:
        """Take up a new or rebuilt floor, and follow up every trade that is still pending.

        It is called again after a fault. Whatever was yielded but never came back through `send` was not stored.
        """

    def poll(self) -> Iterator[Inbound]:
        """What has arrived by `state.now`. Each command is run before the next is asked for."""

    def send(self, events: Sequence[Event]) -> None:
        """The events just made durable, in order. A pending trade is owed one confirmation or refusal.

        It follows every step that was stored, even one that made no event.
        """

    def connection(self) -> Connection: ...

    def stop(self) -> None: ...
