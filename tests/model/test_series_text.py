from datetime import date

import pytest

from terminal.formats.shorthand import read_series
from terminal.model.clock import Today
from terminal.model.series import terms


@pytest.mark.parametrize(
    ("today", "expiry", "said"),
    [
        ("2006-02-08", "2006-03-18", "Mar"),
        ("2006-02-08", "2006-04-22", "Apr"),
        ("2006-02-08", "2007-01-20", "Jan"),
        ("2006-02-08", "2007-02-17", "Feb'07"),
        ("2006-02-08", "2006-01-21", "Jan'06"),
        ("2006-02-08", "2006-03-17", "17Mar"),
        ("2024-02-26", "2024-03-15", "Mar"),
        ("2024-02-26", "2024-03-01", "1Mar"),
        ("2024-02-26", "2025-03-31", "31Mar'25"),
    ],
)
def test_a_series_has_its_day_and_year_only_where_needed(today, expiry, said):
    Today.day = date.fromisoformat(today)
    series = terms(f"XYZ {expiry} C 27.5")
    assert series.short == f"XYZ {said} 27.5 C"
    assert read_series(series.short, [series]) == series
