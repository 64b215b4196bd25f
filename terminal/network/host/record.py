"""All that a host knows, from its journal and then the stream. A standby keeps it current, to take over at once."""

import hmac
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from hashlib import sha256
from itertools import islice
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from terminal import __version__
from terminal.floor.state import FloorState
from terminal.floor.wiring import EngineState
from terminal.journal.codec import chain, decoder
from terminal.journal.digest import cache_folder
from terminal.journal.seal import read_sealed, write_sealed
from terminal.journal.store import Journal
from terminal.model.base import Event
from terminal.model.day.business_day import DayBegan, FloorOpened
from terminal.network import NetworkError
from terminal.network.host import statements
from terminal.network.host.archive import Archive, Slice
from terminal.network.host.stream import Stream, StreamEntry
from terminal.session.collector import collector_paused
from terminal.session.link import Reply
from terminal.session.rebuild import blank, rebuild
from terminal.session.refresher import Refresher
from terminal.session.snapshot import STORED_AT_CLOSE

_REFILLED_AT_ONCE = 10_000  # events in one entry of the stream
_PURPOSE = "place in the stream 1"


class JournalCopy(Journal):
    """This host's copy of the stream, for `floorctl verify`, reports and replay."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._db.execute("PRAGMA synchronous = NORMAL")  # the stream is durable, and refills a copy that lost entries

    def append(self, events: Sequence[Event]) -> None:
        """Does nothing: a session's events go to the stream first, and are then stored with `keep`."""

    def keep(self, events: Sequence[Event]) -> None:
        super().append(events)


class _Morning(Struct):
    """Where today began in the stream: a restart reads from there."""

    stream: str
    seq: int
    count: int
    hash: bytes
    last: StreamEntry
    replies: list[Reply]  # yesterday's, since a terminal may still be asking


class Record:
    def __init__(self, path: Path) -> None:
        """Raises JournalError if the journal fails its chain."""
        self.last = StreamEntry("")
        self.replies: dict[str, Reply] = {}  # refusals too, so that a retry is never decided twice
        self.warnings: list[str] = []
        self.gaps = 0  # met in the stream
        self._todays_replies: list[Reply] = []
        self._streamed: int | None = 0  # the events so far in the stream; None after a gap in it
        self._hash = b""  # of the last of those, while they are ones that the journal has
        self._uncopied: list[Event] = []
        self._engine_state: FloorState | None = None
        self._morning: _Morning | None = None
        self._morning_file = cache_folder(path) / "morning"
        self._statement = statements.statement_for(path)
        self._rules_of_telling = sha256(repr((__version__, sorted(self._statement.code.items()))).encode()).digest()
        with ExitStack() as undo, collector_paused():
            self.journal = undo.enter_context(JournalCopy(path))
            self.archive = Archive(cache_folder(path) / "told")
            undo.callback(self.archive.close)
            self._read_journal()
            self.prepare_takeover()
            undo.pop_all()
        self._refresher = Refresher(self.journal, statements.__name__)

    def _read_journal(self) -> None:
        self.discloser, count = statements.resumed(self._statement, self.journal)
        if not self.archive.cut_to(count):  # the two stand or fall together
            self._statement.path.unlink(missing_ok=True)
            self.discloser, count = statements.resumed(self._statement, self.journal)
        for pieces in statements.told_since(self.discloser, count, self._statement, self.journal):
            self.archive.add(pieces)
            self.archive.store()

    @property
    def state(self) -> FloorState | None:
        """The floor as far as it is durable."""
        return self.discloser.state

    def join(self, stream: Stream) -> None:
        """Read this stream from now on: from this morning, if the place is known, and else from its start."""
        self._stream = stream
        self._streamed = 0
        self._hash = b""
        body = read_sealed(self._morning_file, _PURPOSE)
        morning = msgspec.msgpack.decode(body, type=_Morning) if body else None
        if morning and morning.stream == stream.name and morning.hash == self.journal.hash_of(morning.count):
            stream.seq = morning.seq
            self._streamed = morning.count
            self._hash = morning.hash
            self.last = morning.last
            self.replies.update((reply.key, reply) for reply in morning.replies)

    def follow(self, entry: StreamEntry | None) -> None:
        """Take an entry that this host did not just decide. None is a gap in the stream."""
        if entry is None:
            self._streamed = None
            self.gaps += 1
            return
        if self._streamed is None or entry.after not in (None, self._streamed):
            if entry.after is None:  # from the first release, so there is no telling where it belongs
                return
            self._pick_up(entry.after)
        try:
            events = list(map(decoder().decode, entry.events))
        except msgspec.DecodeError as error:
            raise NetworkError(f"This floor was written by a newer Floor Terminal: upgrade ({error})") from None
        for event in events[self._known(entry) :]:
            if isinstance(event, FloorOpened):
                self._engine_state = blank(EngineState, event)
            if self._engine_state:
                self._engine_state.apply(event)
        self.take(entry, events)

    def _pick_up(self, after: int) -> None:
        self.copy()
        if after > self.journal.count:
            raise NetworkError(
                f"Entries {self.journal.count + 1} to {after} are neither in the stream nor in {self.journal.path}: "
                "put a backup of another host's journal in its place, with `floorctl restore`"
            )
        self._streamed = after
        self._hash = self.journal.hash_of(after)

    def _known(self, entry: StreamEntry) -> int:
        """How many of its events the journal has already."""
        return min(len(entry.events), self.archive.head - (self._streamed or 0))

    def take(self, entry: StreamEntry, events: Sequence[Event]) -> list[Slice]:
        known, count = self._known(entry), self._streamed or 0
        for seq, body in enumerate(entry.events[:known], count + 1):
            self._hash = chain(self._hash, seq, body)
        if known and (count + known == self.archive.head or DayBegan in map(type, events)):
            self._check_agrees(count + known)
        self._streamed = count + len(events)
        self.last = entry
        self.replies.update((reply.key, reply) for reply in entry.replies)
        self._todays_replies += entry.replies
        if DayBegan in map(type, events):
            last = replace(entry, events=[], replies=[])
            self._morning = _Morning(
                self._stream.name, self._stream.seq, self._streamed, b"", last, self._todays_replies
            )
            self._todays_replies = []
        self._uncopied += events[known:]
        return self.archive.add(list(map(self.discloser.tell, events[known:], entry.events[known:])))

    def _check_agrees(self, count: int) -> None:
        if self._hash != self.journal.hash_of(count):
            raise NetworkError(f"{self.journal.path} disagrees with the floor's stream: move it away, and keep it")

    def copy(self) -> None:
        self.journal.keep(self._uncopied)
        self._uncopied = []
        self.archive.store(now=self._refresher.due())
        self._refresher.follow()
        if morning := self._morning:
            self._morning = None
            morning.hash = self.journal.hash_of(morning.count)
            with suppress(OSError):  # a slower start is all that is lost
                write_sealed(self._morning_file, _PURPOSE, msgspec.msgpack.encode(morning))

    @property
    def streamed(self) -> int:
        """How many of the journal's entries the stream has."""
        return self._streamed or 0

    def missing_from_stream(self) -> Iterator[list[bytes]]:
        """What the copy has and the stream has not, in batches: the server's store was lost or damaged."""
        if self.streamed < self.journal.count:
            self._check_agrees(self.streamed)
            bodies = self.journal.bodies(self.streamed)
            while batch := list(islice(bodies, _REFILLED_AT_ONCE)):
                yield batch

    def mark(self, secret: str, entry_hash: bytes) -> bytes:
        """Names what members were told up to that entry, and gives away nothing of it."""
        return hmac.digest(secret.encode(), self._rules_of_telling + entry_hash, "sha256")

    def state_for_engine(self) -> FloorState:
        """A separate state for the engine, because the engine runs ahead of what is durable."""
        self.copy()
        self.prepare_takeover()
        state, self._engine_state = self._engine_state, None
        assert state
        return state

    def prepare_takeover(self) -> None:
        if self.state and not self._engine_state:
            with collector_paused():
                kept, count = statements.resumed(self._statement, self.journal)
                events = self.journal.events(count)
                self._engine_state = kept.state or rebuild(EngineState, [next(events)])
                for event in events:
                    self._engine_state.apply(event)

    def close(self) -> None:
        try:
            self.copy()
            self._refresher.stop()
            if self.state and len(self.state.past.in_memory) > STORED_AT_CLOSE:
                statements.refresh(self.journal, 0)
            elif self.state and self.state.counts.total() == self.journal.count:
                statements.keep(self.discloser, self._statement, self.journal)
        finally:
            self._refresher.stop()
            self.archive.close()
            self.journal.close()
