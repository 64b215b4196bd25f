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


class Abilities(Struct, frozen=True, kw_only=True):
    """What a link can do. A screen asks this, and never what class the link is."""

    pace: bool = False  # pause its clock, or change its speed
    skip: bool = False  # move its clock on
    leave: bool = False  # give way to another floor. A live one may have orders working, so it stays.
    act_for_others: bool = False  # send a simulated member's command, as the first run's guide does
    instruct: bool = False  # make incidents, and start drills for others
    aid: bool = True  # show previews, verdicts and suggested values. An exam cannot.
    # Each of these comes with more methods, and has a function that says which.
    seek: bool = False  # `terminal.training.replay.can_seek`
    grade: bool = False  # `terminal.training.attempt.can_grade`
    share: bool = False  # `terminal.network.shared.can_share`
    reach_venue: bool = False  # `terminal.session.venue_link.reaches_venue`


class Link(Protocol):
    """Every method is for the window's thread, and only `close` may block."""

    day: FloorReplica
    status: Status
    can: Abilities
    seats: dict[Role, str]  # the member that the user is in each role open to them

    def send(self, command: Command, key: str) -> None: ...

    def pump(self) -> list[Update]:
        """Bring `day` and `status` up to date, and return what was new."""

    def set_pace(self, speed: int, paused: bool) -> None: ...

    def skip(self, seconds: float) -> None:
        """Move a simulated clock on at once. Timers fire; the traders sit that time out."""

    def close(self) -> None: ...
