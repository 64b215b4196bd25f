"""Marks, the day's profit and the Greeks, by series and by account and class."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from terminal.floor.desks.broker.risk import hedge_price
from terminal.floor.ledgers.broker.positions import own_holder
from terminal.floor.ledgers.broker.risk import RiskLedger, market_mark
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.broker.positions import Holder
from terminal.model.broker.risk import HedgeStock, OpeningStock
from terminal.model.price import SHARES_PER_CONTRACT, ZERO, Price
from terminal.model.series import Series, Terms, terms
from terminal.values.moves import exposure
from terminal.values.rows import SeriesValue
from terminal.values.trades import Lookup
from terminal.views.broker.positions import positions_of
from terminal.views.rows import Aid
from terminal.views.values import stock_price

Source = Literal["value", "market", "stock", "none"]


class Held(Struct, frozen=True):
    """One account in one series or, with no series, in a class's stock. It changes only with a trade."""

    holder: Holder
    root: str
    series: Series = ""
    net: int = 0
    bought: int = 0  # today
    sold: int = 0
    cash: Price = ZERO  # today's: taken in, less paid
    cost: Price = ZERO  # of what was carried in or loaded, at its close or its loaded price
    uncosted: int = 0  # carried in with no such price, so it shows no profit

    @property
    def carried(self) -> int:
        return self.net - self.bought + self.sold

    @property
    def multiplier(self) -> int:
        return SHARES_PER_CONTRACT if self.series else 1


def _with(held: Held, qty: int, price: Price | None) -> Held:
    """With so much more carried in."""
    cost = held.cost + (price or ZERO) * qty * held.multiplier
    uncosted = held.uncosted + (qty if price is None else 0)
    return Held(held.holder, held.root, held.series, held.net + qty, held.bought, held.sold, held.cash, cost, uncosted)


def holdings(state: FloorState, member: str, holders: Sequence[Holder]) -> list[Held]:
    """What this member may know of these accounts. It reads today's fills, and no earlier day's."""
    ledger, found = state[RiskLedger], dict[tuple[Holder, str, Series], Held]()

    def carry(holder: Holder, root: str, series: Series, qty: int, price: Price | None) -> None:
        key = holder, root, series
        found[key] = _with(found.get(key) or Held(*key), qty, price)

    for row in positions_of(state, member, holders):
        key = row.holder, terms(row.series).root, row.series
        found[key] = Held(*key, row.bought - row.sold, row.bought, row.sold, row.cash)
        carry(*key, row.carried, ledger.closes.get(row.series))
    known = state.members if state.members[member].role == "official" else [member]
    for (who, root), hedge in ledger.hedges.items():
        if who in known and (holder := own_holder(state, who)) in holders:
            today = hedge.shares - hedge.carried
            found[holder, root, ""] = Held(holder, root, "", today, max(today, 0), max(-today, 0), hedge.cash)
            carry(holder, root, "", hedge.carried, ledger.closes.get(root))
    for holder, each, is_new in (opening for who in known for opening in ledger.opening(who)):
        root, series = (each.root, "") if isinstance(each, OpeningStock) else (terms(each.series).root, each.series)
        if holder in holders:
            carry(holder, root, series, each.qty, each.price if is_new else ledger.closes.get(series or root))
    return sorted(found.values(), key=_order)


def _order(held: Held) -> tuple[str, str, list[Terms]]:
    """A class's stock comes before its options."""
    return str(held.holder), held.root, [terms(held.series)] if held.series else []


class MarkedRow(Struct, frozen=True):
    held: Held
    mark: Aid[Price | None] = None
    source: Aid[Source] = "none"
    profit: Aid[Price | None] = None  # today's
    value: Aid[SeriesValue | None] = None

    @property
    def delta(self) -> float | None:
        """In shares."""
        if not self.held.series:
            return self.held.net
        return None if self.value is None or self.value.delta is None else self.value.delta * self.held.net * 100


def marked(state: FloorState, held: Sequence[Held], value_of: Lookup) -> list[MarkedRow]:
    """An option is marked at its value or, where it has none, at the market."""
    rows = []
    for each in held:
        value = value_of(each.series) if each.series else None
        source: Source
        if value is None:
            mark, source = stock_price(state.classes[each.root].underlying), "stock"
        elif value.value is not None:
            mark, source = value.value, "value"
        else:
            mark, source = market_mark(state, each.series), "market"
        worth = (mark or ZERO) * (each.net - each.uncosted) * each.multiplier
        profit = None if mark is None and each.net != each.uncosted else Price(worth + each.cash - each.cost)
        rows.append(MarkedRow(each, mark, "none" if mark is None else source, profit, value))
    return rows


class ClassRisk(Struct, frozen=True, kw_only=True):
    holder: Holder
    root: str
    shares: int
    profit: Aid[Price | None] = None
    delta: Aid[int | None] = None  # shares, the stock included
    gamma: Aid[int | None] = None
    vega: Aid[int | None] = None
    theta: Aid[int | None] = None
    unvalued: Aid[int] = 0  # series that the Greeks leave out
    unmarked: Aid[int] = 0  # positions that the profit leaves out
    hedge: Aid[HedgeStock | None] = None  # what would bring the delta to zero
    hedge_price: Aid[Price | None] = None
    no_hedge: Aid[str] = ""  # why there is none


def _hedge(state: FloorState, member: str, holder: Holder, command: HedgeStock, unvalued: int) -> Price | str:
    if holder != own_holder(state, member) or state.members[member].role == "official":
        return "You hedge only your own account"
    if unvalued:
        return "Some series have no delta"
    if not command.shares:
        return "Its delta is flat"
    try:
        return hedge_price(state, command)
    except Refusal as refusal:
        return refusal.why.text


def by_class(state: FloorState, member: str, rows: Sequence[MarkedRow]) -> list[ClassRisk]:
    groups: dict[tuple[Holder, str], list[MarkedRow]] = {}
    for row in rows:
        groups.setdefault((row.held.holder, row.held.root), []).append(row)
    found = []
    for (holder, root), group in groups.items():
        shares = sum(row.held.net for row in group if not row.held.series)
        greeks = exposure(((row.value, row.held.net) for row in group if row.value), shares)
        command = HedgeStock(by=member, root=root, shares=-round(greeks.delta))
        price = _hedge(state, member, holder, command, len(greeks.unvalued))
        found.append(
            ClassRisk(
                holder=holder,
                root=root,
                shares=shares,
                profit=sum((row.profit or ZERO for row in group), ZERO),
                delta=round(greeks.delta),
                gamma=round(greeks.gamma),
                vega=round(greeks.vega),
                theta=round(greeks.theta),
                unvalued=len(greeks.unvalued),
                unmarked=sum(row.profit is None for row in group),
                hedge=None if isinstance(price, str) else command,
                hedge_price=None if isinstance(price, str) else price,
                no_hedge=price if isinstance(price, str) else "",
            )
        )
    return found


def stock_of(state: FloorState, root: str) -> Price | None:
    return stock_price(state.classes[root].underlying)


def own_contracts(state: FloorState, member: str) -> dict[Series, int]:
    """The opening positions in a member's own account."""
    own, net = own_holder(state, member), dict[Series, int]()
    for holder, each, _ in state[RiskLedger].opening(member):
        if holder == own and not isinstance(each, OpeningStock):
            net[each.series] = net.get(each.series, 0) + each.qty
    return net
