from datetime import date, time
from math import exp
from random import Random

import pytest
from msgspec.structs import replace

from terminal.model.clock import moment
from terminal.model.price import DOLLAR
from terminal.values import pricer
from terminal.values.assumptions import Dividends, expires_at
from terminal.values.expiry import EXPIRED, NO_CURVE, NO_STOCK, value_expiry
from terminal.values.rows import OptionQuote
from tests.values.markets import EXPIRY, NOW, market, name, true_inputs, true_vol


@pytest.mark.parametrize("spot", [50, None])
@pytest.mark.parametrize("american", [True, False])
def test_the_forward_and_curve_behind_the_quotes_are_found(american, spot):
    quoted = market(american, spot, dividends=None if spot else Dividends(0.02))
    values = value_expiry(quoted)
    assert values.inputs.forward == pytest.approx(true_inputs().forward, abs=0.005)
    for quote in quoted.quotes:
        row = values.rows[quote.series]
        if 40 <= quote.strike <= 60:
            truth = pricer.greeks(quote.right, quote.strike, true_vol(quote.strike), true_inputs(american))
            assert row.iv == pytest.approx(true_vol(quote.strike), abs=0.001)
            assert row.value / DOLLAR == pytest.approx(truth.value, abs=0.01)
            assert row.delta == pytest.approx(truth.delta, abs=0.003)


@pytest.mark.parametrize("strike", [40, 50])
def test_one_stale_market_moves_neither_the_forward_nor_the_curve(strike):
    values = value_expiry(market(changed={("C", strike): (45 - strike * 0.75, 45.1 - strike * 0.75)}))
    assert values.inputs.forward == pytest.approx(true_inputs().forward, abs=0.01)
    assert values.rows[name("C", strike)].vol == pytest.approx(true_vol(strike), abs=0.003)
    assert values.rows[name("C", strike)].iv > true_vol(strike) + 0.1


@pytest.mark.parametrize(
    ("quote", "cause"),
    [
        ((0, 0), "no offer"),
        ((21, 20.5), "crossed"),
        ((19.7, 19.9), "below parity"),
        ((20, 20.1), "no time value"),
        ((60, 61), "more than any"),
    ],
)
def test_a_series_with_no_iv_says_why_and_still_has_a_value(quote, cause):
    row = value_expiry(market(changed={("C", 30): quote})).rows[name("C", 30)]
    assert row.iv is None
    assert cause in row.reason
    assert row.value > row.parity == 20 * DOLLAR


def test_an_expiry_with_no_answer_is_blank_with_its_reason():
    silent = tuple(replace(quote, bid=0, ask=0) for quote in market().quotes)
    for reason, quoted in {
        NO_CURVE: market(quotes=silent),
        NO_STOCK: market(spot=None, rights="C"),
        EXPIRED: market(at=moment(date(2006, 8, 18), time(13))),
    }.items():
        row = value_expiry(quoted).rows[name("C", 45)]
        assert (row.value, row.iv, row.delta, row.reason) == (None, None, None, reason)


def test_the_last_curve_follows_the_stock_once_the_quotes_have_gone():
    before = value_expiry(market())
    after = value_expiry(market(spot=51, quotes=tuple(replace(q, bid=0, ask=0) for q in market().quotes)), before)
    call = name("C", 50)
    assert (after.rows[call].value - before.rows[call].value) / DOLLAR == pytest.approx(0.6, abs=0.05)
    assert "the curve is that of 07:00:00" in after.basis


def test_the_users_dividends_set_the_forward():
    years = true_inputs().years
    assert value_expiry(market(dividends=Dividends(0.04))).inputs.forward == pytest.approx(50 * exp(0.01 * years))
    # Paid on 15 March and 14 June. An ex-date in the past stands for the same cycle.
    paid = 0.5 * exp(-0.05 * 35 / 365) + 0.5 * exp(-0.05 * 126 / 365)
    for ex_date in (date(2006, 3, 15), date(2005, 12, 14)):
        values = value_expiry(market(dividends=Dividends(cash=5000, ex_date=ex_date)))
        assert values.inputs.forward == pytest.approx((50 - paid) * exp(0.05 * years))


def test_quotes_far_from_the_stock_do_not_give_the_forward():
    values = value_expiry(market(spot=70))
    assert values.inputs.dividend_yield == 0
    assert "too far from the stock" in values.basis


def test_any_quotes_give_sound_rows_or_reasons():
    dice = Random(2)
    for _ in range(300):
        quotes = []
        for strike in dice.sample([0.5, 5, 45, 50, 55, 900], dice.randint(1, 4)):
            for right in dice.choice(["CP", "CP", "C", "P"]):
                bid = dice.choice([0, 0.05, 2, 2.5, 5, 44, 850])
                quotes.append(
                    OptionQuote(name(right, strike), right, strike, bid, max(bid + dice.choice([-1, 0, 0.1, 5]), 0))
                )
        at = dice.choice([NOW, expires_at(EXPIRY) - 1, expires_at(EXPIRY) - 10**10])
        spot, rate = dice.choice([None, 0.01, 50, 50]), dice.choice([-0.05, 0, 0.05, 0.5])
        for row in value_expiry(
            market(dice.random() < 0.7, spot, quotes=tuple(quotes), at=at, rate=rate)
        ).rows.values():
            assert row.reason or row.iv
            if row.value is not None:
                assert row.value >= (row.parity - 1 if row.american else 0)
                assert abs(row.delta) <= 1
                assert row.gamma >= 0
