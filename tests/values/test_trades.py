import pytest

from terminal.model.price import DOLLAR
from terminal.values.expiry import value_expiry
from terminal.values.moves import Move, exposure, profit_after, row_after, value_after
from terminal.values.rows import SeriesValue
from terminal.values.trades import parity, spread_edge, spread_value, trade_edge
from tests.values.markets import market, name

LOW, HIGH, PUT, BLANK = name("C", 45), name("C", 50), name("P", 50), name("C", 99)
FIXED = {
    LOW: SeriesValue(LOW, 56_000, delta=0.8, gamma=0.02, vega=0.1, theta=-0.01, parity=50_000),
    HIGH: SeriesValue(HIGH, 20_000, delta=0.5, gamma=0.05, vega=0.15, theta=-0.02, parity=0),
    BLANK: SeriesValue(BLANK, parity=10_000, reason="No market."),
}


def test_selling_below_parity_shows_the_loss_the_hedge_and_the_warning():
    edge = trade_edge(FIXED.get, "sell", 1000, LOW, 48_000)
    assert (edge.dollars, edge.delta, edge.below_parity) == (-80_000 * DOLLAR, -80_000, 2_000)
    assert edge.hedge_text == "buy 80,000 shares"
    assert trade_edge(FIXED.get, "buy", 10, LOW, 50_000).below_parity is None
    blank = trade_edge(FIXED.get, "sell", 1, BLANK, 9_000)
    assert (blank.dollars, blank.below_parity, blank.reason) == (None, 1_000, "No market.")
    assert [parity(each, 48 * DOLLAR) for each in (LOW, HIGH, PUT)] == [3 * DOLLAR, 0, 2 * DOLLAR]


def test_a_european_option_may_rightly_trade_below_parity():
    rows = value_expiry(market(american=False)).rows
    assert trade_edge(rows.get, "sell", 1, name("P", 70), 19 * DOLLAR).below_parity is None


def test_a_spread_sums_its_legs_or_names_the_one_with_no_value():
    legs = [(LOW, 1), (HIGH, -2)]
    spread = spread_value(FIXED.get, legs)
    assert (spread.value, spread.delta, spread.vega) == (16_000, pytest.approx(-0.2), pytest.approx(-0.2))
    edge = spread_edge(FIXED.get, "buy", 10, legs, 15_000)
    assert (edge.dollars, edge.hedge) == (100 * DOLLAR, 200)
    blank = spread_value(FIXED.get, [(LOW, 1), (BLANK, -1)])
    assert blank.value is None
    assert "99" in blank.reason


def test_moves_agree_with_the_greeks_and_end_at_parity():
    rows = value_expiry(market()).rows
    held = [(rows[HIGH], 10), (rows[PUT], -4), (FIXED[BLANK], 1)]
    risk = exposure(held, shares=-300)
    assert risk.unvalued == (FIXED[BLANK],)
    assert profit_after(held, Move(), -300, 50 * DOLLAR) == 0
    up = profit_after(held, Move(stock=0.02), -300, 50 * DOLLAR) / DOLLAR
    assert up == pytest.approx(risk.delta + risk.gamma / 2, abs=1)
    assert profit_after(held, Move(vol=0.01)) / DOLLAR == pytest.approx(risk.vega, rel=0.01)
    assert profit_after(held, Move(days=1)) / DOLLAR == pytest.approx(risk.theta, rel=0.02)
    assert value_after(rows[PUT], Move(stock=-0.2, days=999)) == 10 * DOLLAR
    assert row_after(rows[HIGH], Move(spot=55 * DOLLAR)).delta > rows[HIGH].delta + 0.1
