import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.model.clock import time_text
from terminal.rules.crowd.transfers import divide
from tests.support import PUT, X

LEGS = [{"series": X, "side": "sell", "qty": 100}, {"series": PUT, "side": "buy", "qty": 50}]


def offer(pit, legs=LEGS, **more):
    return pit.do("MM1", "transfer_offer", legs=legs, **more)


def latest(pit):
    return next(reversed(pit.state[Transfers].by_id.values()))


def respond(pit, by, *prices, **more):
    return pit.do(by, "transfer_respond", id=latest(pit).offer.id, prices=prices, **more)


def next_morning(pit):
    pit.ok("TO1", "next_day", at="13:30:00")
    pit.wait("07:00:00")
    for series in pit.state.books:
        pit.quote("LMM", "2.00", "2.20", series=series)
    pit.ok("TO1", "rotate")


@pytest.fixture
def tied(pit):
    offer(pit)
    for who in ("MM2", "MM3", "FB1"):
        respond(pit, who, "2.00", "1.00")
    respond(pit, "MM4", "1.95", "1.00")
    assert pit.ok("MM1", "transfer_accept", id="TP1", at="09:00:00").trades == []
    return pit


def test_the_best_net_takes_all_after_two_hours(pit):
    offer(pit)
    respond(pit, "MM2", "2.00", "1.00")
    pit.restart()
    assert pit.do("MM1", "transfer_accept", id="TP1", at="08:59:59").rule == "6.78(e)(1)(G)"
    assert not respond(pit, "MM3", "2.10", "1.15", at="09:00:00").refusal
    assert respond(pit, "MM4", "3.00", "1.00", at="09:00:01").rule == "6.78(e)(1)(G)"
    assert pit.do("MM3", "transfer_accept", id="TP1").refusal
    made = pit.ok("MM1", "transfer_accept", id="TP1")
    assert made.trades == [("MM3", "MM1", 100, "2.10"), ("MM1", "MM3", 50, "1.15")]
    assert {each["venue"] for each in made.of("trade")} == {"transfer"}
    assert made.of("transfer_accepted")[0]["net"] == "15250.00"


@pytest.mark.parametrize(
    ("at", "stage"), [("11:00:00", "responses"), ("11:00:01", "approval"), ("12:30:00", "approval"), ("12:30:01", None)]
)
def test_late_requests(pit, at, stage):
    made = offer(pit, at=at)
    assert (latest(pit).stage == stage) if stage else (made.rule == "6.78(e)(1)(H)")


@pytest.mark.parametrize(("at", "stage"), [("12:30:00", "responses"), ("12:30:01", "ended")])
def test_approval_must_come_by_half_past_twelve(pit, at, stage):
    offer(pit, at="12:00:00")
    assert respond(pit, "MM2", "2.00", "1.00").refusal
    pit.restart()
    pit.do("TO1", "transfer_approve", id="TP1", at=at)
    assert latest(pit).stage == stage
    assert stage == "ended" or time_text(latest(pit).opened.due) == "13:00:00"


@pytest.mark.parametrize(("minutes", "due"), [(10, "07:15:00"), (180, "10:05:00")])
def test_another_response_time_runs_from_its_approval(new_pit, minutes, due):
    pit = new_pit(rulebook="pcx-2005")
    offer(pit, minutes=minutes)
    assert pit.do("TO1", "transfer_approve", id="TP1").refusal["field"] == "with"
    pit.ok("TO1", "transfer_approve", id="TP1", second="TO2", at="07:05:00")
    assert time_text(latest(pit).opened.due) == due


def test_a_mixed_package_is_announced_or_denied(pit):
    offer(pit, other="10,000 XYZ shares")
    assert [why.rule for why in latest(pit).offer.needs] == ["6.78(e)(1)(C)"]
    assert pit.do("TO1", "transfer_decline", id="TP1").refusal["field"] == "reason"
    pit.ok("TO1", "transfer_decline", id="TP1", reason="Not described")
    assert latest(pit).ended.ending == "denied"
    assert not offer(pit).refusal


def test_the_third_day_needs_permission_however_it_is_packaged(pit):
    for legs in (LEGS, LEGS[:1]):
        offer(pit, legs)
        assert latest(pit).stage == "responses"
        respond(pit, "MM2", *["2.00"] * len(legs))
        pit.ok("MM1", "transfer_decline", id=latest(pit).offer.id, at="09:00:00")
        assert offer(pit).rule == "6.78(e)(1)(F)"
        next_morning(pit)
    offer(pit)
    assert [why.rule for why in latest(pit).offer.needs] == ["6.78(e)(1)(F)"]


def test_no_response_and_no_decision_both_lapse(pit):
    offer(pit)
    respond(pit, "MM2", "2.00", "1.00")
    respond(pit, "MM2")
    pit.wait("09:00:00")
    assert latest(pit).ended.note == "Nobody responded"
    offer(pit)
    respond(pit, "MM2", "2.00", "1.00")
    assert pit.wait("13:02:00").trades == []
    assert latest(pit).ended.ending == "lapsed"


def test_bad_packages_and_responses(pit):
    for legs in ([], [LEGS[0], LEGS[0]], [LEGS[0] | {"qty": 0}], [LEGS[0] | {"series": "ABC 2006-03-18 C 5"}]):
        assert offer(pit, legs).refusal
    assert offer(pit, minutes=0).refusal["field"] == "minutes"
    offer(pit)
    assert "TP1" in offer(pit, LEGS[1:]).refusal["reason"]
    assert respond(pit, "MM1", "2.00", "1.00").refusal
    assert all(respond(pit, "MM2", *prices).refusal for prices in ([], ["2.00"], ["2.01", "1.00"], ["0", "1.00"]))


def test_equal_responses_divide_equally_across_a_restart(tied):
    tied.ok("MM2", "transfer_divide", id="TP1", percents={"MM2": 100})
    assert tied.do("MM1", "transfer_decline", id="TP1").refusal
    tied.restart()
    assert tied.wait("09:01:59").trades == []
    assert [trade[:3] for trade in tied.wait("09:02:00").trades] == [
        *[("MM2", "MM1", 34), ("MM3", "MM1", 33), ("FB1", "MM1", 33)],
        *[("MM1", "MM2", 17), ("MM1", "MM3", 17), ("MM1", "FB1", 16)],
    ]


def test_they_may_all_agree_on_another_division(tied):
    assert tied.do("MM4", "transfer_divide", id="TP1").refusal
    for bad in ({"MM2": 99}, {"MM4": 100}, {"MM2": 110, "MM3": -10}):
        assert tied.do("MM2", "transfer_divide", id="TP1", percents=bad).refusal["field"] == "percents"
    made = [tied.ok(who, "transfer_divide", id="TP1", percents={"MM2": 80, "FB1": 20}) for who in ("MM2", "MM3", "FB1")]
    assert [[trade[2] for trade in each.trades] for each in made] == [[], [], [80, 20, 40, 10]]


def test_a_dispute_stops_the_clock_for_an_official(tied):
    assert tied.do("TO1", "transfer_divide", id="TP1").refusal
    assert tied.ok("MM3", "transfer_dispute", id="TP1", at="09:02:00").alerts == ["6.78(e)(1)(K)"]
    assert tied.wait("10:00:00").trades == []
    made = tied.ok("TO1", "transfer_divide", id="TP1", percents={"MM2": 50, "MM3": 50})
    assert [trade[2] for trade in made.trades] == [50, 50, 25, 25]


def test_a_responder_who_leaves_takes_its_response_along(pit):
    offer(pit)
    respond(pit, "MM2", "2.00", "1.00")
    pit.ok("TO1", "leave", who="MM2", at="09:30:00")
    assert latest(pit).ended.ending == "withdrawn"


@given(st.integers(1, 10_000), st.integers(1, 9))
def test_an_equal_division_loses_nothing_and_differs_by_one_at_most(qty, takers):
    shares = divide(qty, list(map(str, range(takers))), {})
    assert sum(shares) == qty
    assert shares == sorted(shares, reverse=True)
    assert shares[0] - shares[-1] <= 1


@pytest.mark.parametrize(
    ("side", "qty", "flagged"),
    [("sell", 40, False), ("sell", 41, True), ("buy", 1, True)],
    ids=["all", "more", "wrong"],
)
def test_a_leg_beyond_the_holding_is_flagged_and_not_refused(pit, side, qty, flagged):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("O1", "sell", 40, "2.00")
    made = offer(pit, [{"series": X, "side": side, "qty": qty}])
    assert made.of("transfer_opened")
    assert [("long 40" in each["reason"], each["who"]) for each in made.of("alert")] == [(True, "MM1")] * flagged


def test_a_holding_that_has_gone_by_the_acceptance_is_flagged_then(pit):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("O1", "buy", 40, "2.20")
    assert offer(pit, [{"series": X, "side": "buy", "qty": 40}]).alerts == []
    respond(pit, "MM2", "2.20")
    pit.order("O2", "sell", 40, "2.00")
    [alert] = pit.ok("MM1", "transfer_accept", id="TP1", at="09:00:00").of("alert")
    assert (alert["rule"], alert["basis"], "is flat" in alert["reason"]) == ("6.78(e)", "assumed", True)
