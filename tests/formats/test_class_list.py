from pathlib import Path

import pytest
from openpyxl import Workbook

from terminal.formats.class_list import read_class_list
from terminal.formats.text import FormatError
from terminal.network.acronyms import acronym_for


def read(tmp_path, text):
    (path := tmp_path / "class.csv").write_text(text, "utf-8")
    return read_class_list(path)


def test_a_registrars_list():
    found = read_class_list(Path(__file__).parent / "samples/class.csv")
    assert [(each.name, each.role, each.trainee, each.classes) for each in found.people] == [
        ("Ana Ruiz", "broker", True, ()),
        ("John Smith Jr.", "maker", True, ()),
        ("Zoë Müller", "broker", True, ()),
        ("Ada Okafor", "official", False, ()),
    ]
    assert found.skipped == ["line 5: Kim Lee is not in the class (Dropped)"]


@pytest.mark.parametrize(
    "text",
    [
        "Ruiz, Ana\nSmith Jr.\nZoë Müller\n",
        "Name\nRuiz, Ana\nSmith Jr.\nZoë Müller\n",
        "Options 101\n\nStudent;Role\nRuiz, Ana;Student\nSmith Jr.;Student\nZoë Müller;\n",
        'Role,Name\nStudent,"Ruiz, Ana"\nStudent,Smith Jr.\nTrainee,Zoë Müller\n',
        'Student,ID,Quiz 1\n  Points Possible,,10\n"Ruiz, Ana",1,9\nSmith Jr.,2,\nZoë Müller,3,8\n"Student, Test",4,\n',
    ],
)
def test_lists_as_they_are_kept(tmp_path, text):
    assert [each.name for each in read(tmp_path, text).people] == ["Ruiz, Ana", "Smith Jr.", "Zoë Müller"]


def test_a_spreadsheet_of_bare_names(tmp_path):
    book = Workbook()
    for name in ("Ruiz, Ana", "李明"):
        book.active.append([name])
    book.save(path := tmp_path / "class.xlsx")
    assert [each.name for each in read_class_list(path).people] == ["Ruiz, Ana", "李明"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Role\nAna,brokr\n", "line 2: Ana's role is 'brokr'"),
        ("Name,Role\nRuiz, Ana,broker\n", "line 2: it has more cells"),
        ("Name,Role\nAna,broker\nAna,maker\n", "line 3: Ana is listed twice"),
        ("Name,Role\n=1+1,broker\n", "is not a person's name"),
        ("Seat no,Mark\n1,2\n", "needs a column called Name"),
    ],
)
def test_a_list_that_cannot_be_understood_names_the_cause(tmp_path, text, cause):
    with pytest.raises(FormatError, match=cause):
        read(tmp_path, text)


def test_acronyms_are_unique_and_no_word_of_the_floors():
    taken = []
    for name in ("Ruiz, Ana", "Ana Ruiz", "Ana Ruso", "Smith, John, Jr.", "Zoë Müller", "李明", "Al O'Neil", "Bo"):
        taken.append(acronym_for(name, taken))
    assert taken == ["ARU", "ANR", "ARU2", "JSM", "ZMU", "TRN", "ALO", "BOX"]
