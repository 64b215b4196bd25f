from datetime import date

import pytest

from tests.support import X

FEB = "XYZ 2006-02-18 C 25"


def overnight(pit):
    pit.wait("13:02:00")
    return pit.ok("TO1", "next_day")


def test_the_next_day_follows_the_close(pit):
    assert pit.do("TO1", "next_day", at="13:01:59").rule == "6.64(e)"
    assert pit.do("FB1", "next_day", at="13:02:00").refusal
    assert pit.ok("FEED", "next_day").of("day_began")[0]["date"] == "2006-02-09"
    assert pit.state.books[X].phase == "preopen"


@pytest.mark.parametrize(
    ("today", "then"),
    [("2006-02-10", date(2006, 2, 13)), ("2006-02-17", date(2006, 2, 21)), ("2005-12-30", date(2006, 1, 3))],
)
def test_weekends_and_holidays_are_passed_over(new_pit, today, then):
    pit = new_pit(date=today)
    overnight(pit)
    assert pit.state.date == then


def test_gtc_orders_carry_over_and_ids_are_free_again(pit):
    pit.order("G", "buy", 5, "1.00", tif="gtc")
    pit.order("D", "buy", 5, "1.00")
    overnight(pit)
    assert list(pit.state.orders.live) == ["G"]
    assert pit.order("G", "buy", 1, "1.00", at="06:00:00").refusal
    assert not pit.order("D", "buy", 1, "1.00").refusal


@pytest.mark.parametrize(("today", "expires"), [("2006-02-16", False), ("2006-02-17", True)])
def test_a_series_expires_after_its_last_trading_day(new_pit, today, expires):
    pit = new_pit(date=today, series=[FEB, X])
    pit.quote("LMM", "2.00", "2.20", series=FEB)
    pit.order("B", "buy", 1, series=FEB)
    pit.order("G", "buy", 5, "1.00", tif="gtc", series=FEB)
    event = overnight(pit)
    assert [each["reason"] for each in event.of("cancelled")] == ["The series expired"] * expires
    assert (FEB in pit.state.books) != expires
    assert len(pit.state.classes["XYZ"].books) == 2 - expires
    assert bool(pit.order("N", "buy", 1, "1.00", series=FEB).refusal) == expires
    assert pit.state.class_of(pit.state.trades["T1"].event.series).root == "XYZ"


def test_listing(pit):
    new = "XYZ 2006-02-18 C 20"
    assert pit.do("FEED", "list_series", series=[X]).refusal
    assert pit.do("FEED", "list_series", series=[new, "XYZ 2006-01-21 C 20"]).refusal
    pit.ok("FEED", "list_series", series=[new, "NEW 2006-03-18 C 5"])
    assert pit.state.classes["XYZ"].books[0].series == new
    assert pit.state.classes["NEW"].books[0].phase == "preopen"


def test_the_evenings_timers_fire_before_the_day_turns(pit):
    pit.quote("MM1", "2.80", "3.00")
    pit.order("B", "buy", 1, at="12:50:00")
    pit.ok("OF1", "error_claim", id="E", trade="T1")
    pit.ok("TO1", "error_rule", id="E", theoretical="2.00")
    kinds = [each["event"] for each in overnight(pit)]
    assert kinds.index("trade_busted") < kinds.index("day_began")
