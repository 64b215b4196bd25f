import pytest

from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.clock import time_text
from terminal.views.broker.deck import stamps

FILL = {"contra": "MM1", "qty": 30, "price": "2.25", "executed": "07:12:00"}


def ticket(pit, at=None, **more):
    terms = {"id": "P1", "side": "buy", "qty": 50, "price": "2.30", "account": "customer", "received": "07:11:00"}
    return pit.do("FB1", "paper_order", at=at, **terms | more)


@pytest.fixture
def mended(pit):
    pit.order("O1", "buy", 100, "2.30", to="FB1")
    pit.ok("TO1", "confirm_outage", at="07:12:00", reason="Handhelds down", since="07:10:00")
    pit.ok("TO1", "end_outage", at="07:20:00")
    return pit


def test_paper_is_entered_only_after_a_confirmed_outage_has_ended(pit):
    assert ticket(pit).rule == "6.67(d)(1)(A)"
    assert pit.do("FB1", "confirm_outage", reason="Down").rule == "6.67(d)(1)(A)"
    assert pit.do("TO1", "confirm_outage", reason="Down", since="07:00:01").refusal["field"] == "since"
    assert pit.do("TO1", "end_outage").refusal
    pit.ok("TO1", "confirm_outage", reason="Down")
    assert ticket(pit, "07:15:00").rule == "6.67(d)(2)(C)"
    pit.ok("TO2", "end_outage")
    assert ticket(pit).refusal is None


def test_in_2005_it_takes_two_officials(new_pit):
    pit = new_pit(rulebook="pcx-2005")
    assert pit.do("TO1", "confirm_outage", reason="Down").refusal["field"] == "with"
    pit.ok("TO1", "confirm_outage", reason="Down", second="TO2")
    pit.ok("TO1", "end_outage")


@pytest.mark.parametrize(
    ("received", "taken"),
    [("07:09:59", False), ("07:10:00", True), ("07:20:00", True), ("07:20:01", False), ("noon", False)],
)
def test_a_tickets_times_lie_within_the_outage(mended, received, taken):
    assert (ticket(mended, "07:30:00", received=received).refusal is None) == taken


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"executed": "07:10:59"}, "executed"),
        ({"price": "2.35"}, "fill_price"),
        ({"qty": 51}, "filled"),
        ({"contra": "TO1"}, "contra"),
    ],
)
def test_a_fill_that_does_not_fit_its_ticket_is_refused(mended, change, field):
    assert ticket(mended, fills=[FILL | change]).refusal["field"] == field


def test_a_ticket_keeps_its_own_times_and_is_not_judged_by_the_market_now(mended):
    mended.away("CBOE", "1.00", "1.10")
    made = ticket(mended, "07:25:00", represented="07:11:30", fills=[FILL])
    assert (made.trades, made.alerts) == ([("P1", "MM1", 30, "2.25")], [])
    entry = mended.state[Deck].by_id["P1"]
    assert [(time_text(row.at), row.what) for row in stamps(mended.state, entry)] == [
        ("07:11:00", "Received"),
        ("07:11:30", "Represented"),
        ("07:12:00", "Executed"),
        ("07:25:00", "Reported"),
    ]
    assert entry.in_hand
    assert ticket(mended, id="P2", cancelled="07:13:00").of("cancelled")[0]["qty"] == 50


def test_a_held_order_takes_its_paper_trades(mended):
    assert mended.do("FB1", "paper_trade", id="O1", fills=[]).refusal
    made = mended.ok("FB1", "paper_trade", id="O1", fills=[FILL, FILL | {"contra": "FB2", "qty": 70}])
    assert made.trades == [("O1", "MM1", 30, "2.25"), ("O1", "FB2", 70, "2.25")]
    assert time_text(mended.state[Deck].by_id["O1"].represented[0].at) == "07:12:00"


@pytest.mark.parametrize(("at", "alerts"), [("13:02:00", []), ("13:02:01", ["6.67(d)(2)(C)"])])
def test_a_ticket_after_the_close_is_taken_and_raises_an_alert(mended, at, alerts):
    made = ticket(mended, at, fills=[FILL])
    assert (len(made.trades), made.alerts) == (1, alerts)
    mended.ok("TO1", "next_day", at="13:10:00")
    assert not mended.state.orders.live
    assert ticket(mended).refusal


def test_no_report_is_late_during_an_outage(pit):
    pit.order("O1", "buy", 100, "2.30", to="FB1")
    pit.ok("FB1", "mark_agreed", id="O1")
    pit.ok("TO1", "confirm_outage", reason="Down")
    assert pit.skip(100).alerts == []


@pytest.mark.parametrize(("executed", "alerts"), [("07:12:00", []), ("07:14:00", ["6.65"]), ("07:16:00", [])])
def test_a_paper_trade_made_during_a_halt_is_recorded_with_an_alert(pit, executed, alerts):
    pit.quote("LMM", "2.00", "2.40")
    pit.ok("TO1", "confirm_outage", at="07:10:00", reason="Handhelds down")
    pit.ok("TO1", "halt", at="07:13:00", reason="News")
    pit.ok("TO1", "resume", at="07:15:00", reason="Over")
    pit.ok("TO1", "end_outage", at="07:20:00")
    made = ticket(pit, fills=[FILL | {"executed": executed}])
    assert (len(made.trades), made.alerts) == (1, alerts)
