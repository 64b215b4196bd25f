"""All that a host knows from the stream. A standby keeps it current, so that it can take over without a rebuild."""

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


class JournalCopy(Journal):
    """This host's copy of the stream, for `floorctl verify`, reports and replay."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._db.execute("PRAGMA synchronous = NORMAL")  # the stream is durable, and refills a copy that lost entries

    def append(self, events: Sequence[Event]) -> None:
        """Does nothing: a session's events go to the stream first, and are then stored with `keep`."""

    def keep(self, events: Sequence[Event]) -> None:
        super().append(events)


class Record:
    def __init__(self, path: Path) -> None:
        self.journal = JournalCopy(path)
        self.archive = Archive()
        self.discloser = Discloser()
        self.last = StreamEntry("")
        self.replies: dict[str, Reply] = {}  # refusals too, so that a retry is never decided twice
        self._copied, self._copied_hash = self.journal.head()
        self._count, self._hash = 0, b""
        self._uncopied: list[Event] = []
        self._engine_state: FloorState | None = None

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
                self._engine_state = blank(EngineState, event)
            if self._engine_state:
                self._engine_state.apply(event)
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
            if self._count == self._copied and self._hash != self._copied_hash:
                raise NetworkError(f"{self.journal.path} disagrees with the floor's stream: move it away, and keep it")
        return self.archive.add(map(self.discloser.tell, events, entry.events))

    def copy(self) -> None:
        self.journal.keep(self._uncopied)
        self._uncopied = []

    def missing_from_stream(self) -> list[bytes]:
        """The entries that the copy has and the stream lacks, as happens when the server's store was lost."""
        return list(islice(self.journal.bodies(), self._count, None)) if self._count < self._copied else []

    def state_for_engine(self) -> FloorState:
        """A separate state for the engine, because the engine runs ahead of what is durable."""
        self.copy()
        state, self._engine_state = self._engine_state or rebuild(EngineState, self.journal.events()), None
        return state

    def prepare_takeover(self) -> None:
        if self.state and not self._engine_state:
            self._engine_state = self.state_for_engine()

    def close(self) -> None:
        try:
            self.copy()
        finally:
            self.archive.close()
            self.journal.close()
