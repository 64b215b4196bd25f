import pytest
from msgspec.structs import replace

from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.model.day.business_day import Pricing
from terminal.model.series import terms
from terminal.views.crowd.consent import questions
from tests import support
from tests.support import FAR, X

LEGS = [{"series": X, "side": "buy"}, {"series": FAR, "side": "sell"}]
PRICED = [LEGS[0] | {"price": "1.30"}, LEGS[1] | {"price": "0.30"}]
STOCK = {"side": "sell", "qty": 500, "price": "25.00"}


def ask_for(pit):
    """MM1 and MM2 send 1.35 themselves, and FB1 keys the same for MM3."""
    pit.quote("LMM", "1.20", "1.40")
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=500)
    for by, who in (("MM1", ""), ("MM2", ""), ("FB1", "MM3")):
        pit.ok(by, "sizequote_respond", id="Q1", price="1.35", qty=100, who=who)
    return pit


@pytest.fixture
def floor(new_pit, monkeypatch):
    """A floor with people on it, unlike a scenario's."""
    opened = replace(support.opening(), mode="sim", pricing={"XYZ": Pricing(250_000, 0.3)})
    monkeypatch.setattr(support, "opening", lambda: opened)
    return ask_for(new_pit())


def better(pit, **how):
    return pit.do("FB1", "sizequote_execute", id="Q1", improve=1, **how)


def sellers(made):
    return [(seller, qty) for _, seller, qty, _ in made.trades]


def match(pit, who, **how):
    return pit.do(who, "sizequote_match", **{"id": "Q1", "price": "1.30"} | how)


def asked(pit, who):
    return [each.text for each in questions(pit.state, who)]


def test_members_are_asked_first_and_silence_is_no(floor):
    assert better(floor).refusal["reason"] == "Ask MM1, MM2 to match 1.30 first"
    assert "has not been asked" in better(floor, matching=["MM1"]).refusal["reason"]
    assert match(floor, "MM1").refusal
    floor.ok("FB1", "sizequote_ask_match", id="Q1")
    assert asked(floor, "MM1") == ["You offered 1.35. FB1 asks: will you match 1.30?"]
    assert match(floor, "MM1").refusal is None
    assert "Wait for MM2" in better(floor).refusal["reason"]
    floor.restart()
    floor.skip(10.001)
    assert "ran out" in match(floor, "MM2").refusal["reason"]
    assert "did not answer in time" in better(floor, matching=["MM2"]).refusal["reason"]
    assert sellers(better(floor)) == [("MM1", 100), ("FIRM", 400)]


def test_the_broker_records_a_voice_but_cannot_leave_out_a_yes_or_overrule_a_no(floor):
    floor.ok("FB1", "sizequote_ask_match", id="Q1")
    match(floor, "MM2", matches=False)
    assert floor.do("MM1", "sizequote_match", at="07:00:10", id="Q1", price="1.30").refusal is None
    assert "said no" in better(floor, matching=["MM2"]).refusal["reason"]
    assert floor.do("FB1", "sizequote_ask_match", id="Q1").refusal
    assert sellers(better(floor, matching=["MM3"])) == [("MM1", 100), ("MM3", 100), ("FIRM", 300)]


def test_a_keyed_member_at_a_terminal_answers_for_itself_and_its_yes_covers_only_what_it_saw(floor):
    floor.ok("FEED", "terminals", on=["MM3"])
    assert "MM3 answers for itself" in better(floor, matching=["MM3"]).refusal["reason"]
    floor.ok("FB1", "sizequote_ask_match", id="Q1")
    match(floor, "MM3", qty=100)
    floor.ok("FB1", "sizequote_respond", id="Q1", who="MM3", price="1.35", qty=400)
    floor.skip(11)
    assert better(floor).refusal["reason"] == "Ask MM3 to match 1.30 first"
    floor.ok("FB1", "sizequote_ask_match", id="Q1")
    assert "now for 400" in match(floor, "MM3", qty=100).refusal["reason"]


def test_a_yes_is_for_one_price(floor):
    floor.ok("FB1", "sizequote_ask_match", id="Q1", price="1.30")
    match(floor, "MM1")
    floor.ok("MM4", "sizequote_respond", id="Q1", price="1.30", qty=50)
    assert asked(floor, "MM2") == []
    assert match(floor, "MM2").refusal
    assert "is now 1.25" in floor.do("FB1", "sizequote_ask_match", id="Q1", price="1.30").refusal["reason"]
    assert sellers(floor.ok("FB1", "sizequote_execute", id="Q1", price="1.30")) == [("MM4", 50), ("FIRM", 450)]
    assert not floor.skip(11).of("sizequote_match_answered")


def test_in_a_scenario_everyone_matches_unless_asked(pit):
    ask_for(pit).ok("MM2", "sizequote_match", id="Q1", price="1.30", matches=False)
    assert sellers(better(pit)) == [("MM1", 100), ("MM3", 100), ("FIRM", 300)]


@pytest.fixture(params=["quote", "sizequote", "spread"])
def shout(request, pit):
    """Sends a shout of MM1's, as `by`. `subject` names it."""
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=500)
    pit.ok("FB1", "spread_request", id="R1", qty=10, legs=LEGS)

    def send(by):
        who = "" if by == "MM1" else "MM1"
        if request.param == "quote":
            return pit.quote(by, "1.20", "1.35", via="outcry", who=who)
        if request.param == "sizequote":
            return pit.do(by, "sizequote_respond", id="Q1", price="1.35", qty=100, who=who)
        return pit.do(by, "spread_respond", id="R1", net="1.00", qty=10, who=who)

    send.subject = {"quote": {"series": X}, "sizequote": {"id": "Q1"}, "spread": {"id": "R1"}}[request.param]
    return send


def test_only_its_sender_changes_a_shout(pit, shout):
    shout("MM1")
    assert asked(pit, "MM1") == []
    for refused in (shout("FB1"), pit.do("FB1", "withdraw_shout", who="MM1", **shout.subject)):
        assert "only MM1 can change" in refused.refusal["reason"]
    pit.ok("MM1", "withdraw_shout", **shout.subject)
    assert shout("FB1").refusal is None


def test_a_broker_corrects_and_deletes_what_it_keyed(pit, shout):
    assert [shout("FB1").refusal for _ in range(2)] == [None, None]
    assert [text[:9] for text in asked(pit, "MM1")] == ["FB1 keyed"]
    assert "FB1 keyed it" in pit.do("FB2", "withdraw_shout", who="MM1", **shout.subject).refusal["reason"]
    assert pit.ok("FB1", "withdraw_shout", who="MM1", **shout.subject).of("shout_withdrawn")
    assert asked(pit, "MM1") == []
    assert pit.do("MM1", "object", **shout.subject).refusal


def test_an_objection_withdraws_a_keyed_shout_and_tells_the_broker(pit, shout):
    shout("FB1")
    assert pit.do("MM2", "object", **shout.subject).refusal
    made = pit.ok("MM1", "object", **shout.subject)
    assert (len(made.of("shout_withdrawn")), made.of("alert")[0]["who"]) == (1, "FB1")
    assert pit.do("FB1", "withdraw_shout", who="MM1", **shout.subject).refusal


def test_a_maker_who_objects_to_a_keyed_answer_owes_one_again(pit):
    pit.ok("FB1", "call_market")
    pit.quote("FB1", "1.20", "1.35", via="outcry", who="MM1")
    pit.ok("MM1", "object")
    assert (pit.state[Calls].shouts(X, "sell"), len(pit.state[Calls].owed_by("MM1"))) == ([], 1)


def report(pit, way):
    ticket = {"id": "X1", "side": "buy", "qty": 60, "account": "customer"}
    crowd = [{"who": "MM1", "qty": 60, "turn": 1}]
    if way == "paper":
        pit.ok("TO1", "confirm_outage", reason="Down")
        pit.ok("TO1", "end_outage", at="07:05:00")
        fills = [{"contra": "MM1", "qty": 60, "price": "1.30", "executed": "07:02:00"}]
        pit.ok("FB1", "paper_order", received="07:01:00", fills=fills, **ticket)
    else:
        pit.ok("FB1", "call_market")
        pit.ok("FB1", way, price="1.30", crowd=crowd, **ticket)


@pytest.mark.parametrize("way", ["outcry_trade", "cross", "paper"])
def test_an_objection_to_a_trade_goes_before_an_official(pit, way):
    report(pit, way)
    assert asked(pit, "MM1") == [f"You sold 60 {terms(X).short} at 1.30, as reported by FB1 (T1)."]
    assert asked(pit, "FB1") == []
    made = pit.ok("MM1", "object", trade="T1")
    assert (made.of("trade_disputed")[0]["ground"], made.of("alert")[0]["who"]) == ("consent", "FB1")
    assert (pit.state.trades["T1"].stands, asked(pit, "MM1")) == (True, [])
    assert pit.do("MM1", "object", trade="T1").refusal
    assert pit.ok("TO1", "dispute_rule", dispute="D1", action="nullify", reason="Misheard").of("trade_busted")


@pytest.mark.parametrize("how", ["confirmed", "left alone"])
def test_a_trade_stops_asking_and_can_still_be_disputed(pit, how):
    report(pit, "outcry_trade")
    pit.ok("MM1", "confirm_terms", trade="T1") if how == "confirmed" else pit.skip(301)
    assert asked(pit, "MM1") == []
    pit.ok("MM1", "dispute", trade="T1", ground="consent", reason="I said 1.35")


def test_one_objection_disputes_every_leg_of_that_members_share(pit):
    crowd = [{"who": who, "qty": 5, "turn": 1} for who in ("MM1", "MM2")]
    pit.ok("FB1", "spread_trade", id="P1", qty=10, account="customer", crowd=crowd, legs=PRICED)
    assert "5 times at 1.00 debit" in asked(pit, "MM2")[0]
    pit.ok("MM2", "object", id="P1")
    assert [each.raised.trade for each in pit.state[Disputes].by_id.values()] == ["T2", "T4"]
    assert len(asked(pit, "MM1")) == 1


def test_an_objection_releases_a_spread_that_waits_for_its_stock(pit):
    pit.ok("FB1", "spread_trade", id="P1", qty=10, account="customer", contra="MM1", legs=PRICED[:1], stock=STOCK)
    assert pit.ok("MM1", "object", id="P1").of("spread_released")
    assert pit.do("FB1", "stock_leg", id="P1", price="25.00").refusal
