"""The day's P/A and Principal Orders, the locks with away markets, and makers' volumes by quarter."""

from typing import NamedTuple

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.business_day import DayBegan
from terminal.model.linkage.orders import (
    AgentDeclined,
    AgentRequested,
    FirmSizesSet,
    Kind,
    LateFillSettled,
    LinkageAnswered,
    LinkageOpened,
    LinkageTimedOut,
    LockEnded,
    MarketLocked,
    QuarterVolumeSet,
)
from terminal.model.market import SIDES, AwayQuoted, TwoSided, better_for, opposite
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import TradeBusted, Traded, TradeRefused
from terminal.rules.linkage.orders import firm_size, quarter_of


class LinkageOrder(Struct):
    sent: LinkageOpened
    answer: LinkageAnswered | None = None
    timed_out: LinkageTimedOut | None = None
    settled: LateFillSettled | None = None
    moved: bool = False  # the exchange moved its quote behind our order while we waited

    @property
    def held(self) -> bool:
        """A late fill of ours waits for its member's word."""
        answer = self.answer
        return bool(answer and answer.late and answer.qty and not self.sent.inbound and not self.settled)

    @property
    def filled(self) -> int:
        void = self.held or (self.settled and not self.settled.stands)
        return self.answer.qty if self.answer and not void else 0


class IgnoredQuote(NamedTuple):
    """The bid or offer that an exchange still showed when its time to fill our order ran out."""

    sent: LinkageOpened
    price: Price | None
    size: int

    @classmethod
    def facing(cls, sent: LinkageOpened, quote: TwoSided) -> "IgnoredQuote":
        return cls(sent, quote.price(opposite(sent.side)), quote.size(opposite(sent.side)))


def _sent_to(sent: LinkageOpened, quoted: AwayQuoted) -> bool:
    return (sent.series, sent.exchange) == (quoted.series, quoted.away.exchange)


class Linkage(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, LinkageOrder] = {}
        self.open: dict[str, LinkageOrder] = {}  # unanswered, or held
        self.for_order: dict[str, list[LinkageOrder]] = {}
        self.ignored: list[IgnoredQuote] = []  # and unchanged since, 6.94(b)(2)
        self._awaited: dict[str, LinkageOrder] = {}  # ours, until filled in full or out of time
        self.automatic: dict[tuple[str, str], LinkageOpened] = {}  # the last Principal fill, by exchange and class
        self.requests: dict[str, AgentRequested | AgentDeclined] = {}
        self.sizes: dict[str, FirmSizesSet] = {}

    def firm(self, kind: Kind, exchange: str, *, inbound: bool = False) -> int:
        return firm_size(self.state.rules, kind, self.sizes.get(exchange), inbound=inbound)

    def out_for(self, order: str) -> LinkageOrder | None:
        """The P/A Order that may still fill a customer's order in good time."""
        sent = self.for_order.get(order, ())
        return next((each for each in sent if each.held or not (each.answer or each.timed_out)), None)

    @on(LinkageOpened)
    def _opened(self, event: LinkageOpened) -> None:
        order = self.by_id[event.id] = self.open[event.id] = LinkageOrder(event)
        self.state.used_ids.add(event.id)
        if not event.inbound:
            self._awaited[event.id] = order
        if event.order:
            self.for_order.setdefault(event.order, []).append(order)
            self.requests.pop(event.order, None)
        if event.automatic and event.kind == "principal":
            self.automatic[event.exchange, terms(event.series).root] = event

    @on(LinkageAnswered)
    def _answered(self, event: LinkageAnswered) -> None:
        order = self.by_id[event.id]
        order.answer = event
        if event.qty == order.sent.qty:
            self._awaited.pop(event.id, None)
        if not order.held:
            del self.open[event.id]

    @on(LinkageTimedOut)
    def _timed_out(self, event: LinkageTimedOut) -> None:
        self.by_id[event.id].timed_out = event
        self._awaited.pop(event.id, None)
        sent = self.by_id[event.id].sent
        if event.unmoved and (away := self.state.books[sent.series].away.get(sent.exchange)):
            self.ignored.append(IgnoredQuote.facing(sent, away.quote))

    @on(AwayQuoted)
    def _away_quoted(self, event: AwayQuoted) -> None:
        for order in self._awaited.values():
            sent = order.sent
            if _sent_to(sent, event):
                shown = event.away.quote.price(opposite(sent.side))
                order.moved |= shown is None or better_for(sent.side, sent.price, shown)
        if self.ignored:
            self.ignored = [
                each
                for each in self.ignored
                if not _sent_to(each.sent, event) or each == IgnoredQuote.facing(each.sent, event.away.quote)
            ]

    @on(LateFillSettled)
    def _settled(self, event: LateFillSettled) -> None:
        self.by_id[event.id].settled = event
        self.open.pop(event.id, None)

    @on(AgentRequested, AgentDeclined)
    def _requested(self, event: AgentRequested | AgentDeclined) -> None:
        self.requests[event.order] = event

    @on(FirmSizesSet)
    def _sizes(self, event: FirmSizesSet) -> None:
        self.sizes[event.exchange] = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """A held fill is a trade unless rejected, so it waits for its timer."""
        self.open = {id: order for id, order in self.open.items() if order.held}
        self.by_id = dict(self.open)
        self.state.used_ids.update(self.open)
        for each in (self.for_order, self.ignored, self._awaited, self.automatic, self.requests):
            each.clear()


class Locks(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, MarketLocked] = {}
        self.by_series: dict[Series, list[MarketLocked]] = {}

    @on(MarketLocked)
    def _locked(self, event: MarketLocked) -> None:
        self.by_id[event.id] = event
        self.by_series.setdefault(event.series, []).append(event)

    @on(LockEnded)
    def _ended(self, event: LockEnded) -> None:
        lock = self.by_id.pop(event.id)
        self.by_series[lock.series].remove(lock)
        if not self.by_series[lock.series]:
            del self.by_series[lock.series]


class Volume(Struct):
    """The X and Y of Rule 6.96."""

    customer: int = 0
    principal: int = 0


class QuarterVolumes(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_quarter: dict[int, dict[tuple[str, str], Volume]] = {}

    def of(self, maker: str, root: str, quarters_ago: int) -> Volume:
        return self.by_quarter.get(quarter_of(self.state.date) - quarters_ago, {}).get((maker, root)) or Volume()

    def _count(self, event: Traded, quarter: int, sign: int) -> None:
        for side in SIDES if event.venue != "transfer" else ():
            party, member = event.party(side), self.state.members.get(event.party(side).member)
            if member is None or member.role != "maker" or party.account != "market_maker":
                continue
            principal = party.why is not None and party.why.code == "linkage.principal"
            if principal or event.party(opposite(side)).account == "customer":
                volumes = self.by_quarter.setdefault(quarter, {})
                volume = volumes.setdefault((party.member, terms(event.series).root), Volume())
                if principal:
                    volume.principal += sign * event.qty
                else:
                    volume.customer += sign * event.qty

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        self._count(event, quarter_of(self.state.date), 1)

    @on(TradeBusted, TradeRefused)
    def _undone(self, event: TradeBusted | TradeRefused) -> None:
        trade = self.state.trades[event.trade]
        self._count(trade.event, quarter_of(trade.date), -1)

    @on(QuarterVolumeSet)
    def _set(self, event: QuarterVolumeSet) -> None:
        volumes = self.by_quarter.setdefault(quarter_of(self.state.date) - 1, {})
        volumes[event.who, event.root] = Volume(event.customer, event.principal)
