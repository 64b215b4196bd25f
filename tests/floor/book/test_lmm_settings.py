"""The LMM's switch for Step-Up, and the 2005 procedure for changing the Maximum Order Size."""

import pytest

from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from tests.replicas import Replicas


@pytest.fixture
def behind(pit):
    pit.quote("LMM", "2.00", "2.30")
    pit.away("CBOE", "2.00", "2.20")
    return pit


def stepped(pit, qty, **more):
    id = f"O{len(pit.state.orders.by_id) + 1}"
    return [trade[1:] for trade in pit.order(id, "buy", qty, **more).trades] == [("LMM", qty, "2.20")]


def test_step_up_needs_both_the_switch_and_the_approval(behind):
    behind.ok("LMM", "step_up_switch", qty=20)
    assert not stepped(behind, 5)
    behind.ok("TO1", "step_up", qty=15, awaits_lmm=True)
    assert (stepped(behind, 15), stepped(behind, 16)) == (True, False)
    behind.ok("LMM", "step_up_switch", qty=10)
    assert (stepped(behind, 10), stepped(behind, 11)) == (True, False)


def test_an_approval_alone_binds_no_lmm(behind):
    behind.ok("TO1", "step_up", qty=15, awaits_lmm=True)
    assert not stepped(behind, 5)


def test_an_official_cannot_turn_on_what_the_lmm_turned_off(behind):
    behind.ok("TO1", "step_up", qty=15)
    assert stepped(behind, 5)
    behind.ok("LMM", "step_up_switch", qty=0)
    behind.ok("TO1", "step_up", qty=20)
    assert not stepped(behind, 5)


def test_step_up_is_the_lmms_own_and_not_its_backups(behind):
    behind.ok("TO1", "step_up", qty=15)
    behind.ok("LMM", "backup_lmm", who="MM2")
    behind.ok("LMM", "presence", present=False)
    assert behind.do("MM2", "step_up_switch", qty=0).rule == "6.76(b)(5)(A)"
    assert stepped(behind, 5)
    assert not stepped(behind, 5, by="LMM", account="market_maker")


def test_step_up_never_goes_ahead_of_a_booked_customer(pit):
    pit.quote("LMM", "2.00", "2.30")
    pit.order("C1", "buy", 5, "2.20")
    pit.away("CBOE", "2.00", "2.20")
    pit.ok("TO1", "step_up", qty=15)
    assert not stepped(pit, 5)


@pytest.fixture
def floor(new_pit):
    made = new_pit(rulebook="pcx-2005", classes=[{"class": "XYZ", "maximum_order_size": 100}])
    made.quote("LMM", "2.00", "2.20", 900)
    yield made
    Replicas(["LMM", "MM1"]).hear(made.stored()).check()


def ask(floor, by="LMM", **more):
    return floor.do(by, "maximum_size_request", **{"qty": 20, "reason": "Earnings", "days": 2, "verified": True} | more)


def routed(floor, id):
    return bool(floor.order(id, "buy", 50).of("routed"))


def test_a_new_size_takes_a_request_two_officials_and_the_exchange(floor):
    ask(floor)
    assert (
        floor.do("TO1", "maximum_size_ratify", id="MS1", officer="The CRO").refusal["code"] == "maximum_size.officials"
    )
    assert floor.do("TO1", "maximum_size_approve", id="MS1").refusal["field"] == "with"
    floor.ok("TO1", "maximum_size_approve", id="MS1", second="TO2")
    assert not routed(floor, "O1")
    assert floor.do("TO1", "maximum_size_ratify", id="MS1", officer=" ").refusal["field"] == "officer"
    floor.ok("TO1", "maximum_size_ratify", id="MS1", officer="The CRO")
    assert routed(floor, "O2")
    assert floor.do("FB1", "work_order", id="O2", qty=21).rule == "6.76(b)(1)"
    sizes = []
    for _ in range(2):
        floor.ok("FEED", "next_day", at="14:00:00")
        floor.restart()
        sizes.append(floor.state[MaximumSizes].of("XYZ"))
    assert sizes == [20, 100]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"by": "MM1"}, "by"),
        ({"qty": 0}, "qty"),
        ({"reason": " "}, "reason"),
        ({"days": 0}, "days"),
        ({"days": 251}, "days"),
        ({"verified": False}, "verified"),
    ],
)
def test_a_request_needs_the_lmms_whole_statement(floor, change, field):
    assert ask(floor, **change).refusal["field"] == field


def test_one_request_waits_at_a_time_and_a_later_size_replaces_the_last(floor):
    ask(floor)
    assert ask(floor).refusal
    assert floor.do("MM1", "maximum_size_withdraw", id="MS1").refusal
    floor.ok("LMM", "maximum_size_withdraw", id="MS1")
    ask(floor)
    floor.ok("TO1", "maximum_size_deny", id="MS2", reason="No ground")
    assert floor.do("TO1", "maximum_size_approve", id="MS2", second="TO2").refusal
    for id, qty in (("MS3", 30), ("MS4", 400)):
        ask(floor, qty=qty)
        floor.ok("TO1", "maximum_size_approve", id=id, second="TO2")
        floor.ok("TO1", "maximum_size_ratify", id=id, officer="The CRO")
        assert floor.state[MaximumSizes].of("XYZ") == qty


def test_later_editions_have_no_size_to_change(pit):
    assert ask(pit).refusal["code"] == "execution.maximum_order_size"
