"""The floor's names for spreads, and which way round each is bought."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from terminal.model.crowd.spreads import Leg
from terminal.model.market import Side
from terminal.model.price import Price
from terminal.model.series import Right, terms


class Strategy(NamedTuple):
    """With no `name`, it is only a list of legs. The buyer of a spread is the one who usually pays for it."""

    name: str
    side: Side
    expiries: tuple[date, ...]
    strikes: tuple[Price, ...]
    right: Right | None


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
