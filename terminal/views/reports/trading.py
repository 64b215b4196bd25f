"""Reports of what traded."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from terminal.floor.desks.oversight.reprints import reprints_text
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuote, SizeQuotes
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model.clock import local
from terminal.model.market import SIDES, Side, opposite
from terminal.model.members import FIRM
from terminal.model.price import premium
from terminal.model.trades import Venue
from terminal.views.book.market import trade_status
from terminal.views.crowd import sizequote
from terminal.views.crowd.precedence import PriorityRow, priority_record
from terminal.views.reports.table import Field, Report, count, dollars, stamp


class _Line:
    """A trade, and what a report adds to it."""

    __slots__ = ("as_of", "event", "first", "note", "original", "reprints", "trade")

    def __init__(self, state: FloorState, trade: TradeRecord) -> None:
        self.trade, self.event, self.first = trade, trade.event, state[Reprints].first(trade).event
        self.original = state[Reprints].originals.get(self.event.id)
        self.reprints = "" if trade.stands else reprints_text(state, trade)
        self.as_of = state[Deck].as_of_trades.get(self.first.id, self.first.at if self.original else None)
        self.note: PriorityRow | None = None


def _party(side: Side) -> Iterator[Field]:
    word = side.capitalize()
    yield Field(f"{word} order", lambda line: line.event.party(side).name)
    yield Field(f"{word} member", lambda line: line.event.party(side).member)
    yield Field(f"{word} account", lambda line: line.event.party(side).account)
    yield Field(f"{word} position", lambda line: line.event.party(side).position)


_WHAT = (
    Field("Trade", lambda line: (line.trade.number, line.event.id), itemgetter(1)),
    stamp("Time", lambda line: line.event.at),
    Field("Series", lambda line: line.event.series),
    count("Contracts", lambda line: line.event.qty),
)
_PRICE = dollars("Price", lambda line: line.trade.price)
_STANDING = (
    Field("Status", lambda line: trade_status(line.trade)),
    count("Standing", lambda line: line.event.qty * line.trade.stands),
    dollars("Premium", lambda line: premium(line.trade.price, line.event.qty) * line.trade.stands),
)
_PARTIES = (*_party("buy"), *_party("sell"))
_ELECTRONIC = ("electronic", "rotation", "linkage")
_SUMMED = ("Contracts", "Standing", "Premium")


def _trades(state: FloorState, day: date, *venues: Venue) -> list[_Line]:
    """Of any venue, or first printed at one of these."""
    trades, first = (each for each in state.trades.from_date(day) if each.date == day), state[Reprints].first
    return [_Line(state, each) for each in trades if not venues or first(each).event.venue in venues]


def _cabinet(state: FloorState, day: date) -> list[_Line]:
    return _trades(state, day, "cabinet")


def _crosses(state: FloorState, day: date) -> list[_Line]:
    """Every cross, and the spreads that went ahead of customers."""
    lines = _trades(state, day)
    days = {state.trades[line.first.id].date for line in lines}
    noted = {row.trade.event.id: row for each in days for row in priority_record(state, each)}
    for line in lines:
        line.note = noted.get(line.first.id)
    return [line for line in lines if line.first.venue == "cross" or line.note]


class _Worked:
    __slots__ = ("asked", "fills", "saving", "sizequote", "status")

    def __init__(self, state: FloorState, worked: SizeQuote) -> None:
        self.sizequote, self.asked, self.status = worked, worked.request, sizequote.standing(state, worked)
        self.fills: Counter[str] = Counter()
        self.saving = sizequote.customer_saving(state, worked)
        for trade in sizequote.standing_fills(state, worked):
            contra = trade.event.party(opposite(self.asked.side))
            self.fills["firm" if contra.name == FIRM else "booked" if contra.order else "crowd"] += trade.event.qty


def _sizequotes(state: FloorState, day: date) -> list[_Worked]:
    return [_Worked(state, each) for each in state[SizeQuotes].history if local(each.request.at).date() == day]


def _monthly(state: FloorState, day: date) -> list[tuple[str | int, ...]]:
    """Order flow is each side of a trade made here that filled an order not entered by a maker."""
    volume: Counter[tuple[str, str, int, str, str, str]] = Counter()
    for trade in state.trades.from_date(day.replace(day=1)):
        if trade.stands and trade.event.made_here and trade.date.replace(day=1) == day.replace(day=1):
            event, listing = trade.event, state.class_of(trade.event.series).listing
            how = "electronic" if state[Reprints].first(trade).event.venue in _ELECTRONIC else "manual"
            for side in SIDES:
                if (order := trade.orders.get(side)) and state.members[order.owner].role != "maker":
                    contra = event.party(opposite(side)).member
                    volume[order.owner, listing.root, listing.post, event.party(side).member, contra, how] += event.qty
    return [(*key, qty) for key, qty in sorted(volume.items())]


REPORTS = (
    Report(
        "trades",
        "Trades",
        _trades,
        (
            *_WHAT,
            _PRICE,
            Field("How", lambda line: line.event.venue),
            *_STANDING,
            *_PARTIES,
            dollars("Printed at", lambda line: line.event.price),
            dollars("NBB", lambda line: line.first.market.nbbo.price("buy")),
            dollars("NBO", lambda line: line.first.market.nbbo.price("sell")),
            stamp("As of", lambda line: line.as_of),
            Field("Correction", lambda line: line.trade.note),
            Field("In place of", lambda line: line.original and line.original.event.id),
            Field("Replaced by", lambda line: line.reprints),
        ),
        _SUMMED,
    ),
    Report(
        "cabinet",
        "Cabinet trades",
        _cabinet,
        (
            *_WHAT,
            dollars("Price per contract", lambda line: premium(line.trade.price, 1)),
            *_STANDING,
            *_PARTIES,
            Field("Official", lambda line: line.event.official),
        ),
        _SUMMED,
    ),
    Report(
        "sizequotes",
        "SizeQuotes",
        _sizequotes,
        (
            Field("Request", lambda each: each.asked.id),
            stamp("Asked", lambda each: each.asked.at),
            Field("Broker", lambda each: each.asked.broker),
            Field("Side", lambda each: each.asked.side),
            count("Contracts", lambda each: each.asked.qty),
            Field("Series", lambda each: each.asked.series),
            dollars("Limit", lambda each: each.asked.limit),
            count("Responses", lambda each: len(each.sizequote.responses)),
            dollars("Crowd's best", lambda each: each.sizequote.best),
            dollars("Price", lambda each: each.sizequote.executed and each.sizequote.executed.price),
            Field("NBBO then", lambda each: each.sizequote.executed and str(each.sizequote.executed.market.nbbo)),
            count("To booked customers", lambda each: each.fills["booked"]),
            count("To the crowd", lambda each: each.fills["crowd"]),
            count("To the firm", lambda each: each.fills["firm"]),
            dollars("Customer's saving", lambda each: each.saving),
            Field("Status", lambda each: each.status),
            Field("Why cancelled", lambda each: each.sizequote.cancelled and each.sizequote.cancelled.reason),
        ),
        ("Contracts", "To booked customers", "To the crowd", "To the firm", "Customer's saving"),
    ),
    Report(
        "crosses",
        "Crosses and priority spreads",
        _crosses,
        (
            *_WHAT,
            _PRICE,
            Field("Kind", lambda line: line.note.entry.kind if line.note else "cross"),
            Field("Ahead of", lambda line: line.note and line.note.entry.ahead_of),
            *_STANDING,
            *_PARTIES,
        ),
        _SUMMED,
    ),
    Report(
        "makers",
        "Monthly market maker report",
        _monthly,
        (
            Field("Order-flow provider", itemgetter(0)),
            Field("Class", itemgetter(1)),
            count("Post", itemgetter(2)),
            Field("Executing member", itemgetter(3)),
            Field("Contra", itemgetter(4)),
            Field("How", itemgetter(5)),
            count("Contracts", itemgetter(6)),
        ),
        ("Contracts",),
        monthly=True,
    ),
)
