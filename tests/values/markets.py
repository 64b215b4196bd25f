"""An expiry quoted around known values."""

from datetime import date, time
from math import log

from terminal.model.clock import moment
from terminal.values import pricer
from terminal.values.assumptions import years_left
from terminal.values.pricer import Inputs
from terminal.values.rows import ExpiryMarket, OptionQuote

NOW = moment(date(2006, 2, 8), time(7))
EXPIRY = date(2006, 8, 19)


def true_vol(strike):
    return 0.3 - 0.15 * log(strike / 50) + 0.3 * log(strike / 50) ** 2


def true_inputs(american=True):
    return Inputs(50, years_left(EXPIRY, NOW), 0.05, 0.02, american)


def name(right, strike):
    return f"XYZ {EXPIRY} {right} {strike}"


def market(american=True, spot=50, rights="CP", changed=None, **more):
    """`changed` gives another bid and offer, by right and strike."""
    quotes = []
    for strike in range(30, 75, 5):
        for right in rights:
            value = pricer.price(right, strike, true_vol(strike), true_inputs(american))
            bid, ask = (changed or {}).get((right, strike), (max(value - 0.05, 0), value + 0.05))
            quotes.append(OptionQuote(name(right, strike), right, strike, bid, ask))
    known = {"root": "XYZ", "expiry": EXPIRY, "at": NOW, "rate": 0.05, "quotes": tuple(quotes)}
    return ExpiryMarket(spot=spot, american=american, **known | more)
