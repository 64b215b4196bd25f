"""What a live floor has told its venue, how each instruction stands, and the mirror of the venue's market."""

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.side import Resting
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event, Rejected
from terminal.model.book.orders import OrderBooked, OrderCancelled, OrderReopened, OrderReplaced, Routed
from terminal.model.clock import SECOND, Time
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Quoted, Side
from terminal.model.members import FEED
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party, Traded
from terminal.model.venue import (
    FLOOR_TRADES,
    VENUE,
    Answered,
    DepthMirrored,
    DifferenceFound,
    DifferenceReviewed,
    ExecutionEchoed,
    ExecutionNoted,
    Feed,
    FeedChanged,
    Instructed,
    Limits,
    LinkChanged,
    PhaseStated,
    SaleCancelled,
    SalePrinted,
    Service,
    Standing,
    StatusAsked,
    StatusCompared,
    VenueOrder,
    VenueOrderStated,
)


class Instruction(Struct):
    event: Instructed
    number: int  # in the order that they were given
    standing: Standing
    trades: list[str]  # its own, and those that the venue's fills put in their place
    text: str = ""

    @property
    def open(self) -> bool:
        return self.standing in ("pending", "unknown", "by_hand")


class Working(Struct):
    """An order that went to the venue, with every replace and cancel sent after it."""

    sent: Instruction
    party: Party
    at_venue: VenueOrder
    changes: list[Instruction] = []
    most_filled: int = 0  # before any bust

    @property
    def ref(self) -> str:
        return self.sent.event.ref

    @property
    def changing(self) -> list[Instruction]:
        return [each for each in self.changes if each.open]

    @property
    def cancelling(self) -> bool:
        return any(each.event.kind == "cancel" and each.standing == "pending" for each in self.changes)


class VenueLedger(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.link: LinkChanged | None = None
        self.feeds: dict[Feed, FeedChanged] = {}
        self.instructions: dict[str, Instruction] = {}
        self.open: dict[str, Instruction] = {}  # sent, and not yet answered
        self.by_hand: dict[str, Instruction] = {}  # not yet reported
        self.today: list[Instruction] = []
        self.asking: dict[str, None] = {}  # the refs whose status is awaited for a comparison
        self.compared: dict[str, bool] = {}  # since it began, and whether the venue still held each
        self.orders: dict[str, Working] = {}  # by each ref in an order's chain
        self.working: dict[str, Working] = {}  # those with contracts left at the venue, by their first ref
        self.latest: dict[str, Working] = {}  # by our order's id
        self.by_venue_id: dict[str, Working] = {}
        self.filled_as: dict[str, str] = {}  # the ref of each floor trade and quote, by the venue's id on its fills
        self.quotes: dict[tuple[str, Series], str] = {}  # the ref of each maker's quote in force
        self.executions: dict[str, list[ExecutionNoted]] = {}  # by the venue's id, which another day may reuse
        self.of_trade: dict[str, list[ExecutionNoted]] = {}
        self.differences: dict[str, DifferenceFound] = {}  # not yet reviewed
        self.reviewed: dict[str, str] = {}  # the id of each, by its text
        self.refusal = ""  # the floor's latest, of something that the venue said
        self.fills: dict[str, list[ExecutionNoted]] = {}  # by ref, as first reported
        self.sources: dict[tuple[str, str, Side], set[str]] = {}  # that told of each execution, by ref, id and side
        self._renamed: dict[str, list[tuple[str, Side, str]]] = {}  # another id's ref, side and execution

    @property
    def up(self) -> bool:
        return self.link is not None and self.link.up

    @property
    def limits(self) -> Limits:
        assert self.link is not None
        return self.link.limits

    @property
    def lacks(self) -> tuple[Service, ...]:
        return self.link.lacks if self.link else ()

    def executions_named(self, id: str, ref: str = "") -> list[ExecutionNoted]:
        """Each as last corrected, oldest first. A cross's sides and a spread's legs may share an id."""
        found = [each for each in self.executions.get(id, ()) if ref in ("", each.ref)]
        for owner, side, later in self._renamed.get(id, ()):
            if ref in ("", owner):
                found = [each for each in found if (each.ref, each.side) != (owner, side)]
                found += [each for each in self.executions_named(later, owner) if each.side == side]
        return found

    def _rename(self, name: str, event: ExecutionNoted | ExecutionEchoed) -> None:
        leads_back = any(each.exec_id == name for each in self.executions_named(event.exec_id, event.ref))
        if name != event.exec_id and not leads_back:
            self._renamed.setdefault(name, []).append((event.ref, event.side, event.exec_id))

    def holding(self, order: str) -> Working | None:
        """Our order of this id, while the venue has it."""
        working = self.latest.get(order)
        return working if working and working.at_venue.leaves else None

    def comparable(self) -> tuple[str, ...]:
        """The day's orders and floor trades that the venue should have a record of."""
        sent = (each for each in self.today if each.standing != "rejected" and not each.event.by_hand)
        return tuple(each.event.ref for each in sent if each.event.kind in ("order", *FLOOR_TRADES))

    def first_ref(self, ref: str) -> str:
        return self.orders[ref].ref if ref in self.orders else ref

    @on(LinkChanged)
    def _link(self, event: LinkChanged) -> None:
        self.link = event

    @on(Instructed)
    def _instructed(self, event: Instructed) -> None:
        instruction = Instruction(
            event, self.state.counts[Instructed], "by_hand" if event.by_hand else "pending", list(event.trades)
        )
        self.instructions[event.ref] = (self.by_hand if event.by_hand else self.open)[event.ref] = instruction
        self.today.append(instruction)
        if event.kind == "order" and event.party:
            terms = VenueOrder(current=event.ref, qty=event.qty, price=event.price, leaves=event.qty)
            working = self.orders[event.ref] = self.working[event.ref] = Working(instruction, event.party, terms)
            self.latest[event.party.order] = working
            self.state.orders[event.party.order].place = "arriving"  # no longer a broker's to work
        elif event.of in self.orders:
            self.orders[event.ref] = self.orders[event.of]
            self.orders[event.ref].changes.append(instruction)

    @on(Answered)
    def _answered(self, event: Answered) -> None:
        instruction = self.open[event.ref] = self.instructions[event.ref]
        instruction.standing, instruction.text = event.standing, event.text
        if not instruction.open:
            del self.open[event.ref]
            self.by_hand.pop(event.ref, None)
        if instruction.event.kind == "quote" and event.standing == "confirmed":
            place = (instruction.event.by, instruction.event.series)
            if place not in self.quotes or self.instructions[self.quotes[place]].number < instruction.number:
                self.quotes[place] = event.ref

    @on(VenueOrderStated)
    def _stated(self, event: VenueOrderStated) -> None:
        working = self.working[event.ref] = self.orders[event.ref]
        working.at_venue = event.order
        working.most_filled = max(working.most_filled, event.order.filled)
        self.by_venue_id[event.order.venue_id] = working
        if not event.order.leaves:
            del self.working[event.ref]

    @on(ExecutionNoted)
    def _noted(self, event: ExecutionNoted) -> None:
        about = self.instructions.get(event.ref)
        if about and about.trades and event.trade not in about.trades:
            about.trades.append(event.trade)
        if not event.exec_id:
            return
        self.filled_as[event.venue_id] = event.ref
        if (key := (event.ref, event.exec_id, event.side)) not in self.sources and not event.corrects:
            self.fills.setdefault(event.ref, []).append(event)
        self.sources.setdefault(key, set()).add(event.source)
        replaced = ((event.corrects, event.side), (event.exec_id, event.side))
        kept = [each for each in self.of_trade.get(event.trade, ()) if (each.exec_id, each.side) not in replaced]
        self.of_trade[event.trade] = [*kept, event]
        self.executions.setdefault(event.exec_id, []).append(event)
        if event.corrects:
            self._rename(event.corrects, event)

    @on(ExecutionEchoed)
    def _echoed(self, event: ExecutionEchoed) -> None:
        self.sources.setdefault((event.ref, event.exec_id, event.side), set()).add(event.source)
        for name in event.names:
            self._rename(name, event)

    @on(FeedChanged)
    def _feed(self, event: FeedChanged) -> None:
        self.feeds[event.feed] = event

    @on(StatusAsked)
    def _asked(self, event: StatusAsked) -> None:
        self.asking, self.compared = dict.fromkeys(event.refs), {}

    @on(StatusCompared)
    def _compared(self, event: StatusCompared) -> None:
        self.asking.pop(event.ref, None)
        self.compared[event.ref] = event.held

    @on(Rejected)
    def _refused(self, event: Rejected) -> None:
        if event.by == FEED:
            self.refusal = event.reason

    @on(DifferenceFound)
    def _found(self, event: DifferenceFound) -> None:
        self.differences[event.id] = event

    @on(DifferenceReviewed)
    def _reviewed(self, event: DifferenceReviewed) -> None:
        self.reviewed[self.differences.pop(event.id).text] = event.id

    @on(PhaseStated)
    def _phase(self, event: PhaseStated) -> None:
        for series in event.series:
            self.state.books[series].phase = event.phase

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """Ids are used again, so a late report on an order that has ended must not find today's."""
        live = self.state.orders.by_id
        for working in self.orders.values():
            if working.party.order and not (working.at_venue.leaves and working.party.order in live):
                working.party = replace(working.party, order="")
        self.latest = {id: working for id, working in self.latest.items() if working.party.order}
        self.quotes.clear()
        # A sheet sends thousands of quotes a day. Only one that traded or is unanswered can be heard of again.
        for each in self.today:
            if each.event.kind == "quote" and not each.open and each.event.ref not in self.fills:
                del self.instructions[each.event.ref]
        self.today = [working.sent for working in self.working.values()]
        self.asking, self.compared = {}, {}


class Mirror(Projection[FloorState]):
    """Fills each level of our book up to the venue's size, which counts our own orders and quotes too."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.depth: dict[Series, DepthMirrored] = {}  # since the link last came up
        self.heard: Time | None = None
        self.doubted: set[Series] = set()  # emptied until their next snapshot
        self._own_feed = self._up = False

    def age(self, series: Series) -> int | None:
        """In whole seconds. None with no market data at all."""
        depth = self.depth.get(series)
        return (self.state.now - depth.at) // SECOND + depth.late if depth else None

    @on(DepthMirrored)
    def _mirrored(self, event: DepthMirrored) -> None:
        if event.doubted:
            self.depth.pop(event.series, None)
            self.doubted.add(event.series)
        else:
            self.depth[event.series], self.heard = event, event.at - event.late * SECOND
            self.doubted.discard(event.series)
        self._fill(event.series)

    @on(Quoted, Traded)
    def _own_interest(self, event: Quoted | Traded) -> None:
        if event.series in self.depth:
            self._fill(event.series)

    @on(OrderBooked, OrderCancelled, OrderReplaced, OrderReopened, Routed)
    def _own_order(self, event: OrderBooked | OrderCancelled | OrderReplaced | OrderReopened | Routed) -> None:
        if self.depth and (series := self.state.orders[event.id].series) in self.depth:
            self._fill(series)

    @on(LinkChanged)
    def _link(self, event: LinkChanged) -> None:
        own_feed = "market_data" in event.feeds
        if own_feed != self._own_feed or (not own_feed and event.up != self._up):
            self._forget(event)
        self._own_feed, self._up = own_feed, event.up

    @on(FeedChanged)
    def _feed(self, event: FeedChanged) -> None:
        if event.feed == "market_data":
            self._forget(event)

    @on(DayBegan)
    def _forget(self, _: Event) -> None:
        known, self.depth, self.heard = list(self.depth), {}, None
        self.doubted.clear()
        for series in known:
            self._fill(series)

    def _fill(self, series: Series) -> None:
        sides, depth = self.state.books[series].sides, self.depth.get(series)
        for side, levels in ((sides["buy"], depth and depth.bids), (sides["sell"], depth and depth.asks)):
            sizes = {Price(price): size for price, size in levels or ()}
            for each in [each for each in side.resting.values() if each.member == VENUE]:
                if each.qty == sizes.get(each.price) and (level := side.level(each.price)) and level.qty == each.qty:
                    del sizes[each.price]  # it is as it was, with nothing of ours
                else:
                    side.remove(each.name)
            for price, size in sizes.items():
                level = side.level(price)
                if (others := size - (level.qty if level else 0)) > 0:
                    # The tab keeps the name apart from every order's id.
                    side.add(Resting(f"{VENUE}\t{price_text(price)}", VENUE, "firm", price, others), self.state.now)


class Sale(Struct):
    number: int
    event: SalePrinted
    stands: bool = True


class Sales(Projection[FloorState]):
    """The day's trades in the venue's market data. Our own are among them, with nothing to say which."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.all: list[Sale] = []
        self.by_series: dict[Series, list[Sale]] = {}
        self.by_id: dict[tuple[Series, str], Sale] = {}

    @on(SalePrinted)
    def _printed(self, event: SalePrinted) -> None:
        self.all.append(sale := Sale(len(self.all), event))
        self.by_series.setdefault(event.series, []).append(sale)
        if event.id:
            self.by_id[event.series, event.id] = sale

    @on(SaleCancelled)
    def _cancelled(self, event: SaleCancelled) -> None:
        self.all[event.number].stands = False

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.all, self.by_series, self.by_id = [], {}, {}
