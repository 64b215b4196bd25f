"""The journal: one SQLite file of hash-chained events, written by one process at a time."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Self

import msgspec
from filelock import FileLock, Timeout

from terminal.journal.codec import chain, decoder, encode
from terminal.journal.digest import Digest, Row
from terminal.model.base import Event

FORMAT = 1
_APPLICATION = 0x464C5452  # "FLTR"
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE entries (seq INTEGER PRIMARY KEY, body TEXT NOT NULL, hash BLOB NOT NULL);
CREATE TABLE head (seq INTEGER NOT NULL, hash BLOB NOT NULL);
INSERT INTO head VALUES (0, x'');
COMMIT;
"""
_HELD_AT_ONCE = 4096
_ROWS_AT_ONCE = (256, 64, 16, 4, 1)  # few sizes, so that each statement is compiled once


@cache
def _inserting(rows: int) -> str:
    return f"INSERT INTO entries VALUES {', '.join(['(?, ?, ?)'] * rows)}"


class JournalError(Exception):
    """Its text is one whole line for the user."""


class InUse(JournalError):
    pass


class Altered(JournalError):
    def __init__(self, path: Path, seq: int, how: str) -> None:
        super().__init__(f"{path}: entry {seq} {how}")
        self.seq = seq


class JournalReader:
    """Reads without the lock, so it works beside a running terminal."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.checked = Digest()  # of the entries that this reader has found to hold
        if not path.is_file():
            raise JournalError(f"{path}: there is no such journal")
        with self._explained("read"):
            self._db = self._connect_read_only()
            try:
                self._check_format()
            except BaseException:
                self._db.close()
                raise

    def _connect_read_only(self) -> sqlite3.Connection:
        address = f"{self.path.resolve().as_uri()}?mode=ro"
        db = sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)
        try:
            db.execute("PRAGMA user_version")
        except sqlite3.Error:
            db.close()
            if Path(f"{self.path}-wal").exists():
                raise
            # In a read-only folder SQLite cannot make its side files. With no log to read, it needs none.
            db = sqlite3.connect(f"{address}&immutable=1", uri=True, isolation_level=None, check_same_thread=False)
        return db

    @contextmanager
    def _explained(self, doing: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise JournalError(f"The journal {self.path} cannot be {doing}: {error}") from error

    def _check_format(self) -> None:
        if self._db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise JournalError(f"{self.path} is not a Floor Terminal journal")
        if (version := self._db.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
            raise JournalError(f"{self.path} has format {version}, from a newer Floor Terminal: upgrade to open it")

    def head(self) -> tuple[int, bytes]:
        """The last entry's number and hash."""
        with self._explained("read"):
            row = self._db.execute("SELECT seq, CAST(hash AS BLOB) FROM head").fetchone()
        if row is None or not isinstance(row[0], int):
            raise JournalError(f"{self.path}: the record of its last entry is missing")
        return row[0], row[1]

    def hash_of(self, seq: int) -> bytes:
        """As stored, or nothing where there is no such entry. Only `bodies` says whether it holds."""
        with self._explained("read"):
            row = self._db.execute("SELECT CAST(hash AS BLOB) FROM entries WHERE seq = ?", (seq,)).fetchone()
        return (row and row[0]) or b""

    def recognise(self, count: int, digest: bytes) -> None:
        """Spare the first entries their check if they are, byte for byte, those whose `checked` had this value."""
        if count > self.checked.count:
            with suppress(sqlite3.Error):  # the check will name the entry
                if (stored := Digest.of_stored(self._db, count)).count == count and stored.value == digest:
                    self.checked = stored

    def bodies(self, after: int = 0) -> Iterator[bytes]:
        """The entries in order. Raises Altered at the first that breaks the chain, even one that `after` skips."""
        last, sealed = self.head()
        count = min(after, self.checked.count)
        previous, unread = (self.hash_of(count), f"WHERE seq > {count:d}") if count else (b"", "")
        if count and count == last and previous != sealed:
            raise Altered(self.path, last, "has been altered")
        query = f"SELECT seq, CAST(body AS BLOB), CAST(hash AS BLOB) FROM entries {unread} ORDER BY seq"
        held: list[Row] = []
        try:
            for row in self._db.execute(query):
                seq, body, stored = row
                count += 1
                if seq != count:
                    raise Altered(self.path, count, "is missing")
                previous = chain(previous, seq, body or b"")
                if previous != stored or (seq == last and previous != sealed):
                    raise Altered(self.path, seq, "has been altered")
                held.append(row)
                if len(held) == _HELD_AT_ONCE:
                    self.checked.extend(held)
                    held.clear()
                if seq > after:
                    yield body
        except sqlite3.Error as error:
            raise Altered(self.path, count + 1, f"cannot be read: {error}") from error
        if count < last:
            raise Altered(self.path, count + 1, "is missing")
        # Read again: a running terminal may have added entries since the first look.
        if count > (last := self.head()[0]):
            raise Altered(self.path, last + 1, "was added from outside")
        self.checked.extend(held)

    def events(self, after: int = 0) -> Iterator[Event]:
        decode = decoder().decode
        for seq, body in enumerate(self.bodies(after), after + 1):
            try:
                yield decode(body)
            except msgspec.DecodeError as error:
                raise JournalError(f"{self.path}: entry {seq} is from a newer Floor Terminal ({error})") from None

    def between(self, after: int, through: int) -> list[Event]:
        """Some entries, without the check against the chain: for a reader that has been through `events`."""
        query = "SELECT CAST(body AS BLOB) FROM entries WHERE seq > ? AND seq <= ? ORDER BY seq"
        with self._explained("read"):
            return decoder().decode_lines(b"\n".join(body for (body,) in self._db.execute(query, (after, through))))

    def close(self) -> None:
        self._db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        self.close()


class Journal(JournalReader):
    """Opens for writing, and creates the file where there is none."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.checked = Digest()
        with self._explained("opened"):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(f"{path.resolve()}.lock", timeout=0, thread_local=False)
            try:
                self._lock.acquire()
            except Timeout:
                raise InUse(f"{path} is in use by another Floor Terminal: close that one first") from None
            try:
                self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
                self._prepare()
            except BaseException:
                self.close()
                raise

    def _prepare(self) -> None:
        if not self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
            self._db.executescript(_SCHEMA)
        self._check_format()  # before anything is written, so that a newer or foreign file is left untouched
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        self.count, self.last_hash = self.head()

    def append(self, events: Sequence[Event]) -> None:
        """All are durable on return. On JournalError none is stored."""
        if not events:
            return
        rows: list[Row] = []
        seq, previous = self.count, self.last_hash
        for event in events:
            seq += 1
            body = encode(event)
            previous = chain(previous, seq, body)
            rows.append((seq, body, previous))
        with self._explained("written"):
            try:
                self._db.execute("BEGIN IMMEDIATE")
                self._insert(rows)
                self._db.execute("UPDATE head SET seq = ?, hash = ?", (seq, previous))
                self._db.execute("COMMIT")
            except sqlite3.Error:
                with suppress(sqlite3.Error):
                    self._db.execute("ROLLBACK")
                raise
        self.count, self.last_hash = seq, previous
        self.checked.extend(rows)

    def _insert(self, entries: list[Row]) -> None:
        """Many rows to a statement: between statements this thread waits for the window's to let go of Python."""
        values = [value for seq, body, chained in entries for value in (seq, body.decode(), chained)]
        done = 0
        for rows in _ROWS_AT_ONCE:
            while len(values) - done >= (size := 3 * rows):
                self._db.execute(_inserting(rows), values[done : done + size])
                done += size

    @contextmanager
    def synced_once(self) -> Iterator[None]:
        """For a new floor that nobody sees yet: what is appended inside is durable only at the end."""
        with self._explained("written"):
            self._db.execute("PRAGMA synchronous = NORMAL")
            try:
                yield
            finally:
                self._db.execute("PRAGMA synchronous = FULL")
            self._db.execute("PRAGMA wal_checkpoint")  # which syncs the log first

    def close(self) -> None:
        with suppress(AttributeError):  # the connection was never made
            self._db.close()
        self._lock.release()
