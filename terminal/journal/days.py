"""Where each business day ends in a journal, and the hash that closes it."""

from collections.abc import Iterable, Iterator
from datetime import date

from msgspec import Struct

from terminal.journal.codec import decoder
from terminal.journal.digest import Row
from terminal.model.day.business_day import DayBegan, FloorOpened

_FIRST_OF_A_DAY = (b'{"event":"day_began"', b'{"event":"floor_opened"')


class DayEnd(Struct, frozen=True):
    """A day's last entry. Its hash covers that day and every day before."""

    date: date
    entry: int
    hash: str


def day_begun(body: bytes) -> date | None:
    """The date, if this entry is a business day's first."""
    event = decoder().decode(body) if body.startswith(_FIRST_OF_A_DAY) else None
    return event.date if isinstance(event, DayBegan | FloorOpened) else None


def day_ends(rows: Iterable[Row]) -> Iterator[DayEnd]:
    """Of each day that begins in these rows. The last is as far as that day has got."""
    today = None
    last: Row = (0, b"", b"")
    for row in rows:
        if begun := day_begun(row[1]):
            if today:
                yield DayEnd(today, last[0], last[2].hex())
            today = begun
        last = row
    if today:
        yield DayEnd(today, last[0], last[2].hex())
