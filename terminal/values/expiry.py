"""Values one expiry: its forward, each series' implied volatility, the curve through them, and then every value."""

from collections.abc import Callable
from math import log

from msgspec.structs import replace

from terminal.model.clock import time_text
from terminal.model.series import Right, Series
from terminal.values import pricer
from terminal.values.assumptions import years_left
from terminal.values.curve import CurvePoint, fit_curve
from terminal.values.forward import european_forward, pairs_near_the_money, with_implied_forward
from terminal.values.pricer import Inputs
from terminal.values.rows import ExpiryMarket, ExpiryValues, OptionQuote, SeriesValue, to_price

EXPIRED = "Its time has run out."
NO_STOCK = "The underlying has no price, and no call and put at one strike imply one."
NO_CURVE = "No series of this expiry has a market that implies a volatility."

_LEAST_DOUBT = 0.001
_MOST_GAP = 0.03  # between the stock and what its options imply, before any dividends or cost of borrowing
_MOST_YIELD = 0.3


def value_expiry(
    market: ExpiryMarket, last: ExpiryValues | None = None, pause: Callable[[], None] = lambda: None
) -> ExpiryValues:
    """`last` supplies the curve once the quotes have gone. `pause` is called between series, to let others run."""
    if not years_left(market.expiry, market.at):
        return unvalued(market, EXPIRED)
    inputs, basis = _inputs(market, last)
    if inputs is None:
        return unvalued(market, NO_STOCK)

    ivs: dict[Series, float] = {}
    for quote in market.quotes:
        pause()
        if quote.usable and (iv := pricer.implied_vol(quote.right, quote.strike, quote.mid, inputs)):
            ivs[quote.series] = iv

    if points := _points(market, ivs, inputs):
        curve = fit_curve(points, inputs.forward, inputs.years)
        fitted_at = market.at
        basis += f" The curve is fitted to {curve.points} market{'s' * (curve.points > 1)}."
    elif last and last.curve and last.fitted_at is not None:
        curve = last.curve
        fitted_at = last.fitted_at
        basis += f" No market implies a volatility now, so the curve is that of {time_text(fitted_at)}."
    else:
        return unvalued(market, NO_CURVE)

    rows = {}
    for quote in market.quotes:
        pause()
        iv = ivs.get(quote.series)
        vol = curve.vol(quote.strike, inputs.forward)
        reason = "" if iv else _why_no_iv(quote, inputs)
        rows[quote.series] = value_series(quote.series, quote.right, quote.strike, vol, inputs, iv, reason)
    return ExpiryValues(
        root=market.root,
        expiry=market.expiry,
        at=market.at,
        rows=rows,
        inputs=inputs,
        curve=curve,
        fitted_at=fitted_at,
        basis=basis,
    )


def value_series(
    series: Series, right: Right, strike: float, vol: float, inputs: Inputs, iv: float | None = None, reason: str = ""
) -> SeriesValue:
    value, delta, gamma, vega, theta = pricer.greeks(right, strike, vol, inputs)
    parity = to_price(pricer.exercise_value(right, strike, inputs.spot))
    return SeriesValue(
        series, to_price(value), iv, vol, delta, gamma, vega, theta, parity, inputs, reason, inputs.american
    )


def unvalued(market: ExpiryMarket, reason: str) -> ExpiryValues:
    """Parity needs no model, so it is given wherever there is a stock price."""
    rows = {}
    for quote in market.quotes:
        parity = to_price(pricer.exercise_value(quote.right, quote.strike, market.spot)) if market.spot else None
        rows[quote.series] = SeriesValue(quote.series, parity=parity, reason=reason, american=market.american)
    return ExpiryValues(root=market.root, expiry=market.expiry, at=market.at, rows=rows, basis=reason)


def agrees_with_stock(forward: float, inputs: Inputs) -> bool:
    """Whether dividends, or the cost of borrowing the stock, could explain the forward."""
    return abs(log(forward * inputs.discount / inputs.spot)) <= _MOST_GAP + _MOST_YIELD * inputs.years


def _inputs(market: ExpiryMarket, last: ExpiryValues | None) -> tuple[Inputs | None, str]:
    """With a sentence on where the forward came from."""
    inputs = Inputs(market.spot or 1.0, years_left(market.expiry, market.at), market.rate, 0.0, market.american)
    pairs = pairs_near_the_money(market.quotes, inputs.discount)
    strikes = f"calls and puts at {len(pairs)} strike{'s' * (len(pairs) > 1)}"
    if not market.spot:
        if not pairs:
            return None, ""
        inputs = replace(inputs, spot=european_forward(pairs, inputs.discount) * inputs.discount)
    if market.dividends:
        paid = market.dividends.yield_until(market.expiry, market.at, inputs.spot, inputs.rate)
        inputs = replace(inputs, dividend_yield=paid)

    if not market.spot:
        inputs = with_implied_forward(pairs, inputs, spot_known=False)
        source = f"from {strikes}, since the underlying has no price"
    elif market.dividends:
        source = "from the rate and your dividends"
    elif pairs and agrees_with_stock(european_forward(pairs, inputs.discount), inputs):
        inputs = with_implied_forward(pairs, inputs, spot_known=True)
        source = f"from {strikes}"
    elif pairs and not market.american:  # as for a volatility index, whose options follow its futures
        inputs = with_implied_forward(pairs, inputs, spot_known=False)
        source = f"from {strikes}, which are far from the index"
    elif pairs:
        source = f"from the rate alone, since {strikes} are too far from the stock"
    elif last and last.inputs and last.inputs.dividend_yield:
        inputs = replace(inputs, dividend_yield=last.inputs.dividend_yield)
        source = "from earlier calls and puts, since no strike has both now"
    else:
        source = "from the rate alone, since no strike has a market in both its call and its put"
    return inputs, f"The forward is {inputs.forward:,.2f}, {source}."


def _points(market: ExpiryMarket, ivs: dict[Series, float], inputs: Inputs) -> list[CurvePoint]:
    """A bid with no time value only caps the volatility, so such a market is used only where there is no other."""
    solved = [quote for quote in market.quotes if quote.series in ivs]
    telling = [quote for quote in solved if quote.bid > pricer.least_price(quote.right, quote.strike, inputs)]
    points = []
    for quote in telling or solved:
        vega = max(pricer.european_vega(quote.strike, ivs[quote.series], inputs), 1e-6)
        points.append(CurvePoint(quote.strike, ivs[quote.series], quote.width / 2 / vega + _LEAST_DOUBT))
    return points


def _why_no_iv(quote: OptionQuote, inputs: Inputs) -> str:
    if not quote.ask:
        return "No IV: there is no offer."
    if not quote.usable:
        return "No IV: the market is crossed."
    least = pricer.least_price(quote.right, quote.strike, inputs)
    if inputs.american and to_price(quote.mid) < to_price(
        pricer.exercise_value(quote.right, quote.strike, inputs.spot)
    ):
        return "No IV: the middle of the market is below parity."
    if quote.mid < least + inputs.spot / 20:
        return "No IV: the middle of the market has no time value."
    return "No IV: the price is more than any volatility explains."
