"""The exchange lists a new month when one expires."""

from collections.abc import Iterator
from itertools import count, pairwise
from statistics import mode

from terminal.exchange.sim.floors import ladder_of_strikes
from terminal.exchange.sim.world import Trader
from terminal.model.base import Command
from terminal.model.day.business_day import ListSeries
from terminal.model.members import FEED
from terminal.model.price import DOLLAR
from terminal.model.series import terms
from terminal.rules.day.calendar import monthly_expiry

_MOST_EACH_SIDE = 10


class Listings(Trader):
    turn = 15  # after the night's move in the stocks, and before the quotes

    def new_day(self) -> Iterator[Command]:
        today = self.state.date
        for root, spot in self.world.spots.items():
            first = [each for each in map(terms, self.state.opened.series) if each.root == root]
            listed = {book.terms.expiry for book in self.state.classes[root].books}
            months = (monthly_expiry(today, ahead) for ahead in count())
            free = (expiry for expiry in months if expiry >= today and expiry not in listed)
            strikes = sorted({each.strike for each in first})
            step = mode([high - low for low, high in pairwise(strikes)] or [DOLLAR])
            for _ in range(len({each.expiry for each in first}) - len(listed)):
                new = ladder_of_strikes(root, next(free), spot, step, min(len(strikes) // 2, _MOST_EACH_SIDE))
                yield ListSeries(by=FEED, series=tuple(each.name for each in new))
