"""Half days and holidays."""

import pytest

from terminal.model.clock import time_text

SERIES = "XYZ 2006-12-16 C 25"


@pytest.mark.parametrize(
    ("edition", "date", "close"),
    [
        ("pcx-2006", "2006-11-22", "13:02:00"),
        ("pcx-2006", "2006-11-24", "10:02:00"),
        ("pcx-2005", "2006-07-03", "10:02:00"),
        ("modern", "2006-11-22", "13:00:00"),
        ("modern", "2006-11-24", "10:00:00"),
    ],
)
def test_the_close_by_edition_and_day(new_pit, edition, date, close):
    pit = new_pit(rulebook=edition, date=date, series=[SERIES])
    assert time_text(pit.state.today_at("day.open")) == "06:30:00"
    assert pit.state.today_at("transfers.responses_end") < pit.state.today_at("day.close")
    assert [each["at"] for each in pit.wait("14:00:00").of("day_closed")] == [close]


def test_the_next_day_has_its_own_close(new_pit):
    pit = new_pit(date="2006-11-22", series=[SERIES])
    pit.ok("FEED", "next_day", at="14:00:00")
    assert [each["at"] for each in pit.wait("14:00:00").of("day_closed")] == ["10:02:00"]


@pytest.mark.parametrize(("at", "filled"), [("09:54:59", 50), ("09:55:00", 10), ("10:00:00", 10), ("10:00:01", 50)])
def test_the_late_day_cap_on_a_half_day(new_pit, at, filled):
    pit = new_pit(date="2006-11-24", series=[SERIES])
    pit.away("CBOE", "2.70", "2.90", series=SERIES)
    terms = {"series": SERIES, "side": "buy", "qty": 100, "price": "3.00", "account": "customer", "trade_through": True}
    pit.ok("FB1", "outcry_trade", at=at, id="O1", crowd=[{"who": "MM1", "qty": 100, "turn": 1}], **terms)
    pit.ok("FEED", "satisfaction_order", id="S1", exchange="CBOE", trade="T1", qty=50)
    assert pit.ok("FB1", "satisfy", trade="T1").of("satisfaction_filled")[0]["qty"] == filled


@pytest.mark.parametrize(("date", "alerts"), [("2006-11-22", 0), ("2006-11-23", 1), ("2006-11-25", 1)])
def test_a_scenario_on_a_holiday_runs_with_an_alert(new_pit, date, alerts):
    pit = new_pit(date=date, series=[SERIES])
    assert sum(getattr(event, "code", "") == "day.holiday" for event in pit.events) == alerts
    assert pit.quote("LMM", "2.00", "2.20", series=SERIES).refusal is None
