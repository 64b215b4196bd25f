"""Each account's positions from trades on this floor, and its exemptions."""

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.positions import (
    ExemptionEnded,
    ExemptionGranted,
    ExemptionRequested,
    Holder,
    Nearness,
    NearnessChanged,
)
from terminal.model.day.business_day import DayBegan
from terminal.model.linkage.satisfaction import CustomerProtected, SatisfactionFilled, SatisfactionSettled
from terminal.model.market import SIDES, Side
from terminal.model.series import Series, terms
from terminal.model.trades import Party, TradeBusted, Traded, TradeRefused
from terminal.rules.broker.positions import sides_of_market


class Holding(Struct):
    """One account in one class."""

    holder: Holder
    root: str
    net: dict[Series, int] = {}
    bullish: int = 0
    bearish: int = 0
    nearness: Nearness = "clear"

    @property
    def larger_side(self) -> int:
        return max(self.bullish, self.bearish)

    def sides_after(self, series: Series, qty: int) -> tuple[int, int]:
        right, net = terms(series).right, self.net.get(series, 0)
        before, after = sides_of_market(right, net), sides_of_market(right, net + qty)
        return self.bullish + after[0] - before[0], self.bearish + after[1] - before[1]

    def move(self, series: Series, qty: int) -> None:
        self.bullish, self.bearish = self.sides_after(series, qty)
        self.net[series] = self.net.get(series, 0) + qty
        if not self.net[series]:
            del self.net[series]


class SatisfactionFill(Struct):
    holder: Holder
    fill: SatisfactionFilled
    exchange: str
    qty: int  # less what the sender rejected


def signed(side: Side, qty: int) -> int:
    return qty if side == "buy" else -qty


def own_holder(state: FloorState, member: str) -> Holder:
    return Holder(member, state.members[member].own_account)


def holder_of(state: FloorState, party: Party, order: OrderRecord | None) -> Holder:
    """A maker's account is one, whoever trades for it. Unnamed customers are pooled under who executed."""
    if order is None:
        return Holder(party.member, party.account)
    maker = state.members.get(order.client) or state.members.get(order.owner)
    if order.account == "market_maker" and maker and maker.role == "maker":
        return Holder(maker.name, order.account)
    holder = Holder(order.owner, order.account, order.client)
    return Holder(party.member, order.account) if holder.pooled else holder


class Positions(Projection[FloorState]):
    paged = ("by_trade",)

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.holdings: dict[tuple[Holder, str], Holding] = {}
        self.by_trade: dict[str, tuple[Holding, ...]] = {}  # the buyer's, then the seller's
        self.fills: dict[Holder, list[tuple[TradeRecord, Side]]] = {}  # today's
        self.satisfied: dict[tuple[str, str], SatisfactionFill] = {}  # today's, by trade and Satisfaction Order
        self.protected: dict[tuple[str, Side], Holder] = {}  # today's: who pays for a customer's better price
        self.served_by: dict[Holder, set[str]] = {}
        # By the member who executed for an account that another member carries: today's fills, and the net of all.
        self.handled: dict[tuple[str, Holder], list[tuple[TradeRecord, Side]]] = {}
        self.handled_net: dict[tuple[str, Holder], dict[Series, int]] = {}
        self.requests: dict[tuple[str, str], ExemptionRequested] = {}  # by maker and class
        self.exemptions: dict[tuple[str, str], ExemptionGranted] = {}

    def holding(self, holder: Holder, root: str) -> Holding:
        return self.holdings.get((holder, root)) or Holding(holder, root)

    def limit(self, holder: Holder, root: str) -> int | None:
        if holder.pooled or root not in self.state.classes:
            return None
        own = holder.account == "market_maker" and not holder.client
        exemption = self.exemptions.get((holder.member, root)) if own else None
        return exemption.limit if exemption else self.state.classes[root].listing.position_limit

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        trade, root, holdings = self.state.trades[event.id], terms(event.series).root, []
        for side in SIDES:
            party, order = event.party(side), trade.orders.get(side)
            if order is None and (entry := self.state[Deck].by_id.get(party.name)):
                order = entry.order
            holder = holder_of(self.state, party, order)
            holding = self.holdings[holder, root] = self.holding(holder, root)
            holding.move(event.series, signed(side, event.qty))
            holdings.append(holding)
            self.fills.setdefault(holder, []).append((trade, side))
            self.served_by.setdefault(holder, {holder.member}).add(party.member)
            if party.member != holder.member:
                self.handled.setdefault((party.member, holder), []).append((trade, side))
            self._handle(event, side, holder, signed(side, event.qty))
        self.by_trade[event.id] = tuple(holdings)

    def _handle(self, trade: Traded, side: Side, holder: Holder, qty: int) -> None:
        if (member := trade.party(side).member) != holder.member:
            net = self.handled_net.setdefault((member, holder), {})
            net[trade.series] = net.get(trade.series, 0) + qty

    @on(TradeBusted, TradeRefused)
    def _undone(self, event: TradeBusted | TradeRefused) -> None:
        made = self.state.trades[event.trade].event
        if terms(made.series).expiry >= self.state.date:
            for side, holding in zip(SIDES, self.by_trade[event.trade], strict=True):
                holding.move(made.series, -signed(side, made.qty))
                self._handle(made, side, holding.holder, -signed(side, made.qty))

    @on(SatisfactionFilled)
    def _satisfied(self, event: SatisfactionFilled) -> None:
        """No trade prints here, but the member who fills a Satisfaction Order holds the other side of it."""
        holder, root = own_holder(self.state, event.member), terms(event.series).root
        holding = self.holdings[holder, root] = self.holding(holder, root)
        holding.move(event.series, -signed(event.side, event.qty))
        self.served_by.setdefault(holder, {event.member})
        exchange = self.state[TradeThroughs].by_key[f"{event.trade} {event.id}"].sent.exchange
        self.satisfied[event.trade, event.id] = SatisfactionFill(holder, event, exchange, event.qty)

    @on(CustomerProtected)
    def _protected(self, event: CustomerProtected) -> None:
        payer = own_holder(self.state, event.member)
        self.served_by.setdefault(payer, {event.member})
        self.protected[event.trade, event.side] = payer

    @on(SatisfactionSettled)
    def _satisfaction_rejected(self, event: SatisfactionSettled) -> None:
        if filled := self.satisfied.get((event.trade, event.id)):
            filled.qty -= event.rejected
            holding = self.holdings[filled.holder, terms(filled.fill.series).root]
            holding.move(filled.fill.series, signed(filled.fill.side, event.rejected))

    @on(NearnessChanged)
    def _nearness(self, event: NearnessChanged) -> None:
        self.holdings[event.holder, event.root].nearness = event.nearness

    @on(ExemptionRequested)
    def _requested(self, event: ExemptionRequested) -> None:
        self.requests[event.who, event.root] = event

    @on(ExemptionGranted)
    def _granted(self, event: ExemptionGranted) -> None:
        self.requests.pop((event.who, event.root), None)
        self.exemptions[event.who, event.root] = event

    @on(ExemptionEnded)
    def _ended(self, event: ExemptionEnded) -> None:
        del (self.requests if event.declined else self.exemptions)[event.who, event.root]

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        self.fills, self.satisfied, self.protected = {}, {}, {}
        self.handled = {}
        for key, nets in self.handled_net.items():
            self.handled_net[key] = {
                each: qty for each, qty in nets.items() if qty and terms(each).expiry >= event.date
            }
        for holding in self.holdings.values():
            for series, net in list(holding.net.items()):
                if terms(series).expiry < event.date:
                    holding.move(series, -net)
