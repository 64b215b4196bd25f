"""The brokers' orders with their stamps, and what is owed on them after a print-through."""

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.orders import OrderAccepted, OrderCancelled, OrderReplaced, Routed
from terminal.model.broker.deck import AgreedMarked, AgreedUnmarked, MadeGood, PrintedThrough, Reported, Represented
from terminal.model.broker.outages import UNKNOWN_MARKET, EnteredAsOf
from terminal.model.clock import Time
from terminal.model.crowd.sizequote import SizeQuoteRequested
from terminal.model.day.business_day import DayBegan
from terminal.model.market import SIDES, Market, Side, better_for
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.price import ZERO, Price, premium
from terminal.model.series import terms
from terminal.model.trades import Traded, Venue

REPORT_TIMER = "deck_report"
IN_THE_CROWD: tuple[Venue, ...] = ("outcry", "cross", "spread", "sizequote")


class Stamp(Struct, frozen=True):
    at: Time
    broker: str
    market: Market | None = None


class Execution(Struct):
    trade: TradeRecord
    broker: str
    executed: Time
    reported: Time
    in_time: bool = False  # the report clock was still running, as it may be long after a halt


class Debt(Struct):
    """One print through one order. It follows that print's bust, adjustment or reprint."""

    event: PrintedThrough
    printed: TradeRecord
    side: Side
    fills: list[tuple[TradeRecord, int]] = []  # what the customer has had against it
    reprints: list[TradeRecord] = []

    @property
    def prints(self) -> list[TradeRecord]:
        """Those that stand, at a price through the order's limit."""
        standing = (each for each in (self.printed, *self.reprints) if each.stands)
        return [each for each in standing if better_for(self.side, each.price, self.event.limit)]

    @property
    def print_price(self) -> Price:
        return next(iter(self.prints), self.printed).price

    @property
    def price(self) -> Price:
        return self.print_price if self.event.opening else self.event.limit

    @property
    def stands(self) -> bool:
        return bool(self.prints)

    @property
    def qty(self) -> int:
        due = min(self.event.qty, sum(each.event.qty for each in self.prints))
        return max(due - sum(qty for trade, qty in self.fills if trade.stands), 0)

    @property
    def difference(self) -> Price:
        """Dollars due on contracts that the customer got at a worse price than it was owed."""
        amounts = (
            premium(abs(trade.price - self.price), qty)
            for trade, qty in self.fills
            if self.stands and trade.stands and better_for(self.side, self.price, trade.price)
        )
        return sum(amounts, ZERO)


class DeckEntry(Struct):
    order: OrderRecord
    received: list[Stamp]  # by each broker that has had it
    represented: list[Stamp] = []
    executions: list[Execution] = []
    agreed: AgreedMarked | None = None  # and not yet reported
    debts: list[Debt] = []
    prints_before: int = 0  # the trades made before it last came to hand
    as_of: bool = False
    changes: list[OrderReplaced | OrderCancelled] = []
    agreed_in: Market | None = None  # the market at the latest mark

    @property
    def broker(self) -> str:
        return self.received[-1].broker

    @property
    def in_hand(self) -> bool:
        return bool(self.order.leaves) and self.order.place == "handheld"

    @property
    def owed(self) -> int:
        return sum(debt.qty for debt in self.debts)

    def pay(self, trade: TradeRecord, *, linked: bool = True) -> None:
        """A fill goes to debts whose price it meets. A worse one counts only where the order has no room left."""
        left = trade.event.qty
        for meets in (True, False):
            for debt in self.debts:
                if meets:
                    qty = 0 if better_for(debt.side, debt.price, trade.price) else min(left, debt.qty)
                else:
                    qty = min(left, debt.qty, self.owed - self.order.leaves) if linked else 0
                if qty > 0:
                    debt.fills.append((trade, qty))
                    left -= qty


class Deck(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, DeckEntry] = {}
        self.by_series: dict[str, list[DeckEntry]] = {}
        self.as_of_trades: dict[str, Time] = {}  # when each was really made

    def _open(self, order: OrderRecord, stamp: Stamp) -> DeckEntry:
        entry = self.by_id[order.id] = DeckEntry(order, [stamp])
        self.by_series.setdefault(order.series, []).append(entry)
        return entry

    @on(OrderAccepted)
    def _accepted(self, event: OrderAccepted) -> None:
        owner = self.state.members.get(event.owner)
        if owner and owner.role == "broker" and event.place != "cabinet" and not event.spread:
            self._open(self.state.orders[event.id], Stamp(event.at, event.owner))

    @on(Routed)
    def _routed(self, event: Routed) -> None:
        stamp = Stamp(event.at, event.broker)
        entry = self.by_id.get(event.id) or self._open(self.state.orders[event.id], stamp)
        if entry.broker != event.broker:
            entry.received.append(stamp)
        entry.prints_before = self.state.counts[Traded]

    @on(Represented, SizeQuoteRequested)
    def _represented(self, event: Represented | SizeQuoteRequested) -> None:
        if entry := self.by_id.get(event.id if isinstance(event, Represented) else event.order):
            entry.represented.append(Stamp(event.at, event.broker, event.market))

    @on(OrderReplaced, OrderCancelled)
    def _changed(self, event: OrderReplaced | OrderCancelled) -> None:
        if entry := self.by_id.get(event.id):
            entry.changes.append(event)

    @on(AgreedMarked, AgreedUnmarked)
    def _marked(self, event: AgreedMarked | AgreedUnmarked) -> None:
        entry = self.by_id[event.id]
        entry.agreed = event if isinstance(event, AgreedMarked) else None
        entry.agreed_in = self.state.market(entry.order.series) if entry.agreed else None

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        for side in SIDES:
            party = event.party(side)
            if entry := self.by_id.get(party.order):
                spoken = event.venue in IN_THE_CROWD and entry.order.place != "book"
                if spoken and not entry.represented:
                    entry.represented.append(Stamp(event.at, party.member, event.market))
                executed = entry.agreed.at if spoken and entry.agreed else event.at
                in_time = self.state.timers.due(REPORT_TIMER, party.order) is not None
                entry.executions.append(
                    Execution(self.state.trades[event.id], party.member, executed, event.at, in_time)
                )
                entry.pay(self.state.trades[event.id])

    @on(Reported)
    def _reported(self, event: Reported) -> None:
        entry = self.by_id[event.id]
        entry.agreed = replace(entry.agreed, qty=event.left) if entry.agreed and event.left else None

    @on(PrintedThrough)
    def _printed_through(self, event: PrintedThrough) -> None:
        entry = self.by_id[event.id]
        entry.debts.append(Debt(event, self.state.trades[event.trade], entry.order.side))

    @on(TradeReprinted)
    def _reprinted(self, event: TradeReprinted) -> None:
        """The new print owes what the old one owed, and pays what the old one paid."""
        old = self.state.trades[event.original]
        new = self.state.trades[event.trade]
        for debt in (debt for entry in self.by_series.get(old.event.series, ()) for debt in entry.debts):
            if any(each is old for each in (debt.printed, *debt.reprints)):
                debt.reprints.append(new)
            paid = sum(qty for trade, qty in debt.fills if trade is old)
            same_customer = new.event.party(debt.side).member == old.event.party(debt.side).member
            if same_customer and (qty := min(paid, new.event.qty, debt.qty)):
                debt.fills.append((new, qty))

    @on(MadeGood)
    def _made_good(self, event: MadeGood) -> None:
        entry, trade = self.by_id[event.id], self.state.trades[event.trade]
        if not trade.orders:  # the order had gone, but the debt had not
            entry.executions.append(Execution(trade, event.broker, event.at, event.at))
            entry.pay(trade, linked=False)

    @on(EnteredAsOf)
    def _entered_as_of(self, event: EnteredAsOf) -> None:
        entry = self.by_id[event.id]
        entry.as_of = True
        self.as_of_trades |= event.executed
        if event.received is not None:
            entry.received = [Stamp(event.received, event.broker)]
        # The first paper trade stamped the order as represented now, which is not when it was.
        entry.represented = [stamp for stamp in entry.represented if stamp.market != UNKNOWN_MARKET]
        first = min(event.executed.values(), default=None) if event.represented is None else event.represented
        if first is not None and not entry.represented:
            entry.represented.append(Stamp(first, event.broker))
        for execution in entry.executions:
            execution.executed = event.executed.get(execution.trade.event.id, execution.executed)

    @on(DayBegan)
    def _day_began(self, event: DayBegan) -> None:
        """A debt outlives its order, and keeps the order's id, until it is paid or the series expires."""
        self.by_id = {
            id: entry
            for id, entry in self.by_id.items()
            if entry.order.leaves or (entry.owed and terms(entry.order.series).expiry >= event.date)
        }
        self.state.used_ids.update(self.by_id)
        self.by_series = {}
        for entry in self.by_id.values():
            self.by_series.setdefault(entry.order.series, []).append(entry)
