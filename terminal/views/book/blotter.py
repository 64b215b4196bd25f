"""One member's orders and fills."""

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.positions import Positions, SatisfactionFill
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.market import SIDES, Side, better_for, opposite
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.venue import Standing
from terminal.views.book.market import Tape, explain_trade_to, party_seen_by
from terminal.views.oversight.errors import trade_flag

_PLACES = {
    "arriving": "Pending",
    "book": "In the book",
    "handheld": "On handheld",
    "cabinet": "In the cabinet",
    "crowd": "In the crowd",
}
_WAITING = {"replace": "… Change pending", "cancel": "… Cancel pending"}


class OrderRow(Struct):
    order: OrderRecord
    filled: int  # by trades that stand
    average: Price | None
    status: str
    standing: Standing = "confirmed"  # with a live venue; the status says the same in words
    note: str = ""

    @property
    def progress(self) -> str:
        """The status as a person is told it: a fill comes before what became of the rest."""
        partly = self.filled and (self.order.leaves or self.order.cancelled) and self.standing == "confirmed"
        return f"Part filled, rest {self.status.lower()}" if partly else self.status


class Fill(Struct):
    """One side of a trade; or, with `satisfied`, the fill of a Satisfaction Order that followed that trade."""

    trade: TradeRecord
    side: Side
    satisfied: SatisfactionFill | None = None

    @classmethod
    def of(cls, state: FloorState, satisfied: SatisfactionFill) -> "Fill":
        return cls(state.trades[satisfied.fill.trade], opposite(satisfied.fill.side), satisfied)

    def sequence(self) -> tuple[Time, bool, int]:
        return self.at, self.satisfied is not None, self.number

    @property
    def key(self) -> tuple[str, Side, str]:
        return self.trade.event.id, self.side, self.satisfied.fill.id if self.satisfied else ""

    @property
    def number(self) -> int:
        return self.trade.number

    @property
    def at(self) -> Time:
        return (self.satisfied.fill if self.satisfied else self.trade.event).at

    @property
    def qty(self) -> int:
        return (self.satisfied or self.trade.event).qty

    @property
    def price(self) -> Price:
        return (self.satisfied.fill if self.satisfied else self.trade).price

    @property
    def name(self) -> str:
        return self.satisfied.fill.id if self.satisfied else self.trade.event.party(self.side).name


def protected_price(state: FloorState, trade: TradeRecord, side: Side) -> Price:
    """What this side gets in the end: a customer in a trade-through may be owed better than the tape's, 6.94(a)(4)."""
    through = state[TradeThroughs].by_trade.get(trade.event.id)
    protection = through.protection(trade.event.id, side) if through else None
    return protection.price if protection and better_for(side, protection.price, trade.price) else trade.price


def contra(state: FloorState, fill: Fill, member: str) -> str:
    if fill.satisfied:
        return fill.satisfied.exchange
    return party_seen_by(state, member, fill.trade, opposite(fill.side)).name


def fill_status(state: FloorState, fill: Fill) -> str:
    if fill.satisfied:
        rejected = fill.satisfied.fill.qty - fill.qty
        return f"Satisfaction, {rejected} rejected" if rejected else "Satisfaction"
    status, owed = trade_flag(state, fill.trade).capitalize(), protected_price(state, fill.trade, fill.side)
    return f"{status}; gets {price_text(owed)}" if fill.trade.stands and owed != fill.price else status


def explain_fill(state: FloorState, fill: Fill, member: str) -> str:
    event, through = fill.trade.event, state[TradeThroughs].by_trade.get(fill.trade.event.id)
    if fill.satisfied:
        filled = fill.satisfied.fill.audit_text()
        return f"{event.id} went through {fill.satisfied.exchange}'s market, so {filled}. It is not on the tape."
    lines = [] if member in fill.trade.members(fill.side) else ["It traded before the order came to you."]
    protection = through.protection(event.id, fill.side) if through else None
    lines.append(explain_trade_to(state, member, fill.trade))
    return " ".join([*lines, *([f"{protection.audit_text()}."] if protection else [])])


def order_row(state: FloorState, order: OrderRecord) -> OrderRow:
    trades = [trade for id in order.trades if (trade := state.trades[id]).stands]
    filled = sum(trade.event.qty for trade in trades)
    worth = sum((protected_price(state, trade, order.side) * trade.event.qty for trade in trades), ZERO)
    average = nearest(worth, filled) if filled else None
    if order.leaves:
        status = _PLACES[order.place]
    elif order.cancelled:
        status = "Cancelled"
    else:
        status = "Pending" if any(trade.status == "pending" for trade in trades) else "Filled"
    if undone := order.traded - filled:
        status = f"{status}, {undone} undone" if filled or status != "Filled" else "Undone"
    row = OrderRow(order, filled, average, status, note=order.note)
    if state.opened.mode == "live":
        _mark(state[VenueLedger], row, trades)
    return row


def _mark(venue: VenueLedger, row: OrderRow, trades: list[TradeRecord]) -> None:
    """Say so wherever the venue has yet to answer, or has said no."""
    working = venue.latest.get(row.order.id)
    waiting = [each for each in (working.sent, *working.changes) if each.open] if working else []
    if pending := {trade.event.id for trade in trades if trade.status == "pending"}:
        waiting += [
            each for each in (*venue.open.values(), *venue.by_hand.values()) if pending.intersection(each.event.trades)
        ]
    if unknown := next((each for each in waiting if each.standing == "unknown"), None):
        row.standing, row.status, row.note = "unknown", "? Unknown", unknown.text
    elif any(each.standing == "by_hand" for each in waiting):
        row.standing, row.status = "pending", "▲ To report by hand"
    elif waiting:
        row.standing, row.status = "pending", _WAITING.get(waiting[-1].event.kind, "… Pending")
    elif working and working.sent.standing == "rejected" and not row.filled:
        row.standing, row.status = "rejected", "✕ Rejected" + ", on handheld" * bool(row.order.leaves)
    elif working and row.order.leaves and working.changes and (last := working.changes[-1]).standing == "rejected":
        row.status, row.note = f"{row.status}; {last.event.kind} failed", last.text


def orders_of(state: FloorState, member: str) -> list[OrderRow]:
    """Live orders first, and the newest first."""
    mine = [order for order in reversed(state.orders.by_id.values()) if member in (order.owner, order.broker)]
    return [order_row(state, order) for order in sorted(mine, key=lambda order: not order.leaves)]


def fills_of(state: FloorState, member: str) -> list[Fill]:
    """Newest first: today's, and every earlier one that its orders count as filled."""
    today = reversed(state[Tape].by_member.get(member, ()))
    fills = [Fill(trade, side) for trade in today for side in SIDES if member in trade.members(side)]
    others = [Fill.of(state, each) for each in state[Positions].satisfied.values() if each.fill.member == member]
    for order in state.orders.by_id.values():
        if member in (order.owner, order.broker):
            trades = (state.trades[id] for id in order.trades)
            others += (
                Fill(each, order.side)
                for each in trades
                if each.date != state.date or member not in each.members(order.side)
            )
    return sorted([*fills, *others], key=Fill.sequence, reverse=True) if others else fills
