"""The makers keep count of what they have traded, and hedge it in the stock."""

from collections import deque
from collections.abc import Iterable
from functools import partial

from terminal.exchange.sim.world import Trader, World
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.model.base import Command, Event
from terminal.model.market import SIDES
from terminal.model.price import SHARES_PER_CONTRACT
from terminal.model.series import terms
from terminal.model.trades import TradeBusted, Traded, TradeRefused

_TOLERATED = 0.3  # delta, as a share of what its usual size would be in stock
_ROUND_LOT = 100
_IMPACT = 0.002 / 100_000  # the stock's move for each share traded
_MOST_IMPACT = 0.005


class Hedging(Trader):
    turn = 18  # before the quotes, which lean

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._due: set[tuple[str, str]] = set()
        self._round: deque[tuple[str, str]] = deque()

    def begin(self) -> Iterable[Command]:
        """From today's trades. Stock trades are not in the journal, so each maker starts out hedged."""
        inventory = self.world.inventory
        inventory.holdings.clear()
        for trade in self.state.trades.from_date(self.state.date):
            if trade.stands:
                self._count(trade, 1)
        for holding in inventory.holdings.values():
            holding.shares = -round(holding.delta)
            holding.delta = 0.0
        self._round.clear()
        return ()

    def new_day(self) -> Iterable[Command]:
        """Makers go home flat."""
        return self.begin()

    def _count(self, trade: TradeRecord, sign: int) -> list[str]:
        """Returns the simulated makers whose own it was."""
        event, world = trade.event, self.world
        counted = []
        for side in SIDES if trade.date == self.state.date else ():
            party = event.party(side)
            who = trade.orders[side].owner if side in trade.orders else party.member
            if party.account == "market_maker" and who in world.makers and who not in world.people:
                world.inventory.add(who, event.series, sign * event.qty * (1 if side == "buy" else -1))
                counted.append(who)
        return counted

    def hear(self, event: Event) -> None:
        if isinstance(event, Traded | TradeBusted | TradeRefused):
            trade = self.state.trades[event.id if isinstance(event, Traded) else event.trade]
            for who in self._count(trade, 1 if isinstance(event, Traded) else -1):
                self._hedge_soon(who, terms(trade.event.series).root)

    def tick(self) -> Iterable[Command]:
        """A delta also drifts with the stock, so each holding is looked at in turn."""
        if self.world.chance(12):
            self._round = self._round or deque(self.world.inventory.holdings)
            if self._round:
                who, root = self._round.popleft()
                self.world.inventory.remeasure(self.world.inventory.holdings[who, root])
                self._hedge_soon(who, root)
        return ()

    def _hedge_soon(self, who: str, root: str) -> None:
        habits = self.world.makers[who]
        exposed = abs(self.world.inventory.holdings[who, root].delta) > _TOLERATED * habits.size * SHARES_PER_CONTRACT
        if exposed and (who, root) not in self._due:
            self._due.add((who, root))
            self.world.later(habits.delay * self.dice.uniform(3, 6), partial(self._hedge, who, root))

    def _hedge(self, who: str, root: str) -> Iterable[Command]:
        """The order moves the stock a little, as a large hedge does."""
        self._due.remove((who, root))
        if not (self.state.closed or self.state.classes[root].halt):
            holding = self.world.inventory.holdings[who, root]
            shares = -round(self.world.inventory.remeasure(holding) / _ROUND_LOT) * _ROUND_LOT
            holding.shares += shares
            holding.delta += shares
            self.world.spots[root] *= 1 + max(-_MOST_IMPACT, min(shares * _IMPACT, _MOST_IMPACT))
        return ()
