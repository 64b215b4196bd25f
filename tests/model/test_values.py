from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.model.base import Event, event_kinds
from terminal.model.clock import SECOND, exact_time_text, moment, parse_time, span_text, stamp_text
from terminal.model.price import money_text, parse_contracts, parse_price, price_text
from terminal.model.series import terms


@pytest.mark.parametrize(
    ("text", "price"), [("2.30", 23000), (".05", 500), ("3", 30000), (" $0.0050 ", 50), ("2.300000", 23000)]
)
def test_prices_are_read_exactly(text, price):
    assert parse_price(text) == price


@pytest.mark.parametrize("text", ["", ".", "2,30", "1e3", "NaN", "-1", "2.00001", "２.30", "1" * 50, "2.3.0"])
def test_what_is_no_price_is_refused(text):
    with pytest.raises(ValueError, match=r"price|decimal places|negative"):
        parse_price(text)


@given(st.integers(-(10**12), 10**12))
def test_a_price_survives_being_written(price):
    assert parse_price(price_text(price), signed=True) == price


@given(
    st.text(max_size=40) | st.from_regex(r"[A-Z]{1,3} [0-9]{4}-[0-9]{2}-[0-9]{2} [CP] [0-9.\-]{1,8}", fullmatch=True)
)
def test_any_text_is_read_or_refused_with_a_cause(text):
    for parse in (parse_price, parse_contracts, parse_time, terms):
        try:
            outcome = parse(text)
        except ValueError as error:
            outcome = str(error)
        assert outcome != ""


def test_money_and_sizes():
    assert (money_text(12_500_000), money_text(-5000)) == ("$1,250.00", "-$0.50")
    assert parse_contracts("1,000") == 1000
    with pytest.raises(ValueError, match="whole number"):
        parse_contracts("1,00")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("xyz  2006-03-18 c 25.00", "XYZ 2006-03-18 C 25"),
        ("BRK.B 2006-03-18 P 100", None),
        ("A 2006-03-18 P 2.5", None),
    ],
)
def test_a_series_has_one_name(typed, name):
    assert terms(typed).name == (name or typed)


def test_times_are_the_exchanges_in_winter_and_summer():
    assert stamp_text(moment(date(2006, 2, 8), time(7))) == "2006-02-08 07:00:00 PST"
    assert stamp_text(moment(date(2005, 6, 8), time(7))) == "2005-06-08 07:00:00 PDT"
    assert exact_time_text(moment(date(2006, 2, 8), parse_time("07:00:10.25"))) == "07:00:10.25"
    assert exact_time_text(moment(date(2006, 2, 8), parse_time("07:00:10"))) == "07:00:10"


def test_a_countdown_shows_zero_only_when_time_is_out():
    assert [span_text(span) for span in (1, 0, -5, 90 * SECOND, 7200 * SECOND)] == [
        "0:01",
        "0:00",
        "0:00",
        "1:30",
        "2:00:00",
    ]


def test_every_audited_event_can_be_told():
    assert [name for name, kind in event_kinds().items() if kind.audited and kind.audit_text is Event.audit_text] == []
