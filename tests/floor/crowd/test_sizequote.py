import pytest

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model.price import money_text
from terminal.views.crowd import sizequote as view
from terminal.views.reports import trading
from tests.support import PUT


@pytest.fixture
def asked(pit):
    pit.quote("LMM", "2.00", "2.40")
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    return pit


def respond(pit, who, price, qty=100):
    return pit.ok(who, "sizequote_respond", id="Q1", price=price, qty=qty)


def execute(pit, id="Q1", **how):
    return pit.do("FB1", "sizequote_execute", id=id, **how)


def test_a_new_response_replaces_that_members_last(asked):
    respond(asked, "MM1", "2.25")
    respond(asked, "MM2", "2.30")
    respond(asked, "MM1", "2.35")
    assert execute(asked).trades == [("Q1", "MM2", 100, "2.30"), ("Q1", "FIRM", 200, "2.30")]


def test_the_price_decides_the_row_however_it_was_reached(asked):
    respond(asked, "MM1", "2.30")
    asked.away("ISE", "2.00", "2.25")
    assert execute(asked, improve=0).rule == "6.47(f)(i)(E)"
    assert execute(asked).trades == [("Q1", "MM1", 100, "2.25"), ("Q1", "FIRM", 200, "2.25")]


def test_nobody_need_match(asked):
    respond(asked, "MM1", "2.30")
    assert execute(asked, improve=1, matching=[]).trades == [("Q1", "FIRM", 300, "2.25")]


def test_booked_customers_come_first_even_two_increments_better(asked):
    respond(asked, "MM1", "2.30")
    asked.order("C1", "sell", 20, "2.20")
    assert execute(asked, improve=2).trades == [("Q1", "C1", 20, "2.20"), ("Q1", "FIRM", 280, "2.20")]


@pytest.mark.parametrize(
    ("how", "rule"),
    [
        ({"price": "2.35"}, "6.47(f)(ii)(A)"),
        ({"price": "1.95"}, "6.75(a)"),
        ({"price": "2.27"}, "6.72"),
        ({"improve": 3}, "6.47(f)(ii)"),
        ({"improve": 1, "price": "2.25"}, "6.47(f)(ii)"),
    ],
)
def test_a_refused_execution_leaves_the_request_open(asked, how, rule):
    respond(asked, "MM1", "2.30")
    assert execute(asked, **how).rule == rule
    assert execute(asked).trades


def test_an_away_market_that_passes_the_crowd_needs_confirming(asked):
    respond(asked, "MM1", "2.30", 300)
    asked.away("ISE", "2.35", "2.50")
    assert execute(asked).rule == "6.94(a)(1)"
    made = execute(asked, trade_through=True)
    assert (made.trades, made.alerts[0][:7]) == ([("Q1", "MM1", 300, "2.30")], "6.94(a)")


def test_the_customers_limit_holds(pit):
    pit.quote("LMM", "2.00", "2.40")
    pit.ok("FB1", "sizequote_request", id="Q1", side="sell", qty=300, price="2.10")
    assert "customer's limit" in execute(pit).refusal["reason"]
    assert execute(pit, price="2.10").trades == [("FIRM", "Q1", 300, "2.10")]


def test_it_does_not_go_ahead_of_a_booked_customer_on_its_own_side(asked):
    asked.order("C1", "buy", 5, "2.20")
    assert execute(asked, price="2.20").rule == "6.75(a)"
    assert execute(asked, price="2.25").trades


def test_under_double_width_a_price_between_steps_is_refused(asked):
    asked.stock("25.10", "25.05", "25.05")
    asked.ok("TO1", "relief", kind="double_width")
    respond(asked, "MM1", "2.35")
    assert [execute(asked, price=price).rule for price in ("2.30", "2.20")] == ["6.47(f)(iii)"] * 2
    assert execute(asked, improve=2).trades == [("Q1", "FIRM", 300, "2.15")]


def test_only_the_crowd_responds_and_only_the_requester_keys_and_executes(asked):
    for by, more in (("FB1", {}), ("TO1", {}), ("OF1", {}), ("MM1", {"who": "MM2"}), ("FB2", {"who": "MM2"})):
        assert asked.do(by, "sizequote_respond", id="Q1", price="2.30", qty=10, **more).refusal
    assert asked.ok("FB1", "sizequote_respond", id="Q1", price="2.30", qty=10, who="MM2")[0]["keyed_by"] == "FB1"
    assert asked.do("FB2", "sizequote_execute", id="Q1").refusal
    assert asked.do("FB2", "sizequote_cancel", id="Q1").refusal


def test_a_request_needs_an_enabled_class_and_the_commitment(new_pit):
    request = {"id": "Q1", "side": "buy", "qty": 300}
    assert new_pit(classes=[{"class": "XYZ", "sizequote": False}]).do("FB1", "sizequote_request", **request).refusal
    assert new_pit().do("FB1", "sizequote_request", facilitate=False, **request).refusal["field"] == "facilitate"


@pytest.mark.parametrize(("date", "refused"), [("2006-02-15", False), ("2006-02-16", True)])
def test_the_pilots_end_is_a_setting(new_pit, tmp_path, date, refused):
    (own := tmp_path / "pilot.toml").write_text('extends = "pcx-2006"\nsizequote.pilot_enforced = true\n')
    request = {"id": "Q1", "side": "buy", "qty": 300}
    assert bool(new_pit(date=date, rulebook=str(own)).do("FB1", "sizequote_request", **request).refusal) == refused
    new_pit(date=date).ok("FB1", "sizequote_request", **request)


def test_it_works_an_order_from_the_handheld_and_falls_with_it(pit):
    pit.quote("LMM", "2.00", "2.40")
    for id in ("L1", "L2"):
        pit.order(id, "buy", 300, "2.40", to="FB1")
    assert pit.do("FB1", "sizequote_request", id="Q1", side="buy", qty=250, order="L1").refusal
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300, order="L1")
    assert pit.do("FB1", "cancel", id="L1").refusal
    execute(pit)
    assert pit.state.orders["L1"].leaves == 0
    pit.ok("FB1", "sizequote_request", id="Q2", side="buy", qty=300, order="L2")
    made = pit.ok("OF1", "cancel", id="L2")
    assert (len(made.of("sizequote_cancelled")), made.alerts) == (1, [])


@pytest.fixture
def forgone(asked):
    respond(asked, "MM1", "2.20")
    asked.ok("FB1", "sizequote_cancel", id="Q1")
    return asked


def test_the_presumption_follows_an_electronic_trade_a_booking_and_a_refused_try(forgone):
    assert "6.47(f)(iv)" in forgone.order("O1", "buy", 5, "2.40", by="FB1").alerts
    assert "6.47(f)(iv)" in forgone.order("O2", "buy", 5, "2.25", by="FB1").alerts
    forgone.ok("FB1", "sizequote_request", id="Q2", side="buy", qty=300)
    tried = execute(forgone, "Q2", price="2.45")
    assert (tried.rule, tried.alerts) == ("6.47(f)(i)(E)", ["6.47(f)(iv)"])


@pytest.mark.parametrize(
    "other", [{"price": "2.20"}, {"by": "FB2"}, {"series": PUT}, {"side": "sell", "price": "2.00"}]
)
def test_no_presumption_at_the_same_price_or_for_another_broker_series_or_side(forgone, other):
    made = forgone.order(**{"id": "O1", "side": "buy", "qty": 5, "price": "2.40", "by": "FB1"} | other)
    assert "6.47(f)(iv)" not in made.alerts


def test_a_floor_trade_is_pending_until_the_exchange_speaks(asked):
    respond(asked, "MM1", "2.30")
    execute(asked)
    assert list(asked.state.trades.pending) == ["T1", "T2"]
    asked.ok("FEED", "confirm_trade", trade="T1")
    assert asked.ok("FEED", "refuse_trade", trade="T2", reason="unknown clearing firm").alerts
    assert [asked.state.trades[id].status for id in ("T1", "T2")] == ["confirmed", "refused"]
    assert asked.do("FEED", "confirm_trade", trade="T2").refusal


def test_the_receipt_follows_a_fill_that_no_longer_stands(new_pit):
    pit = new_pit()
    pit.away("CBOE", "2.00", "2.30")
    pit.ok("FB1", "sizequote_request", id="Q9", side="buy", qty=300)
    pit.ok("MM1", "sizequote_respond", id="Q9", price="2.20", qty=100)
    pit.ok("FB1", "sizequote_execute", id="Q9")
    pit.ok("FEED", "refuse_trade", trade="T1", reason="No such account")
    done = pit.state[SizeQuotes].by_id["Q9"]
    assert view.standing(pit.state, done) == "Corrected"
    assert view.outcome(pit.state, done).startswith("200 of 300 stand. Premium $44,000.00.")
    assert view.outcome(pit.state, done).endswith("saved $2,000.00.")


def test_a_rulings_new_print_is_on_the_receipt_and_is_no_attempt_at_a_worse_price(new_pit):
    pit = new_pit()
    for id, price in (("Q8", "2.20"), ("Q9", "2.10")):
        pit.ok("FB1", "sizequote_request", id=id, side="buy", qty=300)
        pit.ok("MM1", "sizequote_respond", id=id, price=price, qty=100)
    pit.ok("FB1", "sizequote_execute", id="Q8")
    pit.ok("FB1", "sizequote_cancel", id="Q9")
    pit.ok("MM1", "dispute", trade="T1", ground="whisper", reason="I said 60")
    made = pit.ok("TO1", "dispute_rule", dispute="D1", action="adjust", qty=60, reason="The crowd heard 60")
    assert ([each[2] for each in made.trades], "6.47(f)(iv)" in made.alerts) == ([60], False)
    assert view.outcome(pit.state, pit.state[SizeQuotes].by_id["Q8"]).startswith("260 of 300 stand")


@pytest.mark.parametrize(
    ("side", "best", "steps"),
    [
        ("buy", "3.20", ["3.00", "2.90"]),
        ("buy", "3.10", ["2.90", "2.80"]),
        ("sell", "2.95", ["3.10", "3.30"]),
        ("sell", "2.80", ["2.90", "3.00"]),
    ],
)
def test_doubled_increments_around_three_dollars(pit, side, best, steps):
    pit.stock("25.10", "25.05", "25.05")
    pit.ok("TO1", "relief", kind="double_width")
    for improve, price in enumerate(steps, 1):
        pit.ok("FB1", "sizequote_request", id=f"Q{improve}", side=side, qty=300)
        pit.ok("MM1", "sizequote_respond", id=f"Q{improve}", price=best, qty=300)
        assert execute(pit, f"Q{improve}", improve=improve).trades[0][3] == price


@pytest.mark.parametrize("going", [("TO1", "leave", {"who": "MM1"}), ("MM1", "presence", {"present": False})])
def test_a_responder_who_has_left_does_not_trade(asked, going):
    respond(asked, "MM1", "2.25")
    respond(asked, "MM2", "2.30")
    asked.ok(going[0], going[1], **going[2])
    assert execute(asked).trades == [("Q1", "MM2", 100, "2.30"), ("Q1", "FIRM", 200, "2.30")]


def test_a_broker_away_from_the_post_does_not_execute(asked):
    asked.ok("FB1", "presence", present=False)
    assert "not at the XYZ post" in execute(asked).refusal["reason"]


def test_a_maker_does_not_respond_to_its_own_order(pit):
    pit.order("M1", "buy", 300, "2.40", account="market_maker", by="MM1", to="FB1")
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300, order="M1")
    assert "its own order" in pit.do("MM1", "sizequote_respond", id="Q1", price="2.30", qty=10).refusal["reason"]


def test_the_close_ends_a_request_and_its_clock_without_blame(asked):
    respond(asked, "MM1", "2.30")
    asked.ok("FB1", "sizequote_ask_match", id="Q1", at="13:01:55")
    made = asked.wait("13:03:00")
    assert (len(made.of("sizequote_cancelled")), made.alerts, asked.state.orders.live) == (1, [], {})


def test_deleting_a_shout_does_not_hide_a_cancel_from_the_official(asked):
    asked.ok("FB1", "sizequote_respond", id="Q1", who="MM1", price="2.20", qty=100)
    asked.ok("FB1", "withdraw_shout", id="Q1", who="MM1")
    assert asked.ok("FB1", "sizequote_cancel", id="Q1").alerts == ["6.47(f)(iv)"]
    assert asked.order("O1", "buy", 5, "2.40", by="FB1").alerts == []


@pytest.fixture
def passed_on(pit):
    pit.quote("LMM", "2.00", "2.40")
    pit.order("G1", "buy", 300, "2.40", to="FB1", tif="gtc")
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300, order="G1")
    respond(pit, "MM1", "2.20")
    pit.ok("FB1", "sizequote_cancel", id="Q1")
    pit.ok("FB1", "pass_order", id="G1", to="FB2")
    return pit


@pytest.mark.parametrize(
    ("do", "fields"),
    [
        ("book_order", {"id": "G1"}),
        ("work_order", {"id": "G1", "qty": 10, "price": "2.40"}),
        ("work_order", {"id": "G1", "qty": 10, "price": "2.45"}),
        ("outcry_trade", {"id": "X", "order": "G1", "side": "buy", "qty": 10, "price": "2.40", "account": "customer"}),
    ],
)
def test_the_presumption_follows_the_order_to_another_broker(passed_on, do, fields):
    assert "6.47(f)(iv)" not in passed_on.order("O1", "buy", 5, "2.40", by="FB2").alerts
    assert "6.47(f)(iv)" in passed_on.do("FB2", do, **fields).alerts


def test_the_next_day_the_presumption_covers_only_that_order(passed_on):
    passed_on.ok("TO1", "next_day", at="13:30:00")
    passed_on.quote("LMM", "2.00", "2.40")
    passed_on.ok("TO1", "rotate", at="06:31:00")
    assert "6.47(f)(iv)" not in passed_on.order("O1", "buy", 5, "2.40", by="FB1").alerts
    assert "6.47(f)(iv)" in passed_on.ok("FB2", "book_order", id="G1").alerts


def test_the_receipt_and_the_report_agree_on_a_saving_that_a_ruling_changed(asked):
    respond(asked, "MM1", "2.30")
    execute(asked)
    asked.ok("MM1", "object", trade="T1")
    asked.ok("TO1", "dispute_rule", dispute="D1", action="adjust", price="2.35", reason="The crowd heard 2.35")
    day = asked.day()
    report = next(each for each in trading.REPORTS if each.name == "sizequotes")
    saving = next(field for field in report.fields if field.title == "Customer's saving")
    assert view.outcome(day, day[SizeQuotes].by_id["Q1"]).endswith("saved $2,500.00.")
    assert [money_text(saving.get(row)) for row in report.items(day, day.date)] == ["$2,500.00"]
