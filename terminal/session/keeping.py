"""What a window can learn of the journal behind its link, and do with it."""

from datetime import date
from pathlib import Path
from typing import Protocol

from terminal.journal.days import DayEnd
from terminal.journal.disk import disk_warnings
from terminal.journal.store import JournalReader


class Keeping(Protocol):
    """A link that has a journal has this as `keeping`. The methods may block, and are for any thread."""

    journal: Path | None  # None where it is on the host

    def warnings(self) -> list[str]: ...

    def day_end(self, day: date, entry: int) -> DayEnd | None:
        """`entry` is the day's last, as far as the window has seen."""


class JournalKeeping:
    def __init__(self, journal: JournalReader) -> None:
        self._path = journal.path
        self.journal: Path | None = journal.path
        self._shortness = journal.shortness()

    def warnings(self) -> list[str]:
        return [*filter(None, [self._shortness]), *disk_warnings(self._path)]

    def day_end(self, day: date, entry: int) -> DayEnd | None:
        with JournalReader(self._path) as journal:
            return DayEnd(day, entry, journal.hash_of(entry).hex())


def keeping_of(link: object) -> Keeping | None:
    return getattr(link, "keeping", None)
