import pytest

from terminal.floor.ledgers.crowd.summons import Summonses
from tests.support import PUT, X

ABC = "ABC 2006-03-18 C 25"


def results(pit, id="MC1"):
    responses = pit.state[Summonses].by_id[id].responses
    return {who: each.judged and each.judged.result for who, each in responses.items()}


@pytest.fixture
def thin(pit):
    for who in ("MM3", "MM4"):
        pit.ok(who, "presence", present=False)
    return pit


@pytest.fixture
def remote(pit):
    pit.ok("FEED", "join", who="R 1", role="maker", remote=True)
    return pit


def test_only_an_official_calls_and_only_those_away(pit):
    assert "at the post" in pit.do("TO1", "call_makers").refusal["reason"]
    pit.ok("MM3", "presence", present=False)
    assert pit.do("FB1", "call_makers").rule == "6.53 Commentary .01"
    assert pit.do("TO1", "call_makers", who=["MM1"]).refusal["field"] == "who"
    pit.ok("TO1", "call_makers")
    assert results(pit) == {"MM3": None}
    assert "MC1" in pit.do("TO2", "call_makers").refusal["reason"]


@pytest.mark.parametrize(("ask", "size", "orderly"), [("2.40", 10, True), ("2.45", 10, False), ("2.40", 9, False)])
def test_an_orderly_market_needs_the_officials_own_finding(thin, ask, size, orderly):
    thin.quote("LMM", "2.00", ask, size)
    assert thin.do("TO1", "call_makers").rule == ("6.53 Commentary .01" if orderly else None)
    if orderly:
        thin.ok("TO1", "call_makers", reason="Nobody will trade size")


def test_the_record_of_responses_survives_a_restart(thin):
    thin.ok("TO1", "call_makers")
    thin.ok("MM3", "answer_call", id="MC1", at="07:01:00")
    thin.restart()
    thin.quote("MM3", "2.00", "2.20", via="outcry", at="07:02:59")
    assert results(thin) == {"MM3": "met", "MM4": None}
    (alert,) = thin.wait("07:03:00").of("alert")
    assert (alert["rule"], alert["who"]) == ("6.53", "MM4")
    assert "did not come within 3:00" in alert["reason"]
    assert not thin.state[Summonses].open


def test_coming_is_not_enough_and_quoting_from_afar_is_not_coming(thin):
    thin.ok("TO1", "call_makers")
    thin.ok("MM3", "presence", present=True)
    thin.quote("MM3", "2.00", "2.60", via="outcry")
    thin.quote("MM4", "2.00", "2.20")
    wide, absent = thin.skip(180).of("alert")
    assert "0.60 wide against 0.40" in wide["reason"]
    assert "did not come" in absent["reason"]


def test_every_series_must_be_answered(thin):
    thin.ok("TO1", "call_makers", also=[PUT], who=["MM3"])
    thin.ok("TO1", "answer_call", id="MC1", who="MM3")
    thin.quote("MM3", "2.00", "2.20")
    assert results(thin) == {"MM3": None}
    thin.quote("MM3", "1.00", "1.20", series=PUT)
    assert results(thin) == {"MM3": "met"}
    assert thin.skip(600).alerts == []


def test_a_halt_a_release_and_the_close_excuse(thin):
    thin.ok("TO1", "call_makers")
    thin.ok("TO1", "release_makers", id="MC1", who="MM3", reason="Unwell")
    thin.ok("TO1", "halt", reason="News")
    assert thin.skip(180).alerts == []
    assert set(results(thin).values()) == {"excused"}
    thin.ok("TO1", "resume", reason="Out")
    thin.ok("TO1", "call_makers", at="13:01:00")
    assert "6.53" not in thin.wait("13:10:00").alerts
    assert set(results(thin, "MC2").values()) == {"excused"}


def test_a_maker_who_traded_through_a_broker_is_called_for_that_day_only(new_pit):
    pit = new_pit(series=[X, ABC])
    pit.ok("FEED", "join", who="MM9", role="maker", classes=["ABC"])
    assert pit.do("TO1", "call_makers").refusal
    pit.order("O1", "buy", 5, "2.20", "market_maker", by="MM9", to="FB1")
    crowd = [{"who": "MM1", "qty": 5, "turn": 1}]
    pit.ok(
        "FB1", "outcry_trade", id="V1", order="O1", side="buy", qty=5, price="2.20", account="market_maker", crowd=crowd
    )
    pit.ok("TO1", "call_makers")
    assert pit.skip(180).alerts[-1] == "6.85 Commentary .02"
    pit.ok("TO1", "call_makers")
    pit.ok("MM9", "answer_call", id="MC2")
    pit.quote("MM9", "2.00", "2.20", via="outcry")
    assert results(pit, "MC2") == {"MM9": "met"}
    pit.ok("TO1", "next_day", at="13:30:00")
    assert pit.state.members["MM9"].classes == ("ABC",)
    assert pit.do("TO1", "call_makers").refusal


def test_any_maker_on_the_floor_can_be_named(new_pit):
    pit = new_pit(series=[X, ABC])
    pit.ok("FEED", "join", who="MM9", role="maker", classes=["ABC"])
    assert pit.do("TO1", "call_makers", who=["MM9"], also=[ABC]).refusal["field"] == "also"
    pit.ok("TO1", "call_makers", who=["MM9"])
    assert pit.skip(180).alerts == ["6.37(c)"]


@pytest.mark.parametrize(("bid_size", "alerts"), [(5, []), (0, ["6.37(h)(4)"])])
def test_a_remote_maker_owes_a_two_sided_quote(remote, bid_size, alerts):
    assert remote.do("TO1", "call_makers", kind="quote", who=["MM1"]).rule == "6.37(h)(4)"
    remote.ok("TO1", "call_makers", kind="quote")
    remote.quote("R 1", "2.00", "2.20", bid_size=bid_size, at="07:00:59")
    assert remote.wait("07:01:00").alerts == alerts


@pytest.mark.parametrize(("back", "result"), [(True, "met"), (False, "lapsed")])
def test_continuous_quotes_may_be_down_for_under_a_minute(remote, back, result):
    remote.quote("R 1", "2.00", "2.20", 5)
    remote.ok("TO1", "call_makers", kind="continuous")
    assert results(remote) == {"R 1": "met"}
    assert remote.state.timers.due("summons", "MC1") is None
    remote.order("O1", "buy", 5, "2.20", at="08:00:00")
    remote.restart()
    assert remote.wait("08:00:59").alerts == []
    if back:
        remote.quote("R 1", "2.00", "2.25")
    assert remote.wait("08:01:00").alerts == ([] if back else ["6.37(h)(4)"])
    remote.wait("13:05:00")
    assert results(remote) == {"R 1": result}
    assert not remote.state[Summonses].open
