"""Rule 6.75(e) and Commentary .01(f): the prices at which the legs of a net order may trade."""

from collections.abc import Iterator, Sequence
from math import gcd

from msgspec import Struct

from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import Leg, Taker
from terminal.model.market import TwoSided, opposite
from terminal.model.price import ZERO, Price
from terminal.rules.book.increments import Increments
from terminal.rules.crowd.outcry import among_crowd
from terminal.rules.rulebook import Rulebook


class LegPriceRange(Struct, frozen=True):
    """The prices open to one leg, the likeliest first, and those of them that touch the book."""

    weight: int
    prices: tuple[Price, ...]
    touching: frozenset[Price]


def book_net(legs: Sequence[Leg], markets: Sequence[TwoSided], *, taking: bool = True) -> Price | None:
    """The net from taking every leg's market; or, at the other end of the spread's market, from joining it."""
    net = ZERO
    for leg, market in zip(legs, markets, strict=True):
        price = market.price(opposite(leg.side) if taking else leg.side)
        if price is None:
            return None
        net += leg.weight * price
    return net


def book_units(legs: Sequence[Leg], markets: Sequence[TwoSided]) -> int:
    """How many whole units the book's best prices would fill."""
    return min(market.size(opposite(leg.side)) // leg.ratio for leg, market in zip(legs, markets, strict=True))


def share_out(rules: Rulebook, qty: int, voices: Sequence[Voice]) -> list[Taker]:
    """In whole units, so that each taker has every leg in its ratio. They may come to fewer than `qty`."""
    return [
        Taker(each.to.who, each.qty, each.why, each.to.customer) for each in among_crowd(rules, qty, voices, (), {})
    ]


def room(
    ladder: Increments, leg: Leg, market: TwoSided, near: Price, reach: Price, barred: set[Price]
) -> LegPriceRange:
    bid, ask = market.price("buy"), market.price("sell")
    price, highest = ladder.at_or_above(Price(max(bid or 1, near - reach))), min(ask or near + reach, near + reach)
    prices = []
    while price <= highest:
        if price not in barred:
            prices.append(price)
        price = ladder.step(price, 1)
    prices.sort(key=lambda each: abs(each - near))
    return LegPriceRange(leg.weight, tuple(prices), frozenset({bid or ZERO, ask or ZERO}))


class Pricer:
    """Finds leg prices that add up to a net, with as few legs as possible on the book's own prices.

    A set of sums is the bits of one integer, so 16 legs cost a few thousand shifts and not a search of every mix.
    """

    def __init__(self, rooms: Sequence[LegPriceRange]) -> None:
        self._rooms = rooms
        self._unit = gcd(*(each.weight * price for each in rooms for price in each.prices)) or 1
        self._lowest = [min((each.weight * price for price in each.prices), default=0) for each in rooms]
        self._layers: list[list[int]] = []  # [touches][leg]: the sums open to this leg and those after it

    def _bit(self, leg: int, price: Price) -> int:
        return (self._rooms[leg].weight * price - self._lowest[leg]) // self._unit

    def _sums(self, touches: int, leg: int) -> int:
        while len(self._layers) <= touches:
            layer = [0] * len(self._rooms) + [1]
            fewer = self._layers[-1] if self._layers else [0] * len(layer)
            for place, each in reversed(list(enumerate(self._rooms))):
                for price in each.prices:
                    layer[place] |= (fewer if price in each.touching else layer)[place + 1] << self._bit(place, price)
            self._layers.append(layer)
        return self._layers[touches][leg] if touches >= 0 else 0

    def _target(self, net: Price) -> int:
        bit, rest = divmod(net - sum(self._lowest), self._unit)
        return -1 if rest else bit

    def fewest_touches(self, net: Price) -> int | None:
        """None where no prices make this net."""
        target = self._target(net)
        counts = range(len(self._rooms) + 1) if target >= 0 else ()
        return next((touches for touches in counts if self._sums(touches, 0) >> target & 1), None)

    def pricings(self, net: Price) -> Iterator[tuple[Price, ...]]:
        touches = self.fewest_touches(net)
        return iter(()) if touches is None else self._from(0, self._target(net), touches)

    def _from(self, leg: int, target: int, touches: int) -> Iterator[tuple[Price, ...]]:
        if leg == len(self._rooms):
            yield ()
            return
        for price in self._rooms[leg].prices:
            rest, spare = target - self._bit(leg, price), touches - (price in self._rooms[leg].touching)
            if rest >= 0 and self._sums(spare, leg + 1) >> rest & 1:
                yield from ((price, *others) for others in self._from(leg + 1, rest, spare))

    def around(self, net: Price) -> tuple[list[Price], list[Price]]:
        """The nets below and above this one that some prices do make, the closest first."""
        sums, least = self._sums(len(self._rooms), 0), sum(self._lowest)
        nets = [Price(least + place * self._unit) for place, bit in enumerate(reversed(f"{sums:b}")) if bit == "1"]
        return [each for each in reversed(nets) if each < net], [each for each in nets if each > net]
