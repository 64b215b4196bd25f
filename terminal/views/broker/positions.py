"""Positions, the day's fills and the use of position limits, by account."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from terminal.floor.desks.broker.positions import judge
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.positions import Holding, Positions, holder_of, own_holder, signed
from terminal.floor.ledgers.broker.risk import RiskLedger
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.broker.positions import Holder, Nearness
from terminal.model.broker.risk import PositionsLoaded, StockHedged
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.linkage.satisfaction import CustomerProtected, SatisfactionFilled, SatisfactionSettled
from terminal.model.market import SIDES, Side
from terminal.model.members import FEED
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.price import ZERO, Price, premium
from terminal.model.series import Series, terms
from terminal.model.trades import TradeAdjusted, TradeBusted, TradeConfirmed, Traded, TradeRefused
from terminal.views.book.blotter import Fill, fill_status, protected_price
from terminal.views.rows import LazyRows

_CHANGES = (
    DayBegan, Traded, TradeConfirmed, TradeAdjusted, TradeBusted, TradeRefused, TradeReprinted,
    SatisfactionFilled, SatisfactionSettled, CustomerProtected, PositionsLoaded, StockHedged,
)  # fmt: skip


class PositionRow(Struct):
    holder: Holder
    series: Series
    net: int = 0
    bought: int = 0  # today, like the rest
    sold: int = 0
    cash: Price = ZERO  # premium taken in, less premium paid

    @property
    def carried(self) -> int:
        return self.net - self.bought + self.sold


class LimitRow(Struct, frozen=True):
    holder: Holder
    root: str
    bullish: int
    bearish: int
    nearness: Nearness
    limit: int
    exempt: bool
    asked: int | None

    @property
    def percent(self) -> int:
        return max(self.bullish, self.bearish) * 100 // max(self.limit, 1)

    @property
    def status(self) -> str:
        words = [{"clear": "", "near": "▲ Near", "over": "■ Over"}[self.nearness]]
        words += ["exempt" * self.exempt, f"asks {self.asked:,}" if self.asked else ""]
        return ", ".join(filter(None, words))


def accounts(state: FloorState, member: str) -> list[Holder]:
    """Those that a member carries or has traded for. An official sees them all."""
    official = state.members[member].role == "official"
    seen = {each for each, by in state[Positions].served_by.items() if official or member in by}
    outside = state[RiskLedger]
    known = state.members if official else [member]
    seen |= {own_holder(state, who) for who, _ in outside.hedges if who in known}
    seen |= {holder for who in known for holder, _, _ in outside.opening(who)}
    return sorted((each for each in seen if each.member != FEED), key=str)


def _sees_all(state: FloorState, member: str, holder: Holder) -> bool:
    """An account's whole position is for the member who carries it, and for officials."""
    return member == holder.member or state.members[member].role == "official"


def _holdings(state: FloorState, member: str, holder: Holder) -> dict[str, Holding]:
    """By class, as far as this member may know them."""
    ledger = state[Positions]
    whole = {root: ledger.holding(holder, root) for root in state.classes}
    if _sees_all(state, member, holder):
        return whole
    # The broker is told when the account nears its limit, though not what others did to bring it there.
    known = {root: Holding(holder, root, nearness=each.nearness) for root, each in whole.items()}
    for series, net in ledger.handled_net.get((member, holder), {}).items():
        if net:
            known[terms(series).root].move(series, net)
    return known


def _fills(state: FloorState, member: str, holder: Holder) -> list[Fill]:
    ledger = state[Positions]
    if not _sees_all(state, member, holder):
        return [Fill(*each) for each in ledger.handled.get((member, holder), ())]
    satisfied = (Fill.of(state, each) for each in ledger.satisfied.values() if each.holder == holder)
    return [*(Fill(*each) for each in ledger.fills.get(holder, ())), *satisfied]


def _protection_money(state: FloorState, member: str, holder: Holder) -> Iterator[tuple[Series, Price]]:
    """What the account is paid, or pays, to bring a customer in a trade-through to its better price."""
    ledger = state[Positions]
    for (id, side), payer in ledger.protected.items():
        trade = state.trades[id]
        sign = (ledger.by_trade[id][SIDES.index(side)].holder == holder) - (payer == holder)
        known = _sees_all(state, member, holder) or trade.event.party(side).member == member
        if sign and known and trade.stands:
            yield (
                trade.event.series,
                sign * premium(abs(protected_price(state, trade, side) - trade.price), trade.event.qty),
            )


def positions_of(state: FloorState, member: str, holders: Iterable[Holder]) -> list[PositionRow]:
    """Of an account that another member carries, only what this member executed."""
    found = []
    for holder in holders:
        rows = {
            series: PositionRow(holder, series, net)
            for holding in _holdings(state, member, holder).values()
            for series, net in holding.net.items()
        }
        for fill in _fills(state, member, holder):
            if fill.satisfied or fill.trade.stands:
                series, side, qty = fill.trade.event.series, fill.side, fill.qty
                row = rows.get(series) or rows.setdefault(series, PositionRow(holder, series))
                row.bought += qty if side == "buy" else 0
                row.sold += qty if side == "sell" else 0
                row.cash -= premium(fill.price, signed(side, qty))
        for series, amount in _protection_money(state, member, holder):
            rows.setdefault(series, PositionRow(holder, series)).cash += amount
        found += [rows[series] for series in sorted(rows, key=terms)]
    return found


def fills_by_account(state: FloorState, member: str, holders: Iterable[Holder]) -> list[tuple[Holder, Fill]]:
    """Today's, newest first, those undone included."""
    fills = [(each, fill) for each in holders for fill in _fills(state, member, each)]
    return sorted(fills, key=lambda row: row[1].sequence(), reverse=True)


class AccountFill(Struct, frozen=True):
    key: tuple[str, Side, str]
    holder: Holder
    side: Side
    qty: int
    series: Series
    price: Price
    at: Time
    number: int
    where: str
    status: str


def account_fills(state: FloorState, member: str, holders: Iterable[Holder]) -> Sequence[AccountFill]:
    def row(found: tuple[Holder, Fill]) -> AccountFill:
        holder, fill = found
        trade, status = fill.trade.event, fill_status(state, fill)
        where = "linkage" if fill.satisfied else trade.venue
        return AccountFill(
            fill.key, holder, fill.side, fill.qty, trade.series, fill.price, fill.at, fill.number, where, status
        )

    return LazyRows(fills_by_account(state, member, holders), row)


def changes(state: FloorState) -> int:
    """It grows with anything that could change a position or a fill."""
    return sum(state.counts[kind] for kind in _CHANGES)


def makers_limit(state: FloorState, maker: str, root: str) -> int | None:
    return state[Positions].limit(Holder(maker, "market_maker"), root)


def limits_of(state: FloorState, member: str) -> list[LimitRow]:
    """Requests first, then the nearest to its limit."""
    ledger, official = state[Positions], state.members[member].role == "official"
    seen = {holder: _holdings(state, member, holder) for holder in accounts(state, member)}
    keys = [(holder, root) for holder, holdings in seen.items() for root, each in holdings.items() if each.net]
    granted = (*ledger.requests, *ledger.exemptions)
    keys += [(Holder(who, "market_maker"), root) for who, root in granted if official or who == member]
    rows = []
    for holder, root in dict.fromkeys(keys):
        if (limit := ledger.limit(holder, root)) is not None:
            key = (holder.member if holder == Holder(holder.member, "market_maker") else "", root)
            request = ledger.requests.get(key)
            asked = request.limit if request else None
            holding = seen[holder][root] if holder in seen else ledger.holding(holder, root)
            rows.append(
                LimitRow(
                    holder,
                    root,
                    holding.bullish,
                    holding.bearish,
                    holding.nearness,
                    limit,
                    key in ledger.exemptions,
                    asked,
                )
            )
    return sorted(rows, key=lambda row: (row.asked is None, -row.percent, str(row.holder)))


def explain_limit(state: FloorState, row: LimitRow) -> str:
    holding = Holding(row.holder, row.root, bullish=row.bullish, bearish=row.bearish, nearness=row.nearness)
    why = judge(state, holding, (holding.bullish, holding.bearish))[1]
    request = state[Positions].requests.get((holding.holder.member, holding.root)) if row.asked else None
    return " ".join(filter(None, (f"{request.audit_text()}." if request else "", str(why or ""))))


def waiting(state: FloorState, member: str) -> int:
    ledger = state[Positions]
    if state.members[member].role == "official":
        return len(ledger.requests)
    return sum(
        each.nearness != "clear" and member in ledger.served_by[each.holder] for each in ledger.holdings.values()
    )


def warning_if_filled(state: FloorState, order: OrderRecord) -> Why | None:
    """Where the rest of an order would leave its account, if that is near or over the limit and no better than now."""
    holder = holder_of(state, order.party(), order)
    holding = _holdings(state, order.broker or order.owner, holder)[terms(order.series).root]
    sides = holding.sides_after(order.series, signed(order.side, order.leaves))
    return judge(state, holding, sides)[1] if max(sides) > holding.larger_side else None
