"""Opening positions, stock hedges, and the closing marks from which the next day's profit is measured."""

from collections.abc import Iterator
from datetime import date

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.positions import Holder
from terminal.model.broker.risk import OpeningOption, OpeningStock, PositionsLoaded, StockHedged
from terminal.model.day.business_day import DayBegan, DayClosed
from terminal.model.price import ZERO, Price
from terminal.model.series import Series


def market_mark(state: FloorState, series: Series) -> Price | None:
    """The middle of the NBBO, or failing an offer the last sale."""
    nbbo = state.books[series].nbbo()
    if nbbo.ask_size:
        return Price((nbbo.bid + nbbo.ask) // 2)
    return sale.price if (sale := state.trades.last_sale(series)) else None


class Hedge(Struct):
    shares: int = 0
    carried: int = 0  # from before today
    cash: Price = ZERO  # today's


class RiskLedger(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.loaded: dict[str, tuple[PositionsLoaded, date]] = {}  # by member
        self.hedges: dict[tuple[str, str], Hedge] = {}  # by member and class
        self.closes: dict[str, Price] = {}  # before today, by series and by class
        self._closing: dict[str, Price] = {}

    def opening(self, member: str) -> Iterator[tuple[Holder, OpeningOption | OpeningStock, bool]]:
        """Each with its account, and whether it was loaded today. Those that have expired are gone."""
        if member in self.loaded and member in self.state.members:
            event, day = self.loaded[member]
            own = Holder(member, self.state.members[member].own_account)
            held: list[OpeningOption | OpeningStock] = [*event.stock]
            held += [each for each in event.options if each.series in self.state.books]
            for each in held:
                yield Holder(member, "customer", each.client) if each.client else own, each, day == self.state.date

    @on(PositionsLoaded)
    def _loaded(self, event: PositionsLoaded) -> None:
        self.loaded[event.who] = event, self.state.date

    @on(StockHedged)
    def _hedged(self, event: StockHedged) -> None:
        hedge = self.hedges.setdefault((event.who, event.root), Hedge())
        hedge.shares += event.shares
        hedge.cash -= event.price * event.shares

    @on(DayClosed)
    def _closed(self, _: DayClosed) -> None:
        state = self.state
        self._closing = {series: mark for series in state.books if (mark := market_mark(state, series)) is not None}
        self._closing |= {root: each.underlying.last for root, each in state.classes.items() if each.underlying}

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.closes = self._closing
        self._closing = {}
        self.hedges = {key: Hedge(each.shares, each.shares) for key, each in self.hedges.items() if each.shares}
