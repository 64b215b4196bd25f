"""Every message to and from a venue: the latest for the screen, and all but market data in a file for each day."""

import logging
from collections import deque
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from terminal.exchange.fix.fields import SOH, stamp
from terminal.model.clock import SECOND, Time

_KEPT = 2000
ROUTINE = ("0", "1", "W", "X")
TITLES = {
    "0": "Heartbeat", "1": "Test request", "2": "Resend request", "3": "Reject", "4": "Sequence reset", "5": "Logout",
    "8": "Execution report", "9": "Cancel reject", "A": "Logon", "B": "News", "D": "New order", "F": "Cancel",
    "G": "Replace", "H": "Order status request", "S": "Quote", "V": "Market data request", "W": "Market snapshot",
    "X": "Market increment", "Y": "Market data reject", "Z": "Quote cancel", "e": "Status request",
    "f": "Trading status", "h": "Session status", "j": "Business reject", "s": "Cross", "x": "Series list request",
    "y": "Series list", "AB": "Multileg order", "AE": "Trade report", "AF": "Mass status request",
    "AI": "Quote status", "AR": "Trade report ack",
}  # fmt: skip

log = logging.getLogger(__name__)


class Logged(NamedTuple):
    number: int
    at: Time
    way: str  # "in", "out", or "" for a note on the connection
    kind: str
    seq: str
    text: str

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
        return sorted([*self.business.copy(), *(self.routine.copy() if routine else ())], reverse=True)


class MessageLog(Recent):
    """The gateway has already taken the secrets out."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self._numbers = count(1)

    def add(self, at: Time, way: str, text: str) -> None:
        kind, seq = (text.partition(f"{SOH}{tag}=")[2].partition(SOH)[0] for tag in (35, 34))
        self.keep(Logged(next(self._numbers), at, way, kind, seq, text.replace(SOH, " | ")))
        if kind not in ("W", "X"):
            path = self.folder / f"messages-{datetime.fromtimestamp(at // SECOND, UTC):%Y-%m-%d}.log"
            try:
                with path.open("a", encoding="utf-8") as file:
                    file.write(f"{stamp(at)} {way or '--':3} {text}\n")
            except OSError as error:
                log.warning("%s cannot be written: %s", path, error)
