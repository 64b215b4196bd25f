from datetime import date

import pytest

from terminal.views.crowd.precedence import priority_record
from tests.floor.crowd.test_outcry import sellers, voices


def cross(pit, kind, qty=100, price="2.15", *heard, **more):
    terms = {"id": "X1", "side": "buy", "account": "customer"} | more
    return pit.do("FB1", "cross", kind=kind, qty=qty, price=price, crowd=voices(*heard), **terms)


@pytest.fixture
def called(pit):
    pit.ok("FB1", "call_market")
    pit.quote("MM1", "2.00", "2.20", 30, via="outcry")
    return pit


@pytest.mark.parametrize("kind", ["regular", "facilitation"])
@pytest.mark.parametrize(
    ("by", "wait", "allowed"), [("FB1", 180, True), ("FB1", 181, False), ("TO1", 0, True), ("FB2", 0, False)]
)
def test_a_market_is_called_for_first(pit, kind, by, wait, allowed):
    assert cross(pit, kind).rule == "6.47(a)(1)"
    pit.ok(by, "call_market")
    pit.skip(wait)
    assert cross(pit, kind).rule == (None if allowed else "6.47(a)(1)")


@pytest.mark.parametrize(
    ("price", "rule"), [("2.15", None), ("2.05", None), ("2.20", "6.47(a)"), ("2.25", "6.47(a)"), ("2.00", "6.47(a)")]
)
def test_a_clean_cross_is_inside_the_crowds_market(called, price, rule):
    made = cross(called, "regular", 100, price)
    assert (made.rule, made.trades) == (rule, [] if rule else [("X1", "X1/X", 100, price)])


def test_at_the_crowds_price_customers_and_voices_go_first_and_the_rest_is_kept(called):
    called.order("C1", "sell", 10, "2.20")
    called.order("B1", "sell", 10, "2.20", "firm")
    assert sellers(cross(called, "regular", 100, "2.20", ("MM1", 30))) == [("C1", 10), ("MM1", 30), ("X1/X", 60)]
    other = called.state.orders["X1/X"]
    assert (other.leaves, other.place, other.broker) == (40, "handheld", "FB1")
    assert sellers(cross(called, "regular", 5, "2.20", id="X2")) == [("X2/X", 5)]  # MM1's offer is used up


def test_two_held_orders_cross_within_both_limits(called):
    called.order("H1", "buy", 100, "2.15", to="FB1")
    called.order("H2", "sell", 60, "2.15", to="FB1")
    both = {"order": "H1", "contra_order": "H2"}
    assert "H2's limit" in cross(called, "regular", 60, "2.10", **both).refusal["reason"]
    assert "H2 has only 60" in cross(called, "regular", 61, **both).refusal["reason"]
    assert cross(called, "regular", 60, order="H1", contra_order="H1").refusal["field"] == "contra_order"
    assert cross(called, "regular", 60, **both).trades == [("H1", "H2", 60, "2.15")]


def test_a_cross_through_an_away_market_is_confirmed_and_alerts(called):
    called.away("CBOE", "2.00", "2.10")
    assert cross(called, "regular").rule == "6.94(a)(1)"
    assert "6.94(a)(1)" in cross(called, "regular", trade_through=True).alerts


def test_facilitation_is_for_a_customers_order_from_fifty(called):
    assert cross(called, "facilitation", 49).rule == "6.47(b)"
    assert cross(called, "facilitation", 50, account="firm").rule == "6.47(b)"
    assert sellers(cross(called, "facilitation", 50)) == [("FIRM", 50)]


@pytest.mark.parametrize(("size", "firm", "crowd"), [(500, 36, 55), (55, 36, 55), (54, 37, 54)])
def test_the_firm_takes_its_share_after_customers_and_whatever_is_left(called, size, firm, crowd):
    called.order("C1", "sell", 9, "2.20")
    assert sellers(cross(called, "facilitation", 100, "2.20", ("MM1", size))) == [
        ("C1", 9),
        ("FIRM", firm),
        ("MM1", crowd),
    ]


def test_only_facilitations_are_on_the_record_and_it_spans_days(called):
    cross(called, "regular", id="X0")
    cross(called, "facilitation")
    called.wait("13:30:00")
    called.ok("TO1", "next_day")
    [row] = priority_record(called.state, date(2006, 2, 8))
    assert (row.entry.kind, row.entry.broker, row.trade.event.id) == ("facilitation", "FB1", "T2")
    assert priority_record(called.state, called.state.date) == []


@pytest.mark.parametrize(("price", "rule"), [("2.00", "6.76(c)"), ("2.05", None), ("2.15", None), ("2.20", "6.76(c)")])
def test_an_electronic_cross_is_inside_our_market_and_locks_nobody(pit, price, rule):
    pit.quote("MM1", "2.00", "2.30")
    pit.away("CBOE", "1.95", "2.20")
    assert cross(pit, "electronic", 100, price).rule == rule


def test_an_electronic_cross_takes_what_is_left_after_ten_seconds(pit):
    assert cross(pit, "electronic").trades == []
    assert pit.order("M1", "sell", 30, "2.15", "market_maker", by="MM1").trades == [("X1", "M1", 30, "2.15")]
    pit.restart()
    assert pit.skip(9.999).trades == []
    assert pit.skip(0.001).trades == [("X1", "X1/X", 70, "2.15")]
    assert (pit.state.orders["X1/X"].leaves, pit.state.orders["X1/X"].place) == (30, "handheld")


@pytest.mark.parametrize(
    "upset",
    [
        lambda pit: pit.order("C1", "buy", 5, "2.20"),
        lambda pit: pit.order("C1", "buy", 5, "2.15"),
        lambda pit: pit.away("CBOE", "2.00", "2.10"),
        lambda pit: pit.ok("TO1", "halt", reason="News"),
        lambda pit: pit.ok("FB1", "cancel", id="X1"),
        lambda pit: pit.ok("FB1", "cancel", id="X1/X"),
        lambda pit: pit.ok("FB1", "replace", id="X1", price="2.10"),
    ],
)
def test_an_electronic_cross_comes_to_nothing_when_the_market_has_moved_on(pit, upset):
    cross(pit, "electronic", account="firm")
    made = [*upset(pit), *pit.skip(10)]
    [ended] = [each for each in made if each["event"] == "crossed"]
    assert (ended["crossed"], bool(ended["note"]), pit.state.trades.by_id) == (0, True, {})


def test_the_close_ends_an_exposure(pit):
    cross(pit, "electronic", at="13:01:55")
    assert [each["crossed"] for each in pit.wait("13:03:00").of("crossed")] == [0]
    assert not pit.state.orders.live
