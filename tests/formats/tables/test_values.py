from datetime import date, time

import pytest

from terminal.formats.tables.dates import date_order, read_date, read_time
from terminal.formats.tables.numbers import Ambiguous, decimal_mark, read_price
from terminal.formats.tables.rows import text_rows


@pytest.mark.parametrize(
    "cell", ["1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "1'234.5", "$1,234.50", "1.2345E+3", "1234 1/2"]
)
def test_spellings_of_a_number(cell):
    assert read_price(cell, None) == 12_345_000


@pytest.mark.parametrize("cell", ["-.3", "(0.30)", "0.3-", "−0,3", "-$0.30", "-0.30000000000000004"])
def test_spellings_of_a_negative(cell):
    assert read_price(cell, ".") == -3000


@pytest.mark.parametrize("cell", ["", ".", "inf", "NaN", "#REF!", "about 2", "1.2.3", "1,23,4", "1e999", "2 5", "5%"])
def test_what_is_not_a_number(cell):
    with pytest.raises(ValueError, match="not a number"):
        read_price(cell, ".")


def test_three_digits_after_a_mark_need_the_files_other_numbers():
    with pytest.raises(Ambiguous):
        read_price("1,250", decimal_mark(["1,250", "3"]))
    assert read_price("1,250", decimal_mark(["1,250", "0.5"])) == 12_500_000
    assert read_price("1,250", decimal_mark(["1,250", "0,5"])) == 12_500
    assert decimal_mark(["0,5", "0.5"]) is None


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01-19", "2024/1/19", "20240119", "240119", "1/19/24", "19/01/2024", "19.01.2024", "19 JAN 24"),
        *("19-Jan-2024", "19JAN2024", "Fri Jan 19 2024", "January 19th, 2024", "Jan 19 '24", "45310", "45310.0"),
        *("1705622400", "1705622400000", "2024-01-19T16:00:00-05:00", "1/19/2024 4:00 PM", "20240119.0"),
    ],
)
def test_spellings_of_a_date(cell):
    assert read_date(cell, None) == date(2024, 1, 19)


@pytest.mark.parametrize("cell", ["Jan 2024", "January 2024", "Jan 19", "202401", "2024-02-30", "13/13/2024", "soon"])
def test_what_is_not_a_date(cell):
    with pytest.raises(ValueError, match="not a date"):
        read_date(cell, None)


def test_day_and_month_are_settled_by_other_dates():
    with pytest.raises(Ambiguous, match="2024-01-02 or 2024-02-01"):
        read_date("01/02/2024", date_order(["01/02/2024"]))
    assert read_date("01/02/2024", date_order(["31/01/2024"])) == date(2024, 2, 1)
    assert read_date("01/02/2024", date_order(["1/31/2024"])) == date(2024, 1, 2)


@pytest.mark.parametrize("cell", ["2024-01-19 15:00:00+00:00", "1/19/24 3:00 PM", "45310.625", "1705676400"])
def test_the_time_after_a_date(cell):
    assert read_time(cell) == time(15)


def test_a_quoted_cell_may_span_lines_but_a_stray_quote_swallows_nothing():
    rows = text_rows(["a,b,c", '1,"two', 'lines",3', '"4,5,6', "", "7,8,9"], ",")
    assert [(row.line, row.cells) for row in rows[1:]] == [
        (2, ("1", "two\nlines", "3")),
        (4, ('"4', "5", "6")),
        (6, ("7", "8", "9")),
    ]
