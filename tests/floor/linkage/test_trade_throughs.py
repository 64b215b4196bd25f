"""Rules 6.92(a)(2) and 6.94(a) to (d): our trades through other markets."""

import pytest

from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.model.broker.positions import Holder
from terminal.views.broker.positions import positions_of
from terminal.views.linkage import trade_throughs
from tests.support import PUT, X


def markets(pit, **more):
    pit.away("CBOE", "2.70", "2.90", 900, **more)
    pit.away("ISE", "2.70", "2.95", 900, **more)
    return pit


@pytest.fixture
def pit(pit):
    return markets(pit)


def trade(pit, qty=100, price="3.00", id="O1", by="FB1", crowd=None, **more):
    voices = [{"who": who, "qty": size, "turn": 1} for who, size in (crowd or {"MM1": qty}).items()]
    terms = {"side": "buy", "account": "customer", "trade_through": True} | more
    return pit.ok(by, "outcry_trade", id=id, qty=qty, price=price, crowd=voices, **terms)


def claim(pit, qty=50, id="S1", exchange="CBOE", trade="T1", **more):
    return pit.do("FEED", "satisfaction_order", id=id, exchange=exchange, trade=trade, qty=qty, **more)


def fills(pit, by="FB1", **more):
    made = pit.ok(by, "satisfy", trade="T1", **more)
    return [(each["id"], each["qty"], each["price"]) for each in made.of("satisfaction_filled")]


def ruled(pit, **more):
    return pit.ok("TO1", "satisfaction_rule", id="S1", liable=True, **more).of("loss_ruled")[0]["amount"]


@pytest.mark.parametrize(("price", "through"), [("2.90", False), ("2.95", True), ("2.70", False), ("2.65", True)])
def test_only_a_price_outside_the_away_quote_is_through_it(pit, price, through):
    assert trade(pit, price=price).alerts == ["6.94(a)(1)"] * through
    assert claim(pit).rule == (None if through else "6.94(a)(1)")


def test_only_the_member_who_traded_through_answers(pit):
    trade(pit)
    assert pit.do("FB1", "satisfy", trade="T1").refusal
    claim(pit)
    assert pit.do("MM1", "satisfy", trade="T1").rule == "6.94(a)(1)"
    assert fills(pit) == [("S1", 50, "2.90")]
    assert not pit.skip(600).alerts


def test_a_maker_answers_for_its_stale_quote(pit):
    pit.quote("MM1", "2.40", "2.60")
    assert pit.order("C1", "buy", 10, "2.60").alerts == ["6.94(a)(1)"]
    claim(pit)
    assert fills(pit, "MM1") == [("S1", 10, "2.70")]


@pytest.mark.parametrize(
    ("qty", "price", "reference"),
    [(500, "3.00", "3.00"), (499, "3.10", "2.90"), (508, "2.95", "2.90"), (509, "2.95", "2.95")],
)
def test_a_block_trade_needs_the_size_and_the_premium(pit, qty, price, reference):
    trade(pit, qty, price, crowd={"MM1": 250, "MM2": qty - 250})
    claim(pit, 400, trade="T2")
    assert fills(pit) == [("S1", 400, reference)]


@pytest.mark.parametrize(("at", "reference"), [("07:00:00", "3.00"), ("07:00:00.001", "2.90")])
def test_simultaneous_trades_are_one_block(pit, at, reference):
    trade(pit, 250)
    trade(pit, 250, id="O2", at=at)
    claim(pit)
    assert fills(pit) == [("S1", 50, reference)]


@pytest.mark.parametrize(("contra", "block"), [("MM1", False), ("FB1", True)])
def test_at_our_own_offer_only_a_cross_is_a_block(pit, contra, block):
    pit.away("CBOE", "2.70", "3.10", 900)
    pit.away("ISE", "2.70", "3.10", 900)
    pit.order("B1", "sell", 500, "3.00", by=contra)
    pit.away("CBOE", "2.70", "2.90", 900)
    pit.ok(
        "FB1", "outcry_trade", id="O1", side="buy", qty=500, price="3.00", account="firm", crowd=[], trade_through=True
    )
    assert pit.state[TradeThroughs].by_trade["T1"].block == block


@pytest.mark.parametrize(
    ("size", "claims", "gets"),
    [(100, (100, 0), [100]), (100, (101, 0), [100]), (100, (60, 40), [60, 40]), (100, (150, 50), [75, 25]),
     (10, (30, 8), [10, 8]), (11, (30, 8), [9, 2])],
)  # fmt: skip
def test_sizes(pit, size, claims, gets):
    trade(pit, size)
    for id, exchange, qty in zip(("S1", "S2"), ("CBOE", "ISE"), claims, strict=True):
        if qty:
            claim(pit, qty, id, exchange)
    assert [qty for _, qty, _ in fills(pit)] == gets


def test_a_later_order_gets_only_what_is_left(pit):
    trade(pit)
    claim(pit, 70)
    fills(pit)
    claim(pit, 70, "S2", "ISE")
    assert fills(pit) == [("S2", 30, "2.95")]
    claim(pit, 5, "S3")
    assert fills(pit) == []


@pytest.mark.parametrize(("at", "gets"), [("12:54:59.999", 50), ("12:55:00", 10)])
def test_the_late_day_cap(pit, at, gets):
    trade(pit, at=at)
    claim(pit)
    assert fills(pit) == [("S1", gets, "2.90")]


@pytest.mark.parametrize(
    ("traded", "at", "late"),
    [("07:00:00", "07:03:00", False), ("07:00:00", "07:03:00.001", True), ("12:54:59", "12:57:59", False),
     ("12:55:00", "12:56:00", False), ("12:55:00", "12:56:00.001", True)],
)  # fmt: skip
def test_exception_8_a_late_order(pit, traded, at, late):
    trade(pit, at=traded)
    assert claim(pit, at=at).rule == ("6.94(b)(8)" if late else None)


def protections(made):
    return [(each["side"], each["price"], each["amount"]) for each in made.of("customer_protected")]


@pytest.mark.parametrize(("account", "protected"), [("customer", [("buy", "2.90", "1000.00")]), ("firm", [])])
def test_a_customer_gets_the_satisfied_price(pit, account, protected):
    trade(pit, account=account)
    claim(pit)
    assert protections(pit.ok("FB1", "satisfy", trade="T1")) == protected


def test_a_correction_cancels_the_orders_and_costs_a_customer_nothing(pit):
    trade(pit, side="sell")
    claim(pit)
    for wrong in ("2.95", "2.65"):
        assert pit.do("FB1", "satisfaction_correct", trade="T1", price=wrong).rule == "6.94(a)(1)(ii)"
    made = pit.ok("FB1", "satisfaction_correct", trade="T1")
    assert [each["price"] for each in made.of("trade_adjusted")] == ["2.90"]
    assert len(made.of("satisfaction_cancelled")) == 1
    assert protections(made) == [("sell", "3.00", "1000.00")]
    assert claim(pit, id="S2", exchange="ISE").refusal
    assert not pit.skip(600).alerts


def test_a_trade_that_is_undone_owes_nothing(pit):
    trade(pit)
    claim(pit)
    assert pit.ok("FEED", "refuse_trade", trade="T1", reason="Bad clearing").of("satisfaction_cancelled")
    assert not pit.skip(600).alerts


@pytest.mark.parametrize(("at", "rule"), [("07:03:00", None), ("07:03:00.001", "6.94(a)(2)(i)")])
def test_an_order_priced_for_a_block_that_was_none_may_be_cancelled(pit, at, rule):
    trade(pit)
    claim(pit, price="3.00")
    assert pit.do("FB1", "satisfaction_cite", at=at, id="S1", ground="not_block").rule == rule


@pytest.mark.parametrize(("at", "rule"), [("07:05:00", None), ("07:05:00.001", "6.94(a)(2)(i)")])
def test_and_then_sent_again(pit, at, rule):
    trade(pit)
    claim(pit, price="3.00")
    pit.ok("FB1", "satisfaction_cite", at="07:02:00", id="S1", ground="not_block")
    assert claim(pit, id="S2", at=at).rule == rule


@pytest.mark.parametrize(("qty", "rule"), [(900, "6.94(a)(2)(ii)"), (901, None)])
def test_a_claim_beyond_the_quoted_size_may_be_cancelled(pit, qty, rule):
    trade(pit)
    claim(pit, qty)
    assert pit.do("FB1", "satisfaction_cite", id="S1", ground="oversize").rule == rule


def test_exception_1_rests_on_the_members_word_and_no_other_does(pit):
    trade(pit)
    claim(pit)
    for number, ground in enumerate(
        (
            "no_response",
            "away_non_firm",
            "our_non_firm",
            "away_rotation",
            "our_rotation",
            "complex",
            "late",
            "third_market",
        ),
        2,
    ):
        assert pit.do("FB1", "satisfaction_cite", id="S1", ground=ground).rule == f"6.94(b)({number})"
    assert pit.do("FB1", "satisfaction_cite", id="S1", ground="failure").refusal["field"] == "reason"
    assert pit.ok("FB1", "satisfaction_cite", id="S1", ground="failure", reason="Screen froze").alerts == ["6.94(b)(1)"]
    assert not trade_throughs.offenders(pit.day(), "TO1")


@pytest.mark.parametrize(
    ("filled", "at", "excepted"),
    [(None, "07:00:19.999", False), (None, "07:00:20", True), (9, "07:00:20", True), (10, "07:00:20", False)],
)
def test_exception_2_an_ignored_linkage_order(pit, filled, at, excepted):
    pit.order("C1", "buy", 10, "2.90")
    pit.ok("LMM", "pa_order", id="PA1", exchange="CBOE", order="C1")
    if filled:
        pit.ok("FEED", "linkage_response", id="PA1", qty=filled)
    claim(pit, trade=trade(pit, price="2.95", at=at).of("trade")[0]["id"])
    assert pit.do("FB1", "satisfaction_cite", id="S1", ground="no_response").rule == (
        None if excepted else "6.94(b)(2)"
    )


@pytest.mark.parametrize(("state", "rule"), [({"firm": False}, "6.94(b)(3)"), ({"rotation": True}, "6.94(b)(5)")])
def test_exceptions_3_and_5_cover_only_that_exchange(pit, state, rule):
    pit.away("CBOE", "2.70", "2.90", **state)
    trade(pit)
    assert claim(pit).rule == rule
    assert claim(pit, exchange="ISE").rule is None


def test_exception_4_is_lost_by_using_it_regularly(pit):
    pit.ok("TO1", "fast_market", multiple=1, reason="News")
    for number in range(1, 5):
        trade(pit, id=f"O{number}")
        assert claim(pit, trade=f"T{number}").rule == ("6.94(b)(4)" if number <= 3 else None)


def test_exception_6_our_rotation(new_pit):
    pit = markets(new_pit(phase="preopen", series=[X]))
    pit.quote("LMM", "2.90", "3.20")
    pit.order("C1", "buy", 10, "3.00")
    pit.order("C2", "sell", 10, "3.00")
    made = pit.ok("TO1", "rotate")
    assert (len(made.trades), made.alerts) == (1, [])
    assert claim(pit).rule == "6.94(b)(6)"


@pytest.mark.parametrize(("ratio", "rule"), [(1, "6.94(b)(7)"), (2, None)])
def test_exception_7_needs_legs_of_equal_size(pit, ratio, rule):
    pit.quote("LMM", "2.60", "3.20")
    pit.quote("LMM", "1.00", "1.40", series=PUT)
    legs = [
        {"series": X, "side": "buy", "price": "3.00"},
        {"series": PUT, "side": "buy", "price": "1.20", "ratio": ratio},
    ]
    pit.ok("FB1", "spread_trade", id="O1", qty=10, account="customer", contra="MM1", legs=legs)
    assert claim(pit).rule == rule


def third_market(pit, at):
    """We fill ISE's order at the offer that it came for, after CBOE has offered lower."""
    pit.wait(at)
    pit.quote("LMM", "2.60", "2.90", 100)
    pit.ok("FEED", "linkage_order", id="N1", exchange="ISE", kind="pa", side="buy", qty=50, price="2.90")
    pit.away("CBOE", "2.70", "2.85", 900)
    assert not pit.ok("LMM", "linkage_answer", id="N1", qty=50).alerts


@pytest.mark.parametrize(("at", "rule"), [("12:59:00", None), ("12:59:00.001", "6.94(b)(9)")])
def test_exception_9_allows_three_minutes_even_late_and_in_a_fast_market(pit, at, rule):
    pit.ok("TO1", "fast_market", at="12:55:00", multiple=1, reason="News")
    third_market(pit, "12:56:00")
    assert claim(pit, at=at).rule == rule


@pytest.mark.parametrize(
    ("traded", "at", "passed_on"),
    [("07:00:00", "07:03:00", True), ("07:00:00", "07:03:00.001", False),
     ("12:56:00", "12:57:00", True), ("12:56:00", "12:57:00.001", False)],
)  # fmt: skip
def test_exception_9_names_the_exchange_that_began_it(pit, traded, at, passed_on):
    third_market(pit, traded)
    claim(pit)
    made = pit.do("LMM", "satisfaction_cite", at=at, id="S1", ground="third_market")
    assert [each["initiator"] for each in made.of("satisfaction_cancelled")] == ["ISE"] * passed_on


def test_correcting_our_linkage_order_needs_the_receivers_agreement(pit):
    pit.quote("MM1", "2.60", "3.00")
    pit.ok("MM1", "principal_order", id="P1", exchange="CBOE", side="buy", qty=10, price="2.90")
    pit.away("ISE", "2.70", "2.85")
    pit.ok("FEED", "linkage_response", id="P1", qty=10)
    assert claim(pit, exchange="ISE", at="07:08:00").rule is None
    assert pit.do("MM1", "satisfaction_correct", trade="T1").refusal["field"] == "agreed"
    assert pit.ok("MM1", "satisfaction_correct", trade="T1", agreed=True).of("trade_adjusted")[0]["price"] == "2.85"


@pytest.mark.parametrize(("at", "rule"), [("07:00:30", None), ("07:00:30.001", "6.94(a)(3)")])
def test_the_away_exchange_may_reject_our_fill_for_30_seconds(pit, at, rule):
    trade(pit)
    claim(pit)
    fills(pit)
    assert pit.do("FEED", "satisfaction_reject", at=at, id="S1", qty=20).rule == rule


@pytest.mark.parametrize(("at", "alerts"), [("07:03:00", []), ("07:03:00.001", ["6.94(c)(2)"])])
def test_the_member_has_three_minutes(pit, at, alerts):
    trade(pit)
    claim(pit)
    pit.restart()
    assert pit.ok("FB1", "satisfy", at=at, trade="T1").alerts == alerts


@pytest.mark.parametrize(
    ("at", "ago", "price", "amount"),
    [("07:04:00", 0, "2.50", "2000.00"), ("07:04:00.001", 0, "2.50", "1000.00"), ("07:05:00", 60, "2.50", "2000.00"),
     ("07:05:00", 61, "2.50", "1000.00"), ("07:09:00", 0, "2.80", "500.00"), ("07:04:00", 0, "3.00", "0.00")],
)  # fmt: skip
def test_a_late_loss_is_held_to_the_mitigation_price(pit, at, ago, price, amount):
    trade(pit)
    claim(pit)
    assert pit.do("FEED", "satisfaction_loss", id="S1", price=price).refusal
    pit.ok("FEED", "satisfaction_loss", at=at, id="S1", price=price, ago=ago)
    assert ruled(pit) == amount


@pytest.mark.parametrize(("at", "amount"), [("07:01:30", "2000.00"), ("07:01:30.001", "1000.00")])
def test_after_an_answer_the_loss_is_established_in_30_seconds(pit, at, amount):
    trade(pit)
    claim(pit)
    pit.ok("FB1", "satisfaction_cite", at="07:01:00", id="S1", ground="failure", reason="Screen froze")
    pit.ok("FEED", "satisfaction_loss", at=at, id="S1", price="2.50")
    assert ruled(pit) == amount


@pytest.mark.parametrize(("at", "same_day"), [("12:55:59.999", True), ("12:56:00", False)])
def test_in_the_last_four_minutes_the_mitigation_price_waits_for_the_morning(pit, at, same_day):
    trade(pit, at=at)
    claim(pit)
    assert bool(pit.wait("13:05:00").of("mitigation_priced")) == same_day


@pytest.mark.parametrize(
    ("opening", "amount"), [("2.80", "100.00"), ("2.85", "300.00"), ("2.55", "300.00"), (None, "300.00")]
)
def test_the_next_opening_counts_only_inside_the_opening_quote(pit, opening, amount):
    trade(pit, at="12:57:00")
    claim(pit)
    pit.wait("13:05:00")
    pit.ok("TO1", "next_day")
    pit.ok("FEED", "satisfaction_loss", id="S1", price="2.00")
    assert pit.do("TO1", "satisfaction_rule", id="S1", liable=True).refusal
    assert [case.task for case in trade_throughs.cases(pit.day(), "TO1")] == ["opening"]
    pit.ok("FEED", "away_opening", exchange="CBOE", bid="2.60", ask="2.80", price=opening)
    assert ruled(pit) == amount


def test_an_expiring_series_takes_its_final_bid(new_pit):
    pit = markets(new_pit(date="2006-03-17"))
    trade(pit, at="12:57:00")
    claim(pit)
    pit.away("ISE", "2.75", "2.95", at="13:01:59")
    assert [each["price"] for each in pit.wait("13:05:00").of("mitigation_priced")] == ["2.75"]


def test_the_third_trade_through_makes_an_offender_with_no_claim_at_all(pit):
    assert ["6.94(d)" in trade(pit, id=f"O{number}").alerts for number in range(3)] == [False, False, True]
    assert "6.94(d)" not in trade(pit, id="O9", by="FB2").alerts


@pytest.mark.parametrize("satisfied", [True, False])
def test_a_satisfied_block_does_not_count(pit, satisfied):
    trade(pit, 500)
    claim(pit)
    if satisfied:
        fills(pit)
    pit.skip(200)
    assert len(trade_throughs.offenders(pit.day(), "TO1")) == (not satisfied)


@pytest.mark.parametrize(("waited", "counts"), [(19, 1), (20, 0)])
def test_a_good_faith_effort_at_an_exchange_outside_the_plan(new_pit, tmp_path, waited, counts):
    rules = tmp_path / "rules.toml"
    rules.write_text('extends = "pcx-2006"\n[linkage]\noutsiders = ["BOX"]\n')
    pit = new_pit(rulebook=str(rules))
    pit.away("BOX", "2.70", "2.90")
    pit.do("FB1", "good_faith", exchange="BOX", waited=waited)
    trade(pit)
    assert claim(pit, exchange="BOX").rule == "6.92(a)(8)"
    assert len(trade_throughs.offenders(pit.day(), "TO1")) == counts


def test_a_satisfaction_fill_is_in_the_members_position_less_what_is_rejected(pit):
    def held():
        return [(row.net, row.sold, row.carried) for row in positions_of(pit.day(), "FB1", [Holder("FB1", "firm")])]

    trade(pit)
    claim(pit)
    fills(pit)
    assert held() == [(50, 0, 0)], "the broker buys the offer that it traded through"
    pit.ok("FEED", "satisfaction_reject", id="S1", qty=20)
    assert held() == [(30, 0, 0)]


def test_a_ruling_reaches_an_earlier_days_order_whose_id_is_in_use_again(pit):
    trade(pit)
    claim(pit)
    pit.wait("13:05:00")
    pit.ok("TO1", "next_day")
    pit.wait("07:00:00")
    pit.quote("LMM", "2.70", "3.10")
    pit.stock("25.00", "25.05", "25.00")
    trade(markets(pit))
    assert not claim(pit, trade="T2").refusal
    made = pit.ok("TO1", "satisfaction_rule", id="S1", trade="T1", liable=False, reason="No loss was shown")
    assert [each["trade"] for each in made.of("loss_ruled")] == ["T1"]


def test_a_satisfaction_fill_counts_towards_the_position_limit(new_pit):
    pit = markets(new_pit(classes=[{"class": "XYZ", "position_limit": 150}]))
    trade(pit, by="MM2", account="market_maker")
    claim(pit, 40)
    assert pit.ok("MM2", "satisfy", trade="T1").alerts == ["6.8 Commentary .04"]
