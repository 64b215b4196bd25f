"""The quote sheet as its maker sees it: its standing, a row for each strike, the curve, and a quote made by hand."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.book.quote_sheet import NO_QUOTE, check_start, quoted_series
from terminal.floor.desks.book.quotes import checked_quote, discontinuity, too_wide, width_limit
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.broker.positions import Positions, own_holder
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.market import Quote, TwoSided
from terminal.model.price import Price, price_text
from terminal.model.series import Right, Series
from terminal.values.rows import SeriesValue
from terminal.views.book.quote_sheet import Pricing, delta_traded, stale_data, start_command, target
from terminal.views.broker.limits import quote_warnings
from terminal.views.broker.risk import own_contracts
from terminal.views.rows import Aid, aid
from terminal.views.values import stock_price


class SheetStanding(Struct, frozen=True, kw_only=True):
    on: bool
    text: str
    pulled: bool  # it is off because its quotes were pulled
    elsewhere: tuple[str, ...]  # the other classes in which it is on
    stock: Price | None
    expiries: tuple[date, ...]
    cannot_start: Aid[str] = "In an exam you quote by hand"


def standing(state: FloorState, pricing: Pricing, root: str) -> SheetStanding:
    maker, settings, sheets = pricing.maker, pricing.settings, state[QuoteSheets]
    option_class, sheet, pulled = (
        state.classes[root],
        sheets.running.get((maker, root)),
        sheets.pulled.get((maker, root)),
    )
    quoted = len(quoted_series(state, maker, root))
    if sheet:
        by_hand = f", {len(sheet.by_hand)} by hand" if sheet.by_hand else ""
        text = (
            f"On: {quoted} of {len(option_class.books)} series quoted{by_hand}. In {sheet.started.seconds} s: "
            f"{sheet.contracts_traded(state.now):,} of {sheet.started.contracts:,} contracts, "
            f"delta {delta_traded(state, sheet, pricing.value_of):+,} of {settings.delta:,}"
        )
    elif pulled and pulled.unsent:
        text = f"{pulled.reason}. Your quotes may still stand at the venue, and are pulled as soon as the link is back"
    elif pulled:
        text = f"Pulled: {pulled.reason}"
    else:
        text = f"Off, with {quoted} series quoted by hand" if quoted else "Off"
    try:
        check_start(state, start_command(maker, root, settings))
        cannot_start = stale_data(state, root, settings)
    except Refusal as refusal:
        cannot_start = refusal.why.text
    return SheetStanding(
        on=sheet is not None,
        text=text,
        pulled=pulled is not None,
        elsewhere=tuple(each for who, each in sheets.running if who == maker and each != root),
        stock=stock_price(option_class.underlying),
        expiries=tuple(sorted({book.terms.expiry for book in option_class.books})),
        cannot_start=cannot_start,
    )


class SheetCell(Struct, frozen=True, kw_only=True):
    series: Series
    mine: TwoSided
    nbbo: TwoSided
    position: int
    by_hand: bool  # while the sheet is on
    value: Aid[SeriesValue | None] = None
    worth: Aid[Price | None] = None
    planned: Aid[TwoSided] = NO_QUOTE  # what the sheet would quote
    reason: Aid[str] = ""  # why it would not
    limit: Aid[Price | None] = None  # on the width of `shown`, in the crowd

    @property
    def shown(self) -> TwoSided:
        return self.mine if self.mine != NO_QUOTE or self.by_hand else self.planned

    @property
    def is_standing(self) -> bool:
        return self.mine != NO_QUOTE


class SheetRow(Struct, frozen=True):
    strike: Price
    cells: dict[Right, SheetCell]


def cell(state: FloorState, pricing: Pricing, series: Series, opening: int = 0) -> SheetCell:
    """`opening` is the position that was loaded from a file."""
    book, maker = state.books[series], pricing.maker
    sheet = state[QuoteSheets].running.get((maker, book.terms.root))
    mine, wanted = book.quote_of(maker), target(state, pricing, series)
    bid = (wanted.quote if mine == NO_QUOTE else mine).bid
    return SheetCell(
        series=series,
        mine=mine,
        nbbo=book.nbbo(),
        position=state[Positions].holding(own_holder(state, maker), book.terms.root).net.get(series, 0) + opening,
        by_hand=sheet is not None and series in sheet.by_hand,
        value=pricing.value_of(series),
        worth=wanted.worth,
        planned=wanted.quote,
        reason=wanted.reason,
        limit=width_limit(state, series, maker, bid, electronic=False).amount,
    )


def rows(state: FloorState, pricing: Pricing, root: str, expiry: date) -> list[SheetRow]:
    cells: dict[Price, dict[Right, SheetCell]] = {}
    opening = own_contracts(state, pricing.maker)
    for book in state.classes[root].books:
        if book.terms.expiry == expiry:
            cells.setdefault(book.terms.strike, {})[book.terms.right] = cell(
                state, pricing, book.series, opening.get(book.series, 0)
            )
    return [SheetRow(*each) for each in sorted(cells.items())]


class HandRow(Struct, frozen=True):
    nbbo: TwoSided
    mine: TwoSided
    can_return: bool  # to the sheet


def by_hand(state: FloorState, maker: str, series: Series) -> HandRow:
    book = state.books[series]
    sheet = state[QuoteSheets].running.get((maker, book.terms.root))
    return HandRow(book.nbbo(), book.quote_of(maker), sheet is not None and series in sheet.by_hand)


@aid(None)
def usual_size(state: FloorState) -> int | None:
    return state.rules.number("calls.ten_up")


@aid("")
def widest_offer(state: FloorState, maker: str, series: Series, bid: Price | None, *, electronic: bool) -> str:
    if bid is None:
        return "Type a bid to see the legal width."
    limit = width_limit(state, series, maker, bid, electronic=electronic)
    return f"Offer up to {price_text(state.class_of(series).increments.at_or_below(bid + limit.amount))}. {limit.why}"


class Verdict(Struct, frozen=True):
    text: str
    legal: bool
    trades: bool = False  # on arrival


@aid(None)
def preview(state: FloorState, command: Quote) -> Verdict | None:
    """Whether a quote would pass without a refusal or an alert, and the rule that decides it."""
    try:
        maker, quote, limit = checked_quote(state, command)
    except Refusal as refusal:
        return Verdict(str(refusal.why), legal=False)
    if fault := too_wide(state, maker, quote, limit) or discontinuity(state, command.series, quote):
        return Verdict(str(fault), legal=False)
    if warnings := quote_warnings(state, command):
        return Verdict(warnings[0], legal=True, trades=True)
    return Verdict(f"{price_text(command.ask - command.bid)} wide. {limit.why}", legal=True)
