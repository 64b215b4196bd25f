"""One option's price, Greeks and implied volatility, from QuantLib. Money here is in dollars a share."""

import threading
from functools import cache
from math import exp, sqrt
from typing import Any, NamedTuple

from msgspec import Struct

from terminal.model.series import Right

DAY = 1 / 365
POINT = 0.01  # of volatility
LEAST_VOL = 0.005
MOST_VOL = 10.0

_SIGNS: dict[Right, int] = {"C": 1, "P": -1}  # also QuantLib's Option.Call and Option.Put
_NO_TIME_VALUE = 1e-4  # the smallest price that the terminal can hold
_VOL_ACCURACY = 1e-5
_SPOT_STEP = 0.02  # of one standard deviation
_VOL_STEP = 0.001
_TIME_STEP = 0.01  # of the time left


class Inputs(Struct, frozen=True):
    """What the options of one expiry share. The rate and the dividend yield are continuous."""

    spot: float
    years: float
    rate: float
    dividend_yield: float = 0.0
    american: bool = True

    @property
    def forward(self) -> float:
        return self.spot * exp((self.rate - self.dividend_yield) * self.years)

    @property
    def discount(self) -> float:
        return exp(-self.rate * self.years)


class Greeks(NamedTuple):
    value: float
    delta: float
    gamma: float  # for $1 in the underlying
    vega: float  # for one point of volatility
    theta: float  # for one calendar day


@cache
def quantlib() -> Any:
    import QuantLib

    return QuantLib


class _AmericanEngine:
    """A call and a put struck at 1 with a year to run, to which any other option is scaled.

    Scaling allows a part of a day, and the year lies far ahead, so QuantLib's global evaluation date is never set.
    """

    def __init__(self) -> None:
        ql = quantlib()
        start = ql.Date(1, 1, 2197)
        days = ql.Actual365Fixed()
        self._quotes = [ql.SimpleQuote(1.0) for _ in range(4)]
        self._set = [1.0] * 4
        spot, rate, dividend, vol = map(ql.QuoteHandle, self._quotes)
        process = ql.BlackScholesMertonProcess(
            spot,
            ql.YieldTermStructureHandle(ql.FlatForward(start, dividend, days)),
            ql.YieldTermStructureHandle(ql.FlatForward(start, rate, days)),
            ql.BlackVolTermStructureHandle(ql.BlackConstantVol(start, ql.NullCalendar(), vol, days)),
        )
        engine = ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme())
        self._options = {}
        for right, sign in _SIGNS.items():
            option = ql.VanillaOption(ql.PlainVanillaPayoff(sign, 1.0), ql.AmericanExercise(start, start + 365))
            option.setPricingEngine(engine)
            self._options[right] = option

    def price(self, right: Right, strike: float, spot: float, years: float, vol: float, inputs: Inputs) -> float:
        wanted = [spot / strike, inputs.rate * years, inputs.dividend_yield * years, vol * sqrt(years)]
        for quote, old, new in zip(self._quotes, self._set, wanted, strict=True):
            if new != old:
                quote.setValue(new)
        self._set = wanted
        return float(strike * self._options[right].NPV())


_threads = threading.local()


def _engine() -> _AmericanEngine:
    """One for each thread, since its quotes are set one at a time."""
    if not hasattr(_threads, "engine"):
        _threads.engine = _AmericanEngine()
    engine: _AmericanEngine = _threads.engine
    return engine


def exercise_value(right: Right, strike: float, spot: float) -> float:
    return max(_SIGNS[right] * (spot - strike), 0.0)


def _may_exercise_early(right: Right, inputs: Inputs) -> bool:
    """Exercise must bring in something that earns, or give up something that costs."""
    gained, lost = (inputs.dividend_yield, inputs.rate) if right == "C" else (inputs.rate, inputs.dividend_yield)
    return inputs.american and (gained > 0 or gained > lost)


def _european(right: Right, strike: float, spot: float, years: float, vol: float, inputs: Inputs) -> float:
    forward = spot * exp((inputs.rate - inputs.dividend_yield) * years)
    return float(quantlib().blackFormula(_SIGNS[right], strike, forward, vol * sqrt(years), exp(-inputs.rate * years)))


def _price(right: Right, strike: float, spot: float, years: float, vol: float, inputs: Inputs) -> float:
    if years <= 0:
        return exercise_value(right, strike, spot)
    if not _may_exercise_early(right, inputs):
        return _european(right, strike, spot, years, vol, inputs)
    try:
        return _engine().price(right, strike, spot, years, vol, inputs)
    except RuntimeError:
        # The engine refuses two negative rates, where early exercise adds next to nothing.
        return max(_european(right, strike, spot, years, vol, inputs), exercise_value(right, strike, spot))


def price(right: Right, strike: float, vol: float, inputs: Inputs) -> float:
    return _price(right, strike, inputs.spot, inputs.years, vol, inputs)


def european_price(right: Right, strike: float, vol: float, inputs: Inputs) -> float:
    return _european(right, strike, inputs.spot, inputs.years, vol, inputs)


def european_vega(strike: float, vol: float, inputs: Inputs) -> float:
    """For a whole unit of volatility, and the same for a call and a put."""
    return (european_price("C", strike, vol + POINT, inputs) - european_price("C", strike, vol, inputs)) / POINT


def _calculator(right: Right, strike: float, vol: float, inputs: Inputs) -> Any:
    ql = quantlib()
    payoff = ql.PlainVanillaPayoff(_SIGNS[right], strike)
    return ql.BlackCalculator(payoff, inputs.forward, vol * sqrt(inputs.years), inputs.discount)


def slopes(right: Right, strike: float, vol: float, inputs: Inputs) -> tuple[float, float, float]:
    """The value, delta and gamma. A forward above the rate's would take a delta past 1, so it is held there."""
    spot = inputs.spot
    years = inputs.years
    if years <= 0:
        value = exercise_value(right, strike, spot)
        return value, _SIGNS[right] if value else 0.0, 0.0
    if _may_exercise_early(right, inputs):  # the American engine gives only a price, so its Greeks are differences
        step = spot * _SPOT_STEP * min(vol * sqrt(years), 1.0)
        up, down, value = (_price(right, strike, spot + move, years, vol, inputs) for move in (step, -step, 0))
        delta = (up - down) / (2 * step)
        gamma = (up - 2 * value + down) / step**2
    else:
        black = _calculator(right, strike, vol, inputs)
        value, delta, gamma = black.value(), black.delta(spot), black.gamma(spot)
    return value, max(-1.0, min(delta, 1.0)), max(gamma, 0.0)


def greeks(right: Right, strike: float, vol: float, inputs: Inputs) -> Greeks:
    value, delta, gamma = slopes(right, strike, vol, inputs)
    years = inputs.years
    if years <= 0:
        return Greeks(value, delta, gamma, 0.0, 0.0)
    if _may_exercise_early(right, inputs):
        vega = (_price(right, strike, inputs.spot, years, vol + _VOL_STEP, inputs) - value) / _VOL_STEP
        theta = (_price(right, strike, inputs.spot, years * (1 - _TIME_STEP), vol, inputs) - value) / (
            years * _TIME_STEP
        )
    else:
        black = _calculator(right, strike, vol, inputs)
        vega = black.vega(years)
        theta = black.theta(inputs.spot, years)
    return Greeks(value, delta, gamma, max(vega, 0.0) * POINT, theta * min(DAY, years))


def least_price(right: Right, strike: float, inputs: Inputs) -> float:
    """What the option would be worth if the underlying could not move."""
    held = inputs.discount * exercise_value(right, strike, inputs.forward)
    return max(held, exercise_value(right, strike, inputs.spot)) if inputs.american else held


def _european_vol(right: Right, strike: float, target: float, inputs: Inputs) -> float | None:
    ql = quantlib()
    try:
        deviation = ql.blackFormulaImpliedStdDev(
            _SIGNS[right], strike, inputs.forward, target, inputs.discount, 0.0, ql.nullDouble(), 1e-9
        )
    except RuntimeError:
        return None
    return float(deviation) / sqrt(inputs.years)


def implied_vol(right: Right, strike: float, target: float, inputs: Inputs) -> float | None:
    """None where no volatility gives that price."""
    if inputs.years <= 0 or target < least_price(right, strike, inputs) + _NO_TIME_VALUE:
        return None
    vol = _european_vol(right, strike, target, inputs)
    if vol and _may_exercise_early(right, inputs):
        vol = _american_vol(right, strike, target, inputs, vol)
    return vol if vol and LEAST_VOL <= vol <= MOST_VOL else None


def _american_vol(right: Right, strike: float, target: float, inputs: Inputs, european: float) -> float | None:
    """The right to exercise early has a value, so the answer is at most the European volatility."""
    vol = european
    for _ in range(3):
        early = price(right, strike, vol, inputs) - european_price(right, strike, vol, inputs)
        better = _european_vol(right, strike, target - early, inputs)
        if not better:
            break
        if abs(better - vol) < _VOL_ACCURACY:
            return better
        vol = better
    most = european + POINT
    try:
        solved = (
            quantlib()
            .Brent()
            .solve(
                lambda tried: price(right, strike, tried, inputs) - target,
                _VOL_ACCURACY,
                min(vol, european),
                LEAST_VOL,
                most,
            )
        )
    except RuntimeError:
        return None
    return float(solved)
