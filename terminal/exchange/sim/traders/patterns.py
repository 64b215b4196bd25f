"""Members who commit each of the patterns now and then, for the official to find."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.traders.rival import RIVAL
from terminal.exchange.sim.world import Trader, World
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.model.base import Command
from terminal.model.book.orders import Cancel, Order, TimeInForce
from terminal.model.clock import SECOND, Time
from terminal.model.crowd.outcry import OutcryTrade, Voice
from terminal.model.crowd.sizequote import SizeQuoteCancel, SizeQuoteRequest
from terminal.model.market import SIDES, Side, better_for, opposite
from terminal.model.oversight.patterns import Pattern
from terminal.model.price import Price
from terminal.model.series import Series

_PER_MINUTE = 1 / 400  # of each pattern: about one a day
_CLOSES_MARKED = 0.6
_TRIES = 40  # for one step, while the market gives it no chance
_PLANTED_EVERY = 120  # seconds
_CLIENT = "MARK-7"

Step = Callable[[], Iterator[Command]]


class Planted(NamedTuple):
    """Misconduct that went through in full. It is known from the orders' fills, and not from any alert."""

    pattern: Pattern
    who: str
    at: Time


class PatternTraders(Trader):
    """Each pattern is a method that starts it. A step that the market does not allow is tried again."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.planted: list[Planted] = []
        self._done = False  # whether the step in hand came off
        self._close_seen: Time | None = None

    def tick(self) -> Iterator[Command]:
        patterns = self.state[Patterns]
        if self.state.closed:
            return
        if self.world.chance(4 * _PER_MINUTE):
            self.dice.choice((self.trade_with_oneself, self.trade_ahead, self.trade_away, self.cancel_habitually))()
        left = patterns.close - self.state.now
        if self._close_seen != patterns.close and left < patterns.threshold("patterns.close_window") * SECOND // 2:
            self._close_seen = patterns.close
            if self.dice.random() < _CLOSES_MARKED:
                self.mark_the_close()
        yield from ()

    def plant(self) -> None:
        """One of each pattern that needs no close, spread over the next minutes."""

        def start(pattern: Callable[[], None]) -> tuple[()]:
            pattern()
            return ()

        patterns = [self.trade_with_oneself, self.trade_ahead, self.trade_away, self.cancel_habitually]
        self.dice.shuffle(patterns)
        for place, pattern in enumerate(patterns):
            self.world.later(_PLANTED_EVERY * (place + self.dice.random()), partial(start, pattern))

    def _threshold(self, clause: str) -> int:
        return self.state[Patterns].threshold(clause)

    def _repeat(self, pattern: Pattern, who: str, step: Step, times: int, gap: float, tries: int = _TRIES) -> None:
        day = self.state.date

        def attempt() -> Iterator[Command]:
            self._done = False
            if self.state.closed or self.state.date != day or not self._simulated(who):
                return
            yield from step()
            if self._done and times == 1:
                self.planted.append(Planted(pattern, who, self.state.now))
            elif self._done:
                self._repeat(pattern, who, step, times - 1, gap, tries)
            elif tries:
                self._repeat(pattern, who, step, times, gap, tries - 1)

        self.world.later(gap, attempt)

    def _simulated(self, who: str) -> bool:
        return who in self.state.members and who not in self.world.people

    def _makers(self) -> list[str]:
        return [name for name in self.world.makers if self._simulated(name) and not self.state.members[name].lead]

    def _markets(self, *present: str) -> Iterator[Series]:
        """A few orderly series, at whose posts these members stand."""
        for series in filter(None, (self.world.lively_series() for _ in range(12))):
            option_class, nbbo = self.state.class_of(series), self.state.books[series].nbbo()
            here = all(self._simulated(who) and self.state.members[who].at_post(option_class.root) for who in present)
            if here and 0 < nbbo.bid < nbbo.ask and not (option_class.fast or option_class.disengaged):
                yield series

    def _filled(self, id: str) -> int:
        order = self.state.orders.by_id.get(id)
        return order.traded if order else 0

    def _own_order(self, who: str, series: Series, side: Side, qty: int, price: Price, *, rests: bool = False) -> Order:
        id = self.world.new_id("M")
        tif: TimeInForce = "day" if rests else "ioc"
        return Order(by=who, id=id, series=series, side=side, qty=qty, price=price, account="market_maker", tif=tif)

    def _can_take(self, series: Series, side: Side) -> Price | None:
        """Our own price for an order on `side`, if it is the national best."""
        book = self.state.books[series]
        price = book.ours().price(opposite(side))
        return price if book.phase == "open" and price == book.nbbo().price(opposite(side)) else None

    def trade_with_oneself(self) -> None:
        if makers := self._makers():
            who = self.dice.choice(makers)
            self._repeat("self_trades", who, partial(self._wash, who), self._threshold("patterns.self_trades"), 15)

    def _wash(self, who: str) -> Iterator[Command]:
        """It bids inside the market, and sells to its own bid."""
        for series in self._markets(who):
            nbbo = self.state.books[series].nbbo()
            price = self.state.class_of(series).increments.step(nbbo.bid, 1)
            if price < nbbo.ask:
                bid = self._own_order(who, series, "buy", 20, price, rests=True)
                yield bid
                if bid.id in self.state.orders.live:
                    yield self._own_order(who, series, "sell", 20, price)
                    self._done = self._filled(bid.id) > 0
                if bid.id in self.state.orders.live:
                    yield Cancel(by=who, id=bid.id)
                return

    def trade_ahead(self) -> None:
        if makers := self._makers():
            who = self.dice.choice(makers)
            self._repeat("ahead", who, partial(self._run_in_front, who), 1, 12, 5 * _TRIES)

    def _run_in_front(self, who: str) -> Iterator[Command]:
        """It hears another's SizeQuote, and takes the screen first."""
        least = self._threshold("patterns.ahead")
        for asked in [each.request for each in self.state[SizeQuotes].open.values()]:
            price = self._can_take(asked.series, asked.side)
            beyond = price and asked.limit and better_for(asked.side, asked.limit, price)
            if price and not beyond and who in self.world.crowd(asked.series):
                order = self._own_order(who, asked.series, asked.side, 2 * least, price)
                yield order
                self._done = self._filled(order.id) >= least
                return

    def _asked_in(self, series: Series) -> bool:
        return any(each.request.series == series for each in self.state[SizeQuotes].open.values())

    def trade_away(self) -> None:
        if len(makers := self._makers()) > 1:
            who, friend = self.dice.sample(makers, 2)
            self._repeat(
                "pair", who, partial(self._overpay, who, friend), self._threshold("patterns.pair"), 4, 5 * _TRIES
            )

    def _overpay(self, who: str, friend: str) -> Iterator[Command]:
        """It pays its friend more than another exchange is asking."""
        for series in self._markets(who, friend):
            book, ladder = self.state.books[series], self.state.class_of(series).increments
            price = ladder.at_or_above(Price(book.nbbo().ask + self._threshold("patterns.pair_amount")))
            quiet = not (self.state[Calls].better_than(series, price, who) or self._asked_in(series))
            if quiet and price <= book.ours().ask and not book.customers_at("sell", price):
                id, crowd = self.world.new_id("X"), (Voice(friend, 10, 1),)
                yield OutcryTrade(
                    by=who,
                    id=id,
                    series=series,
                    side="buy",
                    qty=10,
                    price=price,
                    account="market_maker",
                    crowd=crowd,
                    trade_through=True,
                )
                made = (
                    (self.state.trades[each].event for each in self.state.orders[id].trades) if self._filled(id) else ()
                )
                self._done = any(each.selling.member == friend for each in made)
                return

    def cancel_habitually(self) -> None:
        asked: list[str] = []
        self._repeat("cancels", RIVAL, partial(self._fish, asked), self._threshold("patterns.cancels"), 15)

    def _fish(self, asked: list[str]) -> Iterator[Command]:
        """One step asks the crowd, and the next cancels."""
        if not asked:
            if series := next(self._markets(RIVAL), None):
                asked.append(self.world.new_id("Q"))
                qty = self.state.rules.number("sizequote.minimum")
                yield SizeQuoteRequest(by=RIVAL, id=asked[0], series=series, side=self.world.side(), qty=qty)
        elif sizequote := self.state[SizeQuotes].open.get(asked.pop()):
            yield SizeQuoteCancel(by=RIVAL, id=sizequote.request.id)
            self._done = bool(sizequote.cancelled and sizequote.responses)

    def mark_the_close(self) -> None:
        """A client takes one contract at a time, in a series whose last sale is well away from that price."""
        for series, side in ((series, side) for _ in range(5) for series in self._markets() for side in SIDES):
            last = self.state.trades.last_sale(series)
            price = self._can_take(series, side)
            if last and price and self._far_enough(side, last.price, price):
                step = partial(self._nudge, series, side, [])
                self._repeat("close", FLOW, step, self._threshold("patterns.close"), 3)
                return

    def _far_enough(self, side: Side, start: Price, price: Price) -> bool:
        return (price - start if side == "buy" else start - price) >= self._threshold("patterns.close_move")

    def _nudge(self, series: Series, side: Side, start: list[Price]) -> Iterator[Command]:
        last, price = self.state.trades.last_sale(series), self._can_take(series, side)
        if last is None or last.event.at == self.state.now:
            return
        before = start[0] if start else last.price
        if price and self._far_enough(side, before, price):
            id = self.world.new_id("D")
            yield Order(
                by=FLOW,
                id=id,
                series=series,
                side=side,
                qty=1,
                price=price,
                account="customer",
                client=_CLIENT,
                tif="ioc",
            )
            self._done = self._filled(id) > 0
            if self._done:
                start.append(before)
