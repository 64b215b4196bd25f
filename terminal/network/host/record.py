"""All that a host knows from the stream. A standby keeps it warm, so that taking over rebuilds nothing."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import msgspec

from terminal.floor.state import FloorState
from terminal.floor.wiring import EngineState
from terminal.journal.codec import chain, decoder
from terminal.journal.store import Journal
from terminal.model.base import Event
from terminal.model.day.business_day import FloorOpened
from terminal.network import NetworkError
from terminal.network.disclosure.discloser import Discloser
from terminal.network.host.archive import Archive, Slice
from terminal.network.host.stream import StreamEntry
from terminal.session.link import Reply
from terminal.session.rebuild import blank, rebuild


class Copy(Journal):
    """This host's copy of the stream, for `floorctl verify`, reports and replay."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._db.execute("PRAGMA synchronous = NORMAL")  # the stream is what is durable, and refills a copy

    def append(self, events: Sequence[Event]) -> None:
        """A session's events wait for the stream, and come back through `keep`."""

    def keep(self, events: Sequence[Event]) -> None:
        super().append(events)


class Record:
    def __init__(self, path: Path) -> None:
        self.journal = Copy(path)
        self.archive = Archive()
        self.discloser = Discloser()
        self.last = StreamEntry("")
        self.replies: dict[str, Reply] = {}  # refusals too, so that a retry is never decided twice
        self._copied, self._sealed = self.journal.head()
        self._count, self._hash = 0, b""
        self._uncopied: list[Event] = []
        self._spare: FloorState | None = None

    @property
    def state(self) -> FloorState | None:
        """The floor as far as it is durable."""
        return self.discloser.state

    def follow(self, entry: StreamEntry) -> None:
        """Take an entry that this host did not just decide."""
        try:
            events = list(map(decoder().decode, entry.events))
        except msgspec.DecodeError as error:
            raise NetworkError(f"This floor was written by a newer Floor Terminal: upgrade ({error})") from None
        for event in events:
            if isinstance(event, FloorOpened):
                self._spare = blank(EngineState, event)
            if self._spare:
                self._spare.apply(event)
        self.take(entry, events)

    def take(self, entry: StreamEntry, events: Sequence[Event]) -> list[Slice]:
        self.last = entry
        self.replies.update((reply.key, reply) for reply in entry.replies)
        for body, event in zip(entry.events, events, strict=True):
            self._count += 1
            if self._count > self._copied:
                self._uncopied.append(event)
                continue
            self._hash = chain(self._hash, self._count, body)
            if self._count == self._copied and self._hash != self._sealed:
                raise NetworkError(f"{self.journal.path} disagrees with the floor's stream: move it away, and keep it")
        return self.archive.add(map(self.discloser.tell, events, entry.events))

    def copy(self) -> None:
        self.journal.keep(self._uncopied)
        self._uncopied = []

    def unstreamed(self) -> list[bytes]:
        """What the copy has and the stream has not: the server's store was lost."""
        return list(islice(self.journal.bodies(), self._count, None)) if self._count < self._copied else []

    def lend_state(self) -> FloorState:
        """A floor of its own for the engine, which runs ahead of what is durable."""
        self.copy()
        state, self._spare = self._spare or rebuild(EngineState, self.journal.events()), None
        return state

    def warm(self) -> None:
        if self.state and not self._spare:
            self._spare = self.lend_state()

    def close(self) -> None:
        try:
            self.copy()
        finally:
            self.archive.close()
            self.journal.close()
