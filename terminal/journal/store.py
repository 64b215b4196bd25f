"""The journal: one SQLite file of hash-chained events, written by one process at a time."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Self

import msgspec
from filelock import FileLock, Timeout

from terminal.journal.blocks import archived_through, block_with, has_table
from terminal.journal.codec import chain, decoder, encode
from terminal.journal.digest import Checked, Row, file_mark, has_log, recall, remember
from terminal.journal.errors import Altered, InUse, JournalError, explained
from terminal.journal.progress import progress
from terminal.model.base import Event

__all__ = ["Altered", "InUse", "Journal", "JournalError", "JournalReader"]

FORMAT = 2  # a journal has format 1 until a day of it is archived
WORTH_CACHING = 10_000  # entries; fewer are read in a blink
_APPLICATION = 0x464C5452  # "FLTR"
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = 1;
CREATE TABLE entries (seq INTEGER PRIMARY KEY, body TEXT NOT NULL, hash BLOB NOT NULL);
CREATE TABLE head (seq INTEGER NOT NULL, hash BLOB NOT NULL);
INSERT INTO head VALUES (0, x'');
COMMIT;
"""
_OPEN = "left_open"  # an empty table, which is there from a writer's first entry until it closes the file
_NEXT_ROWS = "SELECT seq, CAST(body AS BLOB), CAST(hash AS BLOB) FROM entries WHERE seq > ? ORDER BY seq LIMIT ?"
_HELD_AT_ONCE = 4096
_ROWS_AT_ONCE = (256, 64, 16, 4, 1)  # few sizes, so that each statement is compiled once


@cache
def _inserting(rows: int) -> str:
    return f"INSERT INTO entries VALUES {', '.join(['(?, ?, ?)'] * rows)}"


def writers_lock(path: Path) -> FileLock:
    """Taken. Raises InUse."""
    lock = FileLock(f"{path.resolve()}.lock", timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InUse(f"{path} is in use by another Floor Terminal: close that one first") from None
    return lock


def decoded(path: Path, row: Row) -> Event:
    try:
        return decoder().decode(row[1])
    except msgspec.DecodeError as error:
        raise JournalError(f"{path}: entry {row[0]} is from a newer Floor Terminal ({error})") from None


def mark_closed(db: sqlite3.Connection) -> None:
    db.execute(f"DROP TABLE IF EXISTS {_OPEN}")


class JournalReader:
    """Reads without the lock, so it works beside a running terminal."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.checked = Checked()  # the entries that this reader has found to hold
        if not path.is_file():
            raise JournalError(f"{path}: there is no such journal")
        with self._explained("read"):
            self._mark = file_mark(path)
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

    def _explained(self, doing: str) -> AbstractContextManager[None]:
        return explained(self.path, doing)

    def _check_format(self) -> None:
        if self._db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise JournalError(f"{self.path} is not a Floor Terminal journal")
        if (version := self._db.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
            raise JournalError(f"{self.path} has format {version}, from a newer Floor Terminal: upgrade to open it")
        # The last commits of a writer that did not close the file are only in its log.
        self.may_be_short = bool(self._mark) and has_table(self._db, _OPEN) and not has_log(self.path)

    def shortness(self) -> str:
        """A warning, if one is due."""
        text = f"{self.path} was not closed, and its -wal file is missing: it may be short of its last entries"
        return text if self.may_be_short else ""

    def head(self) -> tuple[int, bytes]:
        """The last entry's number and hash."""
        with self._explained("read"):
            row = self._db.execute("SELECT seq, CAST(hash AS BLOB) FROM head").fetchone()
        if row is None or not isinstance(row[0], int):
            raise JournalError(f"{self.path}: the record of its last entry is missing")
        return row[0], row[1]

    def hash_of(self, seq: int) -> bytes:
        """As stored, or nothing where there is no such entry. Only `rows` says whether it holds."""
        with self._explained("read"):
            if row := self._db.execute("SELECT CAST(hash AS BLOB) FROM entries WHERE seq = ?", (seq,)).fetchone():
                return row[0] or b""
            block = block_with(self._db, seq)
        if block is None or seq == block.through:
            return block.hash if block else b""
        return rows[seq - block.after - 1][2] if (rows := block.rows()) else b""

    def recognise(self, recent: int, *, trusting: bool = False) -> None:
        """Spare the chain those entries that held before, and are byte for byte the same.

        Those up to `recent` are not even read if the file is as its writer closed it, or if `trusting`.
        """
        spans, mark = recall(self.path)
        if not spans or spans[-1].through <= self.checked.count:
            return
        unread = recent if trusting or (mark and mark == self._mark) else 0
        with suppress(sqlite3.Error):  # the chain will name the entry
            count = self._intact_blocks(unread)
            held = []
            for span in spans:
                progress.report("Checking the journal", span.after, spans[-1].through)
                if span.after < count < span.through:  # its start has been archived since
                    for _ in self._chained(count, self.hash_of(count), span.through):
                        pass
                elif span.through > max(count, unread) and not span.is_stored(self._db, self.hash_of(span.after)):
                    break
                held.append(span)
                count = max(count, span.through)
            if held and held[-1].through > self.checked.count:
                self.checked = Checked(held, held[-1].through, self.hash_of(held[-1].through))

    def _intact_blocks(self, unread: int) -> int:
        """The last archived entry, up to which every block is as it was written."""
        last = archived_through(self._db)
        count = min(unread, last)
        previous = None if count else b""
        while count < last and (block := block_with(self._db, count + 1)) and block.intact():
            if previous not in (None, block.previous):
                break
            count, previous = block.through, block.hash
        return count

    def _chained(self, count: int, previous: bytes, through: int) -> Iterator[list[Row]]:
        """The entries after `count` in batches, checked. An archiver may move them between one batch and the next."""
        while count < through:
            rows: list[Row] = []
            try:
                for row in self._db.execute(_NEXT_ROWS, (count, min(_HELD_AT_ONCE, through - count))):
                    seq, body, stored = row
                    if seq != count + 1:
                        break
                    previous = chain(previous, seq, body or b"")
                    if previous != stored:
                        raise Altered(self.path, seq, "has been altered")
                    rows.append(row)
                    count = seq
                rows = rows or self._unpacked(count, previous)[: through - count]
            except sqlite3.Error as error:
                raise Altered(self.path, count + 1, f"cannot be read: {error}") from error
            count, _, previous = rows[-1]
            yield rows

    def _unpacked(self, count: int, previous: bytes) -> list[Row]:
        block = block_with(self._db, count + 1)
        if block is None:
            raise Altered(self.path, count + 1, "is missing")
        rows = (block.rows() or [])[count - block.after :]
        if not rows or chain(previous, count + 1, rows[0][1]) != rows[0][2]:
            raise Altered(self.path, block.after + 1, f"or one up to {block.through}, all archived, has been altered")
        return rows

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The entries in order. Raises Altered at the first that breaks the chain, even one that `after` skips."""
        last, sealed = self.head()
        count = min(after, self.checked.count)
        previous = self.checked.last_hash if count == self.checked.count else self.hash_of(count)
        self._check_ends()
        if count and count == last and previous != sealed:
            raise Altered(self.path, last, "has been altered")
        for rows in self._chained(count, previous, last):
            if rows[-1][0] == last and rows[-1][2] != sealed:
                raise Altered(self.path, last, "has been altered")
            self.checked.extend(rows)
            progress.report("Reading the journal", rows[-1][0] - count, last - count)
            yield from rows[max(0, after + 1 - rows[0][0]) :]

    def _check_ends(self) -> None:
        """One statement, since a running terminal may add entries between two."""
        query = "SELECT (SELECT min(seq) FROM entries), (SELECT max(seq) FROM entries), (SELECT seq FROM head)"
        with suppress(sqlite3.Error):  # the chain will name the entry
            lowest, highest, last = self._db.execute(query).fetchall()[0]
            if lowest is not None and lowest < 1:
                raise Altered(self.path, 1, "is missing")
            if max(highest or 0, archived_through(self._db) if highest is None else 0) > last:
                raise Altered(self.path, last + 1, "was added from outside")

    def bodies(self, after: int = 0) -> Iterator[bytes]:
        return (body for _, body, _ in self.rows(after))

    def events(self, after: int = 0) -> Iterator[Event]:
        return (decoded(self.path, row) for row in self.rows(after))

    def between(self, after: int, through: int) -> list[Event]:
        """Some entries, without the check against the chain: for a reader that has been through `events`."""
        bodies: list[bytes] = []
        with self._explained("read"):
            while after < through:
                rows = self._db.execute(_NEXT_ROWS, (after, through - after)).fetchall()
                if not rows or rows[0][0] != after + 1:
                    block = block_with(self._db, after + 1)
                    rows = (block.rows() or [])[after - block.after : through - block.after] if block else []
                if not rows:
                    break
                bodies += (body for _, body, _ in rows)
                after = rows[-1][0]
        return decoder().decode_lines(b"\n".join(bodies))

    def copy_to(self, db: sqlite3.Connection) -> None:
        """As of one commit, whatever is written meanwhile."""
        self._db.backup(db)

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
        self.checked = Checked()
        self._marked_open = False
        with self._explained("opened"):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = writers_lock(path)
            try:
                self._mark = file_mark(path) if path.exists() else ()
                self._db = sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)
                self._prepare()
            except BaseException:
                self._let_go()
                raise

    def _prepare(self) -> None:
        if not self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
            self._db.executescript(_SCHEMA)
        self._check_format()  # before anything is written, so that a newer or foreign file is left untouched
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        self.count, self.last_hash = self.head()
        self._others_commits = self._data_version()

    def _data_version(self) -> int:
        """It changes when another connection commits."""
        return int(self._db.execute("PRAGMA data_version").fetchone()[0])

    def _mark_open(self) -> None:
        """The mark must reach the file itself, since it is for a copy that has left the log behind."""
        self._db.execute(f"CREATE TABLE IF NOT EXISTS {_OPEN} (unused)")
        busy, logged, moved = self._db.execute("PRAGMA wal_checkpoint").fetchone()
        self._marked_open = not busy and logged == moved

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
                if not self._marked_open:
                    self._mark_open()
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
        with suppress(sqlite3.Error):  # closed already, or the disk is full: the log then stays
            whole = self.checked.count == self.count
            alone = self._data_version() == self._others_commits
            if self._marked_open or not self.may_be_short:
                mark_closed(self._db)
            self._db.close()
            if whole and self.count >= WORTH_CACHING:
                with suppress(OSError):
                    remember(self.path, self.checked, file_mark(self.path) if alone else ())
        self._let_go()

    def _let_go(self) -> None:
        with suppress(AttributeError):  # the connection was never made
            self._db.close()
        self._lock.release()
