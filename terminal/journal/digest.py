"""A quick proof that entries are still the ones that once held against the chain."""

import sqlite3
from collections.abc import Sequence
from hashlib import sha256

Row = tuple[int, bytes, bytes]  # an entry's number, body and hash

SIZE = 64  # bytes
_AT_ONCE = 40_000  # entries
_JOINED = """
SELECT count(body), sum(length(CAST(hash AS BLOB)) = 32),
    CAST(group_concat(body, char(10)) AS BLOB), CAST(group_concat(hash, '') AS BLOB)
FROM entries WHERE seq > ? AND seq <= ?
"""


class Digest:
    """Over the first `count` entries. The chain costs a Python call an entry; this is taken in large blocks."""

    def __init__(self) -> None:
        self.count = 0
        self._bodies, self._hashes = sha256(), sha256()

    @property
    def value(self) -> bytes:
        return self._bodies.digest() + self._hashes.digest()

    def extend(self, rows: Sequence[Row]) -> None:
        """With those of these consecutive rows that come next, if any do."""
        if rows and rows[0][0] <= self.count + 1 <= rows[-1][0]:
            _, bodies, hashes = zip(*rows[self.count + 1 - rows[0][0] :], strict=True)
            self._add(len(bodies), b"\n".join(bodies), b"".join(hashes))

    def _add(self, count: int, bodies: bytes, hashes: bytes) -> None:
        self.count += count
        self._bodies.update(bodies)
        self._bodies.update(b"\n")  # no body holds one, so no byte can pass from one entry to the next unseen
        self._hashes.update(hashes)

    @classmethod
    def of_stored(cls, db: sqlite3.Connection, count: int) -> "Digest":
        """It stops short at a gap. SQLite and the hash do the work, so other threads run meanwhile."""
        digest = cls()
        if db.execute("SELECT min(seq) FROM entries").fetchone()[0] != 1:
            return digest
        while size := min(_AT_ONCE, count - digest.count):
            *whole, bodies, hashes = db.execute(_JOINED, (digest.count, digest.count + size)).fetchone()
            if whole != [size, size]:
                break
            digest._add(size, bodies, hashes)
        return digest
