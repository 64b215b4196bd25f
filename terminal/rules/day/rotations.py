"""Rule 6.64(i): the single price at which a series opens, reopens or closes."""

from collections.abc import Sequence

from msgspec import Struct

from terminal.model.base import Why
from terminal.model.market import SIDES, Side, better_for, opposite
from terminal.model.price import ZERO, Price, price_text
from terminal.rules.book.increments import Increments
from terminal.rules.rulebook import Rulebook


class Lot(Struct, frozen=True):
    """The contracts waiting at one price on one side. No price means at the market."""

    price: Price | None
    qty: int
    customers: int = 0


class Auction(Struct, frozen=True):
    lots: dict[Side, list[Lot]]

    def willing(self, side: Side, price: Price) -> int:
        return sum(lot.qty for lot in self.lots[side] if lot.price is None or not better_for(side, lot.price, price))

    def ahead(self, side: Side, price: Price) -> int:
        """At the market or priced better: all of it must fill."""
        return sum(lot.qty for lot in self.lots[side] if lot.price is None or better_for(side, price, lot.price))

    def volume(self, price: Price) -> int:
        return min(self.willing(side, price) for side in SIDES)

    def short(self, side: Side, price: Price) -> int:
        """How many of the contracts that must fill at this price would not."""
        return max(0, self.ahead(side, price) - self.willing(opposite(side), price))

    def customers_left(self, price: Price) -> int:
        left, volume = 0, self.volume(price)
        for side in SIDES:
            waiting = sum(lot.customers for lot in self.lots[side] if lot.price == price)
            left += max(0, waiting - (volume - self.ahead(side, price)))
        return left

    def limits(self) -> list[Price]:
        return sorted({lot.price for side in SIDES for lot in self.lots[side] if lot.price is not None})

    @property
    def crosses(self) -> bool:
        return any(self.volume(price) for price in self.limits() or [ZERO])


class Imbalance(Struct, frozen=True):
    """`interest` contracts want to trade at the edge of the quotes, and `qty` of them find no other side."""

    side: Side
    qty: int
    interest: int
    price: Price


class Opening(Struct, frozen=True):
    why: Why
    price: Price | None = None
    qty: int = 0
    imbalance: Imbalance | None = None  # what prevents a price

    @property
    def possible(self) -> bool:
        return self.imbalance is None


def quoted_market(bids: Sequence[Price], offers: Sequence[Price]) -> tuple[Price, Price]:
    """The lowest quoted bid and the highest quoted offer. With no offer, the highest bid stands for one."""
    return min(bids, default=ZERO), max(offers or bids)


def price_range(rules: Rulebook, ladder: Increments, bid: Price, offer: Price) -> tuple[Price, Price]:
    low = -(-bid * rules.number("rotation.lowest") // 100)
    return ladder.at_or_above(Price(max(low, 1))), ladder.at_or_below(offer * rules.number("rotation.highest") // 100)


def opening_price(rules: Rulebook, ladder: Increments, auction: Auction, bid: Price, offer: Price) -> Opening:
    """`bid` and `offer` are the quoted market. A price that strands nothing better also trades the most."""
    if not auction.crosses:
        return Opening(rules.why("rotation.price", "Nothing crosses, so no contracts trade"))
    low, high = price_range(rules, ladder, bid, offer)
    # What is stranded changes only at a limit price, so the candidates start and end on one, or on the range.
    edges = [price for price in (low, *auction.limits(), high) if low <= price <= high]
    candidates = [price for price in edges if not any(auction.short(side, price) for side in SIDES)]
    if not candidates:
        side: Side = "buy" if auction.short("buy", high) else "sell"
        edge = offer if side == "buy" else max(bid, low)
        interest = auction.willing(side, edge)
        imbalance = Imbalance(side, interest - auction.willing(opposite(side), edge), interest, edge)
        text = (
            f"No price from {price_text(low)} to {price_text(high)} fills all that is priced better: "
            f"{interest:,} to {side} at {price_text(edge)}, and {imbalance.qty:,} of them unmatched"
        )
        return Opening(rules.why("rotation.rfqs", text), imbalance=imbalance)
    price, why = _choose(rules, ladder, auction, min(candidates), max(candidates))
    return Opening(why, price, auction.volume(price))


def _choose(rules: Rulebook, ladder: Increments, auction: Auction, low: Price, high: Price) -> tuple[Price, Why]:
    most = f"The most contracts, {auction.volume(low)}, trade"
    if low == high:
        return low, rules.why("rotation.price", f"{most} at {price_text(low)} with nothing better left unfilled")
    middle = (low + high) // 2
    below, above = ladder.at_or_below(middle), ladder.at_or_above(middle)
    left = {price: auction.customers_left(price) for price in (below, above)}
    price = min(left, key=lambda price: (abs(price - middle), left[price], -price))
    if below == above:
        reason = "is the midpoint"
    elif middle - below != above - middle:
        reason = f"is the legal price nearest the midpoint, {price_text(middle)}"
    elif left[below] != left[above]:
        reason = f"leaves {left[price]} customer contracts unfilled, against {max(left.values())} across the midpoint"
    else:
        reason = "is the higher of two prices equally near the midpoint"
    text = f"{most} from {price_text(low)} to {price_text(high)}; {price_text(price)} {reason}"
    return price, rules.why("rotation.midpoint", text)
