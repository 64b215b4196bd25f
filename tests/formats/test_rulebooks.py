import re
from pathlib import Path

import pytest
from msgspec.structs import replace

import terminal
from terminal.formats.rulebooks import editions, load_rulebook, restore_rulebook
from terminal.formats.text import FormatError


def own(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "house.toml").write_text(text, encoding)
    return load_rulebook(str(path))


def test_every_edition_has_every_clause_cited_and_explained():
    assert editions() == ["modern", "pcx-2005", "pcx-2006"]
    for rules in map(load_rulebook, editions()):
        assert rules.clauses.keys() == load_rulebook().clauses.keys()
        for code, clause in rules.clauses.items():
            assert clause.rule
            assert clause.says
            assert clause.kind == "procedure" or rules.value_text(code), code


def test_every_clause_that_the_code_names_exists():
    asked = re.compile(
        r'(?:rules\.(?:why|refusal|number|span|flag|time|date|names|band|summary)|today_at)\(\s*"([a-z_.0-9]+)"'
    )
    root = Path(terminal.__file__).parent.parent
    codes = {
        code
        for folder in ("terminal", "widgets")
        for path in (root / folder).rglob("*.py")
        for code in asked.findall(path.read_text())
    }
    assert len(codes) > 50
    assert codes - load_rulebook().clauses.keys() == set()


def test_a_users_value_is_assumed_unless_the_file_says_otherwise(tmp_path):
    rules = own(
        tmp_path,
        """extends = "pcx-2005"
        [sizequote]
        minimum = 500
        [widths]
        electronic = { value = 2.5, rule = "OFPA B-1", basis = "public" }
        table = [{ below = "3.00", amount = "0.20" }, { amount = "0.50" }]
        """,
        "utf-16",
    )
    assert (rules.number("sizequote.minimum"), rules.why("sizequote.minimum", "").citation) == (
        500,
        "6.47(g)(i)(A), assumed",
    )
    assert (rules.number("widths.electronic"), rules.why("widths.electronic", "").citation) == (
        25000,
        "OFPA B-1, public",
    )
    assert [rules.band("widths.table", bid).amount for bid in (29999, 30000)] == [2000, 5000]
    assert rules.band("widths.table", 0).basis == "assumed"
    assert load_rulebook("pcx-2005").number("sizequote.minimum") == 250


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("[sizequote]\nminimun = 5", r"line 3: sizequote.minimun: .*did you mean sizequote.minimum"),
        ('[sizequote]\n\nminimum = "many"', r"line 4: .*whole number"),
        ("[allocation]\nlmm = 140", r"line 3: .*0 to 100"),
        ("[widths]\ndouble = -1", r"line 3: .*negative"),
        ('[widths]\ntable = [{ below = "2", amount = "0.25" }]', r"line 3: .*only the last"),
        ('[increments]\nstandard = [{ amount = "0" }]', r"line 3: .*above zero"),
        ("[cabinet]\nopening = 3", r"line 3: .*no value"),
        ('[cabinet]\nprice = { value = "0.01", basis = "gossip" }', r"line 3: .*basis"),
        ("minimum = 5", r"line 2: .*under its topic"),
        ("[sizequote\n", r"not valid TOML.*line 2"),
    ],
)
def test_a_bad_rulebook_names_its_line(tmp_path, body, said):
    with pytest.raises(FormatError, match=said):
        own(tmp_path, f'extends = "pcx-2006"\n{body}\n')


def test_an_unknown_edition_lists_the_real_ones(tmp_path):
    with pytest.raises(FormatError, match="modern, pcx-2005, pcx-2006"):
        load_rulebook("pcx-2007")
    with pytest.raises(FormatError, match="line 1: extends"):
        own(tmp_path, 'extends = "pcx-1999"')


def test_a_journals_rulebook_keeps_its_values_and_gains_newer_clauses(tmp_path):
    edition = own(tmp_path, 'extends = "pcx-2005"\nsizequote.minimum = 400').edition
    restored = restore_rulebook(replace(edition, clauses={"sizequote.minimum": edition.clauses["sizequote.minimum"]}))
    assert (restored.number("sizequote.minimum"), restored.number("halts.officials")) == (400, 2)
