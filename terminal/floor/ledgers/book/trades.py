"""Every trade, as it stands now."""

from datetime import date
from typing import Literal

from msgspec import Struct

from terminal.floor.core import CoreState
from terminal.floor.ledgers.book.orders import OrderRecord, Orders
from terminal.floor.paging import since
from terminal.floor.projection import Projection, on
from terminal.model.book.orders import FillWithdrawn
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.day.business_day import DayBegan
from terminal.model.market import SIDES, Side
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import TradeAdjusted, TradeBusted, TradeConfirmed, Traded, TradeRefused

TradeStatus = Literal["pending", "confirmed", "refused", "busted"]


class TradeRecord(Struct):
    """`event` never changes. `price` and `status` follow confirmations and corrections."""

    number: int  # its place among the floor's trades
    event: Traded
    date: date
    price: Price
    status: TradeStatus
    orders: dict[Side, OrderRecord]
    note: str = ""  # why it was corrected or refused

    @property
    def stands(self) -> bool:
        return self.status in ("pending", "confirmed")

    @property
    def is_sale(self) -> bool:
        """Away fills, cabinet trades, transfers, and prints from paper or by a ruling tell nothing of our market."""
        event = self.event
        ordinary = event.made_here and event.venue not in ("cabinet", "transfer")
        return self.stands and ordinary and event.market != UNKNOWN_MARKET

    def members(self, side: Side) -> set[str]:
        """Who answers for a side: whoever executed it, and the owner of its order."""
        order = self.orders.get(side)
        return {self.event.party(side).member, *([order.owner] if order else [])}


class Trades(Projection[CoreState]):
    paged = ("by_id", "by_series", "_sales")

    def __init__(self, state: CoreState, orders: Orders) -> None:
        super().__init__(state)
        self._orders = orders
        self.by_id: dict[str, TradeRecord] = {}
        self.pending: dict[str, TradeRecord] = {}
        self.by_series: dict[Series, list[TradeRecord]] = {}
        self._sales: dict[Series, list[TradeRecord]] = {}  # apart, so that the last is never days back
        self._carried: dict[str, TradeRecord] = {}  # the earlier fills of orders that are still live
        self._last_dealt: dict[tuple[str, str], date] = {}

    def __getitem__(self, id: str) -> TradeRecord:
        return self._carried.get(id) or self.by_id[id]

    def from_date(self, first: date, series: Series = "") -> list[TradeRecord]:
        """Those of that day and later, in order. It reads no earlier day."""
        return since(self.by_series.get(series, ()) if series else self.by_id.values(), lambda each: each.date >= first)

    def last_sale(self, series: Series) -> TradeRecord | None:
        return next((trade for trade in reversed(self._sales.get(series, ())) if trade.stands), None)

    def dealt_lately(self, member: str, root: str) -> bool:
        """Today or on the previous business day. Assigned contracts do not count."""
        state = self.state
        if state.previous_date is None and root in state.members[member].traded_yesterday:
            return True
        last = self._last_dealt.get((member, root))
        return last is not None and last in (state.date, state.previous_date)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        status: TradeStatus = "pending" if event.pending else "confirmed"
        trade = TradeRecord(self.state.counts[Traded], event, self.state.date, event.price, status, {})
        self.by_id[event.id] = trade
        self.by_series.setdefault(event.series, []).append(trade)
        if trade.is_sale:
            self._sales.setdefault(event.series, []).append(trade)
        if event.pending:
            self.pending[event.id] = trade
        for side in SIDES:
            party = event.party(side)
            if party.order:
                trade.orders[side] = self._orders[party.order]
            if event.made_here and not party.assigned:
                for member in trade.members(side):
                    self._last_dealt[member, terms(event.series).root] = self.state.date

    @on(FillWithdrawn)
    def _withdrawn(self, event: FillWithdrawn) -> None:
        trade = self.by_id[event.trade]
        for order in trade.orders.values():
            if event.trade in order.trades:
                order.trades.remove(event.trade)
                order.traded -= trade.event.qty
                order.cancelled += trade.event.qty

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """A screen shows a live order's fills, which must not make each start read the days that they were on."""
        ids = (id for order in self._orders.live.values() for id in order.trades)
        self._carried = {id: trade for id in ids if (trade := self._carried.get(id) or self.by_id.get(id))}

    @on(TradeConfirmed)
    def _confirmed(self, event: TradeConfirmed) -> None:
        self.pending.pop(event.trade).status = "confirmed"

    @on(TradeRefused)
    def _refused(self, event: TradeRefused) -> None:
        trade = self.pending.pop(event.trade)
        trade.status, trade.note = "refused", event.reason

    @on(TradeAdjusted)
    def _adjusted(self, event: TradeAdjusted) -> None:
        trade = self.by_id[event.trade]
        trade.price, trade.note = event.price, str(event.why)

    @on(TradeBusted)
    def _busted(self, event: TradeBusted) -> None:
        self.pending.pop(event.trade, None)
        trade = self.by_id[event.trade]
        trade.status, trade.note = "busted", str(event.why)
