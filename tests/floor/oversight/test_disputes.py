import pytest

from terminal.views.oversight.disputes import dispute_status, disputes_on
from tests.mistakes import EDITIONS, mistake, outcry, ruled


@pytest.fixture(params=EDITIONS)
def floor(request, new_pit):
    return new_pit(rulebook=request.param, liquidity=["ISE"])


def dispute(floor, ground, by="MM3"):
    return floor.do(by, "dispute", trade="T1", ground=ground, reason="I was there")


def rule(floor, action, **more):
    return floor.do(
        "TO1", "dispute_rule", **{"dispute": "D1", "action": action, "reason": "So", "second": "TO2"} | more
    )


def status(floor):
    return dispute_status(disputes_on(floor.day(), floor.state.date)[0])


@pytest.mark.parametrize(
    ("ground", "cited"),
    [
        ("whisper", "6.73 Commentary .01"),
        ("bidding", "6.73"),
        ("sequence", "6.75(f)(1)"),
        ("priority", "6.75"),
        ("allocation", "6.76"),
        ("firm_quote", "6.86"),
    ],
)
def test_each_ground_nullifies_and_names_the_member_at_fault(floor, ground, cited):
    outcry(floor, "3.00")
    dispute(floor, ground)
    assert dispute(floor, ground, "MM4").refusal["field"] == "ground"
    made = rule(floor, "nullify", who="FB1")
    assert made.of("trade_busted")[0]["why"]["rule"] == "6.77 Commentary .01"
    assert [(each["rule"], each["who"]) for each in made.of("alert")] == [(cited, "FB1")]
    assert rule(floor, "dismiss").refusal


def test_only_2005_takes_two_officials(floor):
    outcry(floor, "3.00")
    dispute(floor, "whisper")
    two = floor.state.rules.name == "pcx-2005"
    recall = floor.do("TO1", "dispute_revocalize", dispute="D1", comments="Not heard")
    assert recall.rule == ("6.73 Commentary .01" if two else None)
    assert rule(floor, "nullify", second="").rule == ("6.77 Commentary .01" if two else None)


@pytest.mark.parametrize(("action", "shown"), [("dismiss", "No violation"), ("stand", "Violation, trade stands")])
def test_a_ruling_may_leave_the_trade_alone(floor, action, shown):
    outcry(floor, "3.00")
    dispute(floor, "priority")
    assert rule(floor, action, who="FB1").alerts == ([] if action == "dismiss" else ["6.75"])
    assert (floor.state.trades["T1"].stands, status(floor)) == (True, shown)


def test_an_adjustment_takes_a_new_legal_price(floor):
    outcry(floor, "3.00")
    dispute(floor, "firm_quote")
    for action, price in (("adjust", None), ("adjust", "3.00"), ("adjust", "3.02"), ("nullify", "3.10")):
        assert rule(floor, action, price=price).refusal["field"] == "price"
    assert rule(floor, "adjust", price="2.90").of("trade_adjusted")[0]["price"] == "2.90"


@pytest.mark.parametrize("qty", [20, 21])
@pytest.mark.parametrize("ruling", [{"action": "nullify"}, {"action": "adjust", "price": "3.10"}])
def test_an_unidentified_order_changes_only_a_trade_of_twenty_or_less(floor, qty, ruling):
    outcry(floor, "3.00", qty=qty)
    dispute(floor, "unidentified", "MM2")
    cited = f"6.77 Commentary .01({'f' if floor.state.rules.name == 'pcx-2005' else 'e'})"
    assert rule(floor, **ruling).rule == (cited if qty > 20 else None)


def test_an_electronic_trade_cannot_have_been_whispered(floor):
    floor.quote("LMM", "2.00", "2.20")
    floor.order("O1", "buy", 5, "2.20")
    assert dispute(floor, "whisper").refusal["field"] == "ground"
    assert not dispute(floor, "allocation").refusal
    assert floor.do("TO1", "dispute_revocalize", dispute="D1", comments="None", second="TO2").refusal


def test_a_party_calls_the_trade_out_again_once_the_crowd_has_been_asked(floor):
    outcry(floor, "3.00")
    dispute(floor, "whisper")
    assert floor.do("FB1", "revocalize", dispute="D1").refusal
    assert (
        floor.do("TO1", "dispute_revocalize", dispute="D1", comments=" ", second="TO2").refusal["field"] == "comments"
    )
    floor.ok("TO1", "dispute_revocalize", dispute="D1", comments="Two did not hear it", second="TO2")
    floor.restart()
    assert status(floor) == "To be called out again"
    assert floor.do("MM3", "revocalize", dispute="D1").refusal
    floor.ok("FB1", "revocalize", dispute="D1")
    assert status(floor) == "Awaiting a ruling"


@pytest.mark.parametrize("ground", ["sequence", "priority"])
def test_an_officer_reviews_only_a_ruling_on_the_sequence(floor, ground):
    outcry(floor, "3.00")
    dispute(floor, ground)
    assert rule(floor, "dismiss", officer="Duty officer").refusal["field"] == "officer"
    rule(floor, "dismiss")
    assert floor.do("MM4", "dispute_appeal", dispute="D1", reason="Nosy").refusal
    appeal = floor.do("MM3", "dispute_appeal", dispute="D1", reason="I was first")
    assert appeal.rule == (None if ground == "sequence" else "6.75(f)(1)")
    if ground == "sequence":
        assert rule(floor, "nullify").refusal["field"] == "officer"
        assert rule(floor, "nullify", officer="Duty officer").of("trade_busted")
        assert status(floor) == "Nullified, on review"
        assert floor.do("FB1", "dispute_appeal", dispute="D1", reason="Again").refusal


def test_a_trade_is_never_corrected_twice_over(floor):
    mistake(floor)
    ruled(floor)
    dispute(floor, "whisper")
    dispute(floor, "priority")
    assert "E1" in rule(floor, "adjust", price="3.10").refusal["reason"]
    assert rule(floor, "nullify").of("claim_closed")[0]["outcome"] == "moot"
    assert rule(floor, "nullify", dispute="D2").refusal
    assert not floor.skip(3600).of("trade_busted")
