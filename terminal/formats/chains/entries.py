"""Cuts each row into one entry per call or put, still as the file's own text."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from terminal.formats.chains.titles import stated_expiry, stated_right
from terminal.formats.tables.dates import readings
from terminal.formats.tables.numbers import is_blank, is_number
from terminal.formats.tables.rows import TableRow
from terminal.formats.tables.sections import Section
from terminal.model.chain import Column, Meaning, Skipped
from terminal.model.series import Right

Layout = dict[Right | None, dict[Meaning, int]]

_QUOTED = ("bid", "ask", "strike", "symbol")


class ChainEntry(NamedTuple):
    row: TableRow
    at: dict[Meaning, int]
    right: Right | None  # by the side of the row, or from a title
    stated_expiry: str
    stated_root: str = ""  # where a file's tables are of different classes
    paired: bool = False  # the row holds a call and a put, and `right` is its side
    shared_symbol: bool = False  # one symbol serves both

    def cell(self, meaning: Meaning) -> str:
        return self.row.cell(self.at.get(meaning))

    @property
    def expiry(self) -> str:
        """A cell such as "Jan 19" takes its year from a heading that names that day."""
        if "expiry" not in self.at:
            return self.stated_expiry
        cell = self.cell("expiry")
        if self.stated_expiry and not readings(cell):
            for day in readings(self.stated_expiry).values():
                if day in readings(f"{cell} {day.year}").values():
                    return day.isoformat()
        return cell


def layout(columns: Sequence[Column]) -> Layout:
    """Where each side of a row finds its values. Raises ValueError where the columns cannot make a quote."""
    used = [column for column in columns if column.meaning]
    for (meaning, side), count in Counter((column.meaning, column.side) for column in used).items():
        if count > 1:
            numbers = " and ".join(str(c.index + 1) for c in used if (c.meaning, c.side) == (meaning, side))
            raise ValueError(f"columns {numbers} could each be the {meaning}: rename or remove all but one")
    sides: list[Right | None] = [*sorted({c.side for c in used if c.meaning in ("bid", "ask") and c.side})]
    found: Layout = {}
    for side in sides or [None]:
        # With a call and a put on the row, a bid of neither is the stock's.
        shared = [c for c in used if c.side is None and not (side and c.meaning in ("bid", "ask"))]
        own = [c for c in used if c.side == side or (side is None and c.meaning == "symbol")]
        at = found[side] = {column.meaning: column.index for column in shared + own if column.meaning}
        needs: list[Meaning] = ["bid", "ask"] if "symbol" in at else ["bid", "ask", "strike"]
        if missing := [need for need in needs if need not in at]:
            whose = {"C": " for the calls", "P": " for the puts", None: ""}[side]
            names = ", ".join(column.name[:30] for column in columns[:30] if column.name)
            raise ValueError(
                f"there is no {' or '.join(missing)} column{whose} among {names}: "
                f"name {'them' if missing[1:] else 'it'} {', '.join(need.title() for need in missing)}"
            )
    return found


def entries(section: Section, sides: Layout, file_name: str, skipped: list[Skipped]) -> Iterator[ChainEntry]:
    """A title's expiry or type holds for the rows below it, until another title changes it."""
    expiry, right = stated_expiry(file_name) or "", stated_right(file_name)
    headings = (section.sheet_name, *(row.text for row in section.titles))
    for text in headings:
        expiry = stated_expiry(text, heading=True) or expiry
        right = stated_right(text) or right
    for text in headings:  # a date that is called the expiry outranks a bare one
        expiry = stated_expiry(text) or expiry
    symbols = [at["symbol"] for at in sides.values() if "symbol" in at]
    shared_symbol = len(set(symbols)) < len(symbols)
    quoted = [index for at in sides.values() for meaning, index in at.items() if meaning in _QUOTED]
    for row in section.rows:
        if all(is_blank(row.cell(index)) for index in quoted) and not row.is_note and (group := _group_expiry(row)):
            expiry = group
        elif row.is_note and (stated_expiry(row.text, heading=True) or stated_right(row.text)):
            expiry = stated_expiry(row.text, heading=True) or expiry
            right = stated_right(row.text) or right
        elif row.is_note or not any(is_number(cell) or cell[:1].isdigit() or cell[-1:].isdigit() for cell in row.cells):
            skipped.append(Skipped(row.line, "a note or title, not a quote", row.text[:60], row.sheet))
        elif row.is_total:
            skipped.append(Skipped(row.line, "a row of totals", row.text[:60], row.sheet))
        elif section.overflows(row):
            skipped.append(Skipped(row.line, "more cells than the header has", row.text[:60], row.sheet))
        else:
            for side, at in sides.items():
                yield ChainEntry(row, at, side or right, expiry, "", side is not None, shared_symbol)


def _group_expiry(row: TableRow) -> str | None:
    """A row that only heads an expiry may still have a row number, or a filler such as False, in other cells."""
    return next(filter(None, (stated_expiry(cell, heading=True) for cell in row.cells if not is_number(cell))), None)
