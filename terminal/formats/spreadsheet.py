"""Writes CSV that a spreadsheet opens as data, never as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from terminal.formats.writing import write_whole

_NUMBER = re.compile(r"[+-]?\$?[0-9][0-9,]*(\.[0-9]+)?%?")


def as_text(cell: str) -> str:
    """A leading apostrophe keeps a cell from being run."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell) else cell


def csv_text(rows: Iterable[Sequence[str]], separator: str = ",") -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows([as_text(cell) for cell in row] for row in rows)
    return out.getvalue()


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    # The byte-order mark is what makes Excel read UTF-8.
    return csv_text(rows).encode("utf-8-sig")


def write_csv(path: Path, rows: Iterable[Sequence[str]]) -> None:
    write_whole(path, csv_bytes(rows))
