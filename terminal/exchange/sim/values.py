"""What each series is really worth: the simulator's own stock prices and volatilities, valued as the window values."""

from math import log, sqrt
from typing import NamedTuple

from terminal.floor.state import FloorState
from terminal.model.clock import MINUTE, Time
from terminal.model.price import DOLLAR
from terminal.model.series import Series, terms
from terminal.values import pricer
from terminal.values.assumptions import expires_at, usual_rate, years_left
from terminal.values.pricer import Inputs

_SKEW = -0.35
_SMILE = 0.6
_NEAR = 0.2  # of a standard deviation: how far delta and gamma may carry a value
_LONGEST = 30 * MINUTE


class _Anchor(NamedTuple):
    """One exact valuation, in the floor's price units."""

    spot: float
    reach: float
    until: Time
    value: float
    delta: float
    gamma: float
    sign: int  # of its parity's slope, or 0 where it may be worth less than parity
    strike: float


def skewed(at_the_money: float, spot: float, strike: float) -> float:
    """Low strikes cost more, as they do in equity options."""
    distance = max(-0.8, min(log(strike / spot), 0.8))
    return at_the_money * (1 + _SKEW * distance + _SMILE * distance**2)


class TrueValues:
    """An American value takes too long to work out on every tick, so small moves go by delta and gamma."""

    def __init__(self, state: FloorState, spots: dict[str, float]) -> None:
        self._state = state
        self._spots = spots
        self._anchors: dict[Series, _Anchor] = {}

    def value(self, series: Series) -> float:
        anchor, spot = self._anchor(series)
        move = spot - anchor.spot
        value = anchor.value + move * (anchor.delta + move * anchor.gamma / 2)
        return max(value, anchor.sign * (spot - anchor.strike), 0.0)

    def delta(self, series: Series) -> float:
        anchor, spot = self._anchor(series)
        return anchor.delta + (spot - anchor.spot) * anchor.gamma

    def reach(self, series: Series) -> float:
        """How far the stock may move before the delta is no guide."""
        return self._anchor(series)[0].reach

    def _anchor(self, series: Series) -> tuple[_Anchor, float]:
        spot = self._spots[terms(series).root]
        anchor = self._anchors.get(series)
        if anchor is None or abs(spot - anchor.spot) > anchor.reach or self._state.now > anchor.until:
            anchor = self._anchors[series] = self._exact(series, spot)
        return anchor, spot

    def _exact(self, series: Series, spot: float) -> _Anchor:
        state = self._state
        option = terms(series)
        model = state.opened.pricing[option.root]
        american = state.classes[option.root].listing.index is None
        rate = usual_rate(state.opened.date)
        # An invented index pays what it costs to carry, so its options can be held at parity with little error.
        dividend_yield = model.yields.get(option.expiry.isoformat(), 0.0 if american else rate)
        inputs = Inputs(spot / DOLLAR, years_left(option.expiry, state.now), rate, dividend_yield, american)
        vol = model.vols.get(series) or skewed(model.vol, model.spot, option.strike)
        value, delta, gamma = pricer.slopes(option.right, option.strike / DOLLAR, vol, inputs)
        reach = spot * max(_NEAR * vol * sqrt(inputs.years), 1e-4)
        until = Time(state.now + min(max(expires_at(option.expiry) - state.now, 0) // 50, _LONGEST))
        sign = 0 if model.yields and not american else 1 if option.right == "C" else -1
        return _Anchor(spot, reach, until, value * DOLLAR, delta, gamma / DOLLAR, sign, option.strike)
