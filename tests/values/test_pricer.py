"""The published figures are Haug's (1998), as QuantLib's own tests give them."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
import QuantLib

from terminal.values import pricer
from terminal.values.pricer import Inputs


def european(right, strike, spot, dividend_yield, rate, years, vol):
    return pricer.greeks(right, strike, vol, Inputs(spot, years, rate, dividend_yield, american=False))


def test_published_values_and_greeks():
    assert european("C", 65, 60, 0, 0.08, 0.25, 0.30).value == pytest.approx(2.1334, abs=1e-4)
    assert european("P", 95, 100, 0.05, 0.10, 0.5, 0.20).value == pytest.approx(2.4648, abs=1e-4)
    assert european("C", 100, 105, 0.10, 0.10, 0.5, 0.36).delta == pytest.approx(0.5946, abs=1e-4)
    assert european("C", 60, 55, 0, 0.10, 0.75, 0.30).gamma == pytest.approx(0.0278, abs=1e-4)
    assert european("C", 60, 55, 0, 0.10, 0.75, 0.30).vega * 100 == pytest.approx(18.9358, abs=1e-4)
    assert european("P", 405, 430, 0.05, 0.07, 1 / 12, 0.20).theta * 365 == pytest.approx(-31.1924, abs=1e-4)


@pytest.mark.parametrize(
    ("right", "strike", "dividend_yield", "days"), [("P", 120, 0, 730), ("P", 100, 0.01, 30), ("C", 90, 0.08, 200)]
)
def test_american_values_and_greeks_match_a_tree_on_real_dates(right, strike, dividend_yield, days):
    ql = QuantLib
    today = ql.Date.todaysDate()
    count = ql.Actual365Fixed()
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, dividend_yield, count)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.05, count)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.3, count)),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if right == "C" else ql.Option.Put, strike)
    tree = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + days))
    tree.setPricingEngine(ql.BinomialVanillaEngine(process, "lr", 1501))
    inputs = Inputs(100, days / 365, 0.05, dividend_yield)
    ours = pricer.greeks(right, strike, 0.3, inputs)
    assert ours.value == pytest.approx(tree.NPV(), abs=0.005)
    assert ours.value > pricer.european_price(right, strike, 0.3, inputs)
    assert ours.delta == pytest.approx(tree.delta(), abs=0.001)
    assert ours.gamma == pytest.approx(tree.gamma(), rel=0.02)
    assert ours.theta == pytest.approx(tree.theta() / 365, rel=0.03)
    assert ours.vega == pytest.approx(pricer.price(right, strike, 0.31, inputs) - ours.value, rel=0.02)


def test_a_price_gives_its_volatility_back():
    dice = Random(1)
    solved = 0
    for _ in range(300):
        inputs = Inputs(
            50, dice.uniform(0.002, 2), dice.uniform(-0.01, 0.08), dice.uniform(-0.02, 0.08), dice.random() < 0.8
        )
        right, strike, vol = dice.choice("CP"), dice.uniform(30, 75), dice.uniform(0.1, 1.5)
        price = pricer.price(right, strike, vol, inputs)
        if price > pricer.least_price(right, strike, inputs) + 0.05:
            assert pricer.implied_vol(right, strike, price, inputs) == pytest.approx(vol, abs=5e-4)
            solved += 1
    assert solved > 250


@pytest.mark.parametrize("price", [9.8, 10.0, 0.0, 70.0])
def test_no_volatility_explains_parity_or_less_or_more_than_the_strike(price):
    assert pricer.implied_vol("P", 60, price, Inputs(50, 0.1, 0.05)) is None


def test_threads_do_not_disturb_each_other_or_the_evaluation_date():
    before = QuantLib.Settings.instance().evaluationDate

    def prices(years):
        return [pricer.price("P", strike, 0.3, Inputs(100, years, 0.05)) for strike in range(50, 450)]

    spans = [0.01, 0.5, 2.0]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(prices, spans)) == list(map(prices, spans))
    assert QuantLib.Settings.instance().evaluationDate == before
