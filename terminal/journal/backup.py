"""A whole, verified copy of a journal, made while its floor runs."""

import os
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import NamedTuple

from terminal.journal.errors import Altered, JournalError, explained
from terminal.journal.store import JournalReader, mark_closed, writers_lock


class Backup(NamedTuple):
    path: Path
    entries: int
    last_hash: str
    warning: str

    def __str__(self) -> str:
        text = f"{self.path} is a verified copy of {self.entries:,} entries; the last hash is {self.last_hash}"
        return f"{text}. But {self.warning}" if self.warning else text


def back_up(journal: Path, out: Path) -> Backup:
    """`out` appears only once it is complete, synced and verified. It replaces only an earlier copy of this floor."""
    if out.is_dir():
        out /= journal.name
    draft = out.with_name(f".{out.name}.part")
    with JournalReader(journal) as source:
        _check_place(source, out)
        try:
            _remove(draft)  # of a backup that was killed
            _copy(source, draft)
            with JournalReader(draft) as copy:
                for _ in copy.rows():
                    pass
                entries, last_hash = copy.head()
            _put_in_place(draft, out)
        except Altered as error:
            cause = str(error).replace(str(draft), str(journal))
            raise JournalError(f"No backup was made, since the copy fails its chain. {cause}") from None
        except (sqlite3.Error, OSError) as error:
            raise JournalError(f"{out} cannot be written: {getattr(error, 'strerror', None) or error}") from None
        finally:
            _remove(draft)
        return Backup(out, entries, last_hash.hex(), source.shortness())


def restore(backup: Path, journal: Path) -> tuple[Backup, Path | None]:
    """Also returns where the journal that was there has gone, with its log. The backup is verified before that."""
    if journal.is_dir():
        raise JournalError(f"{journal} is a folder: name the journal in it")
    if journal.exists() and backup.exists() and journal.samefile(backup):
        raise JournalError(f"{journal} is the backup itself: name the journal to put it in place of")
    ready = journal.with_name(f".{journal.name}.restored")
    with explained(journal, "restored"):
        journal.parent.mkdir(parents=True, exist_ok=True)
        lock = writers_lock(journal)
        try:
            _remove(ready)
            made = back_up(backup, ready)
            aside = next(path for number in count(1) if not (path := Path(f"{journal}.replaced-{number}")).exists())
            for ending in ("-shm", "-wal", ""):
                if (old := Path(f"{journal}{ending}")).exists():
                    old.rename(f"{aside}{ending}")
            _put_in_place(ready, journal)
        finally:
            lock.release()
    return made._replace(path=journal), aside if aside.exists() else None


def _check_place(source: JournalReader, out: Path) -> None:
    if out.exists() and out.samefile(source.path):
        raise JournalError(f"{out} is the journal itself: name another file")
    if not out.parent.is_dir():
        raise JournalError(f"{out} cannot be written: there is no folder {out.parent}")
    if (log := Path(f"{out}-wal")).exists():  # SQLite would apply it to the copy
        raise JournalError(f"{log} belongs to a journal that is open or was not closed: name another file")
    if out.exists():
        try:
            with JournalReader(out) as earlier:
                entries, last_hash = earlier.head()
        except JournalError:
            entries, last_hash = 0, None
        if source.hash_of(entries) != last_hash:
            raise JournalError(f"{out} exists, and is not an earlier copy of this journal: name another file")


def _copy(source: JournalReader, draft: Path) -> None:
    draft.touch(source.path.stat().st_mode & 0o666 | 0o600)  # as private as the journal
    with closing(sqlite3.connect(draft, isolation_level=None)) as db:
        source.copy_to(db)
        db.execute("PRAGMA journal_mode = DELETE")  # one file, which a network folder can hold
        if not source.may_be_short:
            mark_closed(db)


def _put_in_place(draft: Path, out: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    draft.replace(out)
    if os.name == "posix":
        folder = os.open(out.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _remove(draft: Path) -> None:
    for ending in ("", "-wal", "-shm", "-journal"):
        if (path := Path(f"{draft}{ending}")).exists():
            path.unlink()
