import pytest

from terminal.exchange.sim.floors import small_floor
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import MINUTE
from terminal.model.oversight.patterns import PATTERNS
from tests.benchmarks.cases import Day
from tests.replicas import Replicas
from tests.support import PUT


def found(made):
    return [(each["code"], each["who"]) for each in made.of("alert") if each["code"].startswith("patterns.")]


def wash(pit, number, seller="MM1"):
    pit.skip(5)
    pit.order(f"B{number}", "buy", 5, "2.00", "market_maker", by="MM1")
    return pit.order(f"S{number}", "sell", 5, "2.00", "market_maker", by=seller)


def test_the_second_trade_with_oneself_opens_a_case_and_still_prints(pit):
    assert found(wash(pit, 1)) == found(wash(pit, 2, "MM2")) == []
    pit.restart()
    made = wash(pit, 3)
    assert (found(made), made.trades) == ([("patterns.self_trades", "MM1")], [("B3", "S3", 5, "2.00")])
    assert made.of("alert")[0]["reason"].endswith("2 times today: T1, T3")


def test_an_official_sets_a_threshold_and_restores_it(pit):
    assert pit.do("TO1", "set_threshold", clause="widths.table", number=1, reason="x").refusal["field"] == "clause"
    for wrong in ({"number": 0}, {"amount": "0.10"}):
        assert pit.do("TO1", "set_threshold", clause="patterns.self_trades", reason="x", **wrong).refusal
    pit.ok("TO1", "set_threshold", clause="patterns.self_trades", number=1, reason="a tip")
    assert found(wash(pit, 1)) == [("patterns.self_trades", "MM1")]
    made = pit.ok("TO2", "set_threshold", clause="patterns.self_trades", reason="over")
    assert made.of("threshold_set")[0]["value"] == 2


@pytest.mark.parametrize(
    ("side", "qty", "more", "caught"),
    [("buy", 10, {}, True), ("buy", 9, {}, False), ("sell", 10, {}, False), ("buy", 10, {"series": PUT}, False)],
)
def test_trading_ahead_of_a_sizequote(pit, side, qty, more, caught):
    pit.quote("LMM", "2.00", "2.20", **more)
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    made = pit.order("M", side, qty, None, "market_maker", by="MM2", **more)
    assert made.trades
    assert found(made) == [("patterns.ahead", "MM2")] * caught


@pytest.mark.parametrize(("limit", "caught"), [("2.20", True), ("2.10", False)])
def test_trading_ahead_of_a_held_order_that_could_have_had_the_price(pit, limit, caught):
    pit.quote("LMM", "2.00", "2.20")
    pit.order("C", "buy", 20, limit, to="FB1")
    assert found(pit.order("F", "buy", 10, "2.20", "firm", by="FB1")) == [("patterns.ahead", "FB1")] * caught


@pytest.mark.parametrize(("price", "caught"), [("2.15", True), ("2.10", False)])
def test_a_pair_who_keep_trading_outside_the_nbbo(pit, price, caught):
    pit.away("CBOE", "2.00", "2.10")
    ticket = {"side": "buy", "qty": 5, "price": price, "account": "market_maker", "trade_through": True}
    results = []
    for number in range(3):
        pit.skip(5)
        made = pit.ok("MM1", "outcry_trade", id=f"X{number}", crowd=[{"who": "MM2", "qty": 5, "turn": 1}], **ticket)
        results.append(found(made))
    assert results == [[], [], [("patterns.pair", "MM1")] * caught]


@pytest.mark.parametrize(("before", "ask", "caught"), [(100, "2.10", True), (100, "2.05", False), (300, "2.10", False)])
def test_marking_the_close(pit, before, ask, caught):
    pit.quote("LMM", "2.00", ask)
    pit.order("S", "sell", 1, "2.00")
    pit.skip((pit.state.today_at("day.close") - pit.state.now) / 1e6 - before)
    results = []
    for number in range(3):
        pit.skip(5)
        results.append(found(pit.order(f"B{number}", "buy", 1, ask, client="K")))
    assert results == [[], [], [("patterns.close", "OF1")] * caught]


def test_only_cancels_after_a_response_make_a_habit(pit):
    pit.quote("LMM", "2.00", "2.20")
    results = []
    for number, answered in enumerate((True, False, True, True)):
        pit.ok("FB1", "sizequote_request", id=f"Q{number}", side="buy", qty=300)
        if answered:
            pit.ok("MM1", "sizequote_respond", id=f"Q{number}", price="2.20", qty=100)
        results.append(found(pit.ok("FB1", "sizequote_cancel", id=f"Q{number}")))
    assert results == [[], [], [], [("patterns.cancels", "FB1")]]


def test_a_maker_who_answers_no_call_draws_an_alert(pit):
    silent = []
    for number in range(3):
        pit.ok("FB1", "call_market")
        for who in ("LMM", "MM1", "MM2", "MM3", *(["MM4"] if number == 1 else [])):
            pit.quote(who, "2.00", "2.20", via="outcry")
        silent.append([(each["code"], each["who"]) for each in pit.skip(60).of("alert")])
    assert silent == [[], [], [("calls.unanswered", "MM5")]]


def test_the_simulator_commits_each_pattern_and_none_is_missed():
    day = Day(small_floor(load_rulebook("pcx-2006"), 1))
    state, culprits = day.state, day.culprits
    day.floor.advance(state.today_at("day.open") - MINUTE)
    day.run_until(state.today_at("day.open") + 4 * MINUTE)
    day.floor.advance(state.today_at("day.close") - 9 * MINUTE)
    day.run_until(state.now + MINUTE)
    for start in (culprits.trade_with_oneself, culprits.trade_ahead, culprits.trade_away, culprits.cancel_habitually):
        start()
    day.run_until(state.today_at("day.close") - 100_000_000)
    culprits.mark_the_close()
    day.run_until(state.today_at("day.close"))
    assert {each.pattern for each in culprits.planted} == set(PATTERNS)
    assert day.missed() == []
    assert len(state[Cases].by_id) <= 40


def test_on_a_shared_floor_the_suspect_hears_nothing_of_its_case(pit):
    for number in (1, 2):
        wash(pit, number)
    pit.ok("TO1", "note_case", case="C1", note="watching")
    pit.ok("TO2", "close_cases", cases=["C1"], reason="passed on", outcome="referred")
    day = Replicas().hear(pit.stored()).check().days["MM1"]
    assert (len(day.trades.by_id), day[Cases].by_id, day[Patterns].seen) == (2, {}, {})
    assert [case.closed.by for case in pit.day()[Cases].by_id.values()] == ["TO2"]


def test_a_threshold_that_nobody_could_reach_is_refused(pit):
    for clause, number in (("patterns.cancels", 11), ("patterns.cancels_of", 2)):
        refusal = pit.do("TO1", "set_threshold", clause=clause, number=number, reason="noisy").refusal
        assert refusal["field"] == "number"
    pit.ok("TO1", "set_threshold", clause="patterns.cancels", number=10, reason="noisy")
