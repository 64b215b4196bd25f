"""Every trade-through, by us or of us, with its Satisfaction Orders. A liability outlives its day, so all are kept."""

from itertools import takewhile

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.linkage.satisfaction import (
    CustomerProtected,
    LossNotified,
    LossRuled,
    MitigationPriced,
    SatisfactionCancelled,
    SatisfactionFilled,
    SatisfactionOpened,
    SatisfactionOverdue,
    SatisfactionReceived,
    SatisfactionSettled,
)
from terminal.model.linkage.trade_throughs import GoodFaithShown, PassedQuote, TradedThrough, TradedThroughUs
from terminal.model.market import Side
from terminal.model.oversight.reprints import TradeReprinted


class Satisfaction(Struct):
    sent: SatisfactionOpened
    fill: SatisfactionFilled | SatisfactionReceived | None = None
    cancelled: SatisfactionCancelled | None = None
    overdue: bool = False
    settled: SatisfactionSettled | None = None
    mitigation: MitigationPriced | None = None
    loss: LossNotified | None = None
    ruling: LossRuled | None = None

    @property
    def key(self) -> str:
        """Ids come round again on later days; trade ids do not."""
        return f"{self.sent.trade} {self.sent.id}"

    @property
    def open(self) -> bool:
        return not (self.fill or self.cancelled or self.ruling)

    @property
    def filled(self) -> int:
        return self.fill.qty - (self.settled.rejected if self.settled else 0) if self.fill else 0

    @property
    def spare(self) -> int:
        """Contracts of our fill that no customer took, and that may still be rejected."""
        return self.fill.spare if isinstance(self.fill, SatisfactionReceived) and not self.settled else 0

    @property
    def unpaid(self) -> bool:
        """Unanswered in time, or answered with an exception: a loss may follow."""
        if self.cancelled:
            return self.cancelled.ground not in (None, "not_block", "oversize", "third_market")
        return self.overdue and not self.fill

    @property
    def withdrawn(self) -> bool:
        """Cancelled because its trade was busted, or no longer went through the quote."""
        return self.cancelled is not None and self.cancelled.why.code == "through.liability"

    @property
    def answered(self) -> Time | None:
        answer = self.fill or self.cancelled
        return answer.at if answer else None


class TradeThrough(Struct):
    event: TradedThrough
    block: bool
    orders: list[Satisfaction] = []
    protections: list[CustomerProtected] = []

    @property
    def waiting(self) -> list[Satisfaction]:
        return [order for order in self.orders if order.open]

    def quote_of(self, exchange: str) -> PassedQuote | None:
        return next((each for each in self.event.passed if each.exchange == exchange), None)

    def unclaimed(self, order: Satisfaction) -> int:
        """What its exchange's earlier claims have left of the quote traded through."""
        exchange = order.sent.exchange
        passed = self.quote_of(exchange)
        earlier = takewhile(lambda each: each is not order, self.orders)
        claims = (each for each in earlier if each.open or each.fill or each.unpaid)
        claimed = sum(each.sent.qty for each in claims if each.sent.exchange == exchange)
        return max(passed.size - claimed, 0) if passed else 0

    def protection(self, trade: str, side: Side) -> CustomerProtected | None:
        return next((each for each in reversed(self.protections) if (each.trade, each.side) == (trade, side)), None)


class AwayTradeThrough(Struct):
    event: TradedThroughUs
    orders: list[Satisfaction] = []


class TradeThroughs(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.ours: list[TradeThrough] = []
        self.by_trade: dict[str, TradeThrough] = {}
        self.by_member: dict[str, list[TradeThrough]] = {}
        self.theirs: dict[str, AwayTradeThrough] = {}
        self.by_key: dict[str, Satisfaction] = {}
        self.by_id: dict[str, Satisfaction] = {}  # the latest with each id
        self.good_faith: set[tuple[str, str, str]] = set()  # today's: member, exchange and class

    def _order(self, id: str, trade: str) -> Satisfaction:
        return self.by_key[f"{trade} {id}"]

    @on(TradedThrough)
    def _through(self, event: TradedThrough) -> None:
        for earlier in reversed(self.ours) if event.block else ():  # simultaneous trades are one Block Trade
            if earlier.event.at != event.at:
                break
            earlier.block |= (earlier.event.series, earlier.event.price) == (event.series, event.price)
        through = TradeThrough(event, event.block)
        self.ours.append(through)
        self.by_member.setdefault(event.member, []).append(through)
        self.by_trade.update(dict.fromkeys(event.trades, through))

    @on(TradeReprinted)
    def _reprinted(self, event: TradeReprinted) -> None:
        if through := self.by_trade.get(event.original):
            self.by_trade[event.trade] = through

    @on(TradedThroughUs)
    def _through_us(self, event: TradedThroughUs) -> None:
        self.theirs[event.id] = AwayTradeThrough(event)

    @on(SatisfactionOpened)
    def _opened(self, event: SatisfactionOpened) -> None:
        order = Satisfaction(event)
        self.by_key[order.key] = self.by_id[event.id] = order
        (self.by_trade[event.trade].orders if event.inbound else self.theirs[event.trade].orders).append(order)
        self.state.used_ids.add(event.id)

    @on(SatisfactionFilled, SatisfactionReceived)
    def _filled(self, event: SatisfactionFilled | SatisfactionReceived) -> None:
        self._order(event.id, event.trade).fill = event

    @on(SatisfactionCancelled)
    def _cancelled(self, event: SatisfactionCancelled) -> None:
        self._order(event.id, event.trade).cancelled = event

    @on(SatisfactionOverdue)
    def _overdue(self, event: SatisfactionOverdue) -> None:
        self._order(event.id, event.trade).overdue = True

    @on(SatisfactionSettled)
    def _settled(self, event: SatisfactionSettled) -> None:
        self._order(event.id, event.trade).settled = event

    @on(MitigationPriced)
    def _priced(self, event: MitigationPriced) -> None:
        self._order(event.id, event.trade).mitigation = event

    @on(LossNotified)
    def _loss(self, event: LossNotified) -> None:
        self._order(event.id, event.trade).loss = event

    @on(LossRuled)
    def _ruled(self, event: LossRuled) -> None:
        self._order(event.id, event.trade).ruling = event

    @on(CustomerProtected)
    def _protected(self, event: CustomerProtected) -> None:
        self.by_trade[event.trade].protections.append(event)

    @on(GoodFaithShown)
    def _good_faith(self, event: GoodFaithShown) -> None:
        self.good_faith.add((event.by, event.exchange, event.root))

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.good_faith.clear()
