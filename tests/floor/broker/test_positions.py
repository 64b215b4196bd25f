import pytest

from terminal.model.price import parse_price
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, TradeRefused
from terminal.views.broker import positions
from tests.floor.broker.test_print_throughs import WHY, happen
from tests.support import FAR, PUT, X

NEAR, OVER = "6.8 Commentary .04", "6.8(a)"


@pytest.fixture
def floor(new_pit):
    return new_pit(classes=[{"class": "XYZ", "position_limit": 1000}])


def deal(pit, side, qty, series=X, by="MM1", account="market_maker", **more):
    """Against an unnamed customer, who has no limit."""
    number = len(pit.state.used_ids)
    pit.order(f"C{number}", "sell" if side == "buy" else "buy", qty, "2.00", series=series)
    return pit.order(f"M{number}", side, qty, "2.00", account, by, series=series, **more)


def held(pit, member="MM1"):
    rows = positions.positions_of(pit.state, member, positions.accounts(pit.state, member))
    return [(str(row.holder), row.series, row.carried, row.net, row.cash // 10_000) for row in rows]


@pytest.mark.parametrize(
    ("index", "qty", "alerts"),
    [
        (None, 899, []),
        (None, 900, [NEAR]),
        (None, 1000, [NEAR]),
        (None, 1001, [OVER]),
        ("narrow", 899, []),
        ("broad", 799, []),
        ("broad", 800, [NEAR]),
    ],
)
def test_near_and_over(new_pit, index, qty, alerts):
    pit = new_pit(classes=[{"class": "XYZ", "position_limit": 1000, "index": index}])
    assert deal(pit, "buy", qty).alerts == alerts


def test_long_calls_count_with_short_puts_and_not_with_short_calls(floor):
    deal(floor, "buy", 500)
    assert deal(floor, "sell", 800, FAR).alerts == []
    assert "900 XYZ long calls and short puts" in deal(floor, "sell", 400, PUT).of("alert")[0]["reason"]
    assert deal(floor, "buy", 10).alerts == []
    assert deal(floor, "sell", 100).alerts == []
    assert deal(floor, "buy", 100).alerts == [NEAR]


def test_each_named_client_has_its_own_account_and_a_makers_is_one(floor):
    for client in ("A", "B"):
        assert deal(floor, "buy", 600, by="FB1", account="customer", client=client).alerts == []
    deal(floor, "buy", 600)
    assert deal(floor, "buy", 300, by="FB1", client="MM1").of("alert")[0]["who"] == "MM1"
    assert [row[0] for row in held(floor, "FB1")] == ["A (FB1)", "B (FB1)", "MM1"]
    assert held(floor, "FB2") == []


@pytest.mark.parametrize("venue", ["transfer", "linkage"])
def test_positions_follow_every_venue_and_every_correction(floor, venue):
    parties = [Party(name, name, "market_maker") for name in ("MM1", "MM2")]
    for qty in (1, 10, 100):
        happen(floor, lambda it, qty=qty: it.trade(X, 20000, qty, "buy", *parties, venue, it.state.market(X)))
    assert held(floor) == [("MM1", X, 0, 111, -22200)]
    happen(floor, lambda it: it.emit(TradeBusted(trade="T1", why=WHY)))
    happen(floor, lambda it: it.emit(TradeRefused(trade="T2", reason="No")))
    happen(floor, lambda it: it.emit(TradeAdjusted(trade="T3", price=parse_price("2.15"), why=WHY)))
    assert (held(floor), held(floor, "MM2")) == ([("MM1", X, 0, 100, -21500)], [("MM2", X, 0, -100, 21500)])


def test_a_position_is_carried_until_its_series_expires(new_pit):
    pit = new_pit(date="2006-03-16")
    deal(pit, "buy", 7)
    pit.ok("TO1", "next_day", at="13:05:00")
    assert held(pit) == [("MM1", X, 7, 7, 0)]
    assert positions.fills_by_account(pit.state, "MM1", positions.accounts(pit.state, "MM1")) == []
    pit.ok("TO1", "next_day", at="13:05:00")
    assert held(pit) == []


def test_an_exemption_needs_a_request_and_a_position_near_the_limit(floor):
    grant = {"who": "MM1", "limit": 2000, "reason": "A third of the volume"}
    deal(floor, "buy", 899)
    assert "has not asked" in floor.do("TO1", "grant_exemption", **grant).refusal["reason"]
    assert floor.do("MM1", "request_exemption", limit=1000, reason="Hedging").refusal["field"] == "limit"
    floor.ok("MM1", "request_exemption", limit=1001, reason="Hedging")
    assert "899 is not within 10% of 1,000" in floor.do("TO1", "grant_exemption", **grant).refusal["reason"]
    deal(floor, "buy", 1)
    floor.ok("TO1", "grant_exemption", **grant)
    assert deal(floor, "buy", 899).alerts == []
    assert deal(floor, "buy", 1).alerts == [NEAR]
    assert floor.ok("TO1", "end_exemption", who="MM1", reason="Expiry is over").alerts == [OVER]


def test_an_exceptional_grant_records_what_was_unmet_and_is_for_makers_only(floor):
    grant = {"limit": 2000, "reason": "Takeover", "exceptional": True}
    assert floor.do("TO1", "grant_exemption", who="FB1", **grant).refusal["field"] == "who"
    assert floor.do("MM1", "grant_exemption", who="MM1", **grant).rule == NEAR
    assert len(floor.ok("TO1", "grant_exemption", who="MM1", **grant).of("exemption_granted")[0]["unmet"]) == 2


def test_a_held_order_warns_before_it_takes_its_account_near(floor):
    for id, qty in (("O1", 899), ("O2", 900)):
        floor.order(id, "buy", qty, "2.00", to="FB1", client="FUND")
    assert positions.warning_if_filled(floor.state, floor.state.orders["O1"]) is None
    assert positions.warning_if_filled(floor.state, floor.state.orders["O2"]).rule == NEAR


def test_a_maker_who_trades_through_a_broker_has_dealt_in_the_class(floor):
    floor.order("C1", "sell", 5, "2.00")
    floor.order("O1", "buy", 5, "2.00", "market_maker", "MM1", to="FB1")
    assert not floor.state.trades.dealt_lately("MM1", "XYZ")
    floor.ok("FB1", "book_order", id="O1")
    assert floor.state.trades.dealt_lately("MM1", "XYZ")
    assert held(floor) == [("MM1", X, 0, 5, -1000)]
