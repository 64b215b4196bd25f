"""Every spread order, with its stamps. Each leg that prints is an order of its own, which names the spread order."""

from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.crowd.spread_orders import (
    SpreadOrderAccepted,
    SpreadOrderCancelled,
    SpreadOrderFilled,
    SpreadOrderMarked,
    SpreadOrderPassed,
    SpreadOrderReopened,
    SpreadOrderReplaced,
    SpreadOrderReported,
    SpreadOrderRepresented,
    SpreadOrderUnmarked,
)
from terminal.model.crowd.spreads import Leg, Stock
from terminal.model.day.business_day import DayBegan
from terminal.model.price import Price, nearest


class SpreadOrderRecord(Struct, kw_only=True):
    """A later bust undoes a leg's trade, and reopens nothing."""

    entered: SpreadOrderAccepted
    brokers: list[str]  # each that has had it, and last the one that has
    qty: int
    net: Price | None
    traded: int = 0
    cancelled: int = 0
    represented: bool = False  # by the broker that has it
    agreed: SpreadOrderMarked | None = None  # and not yet reported
    withdrawn: SpreadOrderCancelled | None = None
    history: list[Event] = []  # since its entry

    @property
    def id(self) -> str:
        return self.entered.id

    @property
    def legs(self) -> tuple[Leg, ...]:
        return self.entered.legs

    @property
    def all_or_none(self) -> bool:
        return self.entered.all_or_none

    @property
    def broker(self) -> str:
        return self.brokers[-1]

    @property
    def leaves(self) -> int:
        return self.qty - self.traded - self.cancelled

    @property
    def fills(self) -> list[SpreadOrderFilled]:
        return [each for each in self.history if isinstance(each, SpreadOrderFilled)]

    def within_limit(self, net: Price) -> bool:
        return self.net is None or net <= self.net

    def stock_for(self, qty: int, after: int = 0) -> Stock | None:
        """The stock that goes with `qty` more units. Rounding the running total makes the parts add up."""
        stock, entered = self.entered.stock, self.entered.qty
        if stock is None:
            return None
        return replace(stock, qty=nearest(stock.qty * (after + qty), entered) - nearest(stock.qty * after, entered))


class SpreadOrders(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, SpreadOrderRecord] = {}  # the day's, and those carried over
        self.history: list[SpreadOrderRecord] = []  # of every day

    def live(self) -> list[SpreadOrderRecord]:
        return [each for each in self.by_id.values() if each.leaves]

    def prints(self, order: SpreadOrderRecord, leg: Leg) -> list[TradeRecord]:
        """A leg's trades, standing or not, with those that a ruling or the venue put in their place."""
        trades = self.state.trades
        waiting = [trades[id] for fill in order.fills for id in fill.trades if trades[id].event.series == leg.series]
        found: dict[str, TradeRecord] = {}
        while waiting:
            trade = waiting.pop(0)
            if found.setdefault(trade.event.id, trade) is trade:
                filled = trade.orders.get(leg.side)
                others = [*self.state[Reprints].of(trade), *(trades[id] for id in (filled.trades if filled else ()))]
                waiting += [each for each in others if each.event.id not in found]
        return list(found.values())

    def _noted(self, event: Any) -> SpreadOrderRecord:
        order = self.by_id[event.id]
        order.history.append(event)
        return order

    @on(SpreadOrderAccepted)
    def _accepted(self, event: SpreadOrderAccepted) -> None:
        self.by_id[event.id] = SpreadOrderRecord(entered=event, brokers=[event.broker], qty=event.qty, net=event.net)
        self.history.append(self.by_id[event.id])
        self.state.used_ids.add(event.id)

    @on(SpreadOrderPassed)
    def _passed(self, event: SpreadOrderPassed) -> None:
        order = self._noted(event)
        order.brokers.append(event.broker)
        order.represented = False

    @on(SpreadOrderRepresented)
    def _represented(self, event: SpreadOrderRepresented) -> None:
        self._noted(event).represented = True

    @on(SpreadOrderMarked, SpreadOrderUnmarked)
    def _marked(self, event: SpreadOrderMarked | SpreadOrderUnmarked) -> None:
        self._noted(event).agreed = event if isinstance(event, SpreadOrderMarked) else None

    @on(SpreadOrderReported)
    def _reported(self, event: SpreadOrderReported) -> None:
        order = self._noted(event)
        order.agreed = replace(order.agreed, qty=event.left) if order.agreed and event.left else None

    @on(SpreadOrderFilled)
    def _filled(self, event: SpreadOrderFilled) -> None:
        self._noted(event).traded += event.qty

    @on(SpreadOrderReplaced)
    def _replaced(self, event: SpreadOrderReplaced) -> None:
        order = self._noted(event)
        order.qty = event.qty
        order.net = event.net

    @on(SpreadOrderCancelled)
    def _cancelled(self, event: SpreadOrderCancelled) -> None:
        order = self._noted(event)
        order.cancelled += event.qty
        order.withdrawn = event

    @on(SpreadOrderReopened)
    def _reopened(self, event: SpreadOrderReopened) -> None:
        self._noted(event).traded -= event.qty

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.by_id = {each.id: each for each in self.live()}
        self.state.used_ids.update(self.by_id)
