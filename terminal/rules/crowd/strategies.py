"""The floor's names for spreads, and which way round each is bought."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from terminal.model.crowd.spreads import Leg
from terminal.model.market import Side, opposite
from terminal.model.price import Price
from terminal.model.series import Right, Series, Terms, terms


class Strategy(NamedTuple):
    """With no `name`, it is only a list of legs. The buyer of a spread is the one who usually pays for it."""

    name: str
    side: Side
    expiries: tuple[date, ...]
    strikes: tuple[Price, ...]
    right: Right | None

    @property
    def always_costs(self) -> bool:
        """Whether its buyer never gets a credit."""
        return self.name in ("spread", "calendar", "straddle", "strangle", "guts", "fly", "condor")


def _two_legs(near: Leg, far: Leg) -> tuple[str, Leg]:
    one, two = terms(near.series), terms(far.series)
    opposed = near.side != far.side
    even = near.ratio == far.ratio == 1
    if one.right == two.right and opposed and one.expiry == two.expiry:
        long, short = (near, far) if one.right == "C" else (far, near)
        if even:
            return "spread", long
        if long.ratio < short.ratio:
            return f"{long.ratio}x{short.ratio}", long
    elif one.right == two.right and opposed and even:
        return "calendar" if one.strike == two.strike else "diagonal", far
    elif one.right != two.right and one.expiry == two.expiry and even:
        call, put = (near, far) if one.right == "C" else (far, near)
        if not opposed:
            if one.strike == two.strike:
                return "straddle", call
            return "strangle" if terms(put.series).strike < terms(call.series).strike else "guts", call
        if terms(put.series).strike <= terms(call.series).strike:
            return "combo" if one.strike == two.strike else "risk reversal", call
    return "", near


def strategy_of(legs: Sequence[Leg]) -> Strategy:
    ordered = sorted(legs, key=lambda leg: (terms(leg.series).expiry, terms(leg.series).strike))
    every = [terms(leg.series) for leg in ordered]
    expiries = tuple(sorted({each.expiry for each in every}))
    strikes = tuple(dict.fromkeys(each.strike for each in every))
    rights = {each.right for each in every}
    name, bought = "", ordered[0]
    if len(ordered) == 2:
        name, bought = _two_legs(*ordered)
    elif len(expiries) == len(rights) == 1:
        shape = tuple(leg.weight * ordered[0].weight for leg in ordered)
        name = {(1, -2, 1): "fly", (1, -1, -1, 1): "condor"}.get(shape, "")
    side = (bought if name else legs[0]).side
    return Strategy(name, side, expiries, strikes, rights.pop() if len(rights) == 1 else None)


# For each leg after the first: the other right?, strikes further out of the money, expiries later, and its weight.
STRATEGIES: dict[str, tuple[int, tuple[tuple[bool, int, int, int], ...]]] = {
    "Vertical": (1, ((False, 1, 0, -1),)),
    "Calendar": (-1, ((False, 0, 1, 1),)),
    "Straddle": (1, ((True, 0, 0, 1),)),
    "Strangle": (1, ((True, 1, 0, 1),)),
    "Combination": (1, ((True, 0, 0, -1),)),
    "Ratio 1×2": (1, ((False, 1, 0, -2),)),
    "Butterfly": (1, ((False, 1, 0, -2), (False, 2, 0, 1))),
}


def legs_from(listed: Sequence[Terms], name: str, series: Series, side: Side) -> list[Leg]:
    """The legs for buying or selling a strategy that starts at `series`. Raises ValueError if one is not listed."""
    first, (weight, others) = terms(series), STRATEGIES[name]
    weighted = [(series, weight)]
    for flips, out, later, weight in others:
        right = first.right if not flips else "P" if first.right == "C" else "C"
        kin, away = [each for each in listed if each.right == right], 1 if right == "C" else -1
        if later:
            line = sorted(each for each in kin if each.strike == first.strike and each.expiry > first.expiry)
        elif out:
            beyond = (each for each in kin if each.expiry == first.expiry and (each.strike - first.strike) * away > 0)
            line = sorted(beyond, reverse=right == "P")
        else:
            line = [each for each in kin if each == replace(first, right=right)]
        if len(line) < (place := max(out, later, 1)):
            raise ValueError(f"A {name.lower()} from {first.short} needs a series that is not listed")
        weighted.append((line[place - 1].name, weight))
    return [Leg(each, side if weight > 0 else opposite(side), ratio=abs(weight)) for each, weight in weighted]
