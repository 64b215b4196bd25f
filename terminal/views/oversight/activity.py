"""Small running counts: each class's minutes, for its tile, and each member's days, for its page."""

from collections import Counter
from datetime import date

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Accepted
from terminal.model.clock import MINUTE
from terminal.model.day.business_day import DayBegan
from terminal.model.market import UnderlyingMoved
from terminal.model.price import Price
from terminal.model.series import terms
from terminal.model.trades import Traded


class Activity(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.prices: dict[str, dict[int, Price]] = {}  # today's, by class and minute
        self.volumes: dict[str, Counter[int]] = {}
        self.by_day: dict[date, Counter[tuple[str, str]]] = {state.date: Counter()}  # by member and what is counted

    @on(UnderlyingMoved)
    def _moved(self, event: UnderlyingMoved) -> None:
        if event.underlying.last:
            self.prices.setdefault(event.root, {})[event.at // MINUTE] = event.underlying.last

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        trade, counts = self.state.trades[event.id], self.by_day[self.state.date]
        for member in sorted(trade.members("buy") | trade.members("sell")):
            counts[member, "trades"] += 1
            counts[member, "contracts"] += event.qty
        if event.made_here:
            root = terms(event.series).root
            if root not in self.volumes:
                self.volumes[root] = Counter()
            self.volumes[root][event.at // MINUTE] += event.qty

    @on(Accepted)
    def _accepted(self, event: Accepted) -> None:
        if event.do in ("cancel", "sizequote_cancel"):
            self.by_day[self.state.date][event.by, event.do] += 1

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        self.prices.clear()
        self.volumes.clear()
        self.by_day[event.date] = Counter()
