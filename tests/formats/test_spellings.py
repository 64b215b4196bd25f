"""Scenarios and rulebooks as people save them."""

import re

import pytest

from terminal.formats.rulebooks import load_rulebook
from terminal.formats.scenario import read_scenario
from terminal.formats.text import FormatError

DAY = """{"do":"setup","date":"2006-02-15","phase":"open","series":["XYZ 2006-03-18 C 25"],"classes":[{"class":"XYZ"}]}
{"at":"07:00","by":"FB1","do":"sizequote_request","id":"Q1","series":"XYZ 2006-03-18 C 25","side":"buy","qty":300}
"""
HOUSE = """extends = "pcx-2006"
title = "Café"
[sizequote]
minimum = 300
pilot_ends = { value = "2006-02-15", basis = "public" }
[widths.table]
value = [{ below = "2.00", amount = "0.30" }, { amount = "0.50" }]
"""


@pytest.fixture(params=[DAY, HOUSE], ids=["scenario", "rulebook"])
def clean(request):
    return request.param


@pytest.fixture
def read(clean, tmp_path):
    def reader(text, encoding="utf-8"):
        (path := tmp_path / "mine.txt").write_bytes(text.encode(encoding))
        if clean is HOUSE:
            return load_rulebook(str(path)).edition
        scenario = read_scenario(path)
        return scenario.opened, [(step.at, step.command) for step in scenario.steps]

    return reader


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_another_encoding_with_empty_rows_reads_the_same(clean, read, encoding):
    assert read("\r\n" + clean.replace("\n", "\r\n  \r\n"), encoding) == read(clean)


def test_keys_and_keywords_may_be_in_any_case(clean, read):
    shouted = DAY.upper() if clean is DAY else HOUSE.upper().replace("CAFÉ", "Café")
    assert read(shouted) == read(clean)


@pytest.mark.parametrize("day", ["15/02/2006", "2/15/2006", "15.02.2006", "2006/02/15", "15 Feb 2006", "20060215"])
def test_a_date_that_reads_one_way_is_read(clean, read, day):
    assert read(clean.replace("2006-02-15", day)) == read(clean)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2006-02-15", "02/08/2006", "could be 2006-02-08 or 2006-08-02"),
        ("2006-02-15", "15-02-06", "write it like 2006-03-18"),
        ("2006-02-15", "2006-02-30", "is not a date"),
        ("2006-02-15", "2006-02-15 or 16", "is not a date"),
        ('"2006-02-15"', "“2006-02-15”", "left double quotation mark"),
        ("300", "\xa0300", "no-break space"),
        ("300", '"300"', "quotes"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_line_and_cause(clean, read, old, new, cause):
    with pytest.raises(FormatError, match=rf"line [0-9].*{re.escape(cause)}"):
        read(clean.replace(old, new))


def test_one_key_in_two_cases_is_refused(clean, read):
    with pytest.raises(FormatError, match="given twice"):
        read(clean.replace("300", '300,"QTY":400' if clean is DAY else "300\nMinimum = 400"))


@pytest.mark.parametrize("clean", [DAY])
def test_a_scenarios_size_may_end_in_point_zero_and_a_wrong_word_lists_the_choices(clean, read):
    assert read(clean.replace("300", "300.0")) == read(clean)
    with pytest.raises(FormatError, match="line 2: side: 'long' is not one of buy, sell"):
        read(clean.replace("buy", "long"))
