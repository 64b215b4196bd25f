"""Rule 6.72: the prices at which a class may trade."""

from bisect import bisect_left

from terminal.model.day.business_day import Listing
from terminal.model.market import Side
from terminal.model.price import ZERO, Price
from terminal.rules.rulebook import Rulebook


class Increments:
    """The ladder of legal prices in one class."""

    def __init__(self, rules: Rulebook, listing: Listing) -> None:
        if listing.root in rules.names("increments.always_penny_classes"):
            self.code = "increments.always_penny"
        elif listing.penny and rules.flag("increments.has_penny_classes"):
            self.code = "increments.penny"
        else:
            self.code = "increments.standard"
        bands = rules[self.code].bands
        self._tops = [band.through for band in bands if band.through is not None]  # only the last has none
        self._amounts = [band.amount for band in bands]

    def at(self, price: Price) -> Price:
        return self._amounts[bisect_left(self._tops, price)]

    def allows(self, price: Price) -> bool:
        return price % self.at(price) == 0

    def at_or_below(self, price: Price) -> Price:
        while price > 0 and (over := price % self.at(price)):
            price -= over
        return max(price, ZERO)

    def at_or_above(self, price: Price) -> Price:
        price = max(price, ZERO)
        while short := -price % self.at(price):
            price += short
        return price

    def step(self, price: Price, steps: int) -> Price:
        """So many legal prices up, or down where `steps` is negative. It stops at zero."""
        for _ in range(abs(steps)):
            price = self.at_or_above(price + 1) if steps > 0 else self.at_or_below(price - 1)
        return price

    def improved_for(self, side: Side, price: Price, steps: int) -> Price:
        return self.step(price, -steps if side == "buy" else steps)
