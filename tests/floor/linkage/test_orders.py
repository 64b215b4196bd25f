"""Rules 6.92(a)(7) to (10), 6.93, 6.95 and 6.96."""

import pytest
from msgspec.structs import replace

from terminal.floor.ledgers.linkage.orders import Locks, QuarterVolumes, Volume
from terminal.model.market import TwoSided
from terminal.model.price import parse_price
from terminal.views.book.market import Tape
from tests.support import PUT, X


@pytest.fixture
def pit(pit):
    pit.quote("LMM", "2.60", "3.00", 100)
    pit.quote("MM1", "2.60", "3.00", 100)
    pit.away("CBOE", "2.70", "2.90")
    pit.away("ISE", "2.65", "2.95")
    return pit


def principal(pit, by="MM1", **more):
    terms = {"id": "P1", "exchange": "CBOE", "side": "buy", "qty": 10, "price": "2.90"}
    return pit.do(by, "principal_order", **terms | more)


def agent(pit, id="PA1", by="LMM", **more):
    return pit.do(by, "pa_order", **{"id": id, "exchange": "CBOE", "order": "C1"} | more)


def incoming(pit, id="N1", **more):
    terms = {"id": id, "exchange": "ISE", "kind": "principal", "side": "buy", "qty": 10, "price": "3.00"}
    return pit.do("FEED", "linkage_order", **terms | more)


def test_a_principal_order_goes_out_and_comes_back(pit):
    assert principal(pit).refusal is None
    made = pit.ok("FEED", "linkage_response", id="P1", qty=10)
    assert made.trades == [("MM1", "CBOE", 10, "2.90")]
    assert not made.alerts
    assert pit.state[QuarterVolumes].of("MM1", "XYZ", 0) == Volume(0, 10)
    assert pit.do("FEED", "linkage_response", id="P1", qty=10).refusal


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"price": "2.95"}, "6.93(a)"),
        ({"price": "2.85"}, "6.93(a)"),
        ({"exchange": "ISE", "price": "2.95"}, "6.93(a)"),
        ({"exchange": "BOX"}, "6.92(a)(8)"),
        ({"by": "MM2"}, "6.92(a)(7)"),
        ({"by": "FB1"}, "6.92(a)(7)"),
        ({"side": "sell", "price": "2.70"}, None),
    ],
)
def test_only_an_eligible_maker_sends_and_only_at_the_nbbo(pit, change, rule):
    assert principal(pit, **change).rule == rule


def test_nothing_is_sent_on_a_live_floor(pit):
    pit.order("C1", "buy", 10, "2.90")
    scripted, pit.state.opened = pit.state.opened, replace(pit.state.opened, mode="live")
    refusals = [principal(pit).refusal, agent(pit).refusal, pit.do("FB1", "pa_request", order="C1").refusal]
    pit.state.opened = scripted
    assert all("nothing was sent" in each["reason"] for each in refusals)


def test_eligibility_needs_both_sides_quoted_somewhere_in_the_class(pit):
    pit.quote("MM2", "1.00", "1.20", series=PUT, bid_size=0)
    assert principal(pit, "MM2").rule == "6.92(a)(7)"
    pit.quote("MM2", "1.00", "1.20", series=PUT)
    assert principal(pit, "MM2").rule is None


@pytest.mark.parametrize("reply", [{"qty": 11}, {"qty": -1}, {"qty": 10, "price": "2.95"}])
def test_a_response_beyond_the_order_is_refused(pit, reply):
    principal(pit)
    assert pit.do("FEED", "linkage_response", id="P1", **reply).refusal


@pytest.mark.parametrize(("at", "held"), [("07:00:20", False), ("07:00:20.001", True)])
def test_only_a_fill_later_than_20_seconds_may_be_rejected(pit, at, held):
    principal(pit)
    assert bool(pit.ok("FEED", "linkage_response", at=at, id="P1", qty=10).trades) != held
    made = pit.do("MM1", "linkage_late_fill", id="P1", accept=False)
    assert (made.rule, made.trades) == (None if held else "6.93(d)(1)", [])


@pytest.mark.parametrize(("at", "stands"), [("07:00:45", False), ("07:00:45.001", True)])
def test_a_late_fill_stands_unless_rejected_in_15_seconds(pit, at, stands):
    principal(pit)
    pit.ok("FEED", "linkage_response", at="07:00:30", id="P1", qty=10)
    pit.restart()
    made = pit.do("MM1", "linkage_late_fill", at=at, id="P1", accept=False)
    assert (bool(made.trades), bool(made.refusal)) == (stands, stands)


@pytest.mark.parametrize(
    ("size", "qty", "rule"),
    [(10, 10, None), (10, 9, "6.93(b)(1)"), (300, 300, None), (300, 10, None), (300, 9, "6.93(b)(1)"),
     (300, 11, "6.93(b)(1)"), (300, 301, "6.92(a)(12)(i)")],
)  # fmt: skip
def test_a_customer_order_goes_whole_or_first_for_the_firm_size(pit, size, qty, rule):
    assert pit.order("C1", "buy", size, "2.90").of("routed")
    assert agent(pit, qty=qty).rule == rule


def test_a_pa_order_is_the_lmms_and_reflects_a_customer_order(pit):
    pit.order("C1", "buy", 10, "2.90")
    pit.order("F1", "buy", 10, "2.90", account="firm")
    pit.order("C2", "buy", 10, "2.85")
    for wrong in ({"by": "MM1"}, {"order": "F1"}, {"order": "C2"}):
        assert agent(pit, **wrong).rule == "6.92(a)(12)(i)"
    assert agent(pit).rule is None
    assert agent(pit, "PA2").rule == "6.93(b)(1)"
    assert pit.ok("FEED", "linkage_response", id="PA1", qty=10).trades == [("C1", "CBOE", 10, "2.90")]


def test_the_lmm_keeps_what_the_customer_no_longer_wants(pit):
    pit.order("C1", "buy", 10, "2.90")
    agent(pit)
    pit.ok("OF1", "replace", id="C1", qty=4)
    made = pit.ok("FEED", "linkage_response", id="PA1", qty=10)
    assert made.trades == [("C1", "CBOE", 4, "2.90"), ("LMM", "CBOE", 6, "2.90")]
    assert pit.state[QuarterVolumes].of("LMM", "XYZ", 0) == Volume(0, 0)


@pytest.mark.parametrize(
    ("size", "at", "qty", "allowed"),
    [(300, "07:00:16.999", 100, False), (300, "07:00:17", 100, True), (300, "07:00:17", 99, False),
     (60, "07:00:17", 50, True), (60, "07:00:17", 49, False)],
)  # fmt: skip
def test_a_second_pa_order_waits_15_seconds_and_is_large(pit, size, at, qty, allowed):
    pit.order("C1", "buy", size, "2.90")
    agent(pit, qty=10)
    pit.ok("FEED", "linkage_response", at="07:00:02", id="PA1", qty=10)
    assert agent(pit, "PA2", at=at, qty=qty).rule == (None if allowed else "6.93(b)(2)(ii)")


def test_an_order_is_not_broken_up_among_exchanges(pit):
    pit.order("C1", "buy", 300, "2.90")
    agent(pit, qty=10)
    pit.ok("FEED", "linkage_response", id="PA1", qty=10)
    pit.away("ISE", "2.65", "2.90")
    assert agent(pit, "PA2", exchange="ISE", qty=10).rule == "6.93(b)(1)"
    assert agent(pit, "PA2", exchange="ISE").rule is None


def test_a_broker_asks_the_lmm(pit):
    pit.order("C1", "buy", 10, "2.90")
    assert pit.do("FB2", "pa_request", order="C1").refusal
    pit.ok("FB1", "pa_request", order="C1")
    assert pit.do("FB1", "pa_request", order="C1").refusal
    assert pit.do("MM1", "pa_decline", order="C1", reason="No").refusal
    pit.ok("LMM", "pa_decline", order="C1", reason="CBOE is fading")
    pit.ok("FB1", "pa_request", order="C1")


def test_firm_sizes_are_at_least_10_and_a_customers_is_the_lesser(pit):
    assert pit.do("FEED", "firm_sizes", exchange="CBOE", customer=9, principal=10).rule == "6.92(a)(9)"
    pit.ok("FEED", "firm_sizes", exchange="CBOE", customer=10, principal=10)
    pit.ok("FEED", "firm_sizes", exchange="CBOE", customer=50, principal=20)
    pit.order("C1", "buy", 300, "2.90")
    assert [made.of("linkage_opened")[0]["firm"] for made in (agent(pit), principal(pit))] == [10, 20]


@pytest.fixture
def best(pit):
    """Our 3.00 offer is the NBBO."""
    pit.away("CBOE", "2.50", "3.10")
    pit.away("ISE", "2.50", "3.10")
    return pit


def test_we_fill_only_at_the_nbbo_and_the_reference_price(best):
    assert incoming(best, price="2.95").rule == "6.93(e)"
    assert incoming(best, price="3.10").trades == [("ISE", "LMM", 5, "3.00"), ("ISE", "MM1", 5, "3.00")]
    best.away("CBOE", "2.50", "2.95")
    assert incoming(best, "N2", kind="pa").rule == "6.93(e)"


def test_the_lmm_makes_up_the_firm_size(best):
    best.order("C1", "sell", 3, "2.95")
    assert incoming(best, price="2.95").trades == [("ISE", "C1", 3, "2.95"), ("ISE", "LMM", 7, "2.95")]


@pytest.mark.parametrize("kind", ["pa", "principal"])
def test_the_lmm_answers_a_larger_order_and_a_balance_moves_our_quote(best, kind):
    assert not incoming(best, qty=11, kind=kind).trades
    assert best.do("MM1", "linkage_answer", id="N1", qty=11).rule == "6.93(e)"
    assert best.do("LMM", "linkage_answer", id="N1", qty=9).rule == "6.93(e)"
    assert sum(qty for *_, qty, _ in best.ok("LMM", "linkage_answer", id="N1", qty=10).trades) == 10
    assert best.state.books[X].ours() == TwoSided(parse_price("2.60"), 200, parse_price("3.10"), 190)


def test_a_full_fill_leaves_our_quote_and_booked_orders_are_not_passed_over(best):
    incoming(best, qty=20)
    best.ok("LMM", "linkage_answer", id="N1", qty=20)
    assert best.state.books[X].ours().ask == parse_price("3.00")
    best.order("C1", "sell", 30, "3.00")
    incoming(best, "N2", qty=50)
    best.ok("LMM", "linkage_answer", id="N2", qty=10)
    assert best.state.orders["C1"].traded == 30
    assert best.state.books[X].ours().ask == parse_price("3.10")


def test_the_lmm_has_15_seconds(best):
    incoming(best, qty=50)
    assert best.ok("LMM", "linkage_answer", at="07:00:15", id="N1", qty=50).alerts == []


def test_an_order_that_nobody_answers_is_filled_for_the_firm_size(best):
    incoming(best, qty=50)
    made = best.wait("07:00:15.001")
    assert (made.alerts, sum(trade[2] for trade in made.trades)) == (["6.93(e)"], 10)
    assert best.state.books[X].ours().ask == parse_price("3.10")
    assert best.do("LMM", "linkage_answer", id="N1", qty=50).refusal


def test_an_unanswered_order_is_cancelled_in_a_halt(best):
    incoming(best, qty=50)
    best.ok("TO1", "halt", reason="news")
    made = best.skip(16)
    assert ([each["qty"] for each in made.of("linkage_answered")], made.trades, made.alerts) == ([0], [], [])


def test_an_unanswered_order_waits_while_the_system_is_disengaged(best):
    best.ok("TO1", "disengage", reason="fault", second="TO2")
    incoming(best)
    made = best.skip(16)
    assert (made.trades, made.alerts) == ([], ["6.93(e)"])
    assert best.ok("LMM", "linkage_answer", id="N1", qty=10).trades


def test_a_part_fill_clears_every_price_up_to_the_reference_price(pit):
    pit.away("CBOE", "2.50", "3.20")
    pit.away("ISE", "2.50", "3.20")
    pit.order("C1", "sell", 4, "2.90")
    pit.order("C2", "sell", 5, "3.00")
    pit.order("F1", "sell", 6, "2.95", "firm")
    incoming(pit, qty=50)
    made = pit.ok("LMM", "linkage_answer", id="N1", qty=10)
    assert [trade[1:] for trade in made.trades] == [
        ("C1", 4, "2.90"),
        ("LMM", 6, "2.90"),
        ("F1", 6, "2.95"),
        ("C2", 5, "3.00"),
    ]
    assert pit.state.books[X].ours().ask == parse_price("3.10")


@pytest.mark.parametrize(("at", "busts"), [("07:00:20", 0), ("07:00:20.001", 2)])
def test_the_sender_may_cancel_only_our_late_answer(best, at, busts):
    best.ok("TO1", "disengage", reason="fault", second="TO2")  # or it would be filled after 15 s
    incoming(best, qty=50, kind="pa")
    best.ok("LMM", "linkage_answer", at=at, id="N1", qty=50)
    made = best.do("FEED", "linkage_cancel", id="N1")
    assert (len(made.of("trade_busted")), made.rule) == (busts, None if busts else "6.93(d)(2)")
    assert best.state[QuarterVolumes].of("MM1", "XYZ", 0).customer == (0 if busts else 25)


def handling(made):
    return "refused" if made.rule == "6.93(c)(2)" else "automatic" if made.trades else made.rule or "manual"


@pytest.mark.parametrize(
    ("at", "met"),
    [("07:00:15", "refused"), ("07:00:15.001", "manual"), ("07:01:00", "manual"), ("07:01:00.001", "automatic")],
)
def test_repeated_principal_orders_in_a_class(best, at, met):
    best.quote("LMM", "1.00", "1.20", series=PUT)
    incoming(best)
    assert handling(incoming(best, "N2", at=at, series=PUT, price="1.20")) == met


def test_the_pause_is_for_one_exchanges_principal_orders_until_our_price_moves(best):
    incoming(best)
    assert handling(incoming(best, "N2", kind="pa")) == handling(incoming(best, "N3", exchange="CBOE")) == "automatic"
    for maker in ("LMM", "MM1"):
        best.quote(maker, "2.60", "3.20")
    assert handling(incoming(best, "N4", side="sell", price="2.60")) == "refused"
    best.quote("LMM", "2.60", "3.10")
    assert handling(incoming(best, "N4", price="3.10")) == "automatic"


@pytest.mark.parametrize(("bid", "word"), [("2.85", None), ("2.90", "locks"), ("2.95", "crosses")])
def test_a_quote_that_reaches_an_away_market_locks_it(pit, bid, word):
    locks = pit.quote("MM1", bid, "3.10").of("market_locked")
    assert [word in each["why"]["text"] for each in locks] == ([True] if word else [])
    assert not pit.skip(14.9).alerts
    assert pit.skip(0.1).alerts == (["6.95(a)"] if word else [])


@pytest.mark.parametrize(
    "remedy", [principal, lambda pit: pit.quote("MM1", "2.85", "3.10"), lambda pit: pit.away("CBOE", "2.70", "3.00")]
)
def test_an_eligible_maker_moves_or_sends_a_principal_order(pit, remedy):
    pit.quote("MM1", "2.90", "3.10")
    assert remedy(pit).of("lock_ended")
    assert not pit.skip(16).alerts


def test_any_other_member_can_only_move(pit):
    pit.quote("MM2", "2.90", "3.10", ask_size=0)
    assert principal(pit, "MM2").refusal
    assert pit.skip(15).alerts == ["6.95(b)"]


def test_a_lock_made_by_the_away_market_is_not_ours(pit):
    pit.away("CBOE", "3.00", "3.20")
    assert lock_makers(pit) == [""]


@pytest.mark.parametrize(("customer", "away", "rule"), [(80, 20, None), (799, 201, "6.96"), (0, 0, None)])
def test_80_20_on_entered_figures(pit, customer, away, rule):
    pit.ok("TO1", "quarter_volume", who="MM1", customer=customer, principal=away)
    assert principal(pit).rule == rule


@pytest.mark.parametrize(("customer", "rule"), [(40, None), (39, "6.96")])
def test_80_20_bites_in_the_next_quarter(new_pit, customer, rule):
    series = "XYZ 2006-06-17 C 25"
    pit = new_pit(date="2006-03-31", series=[series])
    pit.quote("MM1", "2.60", "3.00", 100, series=series)
    pit.order("C1", "buy", customer, "3.00", series=series)
    pit.order("F1", "buy", 5, "3.00", account="firm", series=series)
    pit.away("CBOE", "2.70", "2.90", series=series)
    principal(pit, series=series)
    pit.ok("FEED", "linkage_response", id="P1", qty=10)
    assert principal(pit, id="P2", series=series).rule is None
    pit.wait("13:05:00")
    pit.ok("TO1", "next_day")
    for maker in ("LMM", "MM1"):
        pit.quote(maker, "2.60", "3.00", series=series, at="06:30:00")
    pit.ok("TO1", "rotate")
    pit.away("CBOE", "2.70", "2.90", series=series)
    assert principal(pit, series=series).rule == rule


def lock_makers(pit):
    return [lock.member for lock in pit.state[Locks].by_id.values()]


def test_a_lock_that_an_away_exchange_makes_is_seen_and_blamed_on_nobody_here(pit):
    pit.away("CBOE", "2.40", "2.60")
    pit.away("CBOE", "2.40", "2.55")
    assert lock_makers(pit) == [""]
    (alert,) = pit.skip(15).of("alert")
    assert (alert["rule"], alert.get("who", "")) == ("6.95", "")
    pit.quote("LMM", "2.50", "3.00")
    assert lock_makers(pit) == [""]
    pit.quote("MM1", "2.50", "3.00")
    assert lock_makers(pit) == []


def test_a_lock_is_seen_when_an_away_quote_turns_firm_or_reliable(pit):
    pit.away("CBOE", "2.40", "2.60", firm=False)
    assert lock_makers(pit) == []
    pit.away("CBOE", "2.40", "2.60")
    assert lock_makers(pit) == [""]
    pit.ok("TO1", "unreliable_request", exchange="CBOE", reason="Cut off", disconnected=True)
    assert lock_makers(pit) == []
    pit.ok("TO1", "unreliable_step", id="U1", step="restore", note="Back")
    assert lock_makers(pit) == [""]


def test_a_lock_left_by_the_opening_is_seen(new_pit):
    pit = new_pit(phase="preopen")
    pit.away("CBOE", "2.40", "2.60")
    pit.quote("LMM", "2.65", "2.90")
    assert lock_makers(pit) == []
    pit.stock("25.00", "25.02", "25.01")
    assert lock_makers(pit) == ["LMM"]
    assert "6.95(a)" in pit.skip(15).alerts


def excepted(pit):
    crowd = [{"who": "MM2", "qty": 10, "turn": 1}]
    terms = {"side": "buy", "qty": 10, "price": "2.95", "account": "market_maker", "trade_through": True}
    made = pit.ok("MM1", "outcry_trade", id="O1", crowd=crowd, **terms)
    return "exception" in made.of("traded_through")[0]["passed"][0]


@pytest.mark.parametrize(
    ("waiting", "later", "covered"),
    [
        ([], [("2.70", "2.90", 100)], True),
        ([], [("2.65", "2.90", 100)], True),
        ([], [("2.70", "2.85", 100)], False),
        ([], [("2.70", "2.90", 500)], False),
        ([], [("2.70", "2.95", 100), ("2.70", "2.90", 100)], False),
        ([("2.70", "2.95", 100), ("2.70", "2.90", 100)], [], False),
    ],
)
def test_the_exception_for_an_ignored_order_covers_only_the_quote_ignored(pit, waiting, later, covered):
    principal(pit)
    for quote in waiting:
        pit.away("CBOE", *quote)
    pit.skip(21)
    for quote in later:
        pit.away("CBOE", *quote)
    assert excepted(pit) == covered


def test_a_fill_on_another_exchange_is_not_ours_to_count_or_rule_on(pit):
    principal(pit)
    pit.ok("FEED", "linkage_response", id="P1", qty=10)
    tape = pit.day()[Tape]
    assert (tape.volume[X], tape.trades, len(tape.by_member["MM1"])) == (0, [], 1)
    assert pit.state.trades.last_sale(X) is None
    assert not pit.state.trades.dealt_lately("MM1", "XYZ")
    for made in (
        pit.do("MM1", "error_claim", id="E1", trade="T1"),
        pit.do("TO1", "error_admit", id="E1", trade="T1", who="MM1"),
        pit.do("MM1", "dispute", trade="T1", ground="allocation", reason="Too many"),
        pit.do("MM1", "uncompared", trade="T1", reason="No match"),
    ):
        assert made.refusal["code"] == "errors.ours"
