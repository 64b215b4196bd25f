"""Limits on size, premium and distance through the NBBO. A venue file's and a person's own are judged alike."""

from typing import Literal, Protocol

from msgspec import Struct

from terminal.model.market import Side, better_for
from terminal.model.price import Price, money_text, premium, price_text


class Limits(Protocol):
    """Each is for one order, quote side or trade. The band is the greater of its percentage and its minimum."""

    @property
    def size(self) -> int: ...

    @property
    def premium(self) -> Price: ...

    @property
    def band_percent(self) -> int: ...

    @property
    def band_minimum(self) -> Price: ...


class Breach(Struct, frozen=True):
    limit: Literal["size", "premium", "band"]
    text: str


def over_size(limits: Limits, qty: int) -> Breach | None:
    if qty <= limits.size:
        return None
    return Breach("size", f"{qty:,} is over the size limit of {limits.size:,}")


def over_premium(limits: Limits, qty: int, price: Price) -> Breach | None:
    cost = premium(price, qty)
    if cost <= limits.premium:
        return None
    return Breach("premium", f"a premium of {money_text(cost)} is over the limit of {money_text(limits.premium)}")


def over_band(limits: Limits, side: Side, price: Price, reference: Price | None, name: str = "") -> Breach | None:
    """`reference` is the price that faces `side`, unless `name` says what else. A spread's may be a credit."""
    if reference is None or not better_for(side, reference, price):
        return None
    band = max(abs(reference) * limits.band_percent // 100, limits.band_minimum)
    distance = abs(price - reference)
    if distance <= band:
        return None
    name = name or ("offer" if side == "buy" else "bid")
    through = f"{price_text(distance)} through the {name} of {price_text(reference)}"
    return Breach("band", f"{price_text(price)} is {through}, and the band is {price_text(band)}")


def breaches(
    limits: Limits, side: Side, qty: int, price: Price, reference: Price | None, name: str = ""
) -> list[Breach]:
    found = (over_size(limits, qty), over_premium(limits, qty, price), over_band(limits, side, price, reference, name))
    return [breach for breach in found if breach]
