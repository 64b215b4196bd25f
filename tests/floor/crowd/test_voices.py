"""A spoken quote stands until it lapses or its maker changes it."""

import pytest

from tests.support import PUT, X


@pytest.fixture
def offered(pit):
    """MM1 offers 50 at 2.10, inside the book's 2.00 to 2.40."""
    pit.quote("LMM", "2.00", "2.40")
    pit.quote("LMM", "1.00", "1.40", series=PUT)
    pit.quote("MM1", "2.00", "2.10", via="outcry")
    return pit


def cross(pit, kind="regular"):
    pit.ok("FB1", "call_market")
    return pit.do("FB1", "cross", id="X1", side="buy", qty=100, price="2.30", account="customer", kind=kind)


@pytest.mark.parametrize("kind", ["regular", "facilitation", "electronic"])
def test_a_call_withdraws_nothing_so_no_cross_passes_a_better_voice(offered, kind):
    offered.ok("FB2", "call_market")
    offered.skip(180)
    assert "MM1 offers 50 at 2.10" in cross(offered, kind).refusal["reason"]


@pytest.mark.parametrize(
    "ends",
    [
        lambda pit: pit.skip(181),
        lambda pit: pit.quote("MM1", "2.00", "2.40", via="outcry"),
        lambda pit: [pit.ok("MM1", "presence", present=present) for present in (False, True)],
        lambda pit: [pit.ok("TO1", do, reason="News") for do in ("halt", "resume")],
        lambda pit: pit.ok("TO1", "leave", who="MM1"),
    ],
)
def test_a_voice_that_has_ended_stops_nothing(offered, ends):
    ends(offered)
    made = cross(offered)
    assert (made.trades, made.alerts) == ([("X1", "X1/X", 100, "2.30")], [])


def test_a_better_voice_spoken_during_an_exposure_stops_the_cross(pit):
    cross(pit, "electronic")
    pit.quote("MM1", "2.00", "2.10", via="outcry")
    made = pit.skip(10)
    assert made.trades == []
    assert "MM1 offers 50 at 2.10" in made.of("crossed")[0]["note"]


def outcry(pit, who, price="2.30"):
    crowd = [{"who": who, "qty": 50, "turn": 1}]
    return pit.ok("FB1", "outcry_trade", id="O1", side="buy", qty=50, price=price, account="customer", crowd=crowd)


def spread(pit):
    legs = [{"series": X, "side": "buy", "price": "2.30"}, {"series": PUT, "side": "buy", "price": "1.20"}]
    return pit.ok("FB1", "spread_trade", id="S1", qty=5, account="customer", contra="MM2", legs=legs)


def sizequote(pit):
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    return pit.ok("FB1", "sizequote_execute", id="Q1", price="2.30")


@pytest.mark.parametrize("trade", [lambda pit: outcry(pit, "MM2"), lambda pit: outcry(pit, "MM1"), spread, sizequote])
def test_a_trade_in_the_crowd_through_a_better_voice_alerts_on_its_reporter(offered, trade):
    (alert,) = trade(offered).of("alert")
    assert (alert["rule"], alert["who"]) == ("6.75(b)", "FB1")
    assert "at 2.30, through the crowd: MM1 offers 50 at 2.10" in alert["reason"]


def test_a_trade_at_the_voice_raises_nothing(offered):
    assert outcry(offered, "MM1", "2.10").alerts == []


def test_the_book_trading_through_a_voice_is_noticed_once_and_blames_nobody(offered):
    (alert,) = offered.order("A", "buy", 5, "2.40").of("alert")
    assert (alert["rule"], alert["urgency"], alert.get("who", "")) == ("6.75(b)", "notice", "")
    assert offered.order("B", "buy", 5, "2.40").alerts == []


def test_a_halt_excuses_a_call_however_soon_it_is_lifted(offered):
    offered.ok("TO1", "call_market")
    offered.ok("TO1", "halt", reason="News")
    offered.ok("TO1", "resume", reason="Over")
    assert offered.skip(100).alerts == []
    made = offered.do("FB1", "cross", id="X1", side="buy", qty=100, price="2.30", account="customer")
    assert made.rule == "6.47(a)(1)"
