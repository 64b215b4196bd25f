"""What terminals and hosts say to each other, and under which subjects.

A terminal speaks only under its badge's subject, which the server guards, so the subject identifies the sender.
A host answers only under that badge's other subject, never to a reply subject that a terminal named.
"""

import operator
import zlib
from functools import cache, reduce
from typing import Annotated, Any, NamedTuple

import msgspec
from msgspec import Meta, Struct

from terminal.exchange.fix.log import Logged
from terminal.model.base import Event, event_kinds
from terminal.model.clock import EPOCH, Time
from terminal.model.day.lessons import Attendee, Standing
from terminal.session.link import Reply

EVERY_HOST = "any"
WHOLE_FLOOR = "all"
LONGEST_COMMAND = 64 << 10  # bytes; a refusal repeats it, and must fit in a frame

Key = Annotated[str, Meta(pattern=r"^[\w-]{1,64}$")]


def from_user(user: str, floor: str) -> str:
    return f"floor.from.{user}.{floor}"


def still_hosting(floor: str) -> str:
    """A paused floor's host says so here, for its standbys, in place of writing."""
    return f"floor.hosting.{floor}"


def to_user(user: str) -> str:
    return f"floor.to.{user}"


class Stamp(NamedTuple):
    """Which frame a terminal was showing, by its host's own term and clock."""

    term: int
    clock: float


class Hello(Struct, tag=True):
    """Asks every host for its bulletin, and to vouch for a position in it."""

    position: int = 0


class Here(Struct, tag=True):
    """The terminal is signed in. With `after`, it has missed what followed that position."""

    after: int | None = None
    terminal: Key = "unnamed"  # the same for each link of one window
    link: Key = "unnamed"
    drill: bool = False  # the window shows a drill, and not this floor
    leaving: bool = False


class ReadMarks(Struct, tag=True):
    """An instructor asks for the marks of every floor so far."""


class Move(Struct, frozen=True):
    """A command in an exam or, without one, the word that a step is finished."""

    key: Key
    command: bytes = b""
    step: int = 0


class Sit(Struct, tag=True, frozen=True, kw_only=True):
    """A trainee in an exam asks for its `Paper`, again and again, with the moves that have had no answer."""

    lesson: str
    link: str
    terminal: str = ""
    drill: int | None = None  # None for the first that has no result
    attempt: str = ""
    after: int = 0  # how many of that attempt's events the terminal has
    running: bool = False  # the task is on screen
    moves: list[Move] = []


class Task(Struct, frozen=True, kw_only=True):
    """The step in hand, as the trainee is shown it."""

    ask: str
    panel: str
    due: Time
    hint: str = ""
    rule: str = ""  # a clause's code


class Paper(Struct, tag=True, frozen=True, kw_only=True):
    """All that a terminal is told of an exam."""

    link: str
    trouble: str = ""  # with this, it has nothing else
    attempt: str = ""
    drill: int = 0
    titles: tuple[str, ...] = ()
    name: str = ""
    seat: str = ""
    after: int = 0
    events: bytes = b""
    now: Time = EPOCH
    replies: list[Reply] = []
    standings: tuple[Standing, ...] = ()  # of each drill
    task: Task | None = None
    debrief: bytes = b"[]"  # empty until the instructor ends the exam


class ReadLog(Struct, tag=True):
    """An official asks for a live floor's FIX messages after these numbers."""

    business: int
    routine: int | None  # None for no market data or heartbeats


class Request(Struct):
    """Sent again and again until it is answered. Its key acts once."""

    key: Key
    stamp: Stamp


class Do(Request, tag=True):
    command: bytes


class Decide(Request, tag=True):
    """The second official's answer to an approval, or the first one's withdrawal."""

    approval: str
    approve: bool


class Act(Request, tag=True):
    """An official asks for a named action on the simulator."""

    name: str
    arguments: dict[str, Any]


class Approval(Struct, frozen=True):
    """A command that waits for its second official."""

    id: str
    by: str
    second: str
    what: str
    seconds: int  # until it lapses


class Frame(Struct, tag=True, omit_defaults=True):
    """One member's events for the journal's entries after number `after`, up to `upto`."""

    floor: str
    term: int
    after: int
    upto: int
    events: bytes
    # Only a frame that follows a write to the stream, and reaches its end, has the rest.
    clock: float | None = None
    now: Time = EPOCH
    status: msgspec.Raw = msgspec.Raw()  # a Status, left packed since it seldom changes
    replies: list[Reply] = []
    approvals: list[Approval] = []


class PostLine(Struct, frozen=True):
    post: int
    root: str
    state: str
    present: list[str]
    sizequotes: int
    alerts: int | None  # for officials


class Vouched(Struct, frozen=True):
    position: int
    mark: bytes  # the same for as long as the entries up to there, and what members are told of them, are
    hash: str = ""  # of that entry, for officials


class Seating(Struct, frozen=True):
    """What a badge is on this floor now."""

    name: str = ""
    trainee: bool = False
    terminals: tuple[str, ...] = ()  # where it is signed in; only the first goes to a drill


class Bulletin(Struct, tag=True):
    """One host's posts at a glance."""

    floor: str
    version: str
    posts: list[PostLine]
    signed_in: list[str]
    refusal: str = ""  # why this member cannot sign in here
    venue: str = ""  # a live floor's
    entries: int = 0
    vouched: Vouched | None = None
    warnings: list[str] = []  # about the journal, for officials
    seating: Seating = Seating()
    roll: list[Attendee] = []  # for instructors


class MarksPage(Struct, tag=True):
    marks: bytes  # compressed


class LogPage(Struct, tag=True):
    floor: str
    lines: list[Logged]


class Dismissed(Struct, tag=True):
    """The badge has been removed."""


Upward = Hello | Here | ReadLog | ReadMarks | Sit | Do | Decide | Act
Downward = Frame | Bulletin | LogPage | MarksPage | Paper | Dismissed

encode = msgspec.msgpack.Encoder().encode
read_upward: "msgspec.msgpack.Decoder[Upward]" = msgspec.msgpack.Decoder(Upward)
read_downward: "msgspec.msgpack.Decoder[Downward]" = msgspec.msgpack.Decoder(Downward)


def compressed(data: bytes) -> bytes:
    return b"z" + zlib.compress(data, 1) if len(data) > 4096 else b"-" + data


def decompressed(data: bytes) -> bytes:
    return zlib.decompress(data[1:]) if data[:1] == b"z" else data[1:]


@cache
def _decoder() -> msgspec.json.Decoder[list[Event]]:
    return msgspec.json.Decoder(list[reduce(operator.or_, event_kinds().values())])  # type: ignore[misc]


def events_in(packed: bytes) -> list[Event]:
    return _decoder().decode(decompressed(packed)) if packed else []
