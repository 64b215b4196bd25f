"""The listed classes: their books, quotes, underlying, and what officials have ordered in them."""

from msgspec import Struct

from terminal.book.series import Phase, SeriesBook
from terminal.floor.core import CoreState
from terminal.floor.projection import Projection, on
from terminal.model.book.reliefs import ReliefEnded, ReliefGranted, ReliefKind
from terminal.model.day.business_day import DayBegan, DayClosed, Listing, Opened, SeriesExpired, SeriesListed
from terminal.model.day.halts import (
    Disengaged,
    Engaged,
    FastMarketDeclared,
    FastMarketEnded,
    Halted,
    Resumed,
)
from terminal.model.day.rotations import RotationBegan, SeriesClosed
from terminal.model.market import AwayQuoted, Quoted, Underlying, UnderlyingMoved
from terminal.model.series import Series, terms
from terminal.rules.book.increments import Increments


class OptionClass(Struct):
    listing: Listing
    increments: Increments
    lead: str  # the class's own LMM, wherever it is; "" where the roster has none
    lmm: str  # who acts as LMM now: the lead, or its back-up while it is away
    books: list[SeriesBook] = []
    underlying: Underlying | None = None
    halt: Halted | None = None
    fast: FastMarketDeclared | None = None
    reliefs: dict[str, ReliefGranted] = {}
    disengaged: bool = False  # 6.90(g): every order goes to a handheld

    @property
    def root(self) -> str:
        return self.listing.root

    def reliefs_in(self, series: Series) -> list[ReliefGranted]:
        return [relief for relief in self.reliefs.values() if relief.series in (None, series)] if self.reliefs else []

    def relieved(self, kind: ReliefKind, series: Series) -> bool:
        return any(relief.kind == kind for relief in self.reliefs_in(series))

    def enter(self, phase: Phase) -> None:
        for book in self.books:
            book.phase = phase


class Classes(Projection[CoreState]):
    """Keeps `state.classes` and `state.books`."""

    def __init__(self, state: CoreState) -> None:
        super().__init__(state)
        self.by_root: dict[str, OptionClass] = {}
        for series in sorted(state.opened.series, key=terms):
            self.list_series(series, state.opened.phase)

    def list_series(self, series: Series, phase: Phase) -> None:
        state, root = self.state, terms(series).root
        if root not in self.by_root:
            listing = next((each for each in state.opened.listings if each.root == root), Listing(root))
            lmm = next((each.name for each in state.members.values() if each.lead and each.appointed(root)), "")
            self.by_root[root] = OptionClass(listing, Increments(state.rules, listing), lmm, lmm)
        book = state.books[series] = SeriesBook(series, phase)
        self.by_root[root].books.append(book)

    @on(SeriesListed)
    def _listed(self, event: SeriesListed) -> None:
        state = self.state
        for series in event.series:
            if series not in state.books:
                known = self.by_root.get(terms(series).root)
                usual: Phase = "halted" if known and known.halt else "open" if event.open else "preopen"
                self.list_series(series, "closed" if state.closed else usual)
        for root in {terms(series).root for series in event.series}:
            self.by_root[root].books.sort(key=lambda book: book.terms)

    @on(SeriesExpired)
    def _expired(self, event: SeriesExpired) -> None:
        for series in event.series:
            self.state.books[series].clear_quotes()
            self.state.books.expire(series)
        for option_class in self.by_root.values():
            option_class.books = [book for book in option_class.books if book.series in self.state.books]

    @on(Quoted)
    def _quoted(self, event: Quoted) -> None:
        sides, quote = self.state.books[event.series].sides, event.quote
        sides["buy"].requote(event.who, quote.bid, quote.bid_size, event.at)
        sides["sell"].requote(event.who, quote.ask, quote.ask_size, event.at)

    @on(AwayQuoted)
    def _away_quoted(self, event: AwayQuoted) -> None:
        self.state.books[event.series].away[event.away.exchange] = event.away

    @on(UnderlyingMoved)
    def _underlying_moved(self, event: UnderlyingMoved) -> None:
        self.by_root[event.root].underlying = event.underlying

    @on(Opened)
    def _opened(self, event: Opened) -> None:
        self.state.books[event.series].phase = "open"

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        self.by_root[event.root].halt = event
        self.by_root[event.root].enter("closed" if self.state.closed else "halted")
        for book in self.by_root[event.root].books:
            for side in book.sides.values():
                side.stop_improvements(event.at)

    @on(Resumed)
    def _resumed(self, event: Resumed) -> None:
        self.by_root[event.root].halt = None
        self.by_root[event.root].enter("closed" if self.state.closed else "preopen")

    @on(RotationBegan)
    def _rotation_began(self, event: RotationBegan) -> None:
        for series in event.series:
            self.state.books[series].phase = "rotation"

    @on(SeriesClosed)
    def _series_closed(self, event: SeriesClosed) -> None:
        self.state.books[event.series].phase = "closed"

    @on(Disengaged, Engaged)
    def _system(self, event: Disengaged | Engaged) -> None:
        self.by_root[event.root].disengaged = isinstance(event, Disengaged)

    @on(FastMarketDeclared)
    def _fast(self, event: FastMarketDeclared) -> None:
        self.by_root[event.root].fast = event

    @on(FastMarketEnded)
    def _fast_ended(self, event: FastMarketEnded) -> None:
        self.by_root[event.root].fast = None

    @on(ReliefGranted)
    def _relief_granted(self, event: ReliefGranted) -> None:
        self.by_root[event.root].reliefs[event.id] = event

    @on(ReliefEnded)
    def _relief_ended(self, event: ReliefEnded) -> None:
        del self.by_root[event.root].reliefs[event.id]

    @on(DayClosed)
    def _day_closed(self, _: DayClosed) -> None:
        for option_class in self.by_root.values():
            option_class.enter("closed")

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """Yesterday's quotes are no market. A halt stands until an official lifts it."""
        for option_class in self.by_root.values():
            option_class.enter("halted" if option_class.halt else "preopen")
            for book in option_class.books:
                book.clear_quotes()
