import pytest
from openpyxl import Workbook

from terminal.formats.roster import read_roster
from terminal.formats.text import FormatError
from terminal.model.members import Member

MEMBERS = [Member("ANA", "broker"), Member("Zoë", "maker", classes=("XYZ", "ACME")), Member("TO", "official")]
CLEAN = 'name,role,classes\nANA,broker,\nZoë,maker,"XYZ,ACME"\nTO,official,all\n'


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        "Spring class\n\nAPPOINTMENTS;Floor Function;Full name;Acronym\n;FLOOR BROKER;Ana Ruiz;ANA\n\n"
        "xyz / acme;Market-Maker;Zoë Li;Zoë\n-;Trading Official;Tom Oh;TO\n".encode("utf-8-sig"),
        "Trainee\tType\tSymbols\n ANA \tFB\nZoë\tmm\tXYZ ACME\nTO\tto\n".encode(),
    ],
)
def test_any_layout_gives_the_same_members(tmp_path, data):
    (path := tmp_path / "roster.csv").write_bytes(data)
    assert read_roster(path).members == MEMBERS


def test_a_workbook_with_skipped_rows(tmp_path):
    book = Workbook()
    for row in [
        ["Member ID", "Role", "Status", "Remote"],
        [1007, "maker", "Active", True],
        ["RM", "Remote Market Maker", None, None],
        ["OLD", "broker", "Suspended", False],
        ["CLK", "Clerk", "Active", False],
        [1007, "MM", "yes", "Y"],
        ["Total", 5],
    ]:
        book.active.append(row)
    book.save(path := tmp_path / "roster.xlsx")
    roster = read_roster(path)
    assert roster.members == [Member("1007", "maker", remote=True), Member("RM", "maker", remote=True)]
    assert roster.skipped == [
        "line 4: OLD is not active",
        "line 5: CLK is a Clerk, which has no seat at a terminal",
        "line 6: 1007 is listed twice",
        "line 7: it is a note or a total",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,desk\nANA,3\n", "needs a column of names and one of roles, and this has: name, desk"),
        ("name,role\nANA,boss\n", "line 2: ANA's role is 'boss'"),
        ("name,role\nANA,broker\nBO,\nCY,maker\n", "line 3: BO's role is ''"),
        ("name,role,classes\n,broker,XYZ\n", "line 2: the name is missing"),
        ("name,role\nANA,broker\nana,official\n", "line 3: ana is listed twice, with different details"),
        ("name,role,classes\nANA,maker,XYZ,ACME\n", "line 2: it has more cells than the header"),
        ("name,role,role\nANA,maker,official\n", "two columns are called 'role', and they differ"),
        ("name,role,remote\nANA,maker,maybe\n", "write yes or no"),
        ("name,role\nANA,LMM\n", "signs in as LMM"),
        ("name,role\n", "lists no member"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "roster.csv").write_text(text)
    with pytest.raises(FormatError, match=cause):
        read_roster(path)
