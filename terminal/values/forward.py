"""An expiry's forward, from the options near the money: a call less its put is the forward less the strike."""

from collections.abc import Iterable, Sequence
from math import log
from statistics import median
from typing import NamedTuple

from msgspec.structs import replace

from terminal.values import pricer
from terminal.values.pricer import Inputs
from terminal.values.rows import OptionQuote

_PAIRS = 5
_ROUNDS = 6
_SETTLED = 1e-5  # of the forward


class Pair(NamedTuple):
    call: OptionQuote
    put: OptionQuote

    @property
    def strike(self) -> float:
        return self.call.strike

    @property
    def width(self) -> float:
        return self.call.width + self.put.width

    def forward(self, discount: float, early: float = 0.0) -> float:
        """`early` is what the right to exercise early adds to the call, less what it adds to the put."""
        return self.strike + (self.call.mid - self.put.mid - early) / discount


def pairs_near_the_money(quotes: Iterable[OptionQuote], discount: float) -> list[Pair]:
    """The strikes where a call and its put cost most nearly the same, less any that contradict the rest."""
    usable = {(quote.right, quote.strike): quote for quote in quotes if quote.usable}
    pairs = [
        Pair(call, usable["P", strike])
        for (right, strike), call in usable.items()
        if right == "C" and ("P", strike) in usable
    ]
    pairs = [pair for pair in pairs if (pair.call.bid or pair.put.bid) and pair.forward(discount) > 0]
    pairs = [pair for pair in pairs if pair.call.bid and pair.put.bid] or pairs
    near = sorted(pairs, key=lambda pair: abs(pair.call.mid - pair.put.mid) + pair.width)[:_PAIRS]

    def agreeing(one: Pair) -> list[Pair]:
        forward = one.forward(discount)
        allowed = forward * (0.005 + abs(1 - discount) / 2)
        return [pair for pair in near if abs(pair.forward(discount) - forward) <= pair.width + one.width + allowed]

    return max(map(agreeing, near), key=len, default=[])


def european_forward(pairs: Sequence[Pair], discount: float, early: Sequence[float] = ()) -> float:
    """The mean, in which tighter markets count for more."""
    weights = [pair.width**-2 for pair in pairs]
    forwards = [pair.forward(discount, each) for pair, each in zip(pairs, early or [0.0] * len(pairs), strict=True)]
    return sum(weight * forward for weight, forward in zip(weights, forwards, strict=True)) / sum(weights)


def with_implied_forward(pairs: Sequence[Pair], inputs: Inputs, *, spot_known: bool) -> Inputs:
    """Fits the dividend yield to the pairs or, where there is no stock price, the spot."""

    def fitted(forward: float) -> Inputs:
        if spot_known:
            return replace(inputs, dividend_yield=inputs.rate - log(forward / inputs.spot) / inputs.years)
        return replace(inputs, spot=inputs.spot * forward / inputs.forward)

    forward = european_forward(pairs, inputs.discount)
    # The value of early exercise depends on the forward in turn, so the two are found together.
    for _ in range(_ROUNDS if inputs.american else 0):
        better = european_forward(pairs, inputs.discount, _early_exercise(pairs, fitted(forward)))
        if better <= 0 or abs(better / forward - 1) < _SETTLED:
            break
        forward = better
    return fitted(forward)


def _early_exercise(pairs: Sequence[Pair], inputs: Inputs) -> list[float]:
    cheaper = [min(pair, key=lambda quote: quote.mid) for pair in pairs]
    vols = [pricer.implied_vol(quote.right, quote.strike, quote.mid, inputs) for quote in cheaper]
    usual = median([vol for vol in vols if vol] or [pricer.LEAST_VOL])

    def added(quote: OptionQuote, vol: float) -> float:
        terms = (quote.right, quote.strike, vol, inputs)
        return pricer.price(*terms) - pricer.european_price(*terms)

    return [
        added(pair.call, vol or usual) - added(pair.put, vol or usual) for pair, vol in zip(pairs, vols, strict=True)
    ]
