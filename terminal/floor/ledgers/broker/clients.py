"""Each broker's clients and allocations, and the trades that each of its orders made in a day."""

from collections.abc import Iterable
from datetime import date
from math import gcd

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.clients import AccountShare, ClientRemoved, ClientSaved, FillAllocated, client_key
from terminal.model.market import SIDES, Side
from terminal.model.price import ZERO, Price, premium
from terminal.model.series import Series


class ClientTerms(Struct):
    saved: ClientSaved
    since: date
    removed: date | None = None


class Clients(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._terms: dict[str, dict[str, list[ClientTerms]]] = {}  # by broker and client, oldest first
        self.allocations: dict[tuple[str, date, str], tuple[AccountShare, ...]] = {}  # by broker, day and order

    def listed(self, broker: str) -> list[ClientSaved]:
        return [each[-1].saved for _, each in sorted(self._terms.get(broker, {}).items()) if not each[-1].removed]

    def find(self, broker: str, name: str) -> ClientSaved | None:
        history = self._terms.get(broker, {}).get(client_key(name))
        return history[-1].saved if history and not history[-1].removed else None

    def on_day(self, broker: str, name: str, day: date) -> ClientSaved | None:
        """The last terms that stood on that day, so that a later change rewrites no statement."""
        history = self._terms.get(broker, {}).get(client_key(name), [])
        found = next((each for each in reversed(history) if each.since <= day), None)
        return found.saved if found and day <= (found.removed or day) else None

    @on(ClientSaved)
    def _saved(self, event: ClientSaved) -> None:
        history = self._terms.setdefault(event.broker, {}).setdefault(client_key(event.name), [])
        history.append(ClientTerms(event, self.state.date))

    @on(ClientRemoved)
    def _removed(self, event: ClientRemoved) -> None:
        self._terms[event.broker][client_key(event.name)][-1].removed = self.state.date

    @on(FillAllocated)
    def _allocated(self, event: FillAllocated) -> None:
        self.allocations[event.broker, event.date, event.order] = event.shares


class FilledLeg(Struct):
    """The trades of one series, standing or not."""

    series: Series
    side: Side
    orders: dict[str, OrderRecord] = {}  # a spread has one for each time that the leg printed
    trades: list[TradeRecord] = []

    @property
    def ordered(self) -> int:
        return sum(order.qty for order in self.orders.values())

    @property
    def contracts(self) -> int:
        return sum(trade.event.qty for trade in self.trades if trade.stands)

    @property
    def premium(self) -> Price:
        return sum((premium(trade.price, trade.event.qty) for trade in self.trades if trade.stands), ZERO)


class FilledOrder(Struct):
    """What one order, or one spread, traded in one day."""

    id: str
    date: date
    order: OrderRecord  # of a spread, its first leg
    legs: dict[Series, FilledLeg] = {}

    def ratio(self, leg: FilledLeg) -> int:
        return leg.ordered // gcd(*(each.ordered for each in self.legs.values()))

    @property
    def units(self) -> int:
        """Contracts that stand or, of a spread, units of its fullest leg."""
        return max(-(-leg.contracts // self.ratio(leg)) for leg in self.legs.values())


def filled_orders(state: FloorState, broker: str, trades: Iterable[TradeRecord]) -> list[FilledOrder]:
    """Those that the broker owns or executed. A ruling's reprint counts for the order and the day that it mends."""
    found: dict[tuple[date, str], FilledOrder] = {}
    for trade in trades:
        first = state[Reprints].first(trade)
        for side in SIDES:
            order = first.orders.get(side)
            if order is None or side not in trade.orders or broker not in first.members(side):
                continue
            id = order.spread or (first.event.party(side).name if first.event.venue == "spread" else order.id)
            filled = found.setdefault((first.date, id), FilledOrder(id, first.date, order))
            leg = filled.legs.setdefault(order.series, FilledLeg(order.series, side))
            leg.orders[order.id] = order
            leg.trades.append(trade)
    return list(found.values())
