import pytest

from tests.support import PUT

FIRM_QUOTE = ["6.86(a)(2)"]


@pytest.fixture
def presented(pit):
    pit.quote("MM1", "2.00", "2.20", 20)
    pit.quote("MM2", "2.00", "2.30", 20)
    pit.ok("FB1", "present_order", side="buy", qty=15)
    return pit


@pytest.mark.parametrize(
    ("ask", "size", "alerts"),
    [("2.25", 20, FIRM_QUOTE), ("2.20", 14, FIRM_QUOTE), ("2.20", 0, FIRM_QUOTE), ("2.20", 15, []), ("2.15", 15, [])],
)
def test_a_maker_may_not_fade_a_presented_order(presented, ask, size, alerts):
    assert presented.quote("MM1", "2.00", ask, size).alerts == alerts


@pytest.mark.parametrize(("at", "alerts"), [("07:00:29", FIRM_QUOTE), ("07:00:30", [])])
def test_makers_are_held_for_thirty_seconds_across_a_restart(presented, at, alerts):
    presented.restart()
    assert presented.quote("MM1", "2.00", "2.30", at=at).alerts == alerts


def test_only_those_at_the_best_price_are_responsible_and_only_once(presented):
    assert presented.quote("MM2", "2.00", "2.40").alerts == []
    assert presented.do("FB1", "backed_away", id="FQ1", who="MM2").refusal
    assert presented.do("FB2", "backed_away", id="FQ1", who="MM1").refusal
    assert "firm for 15 at 2.20" in presented.ok("FB1", "backed_away", id="FQ1", who="MM1").of("alert")[0]["reason"]
    assert presented.quote("MM1", "2.00", "2.40").alerts == []


@pytest.mark.parametrize(("by", "qty", "alerts"), [("FB1", 15, []), ("FB1", 14, FIRM_QUOTE), ("OF1", 20, [])])
def test_trading_releases_the_maker(presented, by, qty, alerts):
    presented.order("O1", "buy", qty, "2.20", by=by)
    assert presented.quote("MM1", "2.00", "2.30").alerts == alerts


def test_quotes_are_not_firm_in_a_fast_market(presented):
    presented.ok("TO1", "fast_market", multiple=1, reason="Busy")
    assert presented.quote("MM1", "2.00", "2.30").alerts == []
    assert presented.do("FB1", "present_order", side="buy", qty=5).rule == "6.86"


def test_there_must_be_a_quote_to_hold(pit):
    assert pit.do("FB1", "present_order", side="sell", qty=5).rule == "6.86(a)(2)"


def pairs(pit, count, gap=15, apart=60, **more):
    alerts = []
    for _ in range(count):
        number = len(pit.state.used_ids)
        alerts += pit.order(f"B{number}", "buy", 1, "1.00", **more).alerts
        pit.skip(gap)
        alerts += pit.order(f"S{number}", "sell", 1, "2.00", **more).alerts
        pit.skip(apart)
    return alerts


def test_the_third_pair_looks_like_market_making(pit):
    assert pairs(pit, 2, client="A") == []
    pit.restart()
    assert pairs(pit, 1, client="a ") == ["6.90(e)(1)"]
    assert pairs(pit, 2, client="A") == []


@pytest.mark.parametrize(
    "how", [{"client": ""}, {"gap": 16}, {"apart": 300}, {"to": "FB1"}, {"by": "MM1", "account": "market_maker"}]
)
def test_what_is_not_market_making(pit, how):
    assert pairs(pit, 5, **{"client": "A"} | how) == []


def test_clients_are_counted_apart(pit):
    assert pairs(pit, 2, client="A") + pairs(pit, 2, client="B") == []


def test_one_pair_with_four_prices_is_enough(pit):
    pairs(pit, 1, client="A")
    made = [pit.order(f"L{price}", "buy", 1, price, client="A").alerts for price in ("1.05", "1.10", "1.15")]
    assert made == [[], [], ["6.90(e)(1)"]]


@pytest.mark.parametrize(("client", "alerts"), [("A", ["6.90(e)(2)"]), ("B", [])])
def test_one_holder_on_both_sides(pit, client, alerts):
    pit.order("O1", "buy", 5, "2.00", client="A")
    assert pit.order("O2", "sell", 5, "2.00", client=client).alerts == alerts


@pytest.mark.parametrize(
    ("rulebook", "gap", "side", "qty", "divided"),
    [
        ("pcx-2005", 15, "sell", 41, True),
        ("pcx-2005", 16, "sell", 41, False),
        ("pcx-2005", 15, "sell", 40, False),
        ("pcx-2005", 15, "buy", 41, False),
        ("pcx-2006", 15, "sell", 41, False),
    ],
)
def test_dividing_an_order_was_prohibited_until_2006(new_pit, rulebook, gap, side, qty, divided):
    pit = new_pit(rulebook=rulebook, classes=[{"class": "XYZ", "maximum_order_size": 100}])
    pit.order("O1", "buy", 60, "1.00", client="A")
    pit.skip(gap)
    assert pit.order("O2", side, qty, "1.00", client="A", series=PUT).alerts == ["6.90(e)(1)(A)"] * divided
