"""What a live floor has told its venue, how each instruction stands, and the mirror of the venue's book."""

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.side import Resting
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.orders import OrderBooked, OrderCancelled, OrderReopened, OrderReplaced, Routed
from terminal.model.clock import SECOND, Time
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Quoted
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party, Traded
from terminal.model.venue import (
    VENUE,
    Answered,
    DepthMirrored,
    DifferenceFound,
    DifferenceReviewed,
    ExecutionNoted,
    Instructed,
    Limits,
    LinkChanged,
    PhaseStated,
    Standing,
    VenueOrder,
    VenueOrderStated,
)


class Instruction(Struct):
    event: Instructed
    standing: Standing = "pending"
    text: str = ""

    @property
    def open(self) -> bool:
        return self.standing in ("pending", "unknown")


class Working(Struct):
    """An order that went to the venue, with every replace and cancel sent after it."""

    sent: Instruction
    party: Party
    at_venue: VenueOrder
    changes: list[Instruction] = []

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
        self.instructions: dict[str, Instruction] = {}
        self.open: dict[str, Instruction] = {}
        self.orders: dict[str, Working] = {}  # by each ref in an order's chain
        self.working: dict[str, Working] = {}  # those with contracts left at the venue, by their first ref
        self.latest: dict[str, Working] = {}  # by our order's id
        self.by_venue_id: dict[str, Working] = {}
        self.quotes: dict[tuple[str, Series], str] = {}  # the ref of each maker's quote in force
        self.executions: dict[str, list[ExecutionNoted]] = {}  # by the venue's id, which another day may reuse
        self.of_trade: dict[str, list[ExecutionNoted]] = {}
        self.differences: dict[str, DifferenceFound] = {}  # not yet reviewed

    @property
    def up(self) -> bool:
        return self.link is not None and self.link.up

    @property
    def limits(self) -> Limits:
        assert self.link is not None
        return self.link.limits

    def holding(self, order: str) -> Working | None:
        """Our order of this id, while the venue has it."""
        working = self.latest.get(order)
        return working if working and working.at_venue.leaves else None

    def first_ref(self, ref: str) -> str:
        return self.orders[ref].ref if ref in self.orders else ref

    @on(LinkChanged)
    def _link(self, event: LinkChanged) -> None:
        self.link = event

    @on(Instructed)
    def _instructed(self, event: Instructed) -> None:
        instruction = self.instructions[event.ref] = self.open[event.ref] = Instruction(event)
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
        if instruction.event.kind == "quote" and event.standing == "confirmed":
            self.quotes[instruction.event.by, instruction.event.series] = event.ref

    @on(VenueOrderStated)
    def _stated(self, event: VenueOrderStated) -> None:
        working = self.working[event.ref] = self.orders[event.ref]
        working.at_venue = event.order
        self.by_venue_id[event.order.venue_id] = working
        if not event.order.leaves:
            del self.working[event.ref]

    @on(ExecutionNoted)
    def _noted(self, event: ExecutionNoted) -> None:
        self.executions.setdefault(event.exec_id, []).append(event)
        self.of_trade.setdefault(event.trade, []).append(event)

    @on(DifferenceFound)
    def _found(self, event: DifferenceFound) -> None:
        self.differences[event.id] = event

    @on(DifferenceReviewed)
    def _reviewed(self, event: DifferenceReviewed) -> None:
        del self.differences[event.id]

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


class Mirror(Projection[FloorState]):
    """Fills each level of our book up to the venue's size, which counts our own orders and quotes too."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.depth: dict[Series, DepthMirrored] = {}  # since the link last came up
        self.heard: Time | None = None

    def age(self, series: Series) -> int | None:
        """In whole seconds. None with no market data at all."""
        depth = self.depth.get(series)
        return (self.state.now - depth.at) // SECOND + depth.late if depth else None

    @on(DepthMirrored)
    def _mirrored(self, event: DepthMirrored) -> None:
        self.depth[event.series], self.heard = event, event.at - event.late * SECOND
        self._fill(event.series)

    @on(Quoted, Traded)
    def _own_interest(self, event: Quoted | Traded) -> None:
        if event.series in self.depth:
            self._fill(event.series)

    @on(OrderBooked, OrderCancelled, OrderReplaced, OrderReopened, Routed)
    def _own_order(self, event: OrderBooked | OrderCancelled | OrderReplaced | OrderReopened | Routed) -> None:
        if self.depth and (series := self.state.orders[event.id].series) in self.depth:
            self._fill(series)

    @on(LinkChanged, DayBegan)
    def _forget(self, _: LinkChanged | DayBegan) -> None:
        known, self.depth, self.heard = list(self.depth), {}, None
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
