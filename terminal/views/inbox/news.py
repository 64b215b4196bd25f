"""What has happened to each member, today and on the business day before."""

from collections.abc import Iterable, Sequence
from functools import partial

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Accepted
from terminal.model.book.orders import OrderCancelled, OrderReplaced, Routed, limit_text
from terminal.model.book.quote_sheet import QuotesPulled
from terminal.model.clock import Time
from terminal.model.crowd.spread_orders import (
    SpreadOrderAccepted,
    SpreadOrderCancelled,
    SpreadOrderPassed,
    SpreadOrderReplaced,
)
from terminal.model.crowd.summons import MakersCalled
from terminal.model.crowd.transfers import TransferAccepted, TransferOpened, TransferResponsesEnded
from terminal.model.day.business_day import DayBegan
from terminal.model.day.halts import FastMarketDeclared, Halted, Resumed
from terminal.model.market import SIDES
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
from terminal.model.price import price_text
from terminal.model.series import terms
from terminal.model.trades import TradeAdjusted, TradeBusted, Traded, TradeRefused
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.book.receipts import fills_text
from terminal.views.broker.spread_orders import spread_text
from terminal.views.inbox.lines import InboxLine, Mood
from terminal.views.rows import LazyRows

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


class Notice(Struct):
    """Fills are worded when they are read, since most are never looked at and a ruling may change them."""

    number: int
    at: Time
    text: str
    mood: Mood
    panel: str
    subject: str
    trades: list[str] = []
    cause: str = ""  # of a fill: the prints with one cause are one line


def _order_text(order: OrderRecord, qty: int) -> str:
    return f"{order.side} {qty:,} {terms(order.series).short} at {limit_text(order.price)}"


class News(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_member: dict[str, list[Notice]] = {}
        self.count = 0
        self._day_began = state.opened.at

    def _tell(self, members: Iterable[str], text: str, mood: Mood, panel: str, subject: str = "") -> None:
        self.count += 1
        for name in dict.fromkeys(members):
            if self._has_inbox(name):
                notice = Notice(self.count, self.state.now, text, mood, panel, subject)
                self.by_member.setdefault(name, []).append(notice)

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
        for side in SIDES:
            order = trade.orders.get(side)
            panel, subject = ("order", order.spread or order.id) if order else ("blotter", "")
            for name in filter(self._has_inbox, sorted(trade.members(side))):
                notices = self.by_member.setdefault(name, [])
                last = notices[-1] if notices else None
                if not (last and (last.cause, last.subject) == (cause, subject)):
                    notices.append(last := Notice(self.count, event.at, "", "good", panel, subject, [], cause))
                last.number = self.count
                if event.id not in last.trades[-1:]:
                    last.trades.append(event.id)

    @on(TradeBusted, TradeAdjusted, TradeRefused)
    def _corrected(self, event: TradeBusted | TradeAdjusted | TradeRefused) -> None:
        if trade := self.state.trades.by_id.get(event.trade):
            deal = f"Your {trade.event.qty:,} {terms(trade.event.series).short} at {price_text(trade.event.price)}"
            end = f"now stands at {price_text(event.price)}" if isinstance(event, TradeAdjusted) else "does not stand"
            self._tell(self._parties(event.trade), f"{deal}, {event.trade}, {end}", "warn", "errors", event.trade)

    @on(Routed)
    def _routed(self, event: Routed) -> None:
        order = self.state.orders.by_id.get(event.id)
        if order and (order.owner != event.broker or event.why.code != "execution.directed"):
            text = f"On your handheld: {_order_text(order, event.qty)}. {event.why.text}"
            self._tell([event.broker], text, "accent", "order", order.id)

    @on(OrderCancelled, OrderReplaced)
    def _changed(self, event: OrderCancelled | OrderReplaced) -> None:
        order = self.state.orders.by_id.get(event.id)
        if order is None or order.spread:
            return
        if isinstance(event, OrderCancelled):
            text = f"Cancelled: {_order_text(order, event.qty)}, {order.id}. {event.reason}"
            self._tell([order.broker, order.owner], text, "plain", "order", order.id)
        else:
            text = f"{event.by} changed {order.id}: now {_order_text(order, event.qty)}"
            self._tell({order.broker, order.owner} - {event.by}, text, "accent", "order", order.id)

    @on(SpreadOrderAccepted, SpreadOrderPassed, SpreadOrderReplaced, SpreadOrderCancelled)
    def _spread_order(
        self, event: SpreadOrderAccepted | SpreadOrderPassed | SpreadOrderReplaced | SpreadOrderCancelled
    ) -> None:
        order = self.state[SpreadOrders].by_id.get(event.id)
        if order is None:
            return
        what = f"{strategy_of(order.legs).side} {order.qty:,} {spread_text(order.legs)}"
        if isinstance(event, SpreadOrderCancelled):
            self._tell([order.broker], f"Cancelled: {what}, {order.id}. {event.reason}", "plain", "order", order.id)
        elif isinstance(event, SpreadOrderReplaced):
            self._tell(
                {order.broker} - {event.by}, f"{event.by} changed {order.id}: now {what}", "accent", "order", order.id
            )
        else:
            sender = event.by if isinstance(event, SpreadOrderPassed) else event.owner
            self._tell(
                {order.broker} - {sender}, f"On your handheld: {what}, from {sender}", "accent", "order", order.id
            )

    @on(Alerted)
    def _alerted(self, event: Alerted) -> None:
        """An official watches alerts as cases, and is told here only of the urgent ones."""
        named = [] if event.confidential else [event.who]
        hearers = [*named, *(self._officials() if event.urgency == "urgent" else ())]
        panel, subject = ("errors", event.trade) if event.trade else ("rules", event.rule)
        self._tell(hearers, f"▲ {event.audit_text()}", "warn", panel, subject)

    @on(*TradeInQuestion.__args__)
    def _questioned(self, event: TradeInQuestion) -> None:
        if isinstance(event, ClaimFiled | ClaimAppealed):  # names nobody, since the parties may not know each other
            what = "claim was filed" if isinstance(event, ClaimFiled) else "ruling was appealed"
            text = f"An obvious error {what} on {event.trade}"
        elif isinstance(event, ClaimDenied):
            text = f"{event.by} denied the claim on {event.trade}"
        else:
            text = event.audit_text()
        dispute = self.state[Disputes].by_id.get(event.dispute) if isinstance(event, DisputeRuled) else None
        hearers = [*self._parties(event.trade), *sorted(dispute.members if dispute else ()), *self._officials()]
        self._tell(hearers, f"▲ {text}", "warn", "errors", event.trade)

    @on(QuotesPulled)
    def _pulled(self, event: QuotesPulled) -> None:
        self._tell([event.who], event.audit_text(), "warn", "quote")

    @on(MakersCalled)
    def _called(self, event: MakersCalled) -> None:
        self._tell([duty.who for duty in event.duties], f"▲ {event.audit_text()}", "warn", "enforcement", "summons")

    @on(Cited)
    def _cited(self, event: Cited) -> None:
        self._tell([event.who], f"▲ {event.audit_text()}", "warn", "enforcement", event.id)

    @on(TransferOpened, TransferResponsesEnded, TransferAccepted)
    def _transfer(self, event: TransferOpened | TransferResponsesEnded | TransferAccepted) -> None:
        transfer = self.state[Transfers].by_id[event.id]
        everyone = [name for name, member in self.state.members.items() if member.role != "official"]
        hearers = everyone if isinstance(event, TransferOpened) else [transfer.offer.by, *transfer.responses]
        self._tell(hearers, event.audit_text(), "accent", "transfers", event.id)

    @on(Halted, Resumed, FastMarketDeclared)
    def _class_changed(self, event: Halted | Resumed | FastMarketDeclared) -> None:
        hearers = [name for name, member in self.state.members.items() if member.appointed(event.root)]
        self._tell(hearers, event.audit_text(), "plain" if isinstance(event, Resumed) else "warn", "")

    @on(DayBegan)
    def _next_day(self, event: DayBegan) -> None:
        for name, notices in self.by_member.items():
            self.by_member[name] = [each for each in notices if each.at >= self._day_began]
        self._day_began = event.at


def _line(state: FloorState, member: str, notice: Notice) -> InboxLine:
    text, key = notice.text, f"news {notice.number}"
    if notice.trades:
        key = f"fill {notice.trades[0]} {notice.subject}"
        text = fills_text(member, (state.trades[id] for id in notice.trades))
        text = text or f"{', '.join(notice.trades)}: your fill does not stand"
    return InboxLine(key, text, notice.mood, notice.panel, notice.subject or None, notice.at)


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
    text = ". ".join(filter(None, (fills, latest.text if latest else "")))
    return Headline(text, latest.mood if latest else "good") if text else None
