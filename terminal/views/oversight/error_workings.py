"""An obvious error finding's arithmetic, and the market around its trade."""

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model.clock import MINUTE, Time
from terminal.model.oversight.errors import Finding
from terminal.model.price import ZERO, Price
from terminal.model.trades import Traded
from terminal.views.book.history import History, MarketPoint

_AROUND = 5 * MINUTE  # either side of a trade, on its chart


class Workings(Struct, frozen=True):
    finding: Finding
    first_print: Traded
    error_from: Price | None  # the nearest price that would be an error
    today: bool  # after its day, only the market stored with the trade is left
    since: Time
    until: Time
    quotes: list[MarketPoint]
    sales: list[tuple[Time, Price]]


def verdict(finding: Finding) -> str:
    if finding.undecided:
        return "needs a Theoretical Price"
    if finding.zero_bid:
        return "a zero-bid error"
    return f"an erroneous {finding.side}" if finding.upheld else "not an obvious error"


def workings(state: FloorState, trade: TradeRecord, finding: Finding) -> Workings:
    trade = state[Reprints].first(trade)
    event = trade.event
    since, until = event.at - _AROUND, max(min(event.at + _AROUND, state.now), event.at + _AROUND // 10)
    points = list(state[History].market(event.series)) if trade.date == state.date else []
    quotes = [point._replace(at=since) for point in points if point.at < since][-1:]
    quotes += [point for point in points if since <= point.at <= until]
    if not quotes and event.market.ours.ask_size:
        quotes = [MarketPoint(event.at, event.market.ours.bid, event.market.ours.ask)]
    others = (each for each in state.trades.from_date(trade.date, event.series) if each is not trade and each.is_sale)
    sales = [(each.event.at, each.price) for each in others if since <= each.event.at <= until]
    edge = None
    if finding.theoretical is not None and finding.minimum is not None:
        edge = max(finding.theoretical + finding.minimum * (1 if finding.side == "buy" else -1), ZERO)
    return Workings(finding, event, edge, trade.date == state.date, since, until, quotes, sales)
