"""What the terminal and its gateway process say to each other, one line of JSON each."""

from typing import Literal

from msgspec import Struct

from terminal.exchange.fix.venue import Venue

Way = Literal["in", "out"]

LAPSED = 3  # a gateway's exit status once its lease has run out


class Numbers(Struct, frozen=True):
    """The last sequence number sent, and the last of the venue's whose message is stored."""

    period: str  # of the schedule, over which they run
    sent: int = 0
    heard: int = 0


class Start(Struct):
    """The first line. The password goes by this pipe, never by a file or the command line."""

    venue: Venue
    password: str
    store: str
    logon_seconds: int
    logout_seconds: int
    least: Numbers | None  # where another machine had got to
    lease: float | None


class Ask(Struct):
    do: Literal["send", "stored", "stop", "lease"]
    ref: str = ""
    body: str = ""
    until: float = 0  # by the monotonic clock


class Note(Struct):
    """A `report` or a `message` is the venue's, in its turn. A `report` with a `text` could not be taken.

    `skipped` is for messages that we never saw and the venue need not send again, as it need not a heartbeat.
    `lost` is for those that should have come.
    """

    kind: Literal["step", "up", "down", "in", "out", "report", "message", "unsent", "superseded", "skipped", "lost"]
    text: str = ""
    ref: str = ""
    raw: bytes = b""
    waits: bool = False  # for "stored", before its sequence number counts as seen
