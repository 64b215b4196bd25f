"""Reads a floor's roster from a CSV or .xlsx table, by what its columns mean."""

import re
from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct

from terminal.formats.tables.rows import TableRow, place
from terminal.formats.tables.sections import Section, name_key, read_sections
from terminal.formats.text import FormatError, one_line
from terminal.model.members import Member, Role

# The likeliest first: where a table has both an acronym and a full name, the floor uses the acronym.
_COLUMNS = {
    "name": "acronym memberacronym badge badgeid memberid member traderid username userid user login id "
    "membername name trader trainee student fullname",
    "role": "role memberrole floorrole function floorfunction membertype type capacity position jobtitle title job",
    "classes": "classes class appointments appointment appointedclasses optionclasses symbols symbol underlyings roots",
    "remote": "remote isremote",
    "active": "active isactive status",
}
_ROLES: dict[Role, str] = {
    "broker": "broker floorbroker fb",
    "maker": "maker marketmaker mm remotemarketmaker rmm",
    "official": "official tradingofficial floorofficial to",
}
_LEAD = ("lmm", "leadmarketmaker")
_UNSEATED = ("firm", "orderflowfirm", "feed", "datafeed", "clerk")
_YES, _NO = ("yes", "y", "true", "1", "x", "active"), ("no", "n", "false", "0", "inactive", "suspended", "terminated")


class Roster(Struct):
    members: list[Member] = []
    skipped: list[str] = []  # each with its place and reason


def _columns(header: Sequence[str]) -> dict[str, list[int]]:
    keys = list(map(name_key, header))
    found = {}
    for meaning, names in _COLUMNS.items():
        if best := next((name for name in names.split() if name in keys), None):
            found[meaning] = [index for index, key in enumerate(keys) if key == best]
    return found


def _is_header(cells: Sequence[str]) -> bool:
    return {"name", "role"} <= _columns(cells).keys() and not any(role_in(cell) for cell in cells)


def role_in(text: str) -> Role | None:
    return next((role for role, words in _ROLES.items() if name_key(text) in words.split()), None)


def _flag(text: str, what: str, *, blank: bool) -> bool:
    if name_key(text) not in (*_YES, *_NO, what) and text.strip("-–"):
        raise ValueError(f"{text[:40]!r} does not say whether it is {what}: write yes or no")
    return name_key(text) not in _NO if text.strip("-–") else blank


def classes_in(text: str) -> tuple[str, ...]:
    if name_key(text) in ("", "all", "allclasses", "everyclass", "any"):
        return ()
    roots = tuple(dict.fromkeys(filter(None, re.split(r"[\s,;|/]+", text.upper()))))
    if odd := next((root for root in roots if not re.fullmatch(r"[A-Z0-9.]{1,6}", root)), None):
        raise ValueError(f"{odd[:40]!r} is not a class, such as XYZ")
    return roots


def _member(cells: dict[str, str]) -> Member | str:
    """Or why the row is skipped. Raises ValueError where it cannot be understood."""
    name, said = cells["name"], name_key(cells["role"])
    if not name:
        raise ValueError("the name is missing")
    if not _flag(cells.get("active", ""), "active", blank=True):
        return f"{name} is not active"
    if said in _UNSEATED:
        return f"{name} is a {cells['role']}, which has no seat at a terminal"
    if said in _LEAD and name != "LMM":
        raise ValueError(f"a floor's Lead Market Maker signs in as LMM: call {name[:40]} that, or make it a maker")
    role = "maker" if said in _LEAD else role_in(said)
    if role is None:
        raise ValueError(f"{name[:40]}'s role is {cells['role'][:40]!r}: write broker, maker or official")
    remote = _flag(cells.get("remote", ""), "remote", blank=said in ("remotemarketmaker", "rmm"))
    return Member(name, role, remote=remote, classes=classes_in(cells.get("classes", "")))


def _cells(section: Section, row: TableRow) -> dict[str, str]:
    if section.overflows(row):
        raise ValueError("it has more cells than the header: put quotes around a value that holds a separator")
    cells = {}
    for meaning, indexes in _columns(section.header.cells).items():
        said = list(dict.fromkeys(filter(None, map(row.cell, indexes))))
        if len(said) > 1 and meaning != "classes":
            raise ValueError(f"two columns are called {section.header.cell(indexes[0])!r}, and they differ")
        cells[meaning] = " ".join(said)
    return cells


def read_roster(path: Path) -> Roster:
    """One row that cannot be understood refuses the whole file. Raises FormatError."""
    roster, seen = Roster(), dict[str, Member]()
    for section in read_sections(path, [_is_header]):
        if not _is_header(section.header.cells):
            found = ", ".join(filter(None, section.header.cells))[:200]
            raise FormatError(f"{path}: a roster needs a column of names and one of roles, and this has: {found}")
        for row in section.rows:
            # A name alone, above rows that are whole, is a member whose role is missing.
            note = row.is_note and (row is section.rows[-1] or " " in row.text)
            where = place(row.line, row.sheet)
            try:
                member = "it is a note or a total" if note or row.is_total else _member(_cells(section, row))
                if isinstance(member, Member) and (first := seen.get(member.name.casefold())):
                    if first != member:
                        raise ValueError(f"{member.name[:40]} is listed twice, with different details")
                    member = f"{member.name} is listed twice"
            except ValueError as error:
                raise FormatError(f"{path}, {where}: {error}") from None
            if isinstance(member, str):
                roster.skipped.append(one_line(f"{where}: {member}" + f" ({row.text[:60]})" * note))
            else:
                roster.members.append(seen.setdefault(member.name.casefold(), member))
    if not roster.members:
        raise FormatError(f"{path} lists no member who could sign in")
    return roster
