"""What can go wrong with a journal."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class JournalError(Exception):
    """Its text is one whole line for the user."""


class InUse(JournalError):
    pass


class Altered(JournalError):
    def __init__(self, path: Path, seq: int, how: str) -> None:
        super().__init__(f"{path}: entry {seq} {how}")
        self.seq = seq


@contextmanager
def explained(path: Path, doing: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise JournalError(f"The journal {path} cannot be {doing}: {error}") from error
