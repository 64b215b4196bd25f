"""The makers' and away exchanges' electronic quotes. A series is requoted whole, around one value."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple
from zlib import crc32

from terminal.book.series import SeriesBook
from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.book.quotes import width_limit
from terminal.model.base import Command, Event
from terminal.model.book.orders import Order, OrderBooked
from terminal.model.day.business_day import SeriesListed
from terminal.model.day.halts import ConditionBegan, Halted, Resumed
from terminal.model.market import SIDES, AwayQuote, Quote, TwoSided, better_for, opposite, two_sided
from terminal.model.members import FEED
from terminal.model.price import CENT, Price
from terminal.model.series import Series, terms
from terminal.rules.book.widths import table_width

_LOOKED_AT = 24  # series a tick, for quotes that have been traded away or that time has overtaken
_REQUOTED = 2  # of those
_DRIFT = 1.5 * CENT  # how far a value may pass a quote before the series is requoted
# Series a tick, on average and at once, when the stock has moved. This bounds the journal's growth in a long chain.
_ALLOWED = 5
_MOST_SAVED = 1000
_CATCHING_UP = 40


class _Band(NamedTuple):
    """The stock prices between which a series' value stays within its market."""

    low: float
    high: float
    delta: float


def _lots(size: float) -> int:
    return max(round(size / 5) * 5, 1)


def _left_behind(book: SeriesBook, value: float) -> bool:
    """Whether the value has passed an order that rests at our best bid or offer."""
    for side in SIDES:
        best = book.sides[side].best
        passed = best is not None and (best.price - value if side == "buy" else value - best.price) > _DRIFT
        if best and passed and (best.customers or not all(each.quote for each in best.dealers.values())):
            return True
    return False


class Quoting(Trader):
    turn = 20

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._round: deque[Series] = deque(self.state.books)
        self._unquoted: deque[Series] = deque()
        self._bands: dict[str, dict[Series, _Band]] = {root: {} for root in world.spots}
        self._allowance = _MOST_SAVED

    def begin(self) -> Iterator[Command]:
        for book in self.state.books.values():
            ours = book.ours()
            if book.away and ours.ask_size:
                self.world.marks[book.series] = (ours.bid + ours.ask) / 2
                self._watch(book)
            else:
                yield from self.requote(book)

    def new_day(self) -> Iterator[Command]:
        self._round, self._unquoted = deque(self.state.books), deque()
        self._bands = {root: {} for root in self.world.spots}
        for book in self.state.books.values():
            yield from self.requote(book)

    def hear(self, event: Event) -> None:
        if isinstance(event, OrderBooked):
            self._watch(self.state.books[self.state.orders[event.id].series], anew=False)
        elif isinstance(event, SeriesListed):
            self._round = deque(self.state.books)
            self._unquoted += event.series
        elif isinstance(event, Halted):
            self.world.later(0, lambda: self._pull_all(event.root))
        elif isinstance(event, Resumed):
            self._unquoted += [book.series for book in self.state.classes[event.root].books]
        elif isinstance(event, ConditionBegan) and event.ground == "news":
            self._unquoted += [book.series for root in event.classes for book in self.state.classes[root].books]

    def _pull_all(self, root: str) -> Iterator[Command]:
        for book in self.state.classes[root].books:
            if book.phase == "halted":
                yield from (self._quote(who, book, TwoSided()) for who in book.makers() if who not in self.world.people)

    def tick(self) -> Iterator[Command]:
        if self.state.closed:
            return
        for _ in range(min(_CATCHING_UP, len(self._unquoted))):
            if book := self.state.books.get(self._unquoted.popleft()):
                yield from self.requote(book)
        yield from self._follow_the_stock()
        self._round.rotate(-_LOOKED_AT)
        names = [self._round[index] for index in range(min(_LOOKED_AT, len(self._round)))]
        books = [
            self.state.books[name] for name in (*names, self.world.lively_series() or "") if name in self.state.books
        ]
        stale = sorted(((self._staleness(book), book.series) for book in books), reverse=True)
        for series in dict.fromkeys(series for staleness, series in stale[:_REQUOTED] if staleness >= 1):
            yield from self.requote(self.state.books[series])

    def _watch(self, book: SeriesBook, *, anew: bool = True) -> None:
        """A quote that cannot be moved or taken now is looked at again only after a further move."""
        values = self.world.values
        series = book.series
        value = values.value(series)
        delta = values.delta(series)
        nbbo = book.nbbo()
        drift = 0 if abs(delta) > 0.9 else _DRIFT  # deep in the money, a little below the value is below parity
        rise = max(nbbo.ask - value + drift, _DRIFT) if nbbo.ask_size else _DRIFT
        fall = max(value - nbbo.bid + drift, _DRIFT)
        up, down = (min(room / max(abs(delta), 1e-6), values.reach(series)) for room in (rise, fall))
        if delta < 0:
            up, down = down, up
        spot = self.world.spots[book.terms.root]
        bands = self._bands[book.terms.root]
        band = _Band(spot - down, spot + up, abs(delta))
        if not anew and (old := bands.get(series)):
            band = _Band(max(band.low, old.low), min(band.high, old.high), band.delta)
        bands[series] = band

    def _follow_the_stock(self) -> Iterator[Command]:
        """Requotes the series that the stock has moved furthest through, near or far."""
        passed = []
        for root, bands in self._bands.items():
            spot = self.world.spots[root]
            passed += [
                (max(low - spot, spot - high) * delta, series)
                for series, (low, high, delta) in bands.items()
                if not low <= spot <= high
            ]
        self._allowance = min(self._allowance + _ALLOWED, _MOST_SAVED)
        for _, series in sorted(passed, reverse=True)[: min(self._allowance, _CATCHING_UP)]:
            book = self.state.books.get(series)
            if book is None or book.phase in ("halted", "closed"):
                del self._bands[terms(series).root][series]
            elif not self.state.timers.due("rotation", series):
                nbbo = book.nbbo()
                if nbbo.ask_size and nbbo.bid <= self.world.value(series) <= nbbo.ask:
                    self._watch(book)
                else:
                    self._allowance -= 1
                    yield from self.requote(book)

    def _staleness(self, book: SeriesBook) -> float:
        if book.phase == "halted":
            return 0
        name = self.state.class_of(book.series).lmm
        lmm = book.quote_of(name)
        missing = not lmm.ask_size or (not lmm.bid_size and lmm.ask > 30 * CENT)
        if missing and name in self.world.crowd(book.series):
            return 9
        if self.state.timers.due("rotation", book.series):  # an answer to the RFQ must stand until the next try
            return 0
        mark = self.world.mark(book.series)
        value = self.world.value(book.series)
        if book.phase == "open" and _left_behind(book, value) and self._taker(book):
            return 2
        return abs(value - mark) / (5 * CENT + mark / 100)

    def requote(self, book: SeriesBook) -> Iterator[Command]:
        if book.phase in ("halted", "closed"):
            return
        world, series = self.world, book.series
        mark = world.marks[series] = world.value(series)
        lmm = self.state.class_of(series).lmm
        makers = [
            who
            for who in world.crowd(series)
            if who == lmm or crc32(f"{who}{series}".encode()) % 100 < 100 * world.makers[who].covers
        ]
        if book.phase != "open":  # the LMM's quote opens a series, so the others go in first
            makers.sort(key=lambda who: who == lmm)
        for who in book.makers():  # first out of the way, or the new quotes would trade with the old
            old = book.quote_of(who)
            gone = who not in makers and not self.state.members[who].remote
            if who not in world.people and (old.bid >= mark or (old.ask_size and old.ask <= mark) or gone):
                yield self._quote(who, book, TwoSided())
        yield from self._pick_off(book, mark)
        table = table_width(self.state.rules, round(mark * 0.9)).amount
        for rank, exchange in enumerate(self.state.opened.liquidity):
            bid, ask = self._clear_of_book(book, *world.around(series, table * self.dice.uniform(0.75, 1.2)))
            was = book.away.get(exchange)
            if was is None or (was.firm and (was.quote.bid, was.quote.ask) != (bid, ask)):
                size = self.dice.choice((20, 50, 100, 200)) * (2 if rank < 2 else 1)
                yield AwayQuote(
                    by=FEED, exchange=exchange, series=series, bid=bid, bid_size=size, ask=ask, ask_size=size
                )
        yield from self._pick_off(book, mark)
        for who in makers:
            quote, old = self._makers_quote(who, book, table), book.quote_of(who)
            if (quote.bid, quote.ask) != (old.bid, old.ask):
                yield self._quote(who, book, quote)
        self._watch(book)

    def _taker(self, book: SeriesBook) -> str:
        """The LMM or, while it is away or a person plays it, another maker at the post."""
        crowd = self.world.crowd(book.series)
        lmm = self.state.class_of(book.series).lmm
        return lmm if lmm in crowd else next(iter(crowd), "")

    def _pick_off(self, book: SeriesBook, mark: float) -> Iterator[Command]:
        """A maker takes what the market has moved through."""
        taker = self._taker(book)
        for side in SIDES if book.phase == "open" and taker else ():
            away = book.best_away(opposite(side))
            for price, qty in [(level.price, level.qty) for level in book.sides[opposite(side)]]:
                if not better_for(side, price, Price(round(mark))) or (away and better_for(side, away, price)):
                    break
                yield Order(
                    by=taker,
                    id=self.world.new_id("M"),
                    series=book.series,
                    side=side,
                    qty=qty,
                    price=price,
                    account="market_maker",
                    tif="ioc",
                )

    def _clear_of_book(self, book: SeriesBook, bid: Price, ask: Price) -> tuple[Price, Price]:
        """Back away from locking what rests in an open book."""
        ours, ladder = book.ours(), self.state.class_of(book.series).increments
        if book.phase == "open":
            bid = min(bid, ladder.step(ours.ask, -1)) if ours.ask_size else bid
            ask = max(ask, ladder.step(ours.bid, 1))
        return bid, ask

    def _makers_quote(self, who: str, book: SeriesBook, table: Price) -> TwoSided:
        habits, fast = self.world.makers[who], self.state.class_of(book.series).fast
        width = table * habits.edge * self.dice.uniform(0.85, 1.15) * (fast.multiple if fast else 1)
        if book.phase == "open" and self.dice.random() < habits.lapses / 4:
            width *= 2.5
        lean = self.world.inventory.lean(who, book.series)
        bid, ask = self._clear_of_book(book, *self.world.around(book.series, width, lean))
        limit = width_limit(self.state, book.series, who, bid, electronic=True).amount
        if ask - bid > limit:
            bid, ask = self.world.around(book.series, 0)
            if (bid, ask) != self._clear_of_book(book, bid, ask):
                return TwoSided()
        size = habits.size * self.dice.choice((0.5, 1, 1, 1.5))
        # More on the side that would reduce what it holds.
        return two_sided(bid, _lots(size * (1 + max(lean, 0))), ask, _lots(size * (1 + max(-lean, 0))))

    @staticmethod
    def _quote(who: str, book: SeriesBook, quote: TwoSided) -> Quote:
        return Quote(
            by=who, series=book.series, bid=quote.bid, bid_size=quote.bid_size, ask=quote.ask, ask_size=quote.ask_size
        )
