"""What the terminal and its gateway process say to each other, one line of JSON each."""

from typing import Literal

from msgspec import Struct

from terminal.exchange.fix.venue import Venue


class Start(Struct):
    """The first line. The password goes by this pipe, never by a file or the command line."""

    venue: Venue
    password: str
    store: str
    dictionary: str
    logon_seconds: int
    logout_seconds: int


class Ask(Struct):
    do: Literal["send", "stored", "stop"]
    ref: str = ""
    body: str = ""


class Note(Struct):
    """A `report` waits for "stored" before its sequence number counts as seen. A `message` does not."""

    kind: Literal["step", "up", "down", "in", "out", "report", "message", "unsent"]
    text: str = ""
    ref: str = ""
    raw: bytes = b""
