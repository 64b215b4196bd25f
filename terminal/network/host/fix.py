"""A live floor's FIX session, which passes from host to host with the floor."""

import asyncio
import time
from contextlib import suppress

from msgspec.structs import replace

from terminal.exchange.fix.adapter import FixVenue
from terminal.exchange.fix.log import Logged
from terminal.exchange.fix.notes import Numbers
from terminal.network import timing
from terminal.network.badges import write_private
from terminal.network.host.stream import StreamEntry
from terminal.network.messages import ReadLog

_LEAP = 10_000  # sequence numbers; the last host may have sent more after its last write
_BUSINESS, _ROUTINE, _LONGEST = 150, 50, 1500  # lines in a page, and characters in each, so that it fits a message


def next_sequence_numbers(venue: FixVenue, last: StreamEntry, host: str) -> Numbers | None:
    """The numbers for a host's claim. A venue asks for a gap to be filled, but refuses a number that it has had."""
    mark, numbers = venue.line.folder / "last-host", last.numbers
    if numbers and not (mark.exists() and mark.read_bytes() == last.host.encode()):  # otherwise our own store is exact
        numbers = replace(numbers, sent=numbers.sent + _LEAP)
    write_private(mark, host.encode())
    return numbers


class VenueSession:
    def __init__(self, venue: FixVenue, numbers: Numbers | None, term: int, woken: asyncio.Event) -> None:
        self.title, self.clock = venue.venue.title, venue.line.clock
        self.numbers = venue.numbers = venue.line.inherited = numbers
        self._venue, self._first_line = venue, term << 32  # so that a later host's lines follow an earlier one's
        self._renewed = float("-inf")
        loop = asyncio.get_running_loop()

        def wake() -> None:
            with suppress(RuntimeError):  # the venue's thread can outlast the loop
                loop.call_soon_threadsafe(woken.set)

        venue.line.wake = wake
        self.renew(time.monotonic())

    def stepped(self) -> None:
        """After a step that did not fail, whose news from the venue will be in the next entry."""
        self.numbers = self._venue.numbers

    def renew(self, began: float) -> None:
        """After a write, which shows that this host was still in charge when it `began`."""
        if began > self._renewed + 1:
            self._renewed = began
            self._venue.line.lease(began + timing.VENUE_LEASE - time.monotonic())

    def page(self, asked: ReadLog) -> list[Logged]:
        """Every business message is sent, page by page. Of market data, only the latest lines are."""
        log, first = self._venue.line.log, self._first_line
        lines = [line for line in log.business.copy() if first + line.number > asked.business][:_BUSINESS]
        if asked.routine is not None:
            lines += [line for line in log.routine.copy() if first + line.number > asked.routine][-_ROUTINE:]
        return [replace(line, number=first + line.number, text=line.text[:_LONGEST]) for line in lines]
