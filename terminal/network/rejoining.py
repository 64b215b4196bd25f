"""What a terminal keeps of a shared floor when it leaves, so that joining again costs only what it has missed."""

import time
from datetime import date
from hashlib import sha256
from pathlib import Path

from terminal.journal.days import DayEnd
from terminal.network import NetworkError, timing
from terminal.network.messages import Bulletin, Vouched
from terminal.network.receiver import Receiver
from terminal.session.snapshot import put_away, worth_keeping
from terminal.session.statement import Header, Statement
from terminal.views.replica import FloorReplica

_POSITION = 8  # bytes at the start of a statement's anchor; the host's mark follows


def vouched(receiver: Receiver, floor: str, position: int, seconds: float) -> Vouched | None:
    """What that floor's host says of a position, if it answers in time."""
    until = time.monotonic() + seconds
    receiver.ask_about(position)
    while time.monotonic() < until and not receiver.dismissed:
        for bulletin, _ in receiver.bulletins():
            if bulletin.floor == floor and bulletin.vouched and bulletin.vouched.position == position:
                return bulletin.vouched
        time.sleep(0.005)
    return None


class KeptDay:
    """It is used only if the host marks its position as it did before: the same entries, told by the same rules."""

    def __init__(self, folder: Path, user: str, host: Bulletin, receiver: Receiver) -> None:
        name = sha256(repr((user, sorted({line.post for line in host.posts})[:1])).encode()).hexdigest()[:16]
        self._statement = Statement(folder / "joined" / name, FloorReplica)
        self._floor = host.floor
        self._receiver = receiver
        self.position = 0

    def _mark(self, position: int, seconds: float) -> bytes:
        answer = vouched(self._receiver, self._floor, position, seconds)
        return answer.mark if answer else b""

    def read(self) -> FloorReplica | None:
        def fits(header: Header) -> bool:
            self.position = int.from_bytes(header.anchor[:_POSITION])
            return self._mark(self.position, timing.SIGN_IN) == header.anchor[_POSITION:]

        day: FloorReplica | None = self._statement.read(fits)
        if day is None:
            self.position = 0
        return day

    def put_away(self, day: FloorReplica, position: int) -> None:
        if worth_keeping(day, position):
            put_away(self._statement, day)

    def write(self, day: FloorReplica, position: int, *, answering: bool) -> None:
        """With no host to vouch for it, the last one stays."""
        if answering and worth_keeping(day, position) and (mark := self._mark(position, timing.STALE_AFTER)):
            self._statement.write(day, position.to_bytes(_POSITION) + mark)
            self._statement.tidy(day.past.files)


class HostKeeping:
    """The journal is the host's. Only officials hear of its troubles and its hashes."""

    journal: Path | None = None

    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver

    def warnings(self) -> list[str]:
        return [f"At the host: {each}" for bulletin, _ in self._receiver.bulletins() for each in bulletin.warnings]

    def day_end(self, day: date, entry: int) -> DayEnd | None:
        answer = vouched(self._receiver, self._receiver.floor, entry, timing.SIGN_IN)
        if answer is None or not answer.hash:
            raise NetworkError("The host did not give the day's closing hash: try again when it answers")
        return DayEnd(day, entry, answer.hash)
