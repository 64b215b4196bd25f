"""A line of the inbox."""

from typing import Literal

from msgspec import Struct

from terminal.model.clock import Time

Mood = Literal["plain", "good", "accent", "warn", "bad"]


class InboxLine(Struct, frozen=True):
    """It leads to `panel`, which is given `subject`. What is owed leaves when it is done; news stays."""

    key: str
    text: str
    mood: Mood
    panel: str
    subject: object = None
    at: Time | None = None
    due: Time | None = None
    owed: bool = False
    market: str = ""  # a series or a class to select first
