"""Every message to and from a venue: the latest for the screen, and all but market data in a file for each day."""

import logging
import threading
from collections import OrderedDict, deque
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from msgspec import Struct

from terminal.exchange.fix.fields import SOH, stamp
from terminal.model.clock import SECOND, Time

_KEPT = 2000
ROUTINE = ("0", "1", "W", "X")
_SESSION = ("0", "1", "2", "4", "5", "A")
TITLES = {
    "0": "Heartbeat", "1": "Test request", "2": "Resend request", "3": "Reject", "4": "Sequence reset", "5": "Logout",
    "8": "Execution report", "9": "Cancel reject", "A": "Logon", "B": "News", "D": "New order", "F": "Cancel",
    "G": "Replace", "H": "Order status request", "S": "Quote", "V": "Market data request", "W": "Market snapshot",
    "X": "Market increment", "Y": "Market data reject", "Z": "Quote cancel", "e": "Status request",
    "f": "Trading status", "h": "Session status", "j": "Business reject", "s": "Cross", "x": "Series list request",
    "y": "Series list", "AB": "Multileg order", "AE": "Trade report", "AF": "Mass status request",
    "b": "Quote acknowledgement", "c": "Series list request", "d": "Series definition", "r": "Mass cancel report",
    "AI": "Quote status", "AR": "Trade report ack",
}  # fmt: skip

log = logging.getLogger(__name__)


def title(kind: str) -> str:
    """For the middle of a sentence."""
    return f"{TITLES.get(kind, 'message').lower()} ({kind[:8] or '?'})"


class Logged(Struct, array_like=True):
    number: int
    at: Time
    way: str  # "in", "out", or "" for a note on the connection
    kind: str
    seq: str
    text: str
    feed: str = ""  # or else the order session
    outcome: str = ""  # of a business message from the venue, once the floor has had it

    @property
    def title(self) -> str:
        return TITLES.get(self.kind, self.kind) if self.way else "Connection"


class Recent:
    """Written by one thread and read by another."""

    def __init__(self) -> None:
        # Kept apart, so that market data cannot push an order's messages off the screen.
        self.business: deque[Logged] = deque(maxlen=_KEPT)
        self.routine: deque[Logged] = deque(maxlen=_KEPT)

    def keep(self, line: Logged) -> None:
        kept = self.routine if line.kind in ROUTINE else self.business
        if not kept or line.number > kept[-1].number:
            kept.append(line)

    def latest(self, *, routine: bool) -> list[Logged]:
        """Newest first."""
        return sorted([*self.business.copy(), *(self.routine.copy() if routine else ())], key=lambda line: -line.number)


class MessageLog(Recent):
    """The gateway has already taken the secrets out."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self._numbers = count(1)
        self._adding = threading.Lock()  # each session has a thread
        self._unsettled: OrderedDict[tuple[str, str], Logged] = OrderedDict()

    def add(self, at: Time, way: str, text: str, feed: str = "") -> None:
        kind, seq = (text.partition(f"{SOH}{tag}=")[2].partition(SOH)[0] for tag in (35, 34))
        with self._adding:
            self.keep(line := Logged(next(self._numbers), at, way, kind, seq, text.replace(SOH, " | "), feed))
            if way == "in" and kind not in _SESSION:
                self._await_outcome(line, resent=f"{SOH}43=Y" in text)
            if kind not in ("W", "X"):
                self._write(at, f"{way or '--':3} {f'[{feed}] ' * bool(feed)}{text}")

    def _await_outcome(self, line: Logged, *, resent: bool) -> None:
        """The session layer drops a resent message whose number it has had, so that is the default."""
        if resent:
            line.outcome = "repeat"
        if earlier := self._unsettled.pop((line.feed, line.seq), None):
            earlier.outcome = "repeat"
        self._unsettled[line.feed, line.seq] = line
        if len(self._unsettled) > _KEPT:
            self._unsettled.popitem(last=False)

    def settle(self, feed: str, seq: str, outcome: str) -> None:
        with self._adding:
            if line := self._unsettled.pop((feed, seq), None):
                line.outcome = outcome

    def _write(self, at: Time, text: str) -> None:
        path = self.folder / f"messages-{datetime.fromtimestamp(at // SECOND, UTC):%Y-%m-%d}.log"
        try:
            with path.open("a", encoding="utf-8") as file:
                file.write(f"{stamp(at)} {text}\n")
        except OSError as error:
            log.warning("%s cannot be written: %s", path, error)
