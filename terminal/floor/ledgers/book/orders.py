"""Every order, wherever it is worked, and its place in the book."""

from msgspec import Struct
from msgspec.structs import asdict

from terminal.book.side import BookSide, Resting
from terminal.floor.core import CoreState
from terminal.floor.projection import Projection, on
from terminal.model.book.orders import (
    OrderAccepted,
    OrderBooked,
    OrderCancelled,
    OrderReopened,
    OrderReplaced,
    Place,
    Position,
    Routed,
    TimeInForce,
)
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.market import SIDES, Side
from terminal.model.members import Account
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.model.trades import Party, Traded


class OrderRecord(Struct, kw_only=True):
    """`qty` is always `traded + cancelled + leaves`. A later bust undoes the trade, and reopens nothing."""

    id: str
    owner: str
    series: Series
    side: Side
    qty: int
    account: Account
    price: Price | None
    position: Position
    tif: TimeInForce
    place: Place
    give_up: str
    client: str
    cmta: str = ""
    not_held: bool = False
    all_or_none: bool = False
    spread: str = ""
    at: Time
    leaves: int
    traded: int = 0
    cancelled: int = 0
    broker: str = ""  # whose handheld it was sent to
    note: str = ""  # why it was routed or cancelled
    trades: list[str] = []

    def party(self, member: str = "", name: str = "") -> Party:
        """This order as a side of a trade, executed by `member`."""
        return Party(
            name or self.id, member or self.broker or self.owner, self.account, self.id, position=self.position
        )


class Orders(Projection[CoreState]):
    def __init__(self, state: CoreState) -> None:
        super().__init__(state)
        self.by_id: dict[str, OrderRecord] = {}  # the day's, and those carried over
        self.live: dict[str, OrderRecord] = {}  # with contracts left, in time priority

    def __getitem__(self, id: str) -> OrderRecord:
        return self.by_id[id]

    def _side(self, order: OrderRecord) -> BookSide:
        return self.state.books[order.series].sides[order.side]

    def _take(self, order: OrderRecord, qty: int) -> None:
        order.leaves -= qty
        side = self._side(order)
        if order.id in side.resting:
            side.reduce(order.id, qty)
        if not order.leaves:
            del self.live[order.id]

    @on(OrderAccepted)
    def _accepted(self, event: OrderAccepted) -> None:
        self.by_id[event.id] = self.live[event.id] = OrderRecord(**asdict(event), leaves=event.qty)
        self.state.used_ids.add(event.id)

    @on(OrderBooked)
    def _booked(self, event: OrderBooked) -> None:
        """A market order is booked only to wait for a rotation, and has no price level."""
        order = self.live[event.id] = self.live.pop(event.id)
        order.place, order.note = "book", ""
        if order.price is not None:
            member = order.broker or order.owner
            self._side(order).add(Resting(order.id, member, order.account, order.price, event.qty), event.at)

    @on(Routed)
    def _routed(self, event: Routed) -> None:
        order = self.by_id[event.id]
        self._side(order).remove(order.id)
        order.place, order.broker, order.note = "handheld", event.broker, str(event.why)

    @on(OrderReplaced)
    def _replaced(self, event: OrderReplaced) -> None:
        order = self.by_id[event.id]
        if order.place == "book" and not event.keeps_place:
            self._side(order).remove(order.id)
            order.place = "arriving"
        self._take(order, order.qty - event.qty)
        order.qty, order.price = event.qty, event.price

    @on(OrderCancelled)
    def _cancelled(self, event: OrderCancelled) -> None:
        order = self.by_id[event.id]
        order.cancelled += event.qty
        order.note = event.reason
        self._take(order, event.qty)

    @on(OrderReopened)
    def _reopened(self, event: OrderReopened) -> None:
        order = self.live[event.id] = self.by_id[event.id]
        revived = min(event.qty, order.cancelled)
        order.cancelled -= revived
        order.qty += event.qty - revived
        order.leaves += event.qty
        if order.place == "book" and order.price is not None:
            self._side(order).remove(order.id)
            resting = Resting(order.id, order.broker or order.owner, order.account, order.price, order.leaves)
            self._side(order).add(resting, event.at)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        for side in SIDES:
            party = event.party(side)
            if party.quote:
                quotes = self.state.books[event.series].sides[side]
                if quote := quotes.resting.get(party.member):  # a live venue may fill more than we were showing
                    quotes.reduce(party.member, min(event.qty, quote.qty))
            elif party.order:
                order = self.by_id[party.order]
                order.traded += event.qty
                order.trades.append(event.id)
                self._take(order, event.qty)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.by_id = dict(self.live)
        self.state.used_ids.update(self.live)
