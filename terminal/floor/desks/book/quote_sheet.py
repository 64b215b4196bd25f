"""A maker's quote sheet. Its terminal works out the prices; the floor checks each, and pulls them all when it must."""

from terminal.book.series import SeriesBook
from terminal.floor import checks
from terminal.floor.desks.book.quotes import checked_quote, discontinuity
from terminal.floor.desks.venue.limits import check_link, check_quote
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets, RunningSheet
from terminal.floor.ledgers.oversight.conduct import Presentations
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.base import Event, Refusal
from terminal.model.book.quote_sheet import (
    PullQuotes,
    QuoteSheet,
    QuotesPulled,
    ReturnToSheet,
    SheetOverridden,
    SheetStarted,
    StartSheet,
)
from terminal.model.clock import HOUR, SECOND
from terminal.model.market import SIDES, Quote, Quoted, Side, TwoSided, best_for, better_for, opposite, two_sided
from terminal.model.price import ZERO, Price
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.model.venue import LinkChanged

NO_QUOTE = TwoSided()


def _is_live(state: FloorState) -> bool:
    return state.opened.mode == "live"


def price_to_stay_off(book: SeriesBook, side: Side, maker: str) -> Price | None:
    """The price that a quote on `side` would lock. Before the open, our own book may cross for the rotation."""
    facing = opposite(side)
    ours = book.best_of_others(facing, maker) if book.phase == "open" else None
    return best_for(side, ours, book.best_away(facing))


def checked_sheet_quote(state: FloorState, maker: str, series: Series, quote: TwoSided) -> Price:
    """Its legal width. It is refused for whatever would bring a quote made by hand a trade or an alert."""
    command = Quote(
        by=maker, series=series, bid=quote.bid, bid_size=quote.bid_size, ask=quote.ask, ask_size=quote.ask_size
    )
    limit = checked_quote(state, command)[2]
    for side in SIDES:
        price, facing = quote.price(side), price_to_stay_off(state.books[series], side, maker)
        if price is not None and facing is not None and not better_for(side, price, facing):
            raise state.rules.refusal("floor.state", "It would lock or cross the market")
    if gap := discontinuity(state, series, quote):
        raise Refusal(gap)
    if _is_live(state):
        check_quote(state, series, quote)
    return limit.amount


def left_alone(state: FloorState, sheet: RunningSheet) -> set[Series]:
    """Those quoted by hand, and those where an order has been presented: to move then would be backing away."""
    return sheet.by_hand | {each.event.series for each in state[Presentations].open.values()}


def on_its_way(state: FloorState, maker: str) -> dict[Series, TwoSided]:
    """The maker's latest quotes that a live venue has yet to answer."""
    sent = (each.event for each in state[VenueLedger].open.values())
    return {each.series: each.quote or NO_QUOTE for each in sent if each.kind == "quote" and each.by == maker}


def quoted_series(state: FloorState, maker: str, root: str) -> list[Series]:
    """Where the maker has a quote, or is about to."""
    sent = on_its_way(state, maker)
    books = state.classes[root].books
    return [book.series for book in books if sent.get(book.series, book.quote_of(maker)) != NO_QUOTE]


def check_start(state: FloorState, command: StartSheet) -> None:
    option_class = checks.class_in_session(state, command.root)
    if not state.members[command.by].appointed(command.root):
        raise state.rules.refusal("floor.at_post", f"{command.by} is not appointed in {command.root}", "class")
    if _halted(state, command.root):
        raise state.rules.refusal("halts.no_trading", f"{option_class.root} is halted", "class")
    checks.size(state, command.contracts, "contracts")
    if not 0 < command.seconds * SECOND <= HOUR:
        raise state.rules.refusal("floor.input", "Count the fills over 1 to 3,600 seconds", "seconds")
    if _is_live(state):
        check_link(state)


@handles(StartSheet, "maker", live=True)
def start(floor: Floor, command: StartSheet) -> None:
    check_start(floor.state, command)
    floor.emit(SheetStarted(who=command.by, root=command.root, contracts=command.contracts, seconds=command.seconds))


def _running(state: FloorState, maker: str, root: str) -> RunningSheet:
    if (sheet := state[QuoteSheets].running.get((maker, root))) is None:
        raise state.rules.refusal("floor.state", f"Your sheet is off in {root[:40]}")
    return sheet


@handles(QuoteSheet, "maker", live=True)
def quote_sheet(floor: Floor, command: QuoteSheet) -> None:
    state, maker = floor.state, command.by
    skipped = left_alone(state, _running(state, maker, command.root))
    for each in command.quotes:
        if checks.book(state, each.series, "quotes").terms.root != command.root:
            raise state.rules.refusal("floor.input", f"{each.series} is not in {command.root}", "quotes")
    sent = on_its_way(state, maker)
    for series, each in {each.series: each for each in command.quotes if each.series not in skipped}.items():
        quote = two_sided(each.bid, each.bid_size, each.ask, each.ask_size)
        try:
            limit = checked_sheet_quote(state, maker, series, quote)
        except Refusal:
            quote = NO_QUOTE
            limit = ZERO
        if quote != sent.get(series, state.books[series].quote_of(maker)):
            floor.matcher.quote(Quoted(who=maker, series=series, quote=quote, limit=limit))


@handles(ReturnToSheet, "maker", live=True)
def return_to_sheet(floor: Floor, command: ReturnToSheet) -> None:
    root = checks.book(floor.state, command.series).terms.root
    if command.series not in _running(floor.state, command.by, root).by_hand:
        raise floor.rules.refusal("floor.state", f"The sheet already quotes {command.series}", "series")
    floor.emit(SheetOverridden(who=command.by, series=command.series, by_hand=False))


@handles(PullQuotes, "maker", "official", "feed", live=True)
def pull_quotes(floor: Floor, command: PullQuotes) -> None:
    state, maker = floor.state, command.who or command.by
    if maker != command.by and state.members[command.by].role == "maker":
        raise state.rules.refusal("floor.role", "A maker pulls only its own quotes", "who")
    checks.member(state, maker, "who", "maker")
    reason = checks.text(state, command.reason, required=maker != command.by) or "By hand"
    for root in [checks.option_class(state, command.root).root] if command.root else state.classes:
        if (maker, root) in state[QuoteSheets].running or quoted_series(state, maker, root):
            _pull(floor, maker, root, reason)


def _pull(floor: Floor, maker: str, root: str, reason: str) -> None:
    unsent = _is_live(floor.state) and not floor.state[VenueLedger].up
    floor.emit(QuotesPulled(who=maker, root=root, reason=reason, unsent=unsent))
    for series in () if unsent else quoted_series(floor.state, maker, root):
        floor.matcher.quote(Quoted(who=maker, series=series, quote=NO_QUOTE))


def _halted(state: FloorState, root: str) -> bool:
    option_class = state.classes[root]
    return option_class.halt is not None or all(book.phase == "halted" for book in option_class.books)


def pull_when_trading_stops(floor: Floor, _: list[Event]) -> None:
    """A sheet stays off after a halt: the maker should see the news before quoting again."""
    for maker, root in list(floor.state[QuoteSheets].running):
        if floor.state.closed:
            _pull(floor, maker, root, "The day has closed")
        elif _halted(floor.state, root):
            _pull(floor, maker, root, f"{root} was halted")


def pull_at_the_limit(floor: Floor, trades: list[Traded]) -> None:
    running = floor.state[QuoteSheets].running
    roots = {terms(trade.series).root for trade in trades} if running else ()
    for (maker, root), sheet in list(running.items()):
        limit = sheet.started
        if root in roots and (traded := sheet.contracts_traded(floor.now)) >= limit.contracts:
            text = f"{traded:,} contracts traded within {limit.seconds} s, and the limit is {limit.contracts:,}"
            _pull(floor, maker, root, text)


def follow_the_link(floor: Floor, _: list[LinkChanged]) -> None:
    """Nothing can be sent while the link is down, so the pulls go as soon as it is back."""
    sheets = floor.state[QuoteSheets]
    if floor.state[VenueLedger].up:
        for pulled in [each for each in sheets.pulled.values() if each.unsent]:
            _pull(floor, pulled.who, pulled.root, pulled.reason)
    else:
        for maker, root in list(sheets.running):
            _pull(floor, maker, root, "The link to the venue was lost")
