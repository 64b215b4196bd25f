"""What each simulated maker holds, and how far that moves its prices."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from terminal.exchange.sim.floors import Habits
from terminal.exchange.sim.values import TrueValues
from terminal.model.price import SHARES_PER_CONTRACT
from terminal.model.series import Series, terms

# What makes a maker lean as far as it ever does, in multiples of its usual size.
_FULL_IN_SERIES = 4
_FULL_IN_CLASS = 20
_FULL_DELTA = 3


@dataclass
class Holding:
    """One maker's, in one class. Long is positive."""

    contracts: Counter[Series] = field(default_factory=Counter)
    net: int = 0  # contracts in all series: long options are long volatility
    shares: int = 0
    delta: float = 0.0  # in shares, with the stock; as of its last trade or look at its hedge


class Inventory:
    def __init__(self, makers: dict[str, Habits], values: TrueValues) -> None:
        self._makers = makers
        self._values = values
        self.holdings: defaultdict[tuple[str, str], Holding] = defaultdict(Holding)  # by maker and class

    def add(self, who: str, series: Series, qty: int) -> None:
        holding = self.holdings[who, terms(series).root]
        holding.contracts[series] += qty
        holding.net += qty
        holding.delta += self._values.delta(series) * qty * SHARES_PER_CONTRACT

    def remeasure(self, holding: Holding) -> float:
        """Its delta as the stock now stands."""
        held = holding.contracts.items()
        options = sum(self._values.delta(series) * qty for series, qty in held if qty)
        holding.delta = holding.shares + options * SHARES_PER_CONTRACT
        return holding.delta

    def lean(self, who: str, series: Series) -> float:
        """From -1, for a maker who wants only to sell the series, to 1, for one who wants only to buy it."""
        holding = self.holdings.get((who, terms(series).root))
        if holding is None:
            return 0.0
        excess = (
            holding.contracts[series] / _FULL_IN_SERIES
            + holding.net / _FULL_IN_CLASS
            + holding.delta * self._values.delta(series) / SHARES_PER_CONTRACT / _FULL_DELTA
        )
        return max(-1.0, min(-excess / self._makers[who].size, 1.0))
