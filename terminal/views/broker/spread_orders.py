"""A spread order as one row of a deck, with its stamps.

A row's prices are as the floor speaks them: what its buyer pays or its seller gets. A command takes a net.
"""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from terminal.floor import holds
from terminal.floor.desks.crowd.spread_fills import REPORT_TIMER, national_market
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.clock import Time, span_text
from terminal.model.crowd.spread_orders import (
    SpreadOrderCancelled,
    SpreadOrderFilled,
    SpreadOrderMarked,
    SpreadOrderPassed,
    SpreadOrderReplaced,
    SpreadOrderReported,
    SpreadOrderRepresented,
    SpreadOrderUnmarked,
    net_limit_text,
)
from terminal.model.crowd.spreads import Leg, Stock, net_text, reversed_legs, same_legs
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import ZERO, Price, nearest
from terminal.model.series import Series, expiry_text, strike_text, terms
from terminal.rules.crowd.strategies import strategy_of

SpreadStage = Literal["agreed", "held", "new", "represented", "passed", "done"]
SpreadAction = Literal["ask", "crowd", "cross", "facilitate", "book", "mark", "unmark", "pass", "replace", "cancel"]


class SpreadRow(Struct, frozen=True, kw_only=True):
    id: str
    side: Side
    what: str
    legs: tuple[Leg, ...]
    qty: int
    leaves: int
    free: int  # what a report may still fill
    done: int  # whole units whose trades stand
    limit: Price | None
    bid: Price | None  # from the legs' NBBO
    ask: Price | None
    average: Price | None
    away: Price | None  # how far the limit is from the price that it faces; zero or less is marketable
    marketable: bool
    owner: str
    broker: str
    client: str
    give_up: str
    account: Account
    position: str  # open, close, or roll where the legs differ
    instructions: str
    stock: Stock | None
    received: Time
    stage: SpreadStage
    status: str
    late: bool
    due: Time | None
    waiting: tuple[str, ...]  # the ids of its trades whose stock leg is still to be reported
    crosses_with: tuple[str, ...]
    actions: tuple[SpreadAction, ...]

    @property
    def series(self) -> Series:
        return self.legs[0].series

    def net_of(self, price: Price) -> Price:
        """The net for a price as it is spoken, and the other way about."""
        return spoken(self.side, price)


def spoken(side: Side, net: Price) -> Price:
    return net if side == "buy" else -net


def spoken_market(state: FloorState, legs: Sequence[Leg]) -> tuple[Price | None, Price | None]:
    """The spread's bid and offer."""
    joining, taking = national_market(state, legs)
    if strategy_of(legs).side == "buy":
        return joining, taking
    return None if taking is None else -taking, None if joining is None else -joining


def spread_text(legs: Sequence[Leg]) -> str:
    """Such as "XYZ Mar 25/30 C spread". Legs with no name are signed for the side that the row shows."""
    found, root = strategy_of(legs), terms(legs[0].series).root
    if found.name:
        months = "/".join(expiry_text(each) for each in found.expiries)
        return " ".join(
            filter(None, (root, months, "/".join(map(strike_text, found.strikes)), found.right, found.name))
        )
    parts = []
    for leg in legs if found.side == "buy" else reversed_legs(legs):
        each = terms(leg.series)
        weight = f"{leg.weight:+} " if len(legs) > 1 or leg.ratio > 1 else ""
        parts.append(f"{weight}{expiry_text(each.expiry)} {strike_text(each.strike)} {each.right}")
    return f"{root} {', '.join(parts)}"


def spread_deal(legs: Sequence[Leg]) -> str:
    """Such as "buy XYZ Mar 25/30 C spread"."""
    return f"{strategy_of(legs).side} {spread_text(legs)}"


def standing_fills(state: FloorState, order: SpreadOrderRecord) -> tuple[int, Price | None, bool]:
    """The whole units that stand, their average net, and whether a correction has left the legs out of ratio."""
    ledger = state[SpreadOrders]
    stand = [[each for each in ledger.prints(order, leg) if each.stands] for leg in order.legs]
    sizes = [sum(each.event.qty for each in trades) for trades in stand]
    units = min(size // leg.ratio for size, leg in zip(sizes, order.legs, strict=True))
    uneven = any(size != units * leg.ratio for size, leg in zip(sizes, order.legs, strict=True))
    if not units:
        return 0, None, uneven
    cost = ZERO
    for leg, trades, size in zip(order.legs, stand, sizes, strict=True):
        cost += nearest(sum((each.price * each.event.qty for each in trades), ZERO) * leg.weight * units, size)
    average = nearest(abs(cost), units)  # so that a buyer's and a seller's round alike
    return units, average if cost > 0 else -average, uneven


def _can_cross(one: SpreadOrderRecord, other: SpreadOrderRecord) -> bool:
    meet = one.net is None or other.net is None or one.net + other.net >= 0
    sizes = all(not each.all_or_none or each.leaves == min(one.leaves, other.leaves) for each in (one, other))
    tied = (one.entered.stock is None) == (other.entered.stock is None)
    return meet and sizes and tied and not other.withdrawn and same_legs(one.legs, reversed_legs(other.legs))


def _unconfirmed(state: FloorState, order: SpreadOrderRecord) -> str:
    """On a live floor, a fill is not one until the venue has it."""
    venue = state[VenueLedger]
    if not (venue.open or venue.by_hand):
        return ""
    trades = {id for fill in order.fills for id in fill.trades}
    waiting = {
        each.standing for each in (*venue.open.values(), *venue.by_hand.values()) if trades & {*each.event.trades}
    }
    words = {"unknown": "? Unknown", "by_hand": "▲ To report by hand", "pending": "… Pending"}
    return next((text for standing, text in words.items() if standing in waiting), "")


def _standing(
    state: FloorState, order: SpreadOrderRecord, member: str, done: int
) -> tuple[SpreadStage, str, Time | None]:
    if member not in (order.broker, order.entered.owner) or (member != order.broker and member in order.brokers):
        return "passed", f"With {order.broker}", None
    due: Time | None
    if order.agreed:
        running = state.timers.due(REPORT_TIMER, order.id)
        due = order.agreed.at + state.rules.span("deck.report_within") if running is None else running - 1
        left = due - state.now
        return "agreed", f"Late {span_text(-left)}" if left < 0 else f"Report in {span_text(left)}", due
    if held := state[Spreads].held_for(order.id):
        due = state.timers.due("stock_leg", held[0][0].id)
        return "held", f"Stock in {span_text(due - state.now)}" if due else "Prints after the halt", due
    if unconfirmed := _unconfirmed(state, order):
        return "represented" if order.leaves else "done", unconfirmed, None
    if not order.leaves:
        if done < order.traded:
            return "done", "Part busted" if done else "Busted", None
        return "done", "Filled" if not order.cancelled else "Part filled, rest cancelled" if done else "Cancelled", None
    stage: SpreadStage = "represented" if order.represented else "new"
    return stage, "Part filled" if done else stage.capitalize(), None


def _actions(state: FloorState, order: SpreadOrderRecord, member: str, *, crossable: bool) -> list[SpreadAction]:
    if order.withdrawn or not order.leaves or member not in (order.broker, order.entered.owner):
        return []
    unheld = not holds.on_order(state, order.id)
    mine = member == order.broker
    reportable = mine and holds.free(state, order, but=("agreed",)) > 0
    allowed: dict[SpreadAction, bool] = {
        "ask": reportable,
        "crowd": reportable,
        "cross": reportable and crossable,
        "facilitate": reportable and order.entered.account == "customer",
        "book": mine
        and holds.free(state, order) > 0
        and not order.entered.stock
        and "spread" not in state[VenueLedger].lacks,
        "mark": reportable and not order.agreed,
        "unmark": mine and bool(order.agreed),
        "pass": mine and unheld,
        "replace": unheld,
        "cancel": True,
    }
    return [action for action, open in allowed.items() if open]


def _row(state: FloorState, order: SpreadOrderRecord, member: str) -> SpreadRow:
    entered, side = order.entered, strategy_of(order.legs).side
    done, average, uneven = standing_fills(state, order)
    bid, ask = spoken_market(state, order.legs)
    _, taking = national_market(state, order.legs)
    stage, status, due = _standing(state, order, member, done)
    working = stage not in ("passed", "done")
    others = state[SpreadOrders].live() if working and not order.withdrawn else ()
    crosses_with = tuple(each.id for each in others if each.broker == order.broker and _can_cross(order, each))
    positions = {leg.position or "open" for leg in order.legs}
    flags = {"NH": entered.not_held, "AON": entered.all_or_none, "GTC": entered.tif == "gtc"}
    passed = [each.at for each in order.history if isinstance(each, SpreadOrderPassed) and each.broker == member]
    return SpreadRow(
        id=order.id,
        side=side,
        what=spread_text(order.legs) + (" tied" if entered.stock else ""),
        legs=order.legs,
        qty=order.qty,
        leaves=order.leaves,
        free=holds.free(state, order, but=("agreed",)),
        done=done,
        limit=None if order.net is None else spoken(side, order.net),
        bid=bid,
        ask=ask,
        average=None if average is None else spoken(side, average),
        away=taking - order.net if working and taking is not None and order.net is not None else None,
        marketable=working and taking is not None and order.within_limit(taking),
        owner=entered.owner,
        broker=order.broker,
        client=entered.client,
        give_up=entered.give_up,
        account=entered.account,
        position=positions.pop() if len(positions) == 1 else "roll",
        instructions=" ".join(flag for flag, given in flags.items() if given),
        stock=order.stock_for(order.qty),
        received=passed[-1] if passed else entered.at,
        stage=stage,
        status="▲ Legs uneven" if uneven and not due else status,
        late=due is not None and state.now > due,
        due=due,
        waiting=tuple(
            each.id for each, _ in state[Spreads].held_for(order.id) if not state[Spreads].held[each.id].bound
        ),
        crosses_with=crosses_with,
        actions=tuple(_actions(state, order, member, crossable=bool(crosses_with))),
    )


def spread_rows(state: FloorState, member: str) -> list[SpreadRow]:
    """Those that the member sent or has held, in the order entered."""
    orders = state[SpreadOrders].by_id.values()
    return [_row(state, each, member) for each in orders if member in (each.entered.owner, *each.brokers)]


def spread_row(state: FloorState, member: str, id: str) -> SpreadRow | None:
    order = state[SpreadOrders].by_id.get(id)
    return _row(state, order, member) if order and member in (order.entered.owner, *order.brokers) else None


class SpreadStamp(Struct, frozen=True):
    at: Time
    what: str
    broker: str
    detail: str


def _stamp(state: FloorState, event: Event, holder: str) -> SpreadStamp:
    match event:
        case SpreadOrderPassed():
            return SpreadStamp(event.at, "Received", event.broker, f"From {event.by}")
        case SpreadOrderRepresented():
            return SpreadStamp(event.at, "Represented", event.broker, f"NBBO {event.market_text}")
        case SpreadOrderMarked():
            return SpreadStamp(event.at, "Executed", event.broker, f"{event.qty:,}, agreed in the crowd")
        case SpreadOrderUnmarked():
            return SpreadStamp(event.at, "Unmarked", holder, event.reason)
        case SpreadOrderReported():
            late = event.at - event.agreed > state.rules.span("deck.report_within") and not event.in_time
            return SpreadStamp(
                event.at, "Reported", holder, f"After {span_text(event.at - event.agreed)}" + ", late" * late
            )
        case SpreadOrderFilled():
            gone = [f"{id} {state.trades[id].status}" for id in event.trades if not state.trades[id].stands]
            parts = [f"{event.qty:,} at {net_text(event.net)}: {', '.join(event.trades)}", *filter(None, [event.stock])]
            return SpreadStamp(event.at, "Filled", event.broker, "; ".join(map(str, [*parts, *gone])))
        case SpreadOrderReplaced():
            return SpreadStamp(event.at, "Replaced", event.by, f"{event.qty:,} at {net_limit_text(event.net)}")
        case SpreadOrderCancelled():
            return SpreadStamp(event.at, "Cancelled", holder, f"{event.qty:,}: {event.reason}")
    return SpreadStamp(event.at, "Reopened", holder, event.audit_text())


def spread_stamps(state: FloorState, id: str) -> list[SpreadStamp]:
    order = state[SpreadOrders].by_id.get(id)
    if order is None:
        return []
    entered, holder = order.entered, order.entered.broker
    stamps = [
        SpreadStamp(entered.at, "Received", holder, "Keyed" if holder == entered.owner else f"From {entered.owner}")
    ]
    for event in order.history:
        stamps.append(_stamp(state, event, holder))
        if isinstance(event, SpreadOrderPassed):
            holder = event.broker
    return stamps
