"""A quick proof that entries are still the ones that once held against the chain."""

import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import msgspec

from terminal.journal.seal import read_sealed, write_sealed

Row = tuple[int, bytes, bytes]  # an entry's number, body and hash
FileMark = tuple[int, ...]  # changes with any write to the file; empty where it proves nothing

_SPAN = 20_000  # entries
_PURPOSE = "checked entries 1"
_JOINED = """
SELECT count(body), sum(length(CAST(hash AS BLOB)) = 32),
    CAST(group_concat(body, char(10)) AS BLOB), CAST(group_concat(hash, '') AS BLOB)
FROM entries WHERE seq > ? AND seq <= ?
"""


class Span(NamedTuple):
    """The chain costs a Python call an entry. A span's digest is taken in one piece."""

    after: int
    through: int
    digest: bytes

    def is_stored(self, db: sqlite3.Connection, previous: bytes) -> bool:
        """`previous` is the hash of entry `after`. SQLite and the hash do the work, so other threads run meanwhile."""
        *whole, bodies, hashes = db.execute(_JOINED, (self.after, self.through)).fetchone()
        if whole != [self.through - self.after] * 2:
            return False
        return sha256(bodies + b"\n").digest() + sha256(previous + hashes).digest() == self.digest


class Checked:
    """The first `count` entries hold."""

    def __init__(self, spans: Sequence[Span] = (), count: int = 0, last_hash: bytes = b"") -> None:
        self._spans = list(spans)
        self.count = count
        self.last_hash = last_hash
        self._begin_span()

    def _begin_span(self) -> None:
        self._after = self.count
        self._bodies = sha256()
        self._hashes = sha256(self.last_hash)

    def spans(self) -> list[Span]:
        if self.count > self._after:
            self._spans.append(Span(self._after, self.count, self._bodies.digest() + self._hashes.digest()))
            self._begin_span()
        return self._spans

    def extend(self, rows: Sequence[Row]) -> None:
        """With those of these consecutive rows that come next, if any do."""
        if rows and rows[0][0] <= self.count + 1 <= rows[-1][0]:
            _, bodies, hashes = zip(*rows[self.count + 1 - rows[0][0] :], strict=True)
            # No body holds a line break, so no byte can pass from one entry to the next unseen.
            self._bodies.update(b"\n".join(bodies) + b"\n")
            self._hashes.update(b"".join(hashes))
            self.count, _, self.last_hash = rows[-1]
            if self.count - self._after >= _SPAN:
                self.spans()


def has_log(journal: Path) -> bool:
    """Whether a write-ahead log with anything in it lies beside the journal."""
    log = Path(f"{journal.resolve()}-wal")
    return log.exists() and log.stat().st_size > 0


def file_mark(journal: Path) -> FileMark:
    stat = journal.stat()
    return () if has_log(journal) else (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


def cache_folder(journal: Path) -> Path:
    return Path(f"{journal}.cache")


def remember(journal: Path, checked: Checked, mark: FileMark = ()) -> None:
    """A failure costs no more than a slower start."""
    with suppress(OSError):
        cache_folder(journal).mkdir(mode=0o700, exist_ok=True)
        write_sealed(cache_folder(journal) / "checked", _PURPOSE, msgspec.msgpack.encode((checked.spans(), mark)))


def recall(journal: Path) -> tuple[list[Span], FileMark]:
    body = read_sealed(cache_folder(journal) / "checked", _PURPOSE)
    return msgspec.msgpack.decode(body, type=tuple[list[Span], FileMark]) if body else ([], ())
