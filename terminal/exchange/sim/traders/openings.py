"""The flow around a rotation: orders for the opening, indications, and makers' answers to an RFQ."""

from collections.abc import Iterator
from functools import partial

from terminal.book.series import SeriesBook
from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.day.rotation_series import indicative, orders_by_series, taking_part
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.model.base import Command, Event
from terminal.model.book.orders import Order, TimeInForce
from terminal.model.day.rotations import Indication, Rfq, RotationBegan
from terminal.model.market import Quote
from terminal.model.price import CENT
from terminal.model.series import Series

FLOW = "OF1"
_LIFETIMES: tuple[TimeInForce, ...] = ("day", "day", "day", "opening", "gtc")


def near_the_money(world: World, root: str) -> list[SeriesBook]:
    """A few series with a real bid, the nearest first."""
    spot, today = world.spots[root], world.state.date
    books = sorted(
        world.state.classes[root].books,
        key=lambda book: abs(book.terms.strike / spot - 1) + (book.terms.expiry - today).days / 900,
    )
    return [book for book in books[:12] if world.mark(book.series) > 50 * CENT]


class Openings(Trader):
    def begin(self) -> Iterator[Command]:
        for series, waiting in self.state[Rotations].waiting.items():
            if waiting.rfq:
                self._answer_soon(series)
        if not any(order.tif == "opening" for order in self.state.orders.live.values()):
            yield from self.new_day()

    def new_day(self) -> Iterator[Command]:
        for root in self.world.spots:
            if root not in self.state[Rotations].begun:
                yield from self._orders(root, 8)

    def hear(self, event: Event) -> None:
        if isinstance(event, Rfq) and event.round == 1:
            self._answer_soon(event.series)
        elif isinstance(event, RotationBegan) and event.kind in ("intraday", "closing"):
            self.world.later(5, partial(self._orders, event.root, 4))

    def _orders(self, root: str, most: int) -> Iterator[Command]:
        if self.state.closed and not self.state.rules.flag("closing.late_orders"):
            return
        books = [book for book in near_the_money(self.world, root)[:6] if book.phase in ("preopen", "rotation")]
        for book in self.dice.choices(books, k=most) if books else ():
            series, side, tif = book.series, self.world.side(), self.dice.choice(_LIFETIMES)
            bid, ask = self.world.around(series, 20 * CENT)
            inside = self.state.class_of(series).increments.at_or_below((bid + ask) // 2)
            price = self.dice.choice((bid, inside, ask) if tif == "gtc" else (None, None, bid, inside, ask))
            qty = self.dice.choice((5, 10, 10, 20, 25))
            id = self.world.new_id("P")
            yield Order(by=FLOW, id=id, series=series, side=side, qty=qty, price=price, account="customer", tif=tif)
            if book.phase == "preopen" and (crowd := self.world.crowd(series)) and self.dice.random() < 0.4:
                yield Indication(by=self.dice.choice(crowd), series=series, bid=bid, ask=ask)

    def _answer_soon(self, series: Series) -> None:
        self.world.later(self.dice.uniform(3, 14), partial(self._answer, series))

    def _answer(self, series: Series) -> Iterator[Command]:
        """The biggest maker adds what is missing. It looks again until the series opens."""
        state, book = self.state, self.state.books[series]
        if series not in state[Rotations].waiting:
            return
        self._answer_soon(series)
        opening = indicative(state, taking_part(state, book), orders_by_series(state).get(series, ()))
        crowd = [who for who in self.world.crowd(series) if book.quote_of(who).ask_size]
        if not crowd or opening is None or opening.possible or state.now < self.world.shy.get(series, 0):
            return
        assert opening.imbalance
        who = max(crowd, key=lambda name: self.world.makers[name].size)
        bid, ask = self.world.around(series, 10 * CENT)
        size = min(book.quote_of(who).ask_size + opening.imbalance.interest, 10_000)
        yield Quote(by=who, series=series, bid=bid, bid_size=size, ask=ask, ask_size=size)
