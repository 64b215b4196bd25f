import re
from datetime import date, time
from pathlib import Path

import pytest

from terminal.exchange.fix.schedule import Schedule
from terminal.exchange.fix.venue import load_venue
from terminal.formats.text import FormatError
from tests.exchange.fix.support import utc, venue_file

FLOOR = Schedule("America/Los_Angeles", time(6), time(17, 30), ("mon", "tue", "wed", "thu", "fri"))
OVERNIGHT = Schedule("America/New_York", time(18), time(17))


@pytest.mark.parametrize(
    ("schedule", "when", "day"),
    [
        (FLOOR, "2025-01-06 23:59:59", "2025-01-06"),
        (FLOOR, "2025-01-07 00:00:00", "2025-01-06"),
        (FLOOR, "2025-01-07 01:30:00", None),
        (FLOOR, "2025-03-07 13:59:59", None),
        (FLOOR, "2025-03-07 14:00:00", "2025-03-07"),
        (FLOOR, "2025-03-08 15:00:00", None),
        (FLOOR, "2025-03-10 12:59:59", None),
        (FLOOR, "2025-03-10 13:00:00", "2025-03-10"),
        (FLOOR, "2025-10-31 13:00:00", "2025-10-31"),
        (FLOOR, "2025-11-03 13:59:59", None),
        (FLOOR, "2025-11-03 14:00:00", "2025-11-03"),
        (OVERNIGHT, "2025-03-08 23:00:00", "2025-03-09"),
        (OVERNIGHT, "2025-03-09 20:59:59", "2025-03-09"),
        (OVERNIGHT, "2025-03-09 21:00:00", None),
        (OVERNIGHT, "2025-11-01 22:00:00", "2025-11-02"),
        (OVERNIGHT, "2025-11-02 21:59:59", "2025-11-02"),
        (OVERNIGHT, "2025-11-02 22:00:00", None),
        (Schedule(), "2025-01-07 07:59:59", "2025-01-06"),
        (Schedule(), "2025-01-07 08:00:00", "2025-01-07"),
    ],
)
def test_sessions_keep_the_venues_clock(schedule, when, day):
    assert schedule.session(utc(when)) == (day and date.fromisoformat(day))


@pytest.mark.parametrize(("turn", "night"), [(time(2, 30), "2025-03-09 00:00"), (time(1, 30), "2025-11-02 00:00")])
def test_a_reset_in_the_hour_that_the_clocks_skip_or_repeat_happens_once(turn, night):
    schedule = Schedule("America/New_York", turn, turn)
    periods = [schedule.period(schedule.session(utc(night) + minute * 60_000_000)) for minute in range(0, 720, 5)]
    assert (periods == sorted(periods), len(set(periods))) == (True, 2)


def test_a_weekly_reset():
    weekly = Schedule(days=("sun", "mon", "fri"), reset="weekly")
    assert [weekly.period(date(2025, 1, day)) for day in (5, 10, 12)] == ["2025-01-05", "2025-01-05", "2025-01-12"]


def test_the_example_venue_files_load():
    folder = Path(__file__).parents[3] / "docs" / "venues"
    full, plain = load_venue(folder / "full-4.4.toml"), load_venue(folder / "orders-only-4.2.toml")
    assert (full.connection.tls, full.limits.premium, full.tags.rename) == (True, 250_000 * 10_000, {77: 9077})
    assert (full.lacks(), [each.schedule.reset for each in full.feeds().values()]) == ((), ["logon", "daily"])
    assert plain.lacks() == ("quote", "cross", "spread", "ruling", "prices")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("port = 1", "prot = 1", "line 8: connection.prot: there is no such key; did you mean port?"),
        ("port = 1", "port = 70000", "line 8: connection.port: give a whole number from 1 to 65535"),
        ("port = 1", "", "line 6: connection: give port"),
        ("tls = false", 'tls = "maybe"', "connection.tls: give true or false"),
        ("tls = false", 'ca_file = "nowhere.pem"', "connection.ca_file: there is no file"),
        ('"FLOOR"', '"FLOOR\\u0001"', "session.sender: give one line of text"),
        ('target = "VENUE"', 'target = "VENUE"\npassword = "x"', "a password never goes in this file"),
        ('target = "VENUE"', 'target = "VENUE"\nunsupported = ["x"]', "name its series"),
        ('"250,000"', '"0,10"', "limits.premium: '0,10' is not a price"),
        ('maker = "MM1"', 'maker = "FB1"', "FB1 is named in two roles"),
        ("[crowd]", '[schedule]\nzone = "Mars"\n[crowd]', "schedule.zone: name a time zone"),
        ("[crowd]", '[tags.add.A]\n554 = "x"\n[crowd]', "tag 554 is a secret"),
        ("[crowd]", "[tags]\ndrop = [34]\n[crowd]", "tag 34 belongs to the session"),
        ('target = "VENUE"', 'target = "VENUE"\nversion = "4.3"', "session.version: choose from 4.2, 4.4, not '4.3'"),
        ("[crowd]", "[parties]\nmember = 76\nclient = 76\n[crowd]", "two parties are given the same tag"),
        ("[crowd]", '[messages]\ncross = "A"\n[crowd]', "A is one of the session's own messages"),
        ("[crowd]", '[drop_copy.session]\nsender = "A"\ntarget = "B"\n[crowd]', "drop_copy: give connection"),
    ],
)
def test_a_fault_in_a_venue_file_is_named(tmp_path, old, new, cause):
    path = venue_file(tmp_path, 1)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(FormatError, match=re.escape(cause)):
        load_venue(path)


def test_a_venue_file_may_be_spelt_as_people_type(tmp_path):
    path = venue_file(tmp_path, 1)
    plain, text = load_venue(path), path.read_text()
    for old, new in (
        ("port = 1", 'Port = " 1"'),
        ("[limits]", "[Limits]"),
        ("Test Options", "Test\xa0Options"),
        ('"250,000"', "250000.0"),
        ("false", '"False"'),
    ):
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-16", newline="\r\n")
    assert load_venue(path) == plain
