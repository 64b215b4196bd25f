"""A flat list that keeps the book from events, and allocates an order the slow and obvious way."""

from dataclasses import dataclass
from fractions import Fraction

from terminal.model.clock import SECOND


@dataclass(eq=False)
class Entry:
    name: str
    series: str
    side: str
    price: int
    qty: int
    customer: bool = False
    quote: bool = False
    improved: int | None = None
    joined: int | None = None
    traded: int = 0


def pro_rata(qty, pool):
    whole = sum(entry.qty for entry in pool)
    exact = {entry: Fraction(min(qty, whole) * entry.qty, whole) for entry in pool}
    shares = {entry: int(share) for entry, share in exact.items()}
    for entry in sorted(pool, key=lambda entry: -(exact[entry] % 1))[: min(qty, whole) - sum(shares.values())]:
        shares[entry] += 1
    return shares


class NaiveBook:
    def __init__(self):
        self.entries, self.orders = [], {}

    def facing(self, series, side):
        """What rests on one side, best price first, then in time order."""
        own = [entry for entry in self.entries if (entry.series, entry.side) == (series, side)]
        return sorted(own, key=lambda entry: entry.price * (-1 if side == "buy" else 1))

    def _drop(self, gone):
        self.entries = [entry for entry in self.entries if entry.qty and not gone(entry)]

    def _add(self, new, at):
        for entry in self.facing(new.series, new.side):
            if entry.price == new.price and entry.joined is None:
                entry.joined = at
        self.entries.append(new)

    def _requote(self, event, side):
        price, qty, before = event.quote.price(side), event.quote.size(side), self.facing(event.series, side)
        old = next((entry for entry in before if entry.name == event.who), None)
        self._drop(lambda entry: entry is old)
        if old and old.price == price:
            old.qty = qty
            self.entries.append(old)
        elif qty:
            improves = before and (price > before[0].price if side == "buy" else price < before[0].price)
            self._add(
                Entry(event.who, event.series, side, price, qty, quote=True, improved=event.at if improves else None),
                event.at,
            )

    def hear(self, event, state):
        """Orders' own records say what is left of each, since many desks may move one."""
        kind = type(event).__name__
        if kind == "Quoted":
            self._requote(event, "buy")
            self._requote(event, "sell")
        elif kind == "OrderBooked" and (order := state.orders[event.id]).price is not None:
            self._drop(lambda entry: entry.name == event.id)
            self._add(
                Entry(order.id, order.series, order.side, order.price, event.qty, order.account == "customer"), event.at
            )
        elif kind == "Traded":
            for side in ("buy", "sell"):
                for entry in self.facing(event.series, side):
                    if entry.quote and event.party(side).quote and entry.name == event.party(side).member:
                        entry.qty -= event.qty
                        entry.traded += event.qty
            self._drop(lambda _: False)
        elif kind == "DayBegan":
            self._drop(lambda entry: entry.quote)

    def settle(self, state):
        for entry in self.entries:
            if not entry.quote:
                order = state.orders.live.get(entry.name)
                entry.qty = order.leaves if order and order.place == "book" else 0
        self._drop(lambda _: False)

    def fills(self, series, side, qty, limit, now, lmm):
        """By name and price, for an order that meets no away market."""
        resting, fills = self.facing(series, "sell" if side == "buy" else "buy"), {}
        for price in dict.fromkeys(entry.price for entry in resting):
            if limit is not None and (price > limit if side == "buy" else price < limit):
                break
            level, shares = [entry for entry in resting if entry.price == price], {}
            for entry in (entry for entry in level if entry.customer):
                shares[entry] = min(entry.qty, qty - sum(shares.values()))
            pool = [entry for entry in level if not entry.customer]
            for entry in [entry for entry in pool if entry.improved is not None]:
                if (now if entry.joined is None else entry.joined) - entry.improved >= 3 * SECOND and entry.traded < 20:
                    left = qty - sum(shares.values())
                    shares[entry] = max(min(left * 40 // 100, entry.qty), pro_rata(left, pool)[entry])
                    pool.remove(entry)
            for entry in [entry for entry in pool if entry.quote and entry.name == lmm]:
                left = qty - sum(shares.values())
                if (share := min(left * 40 // 100, entry.qty)) > pro_rata(left, pool)[entry]:
                    shares[entry] = share
                    pool.remove(entry)
            shares |= pro_rata(qty - sum(shares.values()), pool)
            fills |= {(entry.name, price): share for entry, share in shares.items() if share}
            qty -= sum(shares.values())
        return fills
