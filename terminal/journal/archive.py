"""Compresses a journal's closed days where they are. Every entry, its number and its hash stay the same."""

import sqlite3
from contextlib import closing, suppress
from datetime import date
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from terminal.journal import blocks
from terminal.journal.blocks import Block
from terminal.journal.days import day_begun
from terminal.journal.errors import InUse, JournalError, explained
from terminal.journal.store import FORMAT, JournalReader, mark_closed, writers_lock

_BLOCK = 8192  # entries: one short transaction, so that a running floor hardly waits


class Archived(NamedTuple):
    days: list[date]
    before: int  # bytes
    after: int
    running: bool

    def __str__(self) -> str:
        days = f"{self.days[0]} to {self.days[-1]}" if self.days[1:] else "".join(map(str, self.days))
        done = f"Archived {days}" if days else "No closed day was left to archive"
        if self.running:
            return f"{done}. The floor is using the file, so it keeps its size and new entries fill the freed space"
        return f"{done}. The file had {self.before / 1e6:,.1f} MB, and has {self.after / 1e6:,.1f} MB"


def archive(path: Path, before: date | None = None) -> Archived:
    """Each day that has closed, or only those before a date. A kill at any moment loses nothing."""
    with JournalReader(path) as journal, explained(path, "archived"):
        if journal.may_be_short:
            raise JournalError(f"{journal.shortness()}. Find that file first")
        size = path.stat().st_size
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as db:
            db.execute("PRAGMA synchronous = FULL")
            done = blocks.archived_through(db)
            days, through = _closed_days(journal, done, before)
            rows = islice(journal.rows(done), max(0, through - done))
            previous = journal.hash_of(done)
            while batch := list(islice(rows, _BLOCK)):
                block = Block.of(previous, batch)
                if block.rows() != batch:
                    raise JournalError(f"{path}: entries from {batch[0][0]} do not unpack as they were, so they stay")
                _replace_entries(db, block)
                previous = block.hash
            journal.close()
            running = not _shrink(db, path)
    return Archived(days, size, path.stat().st_size, running)


def _closed_days(journal: JournalReader, done: int, before: date | None) -> tuple[list[date], int]:
    """Those not yet wholly archived, and their last entry. It checks the whole chain before anything is moved."""
    ends: dict[date, int] = {}
    today = None
    closed = False
    for seq, body, _ in journal.rows():
        if begun := day_begun(body):
            if today:
                ends[today] = seq - 1
            today = begun
            closed = False
        closed = closed or body.startswith(b'{"event":"day_closed"')
        if closed and today:
            ends[today] = seq
    due = {day: end for day, end in ends.items() if end > done and (before is None or day < before)}
    return list(due), max(due.values(), default=done)


def _replace_entries(db: sqlite3.Connection, block: Block) -> None:
    db.execute("BEGIN IMMEDIATE")  # closing the connection rolls it back
    if blocks.archived_through(db) != block.after:
        raise InUse("Another Floor Terminal is archiving this journal")
    db.execute(blocks.SCHEMA)
    db.execute(f"PRAGMA user_version = {FORMAT}")
    db.execute("INSERT INTO archived VALUES (?, ?, ?, ?, ?, ?)", block)
    db.execute("DELETE FROM entries WHERE seq <= ?", (block.through,))
    db.execute("COMMIT")


def _shrink(db: sqlite3.Connection, path: Path) -> bool:
    """Give the freed space back, unless a floor is running: it would have to wait for the whole file."""
    with suppress(InUse):
        lock = writers_lock(path)
        try:
            mark_closed(db)  # a killed floor's log is taken in when this connection closes
            if db.execute("PRAGMA freelist_count").fetchone()[0]:
                db.execute("VACUUM")
        finally:
            lock.release()
        return True
    return False
