"""Archived entries: consecutive bodies compressed together. Only the hashes at the two ends are kept."""

import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import NamedTuple

from terminal.journal.codec import chain
from terminal.journal.digest import Row

SCHEMA = """
CREATE TABLE IF NOT EXISTS archived (
    through INTEGER PRIMARY KEY, after INTEGER NOT NULL, previous BLOB NOT NULL, hash BLOB NOT NULL,
    checksum BLOB NOT NULL, bodies BLOB NOT NULL
)
"""
_COVERING = """
SELECT through, after, CAST(previous AS BLOB), CAST(hash AS BLOB), CAST(checksum AS BLOB), CAST(bodies AS BLOB)
FROM archived WHERE through >= ? ORDER BY through LIMIT 1
"""


class Block(NamedTuple):
    through: int
    after: int
    previous: bytes  # the hash of entry `after`
    hash: bytes  # of entry `through`
    checksum: bytes  # of the rest, so that a start need not unpack it
    bodies: bytes

    @classmethod
    def of(cls, previous: bytes, rows: Sequence[Row]) -> "Block":
        packed = zlib.compress(b"\n".join(body for _, body, _ in rows))
        block = cls(rows[-1][0], rows[0][0] - 1, previous, rows[-1][2], b"", packed)
        return block._replace(checksum=block._sum())

    def _sum(self) -> bytes:
        return sha256(b"%a %a %b%b%b" % (self.after, self.through, self.previous, self.hash, self.bodies)).digest()

    def intact(self) -> bool:
        return self.checksum == self._sum()

    def rows(self) -> list[Row] | None:
        """None unless they lead from one of its hashes to the other."""
        try:
            bodies = zlib.decompress(self.bodies).split(b"\n") if self.intact() else []
        except zlib.error:
            return None
        rows = list(self._chained(bodies))
        return rows if rows and (rows[-1][0], rows[-1][2]) == (self.through, self.hash) else None

    def _chained(self, bodies: list[bytes]) -> Iterator[Row]:
        previous = self.previous
        for seq, body in enumerate(bodies, self.after + 1):
            previous = chain(previous, seq, body)
            yield seq, body, previous


def has_table(db: sqlite3.Connection, name: str) -> bool:
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchall())


def archived_through(db: sqlite3.Connection) -> int:
    """Blocks hold the journal's first entries, and no others."""
    return (has_table(db, "archived") and db.execute("SELECT max(through) FROM archived").fetchall()[0][0]) or 0


def block_with(db: sqlite3.Connection, seq: int) -> Block | None:
    found = db.execute(_COVERING, (seq,)).fetchall() if has_table(db, "archived") else []
    return Block(*found[0]) if found and isinstance(found[0][1], int) and found[0][1] < seq else None
