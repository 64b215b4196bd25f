import pytest

from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.clock import time_text
from terminal.views.broker import deck


@pytest.fixture
def held(pit):
    pit.quote("MM1", "2.00", "2.40")
    pit.order("O1", "buy", 100, "2.30", to="FB1", give_up="CLR1")
    return pit


def report(pit, qty, at=None, by="FB1", id="R1"):
    crowd = [{"who": "MM2", "qty": qty, "turn": 1}]
    terms = {"side": "buy", "qty": qty, "price": "2.30", "account": "customer"}
    return pit.ok(by, "outcry_trade", at=at, id=id, order="O1", crowd=crowd, **terms)


def stamps(pit, id="O1"):
    return [(time_text(row.at), row.what, row.broker) for row in deck.stamps(pit.state, pit.state[Deck].by_id[id])]


def statuses(pit, broker="FB1"):
    return {row.entry.order.id: row.status for row in deck.deck_of(pit.state, broker)}


def test_an_order_gets_all_four_stamps_and_keeps_the_market_it_was_represented_in(held):
    held.ok("FB1", "represent", at="07:00:10", id="O1")
    held.quote("MM1", "2.10", "2.35")
    held.ok("FB1", "mark_agreed", at="07:00:20", id="O1", qty=40)
    report(held, 40, "07:00:50")
    assert stamps(held) == [
        ("07:00:00", "Received", "FB1"),
        ("07:00:10", "Represented", "FB1"),
        ("07:00:20", "Executed", "FB1"),
        ("07:00:50", "Reported", "FB1"),
    ]
    assert str(held.state[Deck].by_id["O1"].represented[0].market.nbbo) == "2.00 ×50 – 2.40 ×50"
    assert statuses(held) == {"O1": "Part filled"}
    assert held.state.orders["O1"].leaves == 60


def test_a_report_with_no_mark_is_executed_and_reported_at_once(held):
    report(held, 100, "07:05:00")
    assert stamps(held)[1:] == [("07:05:00", "Represented", "FB1"), ("07:05:00", "Executed, reported", "FB1")]
    assert held.skip(300).alerts == []


@pytest.mark.parametrize(("at", "alerts"), [("07:01:30", []), ("07:01:30.001", ["6.69"])])
def test_the_report_clock_includes_its_ninetieth_second(held, at, alerts):
    held.ok("FB1", "mark_agreed", id="O1")
    held.restart()
    assert report(held, 100, at).alerts == alerts
    assert held.skip(300).alerts == []


def test_a_mark_holds_the_order_until_it_is_reported_or_withdrawn(held):
    assert held.do("FB1", "mark_agreed", id="O1", qty=101).refusal["field"] == "qty"
    held.ok("FB1", "mark_agreed", id="O1", qty=100)
    for do, more in [
        ("mark_agreed", {}),
        ("book_order", {}),
        ("pass_order", {"to": "FB2"}),
        ("work_order", {"qty": 1}),
    ]:
        assert held.do("FB1", do, id="O1", **more).rule == "6.69"
    assert held.do("FB1", "unmark_agreed", id="O1", reason=" ").refusal["field"] == "reason"
    held.ok("FB1", "unmark_agreed", id="O1", reason="Wrong row")
    assert held.skip(200).alerts == []
    held.ok("FB1", "book_order", id="O1")


def test_an_order_that_ends_with_a_trade_unreported_raises_an_alert(held):
    held.ok("FB1", "mark_agreed", at="13:01:30", id="O1")
    assert held.wait("13:02:00").alerts == ["6.69"]
    assert held.skip(200).alerts == []


def test_part_trades_with_the_book_and_the_rest_is_booked_and_taken_back(held):
    assert "no offer at 2.30" in held.do("FB1", "work_order", id="O1", qty=10).refusal["reason"]
    held.quote("MM1", "2.00", "2.30")
    assert held.do("FB1", "work_order", id="O1", qty=10, price="2.35").refusal["field"] == "price"
    assert held.ok("FB1", "work_order", id="O1", qty=10, price="2.30").trades == [("O1", "MM1", 10, "2.30")]
    assert held.ok("FB1", "book_order", id="O1").trades == [("O1", "MM1", 40, "2.30")]
    assert statuses(held) == {"O1": "Part filled, rest booked"}
    assert held.do("FB2", "pick_up", id="O1").refusal
    held.ok("FB1", "pick_up", id="O1")
    assert held.state.books[held.state.orders["O1"].series].ours().price("buy") == 20000


def test_an_order_that_would_lock_an_away_market_is_not_booked(held):
    held.away("CBOE", "2.00", "2.30")
    assert "away market at 2.30" in held.do("FB1", "book_order", id="O1").refusal["reason"]
    held.away("CBOE", "2.00", "2.35")
    held.ok("FB1", "book_order", id="O1")


def test_the_maximum_order_size_holds_for_a_part(new_pit):
    pit = new_pit(rulebook="pcx-2005", classes=[{"class": "XYZ", "maximum_order_size": 20}])
    pit.quote("MM1", "2.00", "2.30")
    pit.order("O1", "buy", 100, "2.30", to="FB1")
    assert pit.do("FB1", "work_order", id="O1", qty=21).rule == "6.76(b)(1)"
    assert pit.ok("FB1", "work_order", id="O1", qty=20).trades


def test_a_passed_order_is_executed_under_the_new_brokers_name(held):
    assert held.do("FB1", "pass_order", id="O1", to="FB1").rule == "6.66(d)"
    assert held.do("FB1", "pass_order", id="O1", to="MM1").refusal["field"] == "to"
    held.ok("FB1", "pass_order", at="07:01:00", id="O1", to="FB2")
    assert (statuses(held), statuses(held, "FB2")) == ({"O1": "With FB2"}, {"O1": "New"})
    assert held.do("FB1", "represent", id="O1").refusal
    report(held, 100, by="FB2")
    assert stamps(held)[-1] == ("07:01:00", "Executed, reported", "FB2")


def test_any_broker_may_pick_up_an_order_that_nobody_holds(pit):
    for broker in ("FB1", "FB2"):
        pit.ok(broker, "presence", present=False)
    assert pit.order("O1", "buy", 5).of("routed")[0]["broker"] == ""
    assert statuses(pit) == statuses(pit, "FB2") == {"O1": "Unclaimed"}
    pit.ok("FB2", "pick_up", id="O1")
    assert "FB2 has O1" in pit.do("FB1", "pick_up", id="O1").refusal["reason"]
    assert pit.do("FB2", "represent", id="O1").rule == "6.73"
    assert statuses(pit) == {}


def test_only_live_orders_are_in_the_next_days_deck(held):
    held.order("G1", "buy", 5, "1.00", to="FB1", tif="gtc")
    held.ok("TO1", "next_day", at="13:05:00")
    held.order("O1", "sell", 7, "3.00", to="FB2")
    assert (statuses(held), statuses(held, "FB2")) == ({"G1": "New"}, {"O1": "New"})


def test_an_order_cannot_be_replaced_while_a_trade_in_it_awaits_its_report(pit):
    pit.order("HELD", "buy", 50, "2.20", to="FB1")
    pit.ok("FB1", "mark_agreed", id="HELD", qty=50)
    assert "report them first" in pit.do("OF1", "replace", id="HELD", qty=10).refusal["reason"]


def report_part(pit, id, qty, price):
    crowd = [{"who": "MM1", "qty": qty, "turn": 1}]
    terms = {"side": "buy", "account": "customer", "order": "H", "crowd": crowd}
    return pit.ok("FB1", "outcry_trade", id=id, qty=qty, price=price, **terms)


@pytest.mark.parametrize(("rest", "alerts"), [(60, []), (59, ["6.69"])])
def test_the_clock_runs_until_all_that_was_agreed_is_reported(pit, rest, alerts):
    pit.order("H", "buy", 500, "2.25", to="FB1")
    pit.ok("FB1", "mark_agreed", id="H", qty=100)
    agreed = pit.state.now
    pit.skip(10)
    report_part(pit, "O1", 40, "2.20")
    pit.restart()
    pit.skip(10)
    report_part(pit, "O2", rest, "2.25")
    assert [each.executed for each in pit.state[Deck].by_id["H"].executions] == [agreed, agreed]
    assert pit.skip(71).alerts == alerts


def test_what_is_agreed_in_the_crowd_is_not_filled_again_elsewhere(pit):
    pit.away("CBOE", "2.00", "2.20", 500)
    pit.order("H", "buy", 500, "2.25", to="FB1")
    pit.ok("LMM", "pa_order", id="PA1", exchange="CBOE", order="H")
    assert pit.do("FB1", "mark_agreed", id="H", qty=100).rule == "6.93(b)(1)"
    pit.skip(21)
    pit.ok("FB1", "mark_agreed", id="H", qty=100)
    assert pit.do("FB1", "sizequote_request", id="Q", side="buy", qty=500, order="H").rule == "6.69"
    pit.ok("FEED", "linkage_response", id="PA1", qty=500)
    assert pit.ok("LMM", "linkage_late_fill", id="PA1", accept=True).trades == [
        ("H", "CBOE", 400, "2.20"),
        ("LMM", "CBOE", 100, "2.20"),
    ]
    assert "report them first" in pit.do("FB1", "pa_request", order="H").refusal["reason"]


def test_a_report_made_long_into_a_halt_is_not_stamped_late(held):
    held.ok("FB1", "mark_agreed", id="O1")
    held.ok("TO1", "halt", reason="News", **{"class": "XYZ"})
    held.skip(600)
    report(held, 100)
    assert deck.stamps(held.state, held.state[Deck].by_id["O1"])[-1].what == "Reported"
    assert "late" not in repr(deck.stamps(held.state, held.state[Deck].by_id["O1"]))
