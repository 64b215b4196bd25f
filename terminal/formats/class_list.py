"""Reads a class list as an instructor keeps it: a CSV or .xlsx table in which only the names are required."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from msgspec import Struct

from terminal.formats.roster import classes_in, role_in
from terminal.formats.tables.archives import ZIP
from terminal.formats.tables.rows import TableRow, place, text_rows, workbook_sheets
from terminal.formats.tables.sections import Section, name_key, read_sections
from terminal.formats.text import FormatError, decode, one_line, read_bytes
from terminal.model.members import Role

# The likeliest first. "Class" alone is the course or the year, so it is not among the option classes.
_COLUMNS = {
    "name": "fullname studentname traineename name names student students trainee trainees participant "
    "participantname attendee learner displayname sortablename lastfirst lastnamefirstname namelastfirst",
    "first": "firstname first givenname givennames forename forenames studentfirstname",
    "last": "lastname last surname familyname studentlastname",
    "acronym": "acronym badge",
    "role": "floorrole role roles seat",
    "classes": "optionclasses appointments classes symbols",
    "id": "email emailaddress studentid studentnumber idnumber id sisuserid username login",
    "status": "status enrollmentstatus enrolmentstatus active",
}
_TRAINEES = ("", "student", "trainee", "learner", "participant", "auditor")
_STAFF = ("instructor", "teacher", "professor", "lecturer", "tutor", "ta", "teachingassistant", "noneditingteacher")
_GONE = ("no", "n", "false", "0", "inactive", "dropped", "withdrawn", "withdrew", "suspended", "waitlist", "waitlisted")
_NOT_PEOPLE = ("pointspossible", "studenttest", "teststudent")  # rows of a gradebook's export
_NAME = re.compile(r"[^\W\d_][^\d_:;/\\<>=@|*?\t]{0,79}")
_SUFFIXES = ("jr", "sr", "ii", "iii", "iv", "phd", "cfa")


class Person(Struct, frozen=True, kw_only=True):
    name: str
    role: Role = "broker"
    acronym: str = ""  # where the list gives one
    id: str = ""  # tells two people of one name apart
    classes: tuple[str, ...] = ()
    trainee: bool = True


class ClassList(Struct):
    people: list[Person] = []
    skipped: list[str] = []  # each with its place and reason


def is_personal_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text)) and text.isprintable()


def name_words(name: str) -> list[str]:
    """Given names first, without a suffix: "Ruiz, Ana" gives Ana and Ruiz."""
    family, _, given = re.sub(r"\(.*?\)", "", name).partition(",")
    words = f"{given} {family}".replace(",", " ").split()
    return [word for word in words if name_key(word) not in _SUFFIXES] or words


def _columns(header: Sequence[str]) -> dict[str, int]:
    keys = list(map(name_key, header))
    best = {meaning: next((key for key in names.split() if key in keys), None) for meaning, names in _COLUMNS.items()}
    return {meaning: keys.index(key) for meaning, key in best.items() if key}


def _is_header(cells: Sequence[str]) -> bool:
    found = _columns(cells)
    return "name" in found or {"first", "last"} <= found.keys()


def _is_later_header(first: Sequence[str], cells: Sequence[str]) -> bool:
    """The word "Student" names a column in the first header, and is someone's role after that."""
    return cells == first or _is_header([cell for cell in cells if name_key(cell) not in _TRAINEES])


def _person(section: Section, row: TableRow, role: Role) -> Person | str:
    """Or why the row is skipped. Raises ValueError where it cannot be understood."""
    columns = _columns(section.header.cells)
    cells = {meaning: " ".join(row.cell(columns.get(meaning)).split()) for meaning in _COLUMNS}
    name = f"{cells['first']} {cells['last']}".strip() if {"first", "last"} <= columns.keys() else ""
    name = name or cells["name"]
    if section.header.filled == 1:  # so a comma in a name separates nothing
        name = " ".join(", ".join(filter(None, row.cells)).split())
    elif section.overflows(row):
        raise ValueError("it has more cells than the header: put quotes around a name that holds a comma")
    if row.is_total or name_key(name) in _NOT_PEOPLE or (row.is_note and not is_personal_name(name)):
        return f"it is a note or a total ({row.text[:60]})"
    if not is_personal_name(name):
        raise ValueError(f"{name[:40]!r} is not a person's name" if name else "the name is missing")
    if name_key(cells["status"]) in _GONE:
        return f"{name} is not in the class ({cells['status']})"
    said = name_key(cells["role"])
    chosen = "official" if said in _STAFF else role if said in _TRAINEES else role_in(said)
    if chosen is None:
        raise ValueError(f"{name}'s role is {cells['role'][:40]!r}: write broker, maker, official or instructor")
    return Person(
        name=name,
        role=chosen,
        acronym=cells["acronym"].upper(),
        id=cells["id"].casefold(),
        classes=classes_in(cells["classes"]),
        trainee=said not in _STAFF,
    )


def _bare_names(path: Path) -> list[Section]:
    """A list with no header: one name a line."""
    data = read_bytes(path)
    if data.startswith(ZIP):
        rows = [row for sheet in workbook_sheets(data, path).values() for row in sheet]
    else:
        rows = text_rows(decode(data, path).split("\n"), "\t")
    if rows and all(row.filled == 1 and is_personal_name(row.text) and row.text.count(",") < 2 for row in rows):
        return [Section(TableRow(0, ("Name",)), [], rows=rows)]
    raise FormatError(f"{path}: a class list needs a column called Name, or two called First name and Last name")


def _sections(path: Path) -> list[Section]:
    try:
        sections = read_sections(path, [_is_header])
    except FormatError as error:
        if "no row of column names" not in str(error):
            raise
        return _bare_names(path)
    first = sections[0].header.cells
    return read_sections(path, [partial(_is_later_header, first)]) if _is_header(first) else _bare_names(path)


def read_class_list(path: Path, role: Role = "broker") -> ClassList:
    """`role` is for those who have none. One row that cannot be understood refuses the file. Raises FormatError."""
    found, seen = ClassList(), dict[tuple[str, str, str], Person]()
    for section in _sections(path):
        for row in section.rows:
            where = place(row.line, row.sheet)
            try:
                person = _person(section, row, role)
                if isinstance(person, Person):
                    first = seen.setdefault((person.name.casefold(), person.id, person.acronym), person)
                    if first != person:
                        raise ValueError(f"{person.name} is listed twice: tell them apart with an Email or ID column")
                    if first is not person:
                        person = f"{person.name} is listed twice"
            except ValueError as error:
                raise FormatError(f"{path}, {where}: {error}") from None
            if isinstance(person, str):
                found.skipped.append(one_line(f"{where}: {person}"))
            else:
                found.people.append(person)
    if not found.people:
        raise FormatError(f"{path} lists nobody who could sign in")
    return found
