"""`python -m tests.benchmarks.values`: a chain of 5,000 series, valued by us and by bare QuantLib in one run."""

import time
from datetime import date, timedelta
from math import log
from statistics import median

import QuantLib as ql

from terminal.model.chain import Chain, ChainQuote
from terminal.model.price import DOLLAR
from terminal.model.series import Terms
from terminal.values import pricer
from terminal.values.chains import value_chain

DAY = date(2024, 1, 10)
SPOT = 200
RATE = 0.05
YIELD = 0.01
TARGET = 1.5


def chain():
    """20 expiries of 125 strikes, with a skew, quoted in pennies."""
    quotes = []
    for weeks in range(2, 82, 4):
        inputs = pricer.Inputs(SPOT, weeks * 7 / 365, RATE, YIELD)
        for strike in range(140, 265):
            for right in "CP":
                cents = round(pricer.price(right, strike, 0.3 - 0.1 * log(strike / SPOT), inputs) * 100)
                option = Terms("XYZ", DAY + timedelta(weeks=weeks), right, strike * DOLLAR)
                quotes.append(ChainQuote(option, max(cents - 3, 0) * 100, (cents + 3) * 100, 0))
    return Chain(quotes=tuple(quotes), day=DAY, spots={"XYZ": SPOT * DOLLAR})


def ours(quoted):
    return {series: row.iv for expiry in value_chain(quoted, RATE).expiries for series, row in expiry.rows.items()}


def bare(quoted):
    """The same engine and the same answers, but told the dividend yield and fitting no curve."""
    today = ql.Date(DAY.day, DAY.month, DAY.year)
    ql.Settings.instance().evaluationDate = today
    count = ql.Actual365Fixed()
    spot, vol = ql.SimpleQuote(SPOT), ql.SimpleQuote(0.3)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(spot),
        ql.YieldTermStructureHandle(ql.FlatForward(today, YIELD, count)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, count)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(vol), count)),
    )
    engine = ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme())

    def option(terms, days):
        payoff = ql.PlainVanillaPayoff(ql.Option.Call if terms.right == "C" else ql.Option.Put, terms.strike / DOLLAR)
        made = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + days))
        made.setPricingEngine(engine)
        return made

    def price(priced, quote, value):
        quote.setValue(value)
        return priced.NPV()

    found = {}
    for each in quoted.quotes:
        days = (each.terms.expiry - DAY).days
        priced, mid = option(each.terms, days), (each.bid + each.ask) / 2 / DOLLAR
        try:
            iv = ql.Brent().solve(
                lambda tried, priced=priced, mid=mid: price(priced, vol, tried) - mid, 1e-5, 0.3, 0.01, 2
            )
        except RuntimeError:
            iv = None
        used = iv or 0.3
        price(priced, vol, used + 0.001)  # for vega
        vol.setValue(used)
        for moved in (SPOT + 0.5, SPOT - 0.5, SPOT):  # for delta, gamma and the value
            price(priced, spot, moved)
        option(each.terms, days - 1).NPV()  # for theta
        found[each.terms.name] = iv
    return found


def main():
    quoted = chain()
    seconds = {ours: [], bare: []}
    found = {}
    for _ in range(3):
        for way, taken in seconds.items():
            began = time.process_time()
            found[way] = way(quoted)
            taken.append(time.process_time() - began)
    ratio = median(seconds[ours]) / median(seconds[bare])
    gaps = [abs(iv - found[bare][series]) for series, iv in found[ours].items() if iv and found[bare][series]]
    print(f"{len(quoted.quotes):,} series: ours {median(seconds[ours]):.2f} s, bare {median(seconds[bare]):.2f} s")
    print(f"{ratio:.2f}x, which {'holds' if ratio <= TARGET else 'MISSES'} the target of {TARGET}x")
    print(f"The median difference in IV is {median(gaps) * 100:.3f} points, over {len(gaps):,} series")


if __name__ == "__main__":
    main()
