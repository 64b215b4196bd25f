"""The cabinet's queues and its ledger."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.orders import Position
from terminal.model.clock import Time
from terminal.model.market import SIDES, Side
from terminal.model.members import Account
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.price import ZERO, Price, money_text, premium
from terminal.model.references import UNDISCLOSED
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.views.book.market import explain_trade_to, party_seen_by, trade_status
from terminal.views.rows import Aid, LazyRows


class CabinetLedger(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._by_day: dict[date, list[TradeRecord]] = {}

    def matches(self, day: date) -> list[TradeRecord]:
        return self._by_day.get(day, [])

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if event.venue == "cabinet":
            self._by_day.setdefault(self.state.date, []).append(self.state.trades[event.id])

    @on(TradeReprinted)
    def _reprinted(self, event: TradeReprinted) -> None:
        if self.state[Reprints].first(self.state.trades[event.original]).event.venue == "cabinet":
            self._by_day.setdefault(self.state.date, []).append(self.state.trades[event.trade])


class QueueRow(Struct, frozen=True):
    place: int  # in its series' line
    id: str
    name: str  # the id, where the reader may know it
    series: Series
    side: Side
    qty: int
    each: Price  # dollars a contract
    position: Position
    account: Account
    at: Time


def queue(state: FloorState, member: str, side: Side, only: Series = "") -> list[QueueRow]:
    """As on a shared floor, an order is named to its own members and to officials."""
    cabinet, official = state[Cabinet], state.members[member].role == "official"

    def row(place: int, order: OrderRecord) -> QueueRow:
        name = order.id if official or member in (order.owner, order.broker) else UNDISCLOSED
        size = (order.leaves, premium(order.price or ZERO, 1))
        return QueueRow(place, order.id, name, order.series, side, *size, order.position, order.account, order.at)

    return [
        row(place, order)
        for series in ([only] if only else sorted(cabinet.arrivals, key=terms))
        for place, order in enumerate(cabinet.queue(series, side), 1)
    ]


class CabinetRules(Struct, frozen=True):
    each: Price  # dollars a contract
    cheaper: bool  # this edition allows a lower price
    priority: Aid[str] = ""


def cabinet_rules(state: FloorState) -> CabinetRules:
    rules = state.rules
    each = premium(rules.price("cabinet.price"), 1)
    text = f"{money_text(each)} a contract. Closing orders go first, in time order; opening orders yield to them"
    return CabinetRules(each, rules.flag("cabinet.below_price"), str(rules.why("cabinet.priority", text)))


class MatchRow(Struct, frozen=True):
    id: str
    at: Time
    series: Series
    qty: int
    total: Price
    buyer: str
    seller: str
    official: str
    status: str
    detail: str


class LedgerRow(Struct, frozen=True):
    matches: Sequence[MatchRow]  # newest first
    summary: str
    final: bool


def ledger(state: FloorState, member: str) -> LedgerRow:
    def row(trade: TradeRecord) -> MatchRow:
        event = trade.event
        buyer, seller = (
            f"{party_seen_by(state, member, trade, side).name} ({event.party(side).position})" for side in SIDES
        )
        deal = (event.series, event.qty, premium(trade.price, event.qty))
        detail = explain_trade_to(state, member, trade)
        return MatchRow(event.id, event.at, *deal, buyer, seller, event.official, trade_status(trade), detail)

    matches = state[CabinetLedger].matches(state.date)
    due = "Trading has closed: the report is due" if state.closed else "The report is preliminary until the close"
    contracts = sum(trade.event.qty for trade in matches if trade.stands)
    summary = f"{contracts:,} contracts today. {state.rules.why('cabinet.report', due)}"
    return LedgerRow(LazyRows(matches, row, newest_first=True), summary, state.closed)
