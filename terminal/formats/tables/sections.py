"""Finds the tables in a file: its separator, its header rows, and the titles above each."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from terminal.formats.tables.archives import ZIP, unpack
from terminal.formats.tables.json_rows import is_json, json_rows
from terminal.formats.tables.numbers import is_number
from terminal.formats.tables.rows import Progress, TableRow, text_rows, unreported, workbook_sheets
from terminal.formats.text import FormatError, decode, read_bytes

HeaderTest = Callable[[Sequence[str]], bool]

_SEPARATORS = ",;\t|"
_LINES_TO_SEARCH = 300


@dataclass
class Section:
    """One header with the rows under it."""

    header: TableRow
    titles: list[TableRow]
    sheet_name: str = ""
    rows: list[TableRow] = field(default_factory=list)
    file_name: str = ""  # without its endings; that of a file inside an archive comes first

    def overflows(self, row: TableRow) -> bool:
        """A row with more cells than the header has had its values pushed out of their columns."""
        return any(row.cells[len(self.header.cells) :])


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A column's name without case, spacing, punctuation or a unit in brackets: "Bid Price ($)" gives "bidprice"."""
    return re.sub(r"[^a-z0-9%]", "", re.sub(r"(?<=.)\((\$|usd|dollars)\)", "", name.lower()))


def read_sections(
    path: Path, tests: Sequence[HeaderTest], progress: Progress = unreported, *, any_code_page: bool = False
) -> list[Section]:
    """Split a file at the rows that pass the first of `tests` that any row passes. Raises FormatError.

    Where none does, the first full row of words is the header, so that a user can still say what its columns mean.
    """
    data, file_name = unpack(read_bytes(path), path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError(f"{path} is an old or password-protected Excel file: save it as .xlsx or CSV")
    if data.startswith(ZIP):
        sections = _find(workbook_sheets(data, path, progress), path, tests)
    elif is_json(text := decode(data, path, any_code_page=any_code_page)):
        header, *rows = json_rows(text, path, tests, progress)
        sections = [Section(header, [], rows=rows)]
    else:
        lines = text.split("\n")
        del data, text  # a long file would otherwise be held three times over
        sections = _find({"": text_rows(lines, _separator(lines[:_LINES_TO_SEARCH], tests), progress)}, path, tests)
    for section in sections:
        section.file_name = file_name
    return sections


def _find(sheets: dict[str, list[TableRow]], path: Path, tests: Sequence[HeaderTest]) -> list[Section]:
    if not any(sheets.values()):
        raise FormatError(f"{path} is empty")
    for test in tests:
        if sections := [section for name, rows in sheets.items() for section in _split(rows, name, test)]:
            return sections
    for name, rows in sheets.items():
        width = Counter(row.filled for row in rows[:_LINES_TO_SEARCH]).most_common(1)[0][0]
        header = next((row for row in rows if row.filled >= max(width, 2) and _all_words(row)), None)
        if header:
            return _split(rows, name, header.cells.__eq__)
    raise FormatError(f"{path} has no row of column names: it must be a CSV, JSON or .xlsx table with a header")


def _all_words(row: TableRow) -> bool:
    return not any(map(is_number, row.cells))


def _separator(lines: Sequence[str], tests: Sequence[HeaderTest]) -> str:
    """The one that yields a header. Counting alone would be fooled by decimal commas."""
    tried = {separator: text_rows(lines, separator) for separator in _SEPARATORS}
    for test in tests:
        for separator, rows in tried.items():
            if any(_all_words(row) and test(row.cells) for row in rows):
                return separator
    return max(tried, key=lambda separator: sum(len(row.cells) > 1 for row in tried[separator]))


def _split(rows: Sequence[TableRow], sheet_name: str, test: HeaderTest) -> list[Section]:
    sections: list[Section] = []
    above: list[TableRow] = []
    for row in rows:
        if _all_words(row) and test(row.cells):
            start = len(above) if sections else 0
            while start and (above[start - 1].is_note or _all_words(above[start - 1])):
                start -= 1
            sections.append(Section(row, above[start:], sheet_name))
            del above[start:]
            above = sections[-1].rows
        else:
            above.append(row)
    return sections
