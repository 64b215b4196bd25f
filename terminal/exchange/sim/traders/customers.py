"""Order flow: small electronic orders, large ones for the broker, and cabinet interest in worthless series."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.ledgers.cabinet import Cabinet
from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.model.base import Command
from terminal.model.cabinet import CabinetOrder
from terminal.model.market import opposite
from terminal.model.members import Account
from terminal.model.orders import Cancel, Order
from terminal.model.price import CENT

FLOW = "OF1"
_ACCOUNTS: tuple[Account, ...] = ("customer", "customer", "customer", "customer", "firm", "away_market_maker")
_CLIENTS = ("PENSION-4", "FUND-11", "FUND-23", "TRUST-7")


class Customers(Trader):
    def begin(self) -> Iterator[Command]:
        mine = [order for order in self.state.orders.live.values() if order.owner == FLOW]
        for order in mine:
            self._tire_of(order.id, 1200)
        if not mine and not self.state.closed:
            yield from self._large()
            for _ in range(25):
                yield from self._small()
            for _ in range(6):
                yield from self._cabinet()

    def tick(self) -> Iterator[Command]:
        if self.state.closed:
            return
        if self.world.chance(50):
            yield from self._small()
        if self.world.chance(0.5):
            yield from self._large()
        if self.world.chance(1.5):
            yield from self._cabinet()

    def _tire_of(self, id: str, seconds: float) -> None:
        self.world.later(seconds * self.dice.uniform(0.5, 1.5), partial(self._cancel, id))

    def _cancel(self, id: str) -> Iterator[Command]:
        if self.state[SizeQuotes].working(id):
            self._tire_of(id, 600)
        elif id in self.state.orders.live:
            yield Cancel(by=FLOW, id=id)

    def _small(self) -> Iterator[Command]:
        series, side = self.world.lively_series(), self.world.side()
        if series is None:
            return
        book, ladder = self.state.books[series], self.state.class_of(series).increments
        facing, joining = book.ours().price(opposite(side)), book.nbbo().price(side)
        takes = facing == book.nbbo().price(opposite(side)) and self.dice.random() < 0.55
        price = facing if takes else joining and ladder.improved_for(side, joining, self.dice.choice((0, 0, 1)))
        if price:
            id, qty = self.world.new_id("C"), self.dice.choice((1, 2, 5, 5, 10, 10, 20, 25, 50))
            yield Order(
                by=FLOW, id=id, series=series, side=side, qty=qty, price=price, account=self.dice.choice(_ACCOUNTS)
            )
            self._tire_of(id, 300)

    def _large(self) -> Iterator[Command]:
        """Each person at a broker's seat keeps a few orders in hand."""
        for broker in sorted(who for who in self.world.people if self.state.members[who].role == "broker"):
            held = sum(
                order.broker == broker and order.place == "handheld" for order in self.state.orders.live.values()
            )
            lively = (self.world.lively_series() for _ in range(9))
            series = next((each for each in lively if each and self.world.mark(each) > 120 * CENT), None)
            if series is None or held >= 4:
                continue
            side, id = self.world.side(), self.world.new_id("L")
            facing = self.state.books[series].nbbo().price(opposite(side))
            room = facing and self.state.class_of(series).increments.improved_for(opposite(side), facing, 3)
            yield Order(
                by=FLOW,
                id=id,
                series=series,
                side=side,
                qty=self.dice.choice((250, 300, 400, 500, 500, 750, 1000)),
                price=self.dice.choice((None, room or None)),
                account="customer",
                to=broker,
                give_up="CLR1",
                client=self.dice.choice(_CLIENTS),
            )
            self._tire_of(id, 1800)

    def _cabinet(self) -> Iterator[Command]:
        def worthless(series: str) -> bool:
            book = self.state.books.get(series)
            return bool(book and book.phase == "open" and not book.nbbo().bid_size and self.world.mark(series) < CENT)

        known = [series for series in self.state[Cabinet].arrivals if worthless(series)]
        others = known if len(known) >= 3 else self.dice.choices(list(self.state.books), k=60)
        if series := next(filter(worthless, self.dice.sample(others, len(others))), None):
            side, id = self.world.side(), self.world.new_id("K")
            yield CabinetOrder(
                by=FLOW,
                id=id,
                series=series,
                side=side,
                qty=self.dice.choice((5, 10, 20, 50, 100)),
                account=self.dice.choice(("customer", "customer", "firm")),
                position="open" if side == "buy" and self.dice.random() < 0.4 else "close",
            )
            self._tire_of(id, 3600)
