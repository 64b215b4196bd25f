"""Order flow: small electronic orders, others for the broker, and cabinet interest in worthless series."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.floors import WARM_UP
from terminal.exchange.sim.world import Trader
from terminal.floor import holds
from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.base import Command, Event
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Cancel, Order
from terminal.model.clock import SECOND
from terminal.model.day.lessons import AttendanceChanged
from terminal.model.market import opposite
from terminal.model.members import Account
from terminal.model.price import CENT

FLOW = "OF1"
_ACCOUNTS: tuple[Account, ...] = ("customer", "customer", "customer", "customer", "firm", "away_market_maker")
_CLIENTS = ("PENSION-4", "FUND-11", "FUND-23", "TRUST-7")
_IN_HAND = 4  # of each size, so that a deck is never more than one person can work
_OWED_FOR_ONE = 4  # orders that were printed through, which take the room of one other


class Customers(Trader):
    def begin(self) -> Iterator[Command]:
        mine = [order for order in self.state.orders.live.values() if order.owner == FLOW]
        for order in mine:
            self._tire_of(order.id, 1200)
        if not mine and not self.state.closed:
            yield from self._large()
            for _ in range(2):
                self.world.later(self._unattended, self.for_the_deck)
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
        if self.world.chance(0.8) and not self._unattended:
            yield from self.for_the_deck()
        if self.world.chance(1.5):
            yield from self._cabinet()

    def hear(self, event: Event) -> None:
        if isinstance(event, AttendanceChanged) and event.where == "floor" and not event.twice:
            self.world.later(0, partial(self._welcome, event.who))

    def _welcome(self, who: str) -> Iterator[Command]:
        """A broker who has just signed in does not wait for something to do."""
        if not self.state.closed:
            yield from self._large(who)
            yield from self.for_the_deck(who)

    @property
    def _unattended(self) -> float:
        """Seconds until the broker sits down. An order sent sooner could be printed through with nobody at fault."""
        return max(0, self.state.opened.at + WARM_UP - self.state.now) / SECOND

    def _tire_of(self, id: str, seconds: float) -> None:
        self.world.later(seconds * self.dice.uniform(0.5, 1.5), partial(self._cancel, id))

    def _cancel(self, id: str) -> Iterator[Command]:
        entry = self.state[Deck].by_id.get(id)
        if holds.on_order(self.state, id) or (entry and entry.owed):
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
            if takes and qty > (shown := book.ours().size(opposite(side))) and not self._brokers_with_room(large=False):
                qty = shown  # a balance could be routed to a deck that is already full
            yield Order(
                by=FLOW, id=id, series=series, side=side, qty=qty, price=price, account=self.dice.choice(_ACCOUNTS)
            )
            self._tire_of(id, 300)

    def _brokers_with_room(self, only: str = "", *, large: bool) -> list[str]:
        least = self.state.rules.number("sizequote.minimum")
        held: Counter[str] = Counter()
        for order in self.state.orders.live.values():
            if order.place == "handheld" and (order.qty >= least) == large:
                # Its customer waits to be made good, and meanwhile others go on sending orders.
                held[order.broker] += 1 if self.state[Deck].by_id[order.id].owed else _OWED_FOR_ONE
        return [
            broker
            for broker in self.world.brokers()
            if only in ("", broker) and held[broker] < _IN_HAND * _OWED_FOR_ONE
        ]

    def for_the_deck(self, only: str = "") -> Iterator[Command]:
        """Too small for a SizeQuote: to be worked in the crowd, or booked."""
        for broker in self._brokers_with_room(only, large=False):
            series, side = self.world.lively_series(), self.world.side()
            if series is None:
                continue
            nbbo, ladder = self.state.books[series].nbbo(), self.state.class_of(series).increments
            facing = nbbo.price(opposite(side))
            price = facing and ladder.improved_for(side, facing, self.dice.choice((0, 0, 0, 1, 2)))
            if price:
                id, account = self.world.new_id("D"), self.dice.choice(_ACCOUNTS)
                yield Order(
                    by=FLOW,
                    id=id,
                    series=series,
                    side=side,
                    qty=self.dice.choice((10, 20, 25, 40, 50, 75, 100, 150)),
                    price=price,
                    account=account,
                    position=self.dice.choice(("open", "open", "close")),
                    to=broker,
                    give_up=self.dice.choice(("CLR1", "CLR2")),
                    client=self.dice.choice(_CLIENTS) if account == "customer" else "",
                )
                self._tire_of(id, 900)

    def _large(self, only: str = "") -> Iterator[Command]:
        """Each person at a broker's seat keeps a few orders in hand."""
        for broker in self._brokers_with_room(only, large=True):
            lively = (self.world.lively_series() for _ in range(9))
            series = next((each for each in lively if each and self.world.mark(each) > 120 * CENT), None)
            if series is None:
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
            self._tire_of(id, 1200)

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
