"""What every member has been told, kept so that a terminal can catch up from any entry.

It is a cache, in the journal's cache folder: compressed, and made again from the journal whenever it is in doubt.
"""

import sqlite3
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from terminal.journal.errors import JournalError, explained
from terminal.model.members import Member
from terminal.network.disclosure.discloser import EventsJson
from terminal.network.messages import compressed, encode

PAGE = 300 << 10  # bytes of events in a frame, give or take one event
_HELD_FOR = 5.0  # seconds, at most, before what is in memory is stored
_SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS told (upto INTEGER PRIMARY KEY, pieces BLOB NOT NULL);
"""

_decode = msgspec.msgpack.Decoder(list[EventsJson]).decode


class Slice(NamedTuple):
    """What is told of the entries that follow entry `after`, one piece for each."""

    after: int
    pieces: Sequence[EventsJson]

    @property
    def upto(self) -> int:
        return self.after + len(self.pieces)

    def named(self) -> Iterator[str]:
        """The members who are told something of their own."""
        return (name for piece in self.pieces for name in piece.own)

    def seen_by(self, member: Member) -> bytes:
        parts: Iterable[bytes]
        if member.role == "official":
            parts = (piece.whole for piece in self.pieces)
        else:
            parts = (
                each.own.get(member.name, each.whole if each.others is None else each.others) for each in self.pieces
            )
        return compressed(b"[%b]" % b",".join(filter(None, parts)))


def _slices(after: int, pieces: Sequence[EventsJson]) -> Iterator[Slice]:
    start = size = 0
    for end, piece in enumerate(pieces, 1):
        size += len(piece.whole)
        if size > PAGE or end == len(pieces):
            yield Slice(after + start, pieces[start:end])
            start, size = end, 0


class Archive:
    """A position is an entry's number in the journal, so every host counts alike."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._held: list[EventsJson] = []
        self._held_size = 0
        self._stored_at = time.monotonic()
        with explained(path, "written"):
            path.parent.mkdir(mode=0o700, exist_ok=True)
            try:
                self._connect()
            except sqlite3.DatabaseError:
                self._remove()
                self._connect()

    def _connect(self) -> None:
        self._db = sqlite3.connect(self._path, isolation_level=None)
        self._db.executescript(_SCHEMA)
        self.head: int = self._db.execute("SELECT max(upto) FROM told").fetchone()[0] or 0

    def _remove(self) -> None:
        self._db.close()
        for ending in ("-wal", "-shm", ""):
            Path(f"{self._path}{ending}").unlink(missing_ok=True)

    def cut_to(self, position: int) -> bool:
        """Forget what follows. False, and it forgets everything, if it does not reach that far."""
        with explained(self._path, "written"):
            with suppress(sqlite3.DatabaseError, ValueError, zlib.error):
                if 0 < position <= self.head:
                    last = self._stored(position - 1)
                    self._db.execute("DELETE FROM told WHERE upto >= ?", (position,))
                    self._held = list(last.pieces[: position - last.after])
                    self.head = position
                    self.store(now=True)
                    return True
            self._remove()
            self._connect()
        return False

    def _stored(self, after: int) -> Slice:
        """The one with the entry that follows."""
        upto, data = self._db.execute("SELECT * FROM told WHERE upto > ? ORDER BY upto LIMIT 1", (after,)).fetchone()
        pieces = _decode(zlib.decompress(data))
        if upto - len(pieces) > after:
            raise ValueError(f"entry {after + 1} is missing")
        return Slice(upto - len(pieces), pieces)

    def add(self, pieces: Sequence[EventsJson]) -> list[Slice]:
        slices = list(_slices(self.head, pieces))
        self._held += pieces
        self._held_size += sum(len(piece.whole) for piece in pieces)
        self.head += len(pieces)
        return slices

    def store(self, *, now: bool = False) -> None:
        if self._held and (now or self._held_size > PAGE or time.monotonic() > self._stored_at + _HELD_FOR):
            with explained(self._path, "written"):
                for each in _slices(self.head - len(self._held), self._held):
                    self._db.execute(
                        "INSERT INTO told VALUES (?, ?)", (each.upto, zlib.compress(encode(each.pieces), 1))
                    )
            self._held = []
            self._held_size = 0
            self._stored_at = time.monotonic()

    def page(self, after: int) -> Slice:
        pieces: list[EventsJson] = []
        size, first_held = 0, self.head - len(self._held)
        while size <= PAGE and (reached := after + len(pieces)) < self.head:
            try:
                found = self._stored(reached) if reached < first_held else Slice(first_held, self._held)
            except (sqlite3.DatabaseError, ValueError, zlib.error) as error:
                self._remove()
                raise JournalError(f"{self._path} is damaged ({error}). Start the host again to remake it") from None
            more = found.pieces[reached - found.after :]
            pieces += more
            size += sum(len(piece.whole) for piece in more)
        return next(_slices(after, pieces))

    def close(self) -> None:
        with suppress(JournalError):
            self.store(now=True)
        self._db.close()
