"""A delimited text or a workbook as rows of trimmed text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, time
from pathlib import Path
from typing import NamedTuple

from terminal.formats.text import MAX_BYTES, FormatError

# Told the fraction done, from 0 to 1. Whatever it raises ends the reading, which is how to cancel.
Progress = Callable[[float], None]
ROWS_PER_REPORT = 2000

_CUT_DATE = re.compile(r"[A-Za-z]{3}\.? [0-9]{1,2}\t(?:19|20)[0-9]{2}\b")


class TableRow(NamedTuple):
    line: int
    cells: tuple[str, ...]
    sheet: str = ""

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(cell for cell in self.cells if cell)

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def is_note(self) -> bool:
        """One piece of text, though the comma of "June 20, 2025" may have cut it in two."""
        return self.filled == 1 or (self.filled <= 3 and bool(_CUT_DATE.search("\t".join(self.cells))))

    @property
    def is_total(self) -> bool:
        first = next(filter(None, self.cells), "")
        return first.lower().rstrip(":") in ("total", "totals", "subtotal", "grand total")


def place(line: int, sheet: str = "") -> str:
    return f"sheet {sheet}, row {line}" if sheet else f"line {line}"


def unreported(done: float) -> None:
    """The progress callback of a caller who shows none."""


class _Trimmed(dict[str, str]):
    """Trims each distinct cell once and shares the result, which keeps a long file small in memory."""

    def __missing__(self, raw: str) -> str:
        cell = raw if raw.isascii() else unicodedata.normalize("NFKC", raw).replace("\u200b", "").replace("\ufeff", "")
        cell = cell.strip()
        # ="0012" is how exports stop a spreadsheet from reformatting a value.
        self[raw] = cell = cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
        return cell


def text_rows(lines: Sequence[str], separator: str, progress: Progress = unreported) -> list[TableRow]:
    """Every row that is not empty."""
    trimmed = _Trimmed()
    rows = []
    for count, (line, raw) in enumerate(_records(lines, separator)):
        if count % ROWS_PER_REPORT == 0:
            progress(line / len(lines))
        cells = tuple(map(trimmed.__getitem__, raw))
        if any(cells):
            rows.append(TableRow(line, cells))
    return rows


def _records(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may span lines, but a stray quote must not swallow the rows after it."""
    at = width = 0
    while at < len(lines):
        cells, used = lines[at].split(separator), 1
        if '"' in lines[at]:
            rest = (lines[index] + "\n" for index in range(at, min(at + 100, len(lines))))
            reader = csv.reader(rest, delimiter=separator, skipinitialspace=True)
            try:
                quoted = next(reader)
            except csv.Error:
                quoted = cells
            spans = [cell for cell in quoted if "\n" in cell]
            if not any(cell.count(separator) >= max(width - 1, 1) for cell in spans):
                cells, used = quoted, reader.line_num if spans else 1
        yield at + 1, cells
        at += used
        width = max(width, len(cells))


def workbook_sheets(data: bytes, path: Path, progress: Progress = unreported) -> dict[str, list[TableRow]]:
    """The rows of each visible sheet that has any, by the sheet's name."""
    sheets: dict[str, list[TableRow]] = {}
    trimmed = _Trimmed()
    for name, line, values, done in _workbook_values(data, path):
        if line % ROWS_PER_REPORT == 1:
            progress(done)
        cells = tuple(trimmed[cell_text(value)] for value in values)
        if any(cells):
            sheets.setdefault(name, []).append(TableRow(line, cells, name))
    if len(sheets) == 1:
        return {name: [TableRow(row.line, row.cells) for row in rows] for name, rows in sheets.items()}
    return sheets


def _workbook_values(data: bytes, path: Path) -> Iterator[tuple[str, int, Sequence[object], float]]:
    from openpyxl import load_workbook  # slow to import, and most files are text

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
                raise FormatError(f"{path} unpacks to more than {4 * MAX_BYTES >> 20} MB: split it into smaller files")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for number, sheet in enumerate(visible):
            stated = sheet.max_row or 1
            sheet.reset_dimensions()  # some exporters state too small a size
            for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                yield sheet.title, line, values, (number + min(line / stated, 1)) / len(visible)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise FormatError(f"{path} is a damaged workbook: save it again as .xlsx or CSV") from error


def cell_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time.min else value.isoformat(" ")
    if isinstance(value, float):
        text = f"{value:.15g}"
        # Exactly three decimals could be taken for a thousands group.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return "" if value is None else str(value)
