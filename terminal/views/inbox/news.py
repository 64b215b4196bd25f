"""What has happened to each member, today and on the business day before."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Accepted, Event
from terminal.model.book.orders import OrderCancelled, OrderReplaced, Routed, limit_text
from terminal.model.book.quote_sheet import QuotesPulled
from terminal.model.crowd.spread_orders import (
    SpreadOrderAccepted,
    SpreadOrderCancelled,
    SpreadOrderPassed,
    SpreadOrderReplaced,
)
from terminal.model.crowd.spreads import Leg
from terminal.model.crowd.summons import MakersCalled
from terminal.model.crowd.transfers import TransferAccepted, TransferOpened, TransferResponsesEnded
from terminal.model.day.business_day import DayBegan
from terminal.model.day.halts import FastMarketDeclared, FastMarketEnded, Halted, Resumed
from terminal.model.market import SIDES, Side
from terminal.model.oversight.alerts import Alerted
from terminal.model.oversight.citations import Cited
from terminal.model.oversight.disputes import DisputeAppealed, DisputeRuled, RevocalizationOrdered, TradeDisputed
from terminal.model.oversight.errors import (
    AppealDecided,
    ClaimAppealed,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    RemedyProposed,
    TradeSuspected,
)
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.oversight.uncompared import DamagesClaimed, LossFixed, UncomparedNoticed
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import TradeAdjusted, TradeBusted, Traded, TradeRefused
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.book.receipts import fills_text
from terminal.views.broker.spread_orders import spread_text
from terminal.views.inbox.lines import InboxLine, Mood
from terminal.views.rows import LazyRows

SpreadOrderNews = SpreadOrderAccepted | SpreadOrderPassed | SpreadOrderReplaced | SpreadOrderCancelled
TradeInQuestion = (
    TradeSuspected
    | ClaimFiled
    | ClaimUpheld
    | ClaimDenied
    | RemedyProposed
    | ClaimClosed
    | ClaimAppealed
    | AppealDecided
    | TradeDisputed
    | RevocalizationOrdered
    | DisputeRuled
    | DisputeAppealed
    | TradeReprinted
    | UncomparedNoticed
    | LossFixed
    | DamagesClaimed
)


class OrderTerms(Struct, frozen=True):
    """As they were when the news came, since an order changes and its id is used again."""

    side: Side
    series: Series
    price: Price | None


class Notice(Struct):
    """It keeps facts, and is worded when it is read: most never are, and a ruling may change a fill."""

    number: int
    event: Event
    mood: Mood
    panel: str
    subject: str
    order: OrderTerms | None = None
    legs: tuple[Leg, ...] = ()
    trades: list[str] = []
    cause: str = ""  # of a fill: the prints with one cause are one line


def _terms(order: OrderRecord) -> OrderTerms:
    return OrderTerms(order.side, order.series, order.price)


class News(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_member: dict[str, list[Notice]] = {}
        self.count = 0
        self._day_began = state.opened.at

    def _tell(
        self, members: Iterable[str], event: Event, mood: Mood, panel: str, subject: str = "", **facts: Any
    ) -> None:
        self.count += 1
        for name in filter(self._has_inbox, dict.fromkeys(members)):
            self.by_member.setdefault(name, []).append(Notice(self.count, event, mood, panel, subject, **facts))

    def _has_inbox(self, name: str) -> bool:
        return name in self.state.members and self.state.members[name].role not in ("firm", "feed")

    def _officials(self) -> list[str]:
        return [name for name, member in self.state.members.items() if member.role == "official"]

    def _parties(self, trade: str) -> list[str]:
        record = self.state.trades.by_id.get(trade)
        return [name for side in SIDES for name in sorted(record.members(side))] if record else []

    @on(Traded)
    def _filled(self, event: Traded) -> None:
        trade = self.state.trades[event.id]
        taker = event.party(event.taker).name if event.taker else ""
        cause = f"{event.at} {self.state.counts[Accepted]} {taker}"
        self.count += 1
        # A member on both sides, as in a cross, gets one line, which leads to the order that it was working.
        sides = SIDES if event.taker == "sell" else SIDES[::-1]
        orders = {name: trade.orders.get(side) for side in sides for name in sorted(trade.members(side))}
        for name in filter(self._has_inbox, orders):
            order = orders[name]
            panel, subject = ("order", order.spread or order.id) if order else ("blotter", "")
            notices = self.by_member.setdefault(name, [])
            last = notices[-1] if notices else None
            if not (last and (last.cause, last.subject) == (cause, subject)):
                notices.append(last := Notice(self.count, event, "good", panel, subject, cause=cause))
            last.number = self.count
            last.trades.append(event.id)

    @on(TradeBusted, TradeAdjusted, TradeRefused)
    def _corrected(self, event: TradeBusted | TradeAdjusted | TradeRefused) -> None:
        self._tell(self._parties(event.trade), event, "warn", "errors", event.trade)

    @on(Routed)
    def _routed(self, event: Routed) -> None:
        order = self.state.orders.by_id.get(event.id)
        if order and (order.owner != event.broker or event.why.code != "execution.directed"):
            self._tell([event.broker], event, "accent", "order", order.id, order=_terms(order))

    @on(OrderCancelled, OrderReplaced)
    def _changed(self, event: OrderCancelled | OrderReplaced) -> None:
        order = self.state.orders.by_id.get(event.id)
        if order and not order.spread:
            by = event.by if isinstance(event, OrderReplaced) else ""
            hearers = [name for name in (order.broker, order.owner) if name != by]
            self._tell(hearers, event, "accent" if by else "plain", "order", order.id, order=_terms(order))

    @on(SpreadOrderAccepted, SpreadOrderPassed, SpreadOrderReplaced, SpreadOrderCancelled)
    def _spread_order(self, event: SpreadOrderNews) -> None:
        order = self.state[SpreadOrders].by_id.get(event.id)
        if order and order.broker != (by := _sender(event)):
            self._tell([order.broker], event, "accent" if by else "plain", "order", order.id, legs=order.legs)

    @on(Alerted)
    def _alerted(self, event: Alerted) -> None:
        """An official watches alerts as cases, and is told here only of the urgent ones."""
        named = [] if event.confidential else [event.who]
        hearers = [*named, *(self._officials() if event.urgency == "urgent" else ())]
        panel, subject = ("errors", event.trade) if event.trade else ("rules", event.rule)
        self._tell(hearers, event, "warn", panel, subject)

    @on(*TradeInQuestion.__args__)
    def _questioned(self, event: TradeInQuestion) -> None:
        dispute = self.state[Disputes].by_id.get(event.dispute) if isinstance(event, DisputeRuled) else None
        hearers = [*self._parties(event.trade), *sorted(dispute.members if dispute else ()), *self._officials()]
        self._tell(hearers, event, "warn", "errors", event.trade)

    @on(QuotesPulled)
    def _pulled(self, event: QuotesPulled) -> None:
        self._tell([event.who], event, "warn", "quote")

    @on(MakersCalled)
    def _called(self, event: MakersCalled) -> None:
        self._tell([duty.who for duty in event.duties], event, "warn", "enforcement", "summons")

    @on(Cited)
    def _cited(self, event: Cited) -> None:
        self._tell([event.who], event, "warn", "enforcement", event.id)

    @on(TransferOpened, TransferResponsesEnded, TransferAccepted)
    def _transfer(self, event: TransferOpened | TransferResponsesEnded | TransferAccepted) -> None:
        transfer = self.state[Transfers].by_id[event.id]
        everyone = [name for name, member in self.state.members.items() if member.role != "official"]
        hearers = everyone if isinstance(event, TransferOpened) else [transfer.offer.by, *transfer.responses]
        self._tell(hearers, event, "accent", "transfers", event.id)

    @on(Halted, Resumed, FastMarketDeclared, FastMarketEnded)
    def _class_changed(self, event: Halted | Resumed | FastMarketDeclared | FastMarketEnded) -> None:
        hearers = [name for name, member in self.state.members.items() if member.appointed(event.root)]
        self._tell(hearers, event, "plain" if isinstance(event, Resumed | FastMarketEnded) else "warn", "")

    @on(DayBegan)
    def _next_day(self, event: DayBegan) -> None:
        for name, notices in self.by_member.items():
            self.by_member[name] = [each for each in notices if each.event.at >= self._day_began]
        self._day_began = event.at


def _sender(event: SpreadOrderNews) -> str:
    if isinstance(event, SpreadOrderAccepted):
        return event.owner
    return "" if isinstance(event, SpreadOrderCancelled) else event.by


def _order_news(event: Routed | OrderCancelled | OrderReplaced, order: OrderTerms) -> str:
    what = f"{order.side} {event.qty:,} {terms(order.series).short} at {limit_text(order.price)}"
    if isinstance(event, Routed):
        return f"On your handheld: {what}. {event.why.text}"
    if isinstance(event, OrderCancelled):
        return f"Cancelled: {what}, {event.id}. {event.reason}"
    return f"{event.by} changed {event.id}: now {what}"


def _spread_news(event: SpreadOrderNews, legs: tuple[Leg, ...]) -> str:
    size = "" if isinstance(event, SpreadOrderPassed) else f"{event.qty:,} "
    what = f"{strategy_of(legs).side} {size}{spread_text(legs)}"
    if isinstance(event, SpreadOrderCancelled):
        return f"Cancelled: {what}, {event.id}. {event.reason}"
    if isinstance(event, SpreadOrderReplaced):
        return f"{event.by} changed {event.id}: now {what}"
    return f"On your handheld: {what}, from {_sender(event)}"


def _text(state: FloorState, notice: Notice) -> str:
    event = notice.event
    if notice.order and isinstance(event, Routed | OrderCancelled | OrderReplaced):
        return _order_news(event, notice.order)
    if isinstance(event, SpreadOrderNews):
        return _spread_news(event, notice.legs)
    if isinstance(event, TradeBusted | TradeAdjusted | TradeRefused):
        trade = state.trades[event.trade].event
        end = f"now stands at {price_text(event.price)}" if isinstance(event, TradeAdjusted) else "does not stand"
        return f"Your {trade.qty:,} {terms(trade.series).short} at {price_text(trade.price)}, {trade.id}, {end}"
    if isinstance(event, ClaimFiled | ClaimAppealed):  # names nobody, since the parties may not know each other
        what = "claim was filed" if isinstance(event, ClaimFiled) else "ruling was appealed"
        return f"▲ An obvious error {what} on {event.trade}"
    if isinstance(event, ClaimDenied):
        return f"▲ {event.by} denied the claim on {event.trade}"
    return f"▲ {event.audit_text()}" if notice.mood == "warn" else event.audit_text()


def _line(state: FloorState, member: str, notice: Notice) -> InboxLine:
    if notice.trades:
        key = f"fill {notice.trades[0]} {notice.subject}"
        text = fills_text(member, (state.trades[id] for id in notice.trades))
        text = text or f"{', '.join(notice.trades)}: your fill does not stand"
    else:
        key = f"news {notice.number}"
        text = _text(state, notice)
    return InboxLine(key, text, notice.mood, notice.panel, notice.subject or None, notice.event.at)


def history(state: FloorState, member: str) -> Sequence[InboxLine]:
    """Newest first."""
    return LazyRows(state[News].by_member.get(member, ()), partial(_line, state, member), newest_first=True)


def news_count(state: FloorState) -> int:
    return state[News].count


class Headline(Struct, frozen=True):
    text: str
    mood: Mood


def headline(state: FloorState, member: str, after: int) -> Headline | None:
    """What came since `news_count` was `after`: the member's fills first, and then the latest of the rest."""
    trades: list[str] = []
    latest = None
    for notice in reversed(state[News].by_member.get(member, ())):
        if notice.number <= after:
            break
        trades[:0] = notice.trades
        latest = latest or (None if notice.trades else notice)
    fills = fills_text(member, (state.trades[id] for id in dict.fromkeys(trades)))
    text = ". ".join(filter(None, (fills, _text(state, latest) if latest else "")))
    return Headline(text, latest.mood if latest else "good") if text else None
