"""Depth, volume, and time and sales."""

from collections import Counter
from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import Sale, Sales
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import SECOND
from terminal.model.day.business_day import DayBegan
from terminal.model.market import SIDES, Side, TwoSided
from terminal.model.members import FEED
from terminal.model.price import Price
from terminal.model.references import UNDISCLOSED
from terminal.model.series import Series, terms
from terminal.model.trades import ALOUD, Party, TradeBusted, Traded, TradeRefused
from terminal.model.venue import VENUE, SaleCancelled, SalePrinted

_SAME_TIME = 10 * SECOND
_MOST_UNPAIRED = 20  # of the same terms


class Tape(Projection[FloorState]):
    """The day's trades here, and the volume of those that stand. A member's own include its fills elsewhere.

    A live venue's market data tells of everyone's trades, and not which are ours. So a sale and a trade of ours with
    the same terms at about the same time are taken to be one, and shown as ours.
    """

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.trades: list[TradeRecord] = []
        self.prints: list[TradeRecord | Sale] = []  # those, and the sales in a venue's market data
        self._unpaired: dict[tuple[Series, int, Price], list[int]] = {}  # places in `prints`
        self._shown_sales: set[int] = set()
        self._live = state.opened.mode == "live"
        self.by_member: dict[str, list[TradeRecord]] = {}
        self.volume: Counter[str] = Counter()  # by series, and by class

    def _count(self, trade: Traded | SalePrinted, sign: int) -> None:
        if trade.made_here if isinstance(trade, Traded) else not trade.market:
            self.volume[trade.series] += sign * trade.qty
            self.volume[terms(trade.series).root] += sign * trade.qty

    def _pair(self, new: TradeRecord | Sale) -> int | None:
        """The place of the other account of this trade. Failing that, it is printed, and waits for one."""
        event = new.event
        places = self._unpaired.setdefault((event.series, event.qty, event.price), [])
        for place in reversed(places):
            other = self.prints[place]
            awaited = isinstance(other, TradeRecord) and other.status == "pending"
            if type(other) is not type(new) and other.stands and (awaited or event.at - other.event.at <= _SAME_TIME):
                places.remove(place)
                return place
        places[:] = [*places[-_MOST_UNPAIRED:], len(self.prints)]
        self.prints.append(new)
        return None

    @on(SalePrinted)
    def _sale(self, event: SalePrinted) -> None:
        sale = self.state[Sales].all[-1]
        if event.market:
            self.prints.append(sale)
        if event.market or self._pair(sale) is None:
            self._shown_sales.add(sale.number)
            self._count(event, 1)

    @on(SaleCancelled)
    def _sale_cancelled(self, event: SaleCancelled) -> None:
        if event.number in self._shown_sales:
            self._count(self.state[Sales].all[event.number].event, -1)

    def _print(self, trade: TradeRecord) -> None:
        if not self._live:
            self.prints.append(trade)
        elif (place := self._pair(trade)) is not None and isinstance(sale := self.prints[place], Sale):
            self.prints[place] = trade
            self._shown_sales.remove(sale.number)
            self._count(sale.event, -1)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        trade = self.state.trades[event.id]
        if event.made_here:
            self.trades.append(trade)
            self._print(trade)
        for member in sorted(trade.members("buy") | trade.members("sell")):
            self.by_member.setdefault(member, []).append(trade)
        self._count(event, 1)

    @on(TradeBusted, TradeRefused)
    def _undone(self, event: TradeBusted | TradeRefused) -> None:
        trade = self.state.trades[event.trade]
        if trade.date == self.state.date:
            self._count(trade.event, -1)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.trades = []
        self.prints = []
        self._unpaired.clear()
        self._shown_sales.clear()
        self.by_member.clear()
        self.volume.clear()


def last_price(state: FloorState, series: Series) -> Price | None:
    """Of the latest trade here or, on a live floor, in the venue's market data."""
    ours = state.trades.last_sale(series)
    sales = (each.event for each in reversed(state[Sales].by_series.get(series, ())) if each.stands)
    theirs = next((each for each in sales if not each.market), None)
    if theirs and (ours is None or (theirs.traded or theirs.at) >= ours.event.at):
        return theirs.price
    return ours.price if ours else None


def expiries(state: FloorState, root: str) -> list[date]:
    return sorted({book.terms.expiry for book in state.classes[root].books})


def at_the_money(state: FloorState, root: str, expiry: date | None = None) -> Series:
    """The call nearest the underlying, in this expiry or the first with some weeks to run."""
    option_class, dates = state.classes[root], expiries(state, root)
    expiry = expiry or next((each for each in dates if (each - state.date).days > 20), dates[0])
    books = [book for book in option_class.books if book.terms.expiry == expiry]
    spot = option_class.underlying.last if option_class.underlying else books[len(books) // 4].terms.strike
    return min(books, key=lambda book: (book.terms.right, abs(book.terms.strike - spot))).series


class DepthRow(Struct, frozen=True):
    side: Side
    price: Price
    customers: int
    lmm: int
    makers: int
    dealers: int  # firms and away market makers
    line: str  # who is there, in order

    @property
    def total(self) -> int:
        return self.customers + self.lmm + self.makers + self.dealers


def depth(state: FloorState, series: Series, side: Side) -> list[DepthRow]:
    """Best price first."""
    rows, lmm = [], state.class_of(series).lead
    for level in state.books[series].sides[side]:
        everyone = [*level.customers.values(), *level.dealers.values()]
        sizes: Counter[str] = Counter()
        for each in everyone:
            sizes["lmm" if each.name == lmm else each.account] += each.qty
        line = ", ".join(
            f"{each.name if each.quote else each.account.replace('_', ' ')} {each.qty}" for each in everyone
        )
        dealers = sizes["firm"] + sizes["away_market_maker"]
        rows.append(DepthRow(side, level.price, sizes["customer"], sizes["lmm"], sizes["market_maker"], dealers, line))
    return rows


def nbbo(state: FloorState, series: Series) -> TwoSided:
    return state.books[series].nbbo()


def trade_status(trade: TradeRecord) -> str:
    return "adjusted" if trade.stands and trade.price != trade.event.price else trade.status


def party_seen_by(state: FloorState, member: str, trade: TradeRecord, side: Side) -> Party:
    """As on a shared floor, a side is named to its own members, to officials, and to all if it spoke in the crowd."""
    party = trade.event.party(side)
    entitled = member in trade.members(side) or state.members[member].role == "official"
    spoke = trade.event.venue in ALOUD and not party.quote
    if entitled or spoke or party.member in (FEED, VENUE):
        return party
    return Party(UNDISCLOSED, UNDISCLOSED, party.account, why=None if party.quote else party.why)


def explain_trade_to(state: FloorState, member: str, trade: TradeRecord) -> str:
    buying, selling = (party_seen_by(state, member, trade, side) for side in SIDES)
    return explain_trade(replace(trade, event=replace(trade.event, buying=buying, selling=selling)))


def explain_trade(trade: TradeRecord) -> str:
    """Why each side got what it got, and the market at the time."""
    event = trade.event
    reasons = [f"{party.name}: {party.why}." for party in (event.buying, event.selling) if party.why]
    return " ".join(
        [f"{event.audit_text()}, {trade_status(trade)}.", *reasons, f"The NBBO was {event.market.nbbo}.", trade.note]
    ).strip()
