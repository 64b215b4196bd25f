from datetime import date

import pytest

from terminal.views.oversight.uncompared import amount, uncompared_on, uncompared_status
from tests.mistakes import EDITIONS, next_morning, open_series, outcry


@pytest.fixture(params=EDITIONS)
def floor(request, new_pit):
    """FB1 bought 10 from MM2 at 3.00, on the Friday before a holiday."""
    pit = new_pit(rulebook=request.param, date="2006-02-17")
    outcry(pit, "3.00")
    return pit


def notice(floor, by="FB1", **more):
    return floor.do(by, "uncompared", trade="T1", reason="Not known to the contra", **more)


def damages(floor, by="FB1", **more):
    return floor.do(by, "uncompared_damages", **{"trade": "T1", "amount": "450", "reason": "Halted"} | more)


@pytest.mark.parametrize(
    ("by", "bid", "ask", "crossing", "price", "loss"),
    [
        ("FB1", "3.20", "3.50", "3.30", "3.30", "300.00"),
        ("FB1", "3.20", "3.50", None, "3.50", "500.00"),
        ("FB1", "2.50", "2.80", None, "2.80", "0.00"),
        ("MM2", "2.50", "2.80", "2.60", "2.60", "400.00"),
        ("MM2", "2.50", "2.80", None, "2.50", "500.00"),
        ("MM2", "3.20", "3.50", None, "3.20", "0.00"),
    ],
)
def test_the_next_opening_fixes_the_loss(floor, by, bid, ask, crossing, price, loss):
    assert not notice(floor, by).of("loss_fixed")
    next_morning(floor)
    floor.restart()
    (fixed,) = open_series(floor, bid, ask, crossing).of("loss_fixed")
    assert (fixed["price"], fixed["loss"]) == (price, loss)


@pytest.mark.parametrize(("at", "rule"), [("06:30:00", None), ("06:30:00.000001", "6.21(a)")])
def test_notice_is_due_by_the_next_scheduled_opening(floor, at, rule):
    next_morning(floor)
    floor.restart()
    assert floor.state.date == date(2006, 2, 21)
    assert notice(floor, at=at).rule == rule


def test_an_official_takes_a_late_notice_and_the_opening_still_fixes_the_loss(floor):
    next_morning(floor)
    open_series(floor, "3.20", "3.50")
    floor.skip(60)
    floor.quote("LMM", "4.00", "4.30")
    assert notice(floor, "MM2", who="FB1").refusal["field"] == "who"
    assert notice(floor, "TO1", who="FB1").of("loss_fixed")[0]["loss"] == "500.00"


def test_notice_is_given_once_and_by_a_party_for_its_own_side(floor):
    assert notice(floor, "MM3").rule == "6.21(a)"
    assert notice(floor, side="sell").refusal["field"] == "side"
    notice(floor)
    assert notice(floor, "MM2").refusal
    assert floor.do("MM2", "uncompared_resolve", trade="T1", reason="Forget it").refusal
    floor.ok("FB1", "uncompared_resolve", trade="T1", reason="It compared after all")
    next_morning(floor)
    assert not open_series(floor, "3.20", "3.50").of("loss_fixed")


@pytest.mark.parametrize(("at", "rule"), [("", None), (".000001", "6.21(b)")])
def test_damages_in_a_halted_series_are_claimed_by_the_next_close(floor, at, rule):
    at = f"{floor.state.rules.time('day.close')}{at}"
    notice(floor)
    assert damages(floor).rule == "6.21(b)"
    floor.ok("TO1", "halt", reason="News", second="TO2")
    next_morning(floor)
    floor.restart()
    assert damages(floor, "MM2").refusal
    assert damages(floor, amount="0").refusal["field"] == "amount"
    assert damages(floor, at=at).rule == rule
    (case,) = uncompared_on(floor.day(), date(2006, 2, 17))
    expected = (None, "No loss fixed in time") if rule else (4_500_000, "Damages claimed")
    assert (amount(case), uncompared_status(floor.state, case)) == expected


def test_damages_in_a_series_that_expires(new_pit):
    floor = new_pit(date="2006-03-17")
    outcry(floor, "3.00")
    notice(floor)
    next_morning(floor)
    assert "expired" in damages(floor).of("damages_claimed")[0]["why"]["text"]
    assert damages(floor).refusal


def test_the_loss_follows_a_correction(floor):
    notice(floor)
    next_morning(floor)
    open_series(floor, "3.20", "3.50")
    ruling = {"reason": "So", "second": "TO2"}
    for ground in ("priority", "whisper"):
        floor.ok("TO1", "dispute", trade="T1", ground=ground, reason="Seen")
    made = floor.ok("TO1", "dispute_rule", dispute="D1", action="adjust", price="3.10", **ruling)
    assert made.of("loss_fixed")[0]["loss"] == "400.00"
    assert floor.ok("TO1", "dispute_rule", dispute="D2", action="nullify", **ruling).of("uncompared_resolved")
    assert amount(uncompared_on(floor.day(), date(2006, 2, 17))[0]) is None
