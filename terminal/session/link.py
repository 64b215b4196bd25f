"""The one way that a window talks to a floor."""

from typing import Literal, Protocol

from msgspec import Struct

from terminal.model.base import Command, Event, Rejected
from terminal.model.clock import Time
from terminal.model.members import Role
from terminal.views.replica import FloorReplica


class Reply(Struct, frozen=True):
    """How one command ended. It comes with, or after, the events that the command made."""

    key: str
    refusal: Rejected | None = None


class Status(Struct, frozen=True, kw_only=True):
    mode: Literal["sim", "live", "replay"] = "sim"
    up: bool = True
    text: str = ""
    fault: str = ""  # while this is set, the floor has stopped and says why
    speed: int = 1
    paused: bool = False


class Update(Struct, frozen=True):
    now: Time
    status: Status
    events: list[Event] = []
    replies: list[Reply] = []


class Link(Protocol):
    """Every method is for the window's thread, and only `close` may block."""

    day: FloorReplica
    status: Status
    seats: dict[Role, str]  # the member that the user is in each role open to them

    def send(self, command: Command, key: str) -> None: ...

    def pump(self) -> list[Update]:
        """Bring `day` and `status` up to date, and return what was new."""

    def set_pace(self, speed: int, paused: bool) -> None: ...

    def skip(self, seconds: float) -> None:
        """Move a simulated clock on at once. Timers fire; the traders sit that time out."""

    def close(self) -> None: ...
