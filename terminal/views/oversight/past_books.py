"""A series' book as it stood at any entry of today's audit trail, and at any alert of any day."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.book.orders import OrderAccepted, OrderBooked, OrderCancelled, OrderReplaced, Routed
from terminal.model.clock import SECOND, Time
from terminal.model.crowd.summons import MakerArrived
from terminal.model.day.business_day import DayBegan
from terminal.model.day.presence import MemberJoined, MemberLeft, PresenceChanged
from terminal.model.market import SIDES, Away, AwayQuoted, Quoted, Side, TwoSided
from terminal.model.members import Member
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import ZERO, Price
from terminal.model.series import Series
from terminal.model.trades import Traded
from terminal.views.oversight.audit import AuditTrail

_MILLISECOND = SECOND // 1000
_WIDTH = 7  # numbers for each quote
_MOST_QUOTES = 1_500_000  # 42 MB. Past that, on a very busy feed, the rest of the day's are not kept.


class Interest(Struct, frozen=True):
    """One order, or one side of a maker's quote."""

    side: Side
    price: Price
    qty: int
    name: str
    member: str
    customer: bool = False


class _Source(NamedTuple):
    name: str
    away: bool = False
    firm: bool = True
    rotation: bool = False


class PastBooks(Projection[FloorState]):
    """The trail has the orders and trades. This adds the quotes, packed, each with its place in the trail."""

    paged = ("at_alert",)

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.at_alert: dict[str, tuple[Interest, ...]] = {}
        self.carried: dict[Series, tuple[Interest, ...]] = {}  # the live orders as today began, with what was booked
        self.carried_sizes: dict[str, int] = {}  # their whole sizes, which a change is measured from
        self.kept_until: int | None = None  # the place in the trail where it stopped keeping quotes
        self._rosters: list[tuple[Time, tuple[Member, ...]]] = [(state.now, tuple(state.members.values()))]
        self._quotes: dict[Series, array[int]] = {}
        self._sources: dict[tuple[str, bool, bool, bool], int] = {}
        self._count = 0
        self._start = state.now

    def _keep(self, series: Series, at: Time, source: tuple[str, bool, bool, bool], quote: TwoSided) -> None:
        if self.kept_until is not None:
            return
        place = self.state[AuditTrail].count
        line = self._quotes.get(series)
        if line is None:
            line = self._quotes[series] = array("i")
        number = self._sources.setdefault(source, len(self._sources))
        since = (at - self._start) // _MILLISECOND
        self._count += 1
        try:
            line.fromlist([place, since, number, quote.bid, quote.bid_size, quote.ask, quote.ask_size])
        except OverflowError:
            self.kept_until = place
        if self._count >= _MOST_QUOTES:
            self.kept_until = place

    @on(Quoted)
    def _quoted(self, event: Quoted) -> None:
        self._keep(event.series, event.at, (event.who, False, True, False), event.quote)

    @on(AwayQuoted)
    def _away_quoted(self, event: AwayQuoted) -> None:
        away = event.away
        self._keep(event.series, event.at, (away.exchange, True, away.firm, away.rotation), away.quote)

    def _resting(self, series: Series) -> tuple[Interest, ...]:
        sides = self.state.books[series].sides
        return tuple(
            Interest(side, each.price, each.qty, each.name, each.member, each.account == "customer")
            for side in SIDES
            for each in sides[side].resting.values()
        )

    @on(Alerted)
    def _alerted(self, event: Alerted) -> None:
        if event.series in self.state.books:
            self.at_alert[event.id] = self._resting(event.series)

    @on(PresenceChanged, MemberJoined, MemberLeft, MakerArrived)
    def _roster_changed(self, event: Event) -> None:
        self._rosters.append((event.at, tuple(self.state.members.values())))

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        self._quotes.clear()
        self._count = 0
        self._start = event.at
        self.kept_until = None
        self.carried = {}
        self.carried_sizes = {}
        for order in self.state.orders.live.values():
            qty = order.leaves if order.place == "book" and order.price else 0
            member = order.broker or order.owner
            interest = Interest(order.side, order.price or ZERO, qty, order.id, member, order.account == "customer")
            self.carried[order.series] = (*self.carried.get(order.series, ()), interest)
            self.carried_sizes[order.id] = order.qty
        self._roster_changed(event)

    def roster_at(self, at: Time) -> tuple[Member, ...]:
        return self._rosters[max(bisect_right(self._rosters, at, key=lambda each: each[0]) - 1, 0)][1]

    def quotes(self, series: Series) -> Iterator[tuple[int, Time, _Source, TwoSided]]:
        """Today's, each with the number of trail entries before it."""
        sources = [_Source(*each) for each in self._sources]
        line = self._quotes.get(series, array("i"))
        columns = (line[column::_WIDTH] for column in range(_WIDTH))
        for place, since, number, bid, bid_size, ask, ask_size in zip(*columns, strict=True):
            quote = TwoSided(Price(bid), bid_size, Price(ask), ask_size)
            yield place, self._start + since * _MILLISECOND, sources[number], quote


class PastBook:
    """One series, played forward from the start of today."""

    def __init__(self, state: FloorState, series: Series) -> None:
        self._series = series
        self._trail = state[AuditTrail]
        self._place = self._trail.day_range(state.date).start
        self._quotes = state[PastBooks].quotes(series)
        self._next_quote = next(self._quotes, None)
        carried = state[PastBooks].carried.get(series, ())
        self._orders = {each.name: each for each in carried}  # booked or not, as they were entered or last changed
        self._sizes = dict(state[PastBooks].carried_sizes)
        self._resting = {(each.name, each.side): each for each in carried if each.qty}
        self.away: dict[str, Away] = {}

    @property
    def resting(self) -> tuple[Interest, ...]:
        return tuple(self._resting.values())

    def play_to(self, place: int) -> Iterator[Time]:
        """Up to that entry, and not through it. It yields the time of each change."""
        entries = self._trail.entries
        while True:
            while (quoted := self._next_quote) and quoted[0] <= self._place:
                self._next_quote = next(self._quotes, None)
                self._quote(quoted[2], quoted[3])
                yield quoted[1]
            if self._place >= place:
                return
            event = entries[self._place].event
            self._place += 1
            if type(event) in _CHANGING and self._apply(event):
                yield event.at

    def _quote(self, source: _Source, quote: TwoSided) -> None:
        if source.away:
            self.away[source.name] = Away(source.name, quote, source.firm, source.rotation)
        for side in () if source.away else SIDES:
            self._resting.pop((source.name, side), None)
            if (price := quote.price(side)) is not None:
                self._resting[source.name, side] = Interest(side, price, quote.size(side), source.name, source.name)

    def _reduce(self, name: str, side: Side, qty: int) -> None:
        if each := self._resting.get((name, side)):
            if each.qty > qty:
                self._resting[name, side] = Interest(side, each.price, each.qty - qty, name, each.member, each.customer)
            else:
                del self._resting[name, side]

    def _apply(self, event: Event) -> bool:
        if isinstance(event, Traded):
            for side in SIDES if event.series == self._series else ():
                party = event.party(side)
                self._reduce(party.member if party.quote else party.order, side, event.qty)
            return event.series == self._series
        if isinstance(event, OrderAccepted):
            if event.series == self._series:
                customer = event.account == "customer"
                self._orders[event.id] = Interest(event.side, event.price or ZERO, 0, event.id, event.owner, customer)
                self._sizes[event.id] = event.qty
            return False
        assert isinstance(event, OrderBooked | OrderCancelled | OrderReplaced | Routed)
        order = self._orders.get(event.id)
        if order is None:
            return False
        side, id = order.side, order.name
        if isinstance(event, OrderBooked) and order.price:
            self._resting[id, side] = Interest(side, order.price, event.qty, id, order.member, order.customer)
        elif isinstance(event, OrderCancelled):
            self._reduce(id, side, event.qty)
        elif isinstance(event, Routed):
            self._resting.pop((id, side), None)
            self._orders[id] = Interest(side, order.price, 0, id, event.broker or order.member, order.customer)
        elif isinstance(event, OrderReplaced):
            self._replace(order, event)
        return True

    def _replace(self, order: Interest, event: OrderReplaced) -> None:
        side, id = order.side, order.name
        if not event.keeps_place:
            self._resting.pop((id, side), None)
        else:
            self._reduce(id, side, self._sizes[id] - event.qty)
        self._sizes[id] = event.qty
        self._orders[id] = Interest(side, event.price or ZERO, 0, id, order.member, order.customer)


_CHANGING = {Traded, OrderAccepted, OrderBooked, OrderCancelled, OrderReplaced, Routed}
