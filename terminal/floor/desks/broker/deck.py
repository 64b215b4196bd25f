"""A broker's work on the orders in hand, and the clock on reporting a trade."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from terminal.floor import checks, gate, holds
from terminal.floor.desks.book.execution import Sweep, fills_whole, oversize, plan_sweep, print_fills
from terminal.floor.desks.crowd import spread_orders
from terminal.floor.engine import Action, Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.deck import IN_THE_CROWD, REPORT_TIMER, Deck, DeckEntry
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal
from terminal.model.book.orders import OrderCancelled, limit_text
from terminal.model.broker.deck import (
    AgreedMarked,
    AgreedUnmarked,
    BookOrder,
    MarkAgreed,
    PassOrder,
    PickUp,
    Reported,
    Represent,
    Represented,
    UnmarkAgreed,
    WorkOrder,
)
from terminal.model.clock import time_text
from terminal.model.day.business_day import DayClosed, Opened
from terminal.model.market import better_for, opposite
from terminal.model.price import Price
from terminal.model.trades import Traded


def in_hand(state: FloorState, id: str, broker: str) -> DeckEntry:
    order = checks.live_order(state, id, broker)
    if order.place != "handheld" or order.broker != broker:
        raise state.rules.refusal("deck.hold", f"{id} is not on {broker}'s handheld", "id")
    return state[Deck].by_id[id]


def _or_for_a_spread(other: Action) -> Callable[[Action], Action]:
    """`other` takes the command when it names a spread order."""

    def choose(single: Action) -> Action:
        @wraps(single)
        def run(floor: Floor, command: Any) -> None:
            (other if spread_orders.is_spread(floor.state, command.id) else single)(floor, command)

        return run

    return choose


def _free_order(state: FloorState, id: str, broker: str) -> OrderRecord:
    order = in_hand(state, id, broker).order
    holds.check_free(state, order)
    return order


@handles(Represent, "broker", live=True)
@_or_for_a_spread(spread_orders.represent)
def represent(floor: Floor, command: Represent) -> None:
    state = floor.state
    series = in_hand(state, command.id, command.by).order.series
    checks.at_post(state, command.by, checks.accepting(state, series).terms.root, "by", "broker")
    floor.emit(Represented(id=command.id, broker=command.by, market=state.market(series)))


@handles(MarkAgreed, "broker", live=True)
@_or_for_a_spread(spread_orders.mark_agreed)
def mark_agreed(floor: Floor, command: MarkAgreed) -> None:
    state = floor.state
    entry = in_hand(state, command.id, command.by)
    order = entry.order
    if entry.agreed:
        text = f"{mention.order(order.id)} was marked as agreed at {time_text(entry.agreed.at)}: report that first"
        raise floor.rules.refusal("deck.report_within", text, "id")
    checks.at_post(state, command.by, checks.trading(state, order.series).terms.root, "by", "broker")
    qty = order.leaves if command.qty is None else command.qty
    check_part(state, order, qty)
    holds.check_free(state, order, qty, but=("sizequote", "assignment"))
    if not entry.represented:
        floor.emit(Represented(id=order.id, broker=command.by, market=state.market(order.series)))
    floor.emit(AgreedMarked(id=order.id, broker=command.by, qty=qty))
    _start_report_clock(floor, order.id)


def _start_report_clock(floor: Floor, id: str) -> None:
    # One tick past the deadline, so that any kind of report keyed exactly on it is in time.
    floor.start_timer(REPORT_TIMER, id, floor.now + floor.rules.span("deck.report_within") + 1)


def restart_report_clocks(floor: Floor, opened: list[Opened]) -> None:
    """A report that was not yet late has its whole time again from the reopening."""
    for event in opened:
        for entry in floor.state[Deck].by_series.get(event.series, ()):
            if entry.agreed and floor.state.timers.due(REPORT_TIMER, entry.order.id) is not None:
                _start_report_clock(floor, entry.order.id)


def check_part(state: FloorState, order: OrderRecord, qty: int) -> None:
    checks.size(state, qty)
    if qty > order.leaves:
        raise state.rules.refusal(
            "floor.input", f"Only {order.leaves:,} of {mention.order(order.id)} are left, not {qty:,}", "qty"
        )


@handles(UnmarkAgreed, "broker", live=True)
@_or_for_a_spread(spread_orders.unmark_agreed)
def unmark_agreed(floor: Floor, command: UnmarkAgreed) -> None:
    if not in_hand(floor.state, command.id, command.by).agreed:
        raise floor.rules.refusal("floor.state", f"{command.id} is not marked as agreed", "id")
    floor.emit(AgreedUnmarked(id=command.id, reason=checks.text(floor.state, command.reason)))
    floor.stop_timer(REPORT_TIMER, command.id)


@fires(REPORT_TIMER)
def report_is_late(floor: Floor, id: str) -> None:
    """In an outage the report goes on paper. No report falls late while its series is halted or in a rotation."""
    entry = floor.state[Deck].by_id[id]
    if entry.agreed and floor.state.books[entry.order.series].phase != "open":
        _start_report_clock(floor, id)
    elif (agreed := entry.agreed) and not floor.state[Outages].current:
        text = (
            f"{mention.member(agreed.broker)} agreed {agreed.qty:,} of {mention.order(id)} at {time_text(agreed.at)}, "
            "and has not reported it "
            f"within {floor.rules.value_text('deck.report_within')}"
        )
        floor.alert(floor.rules.why("deck.report_within", text), who=agreed.broker, series=entry.order.series)


def stop_report_clock(floor: Floor, trades: list[Traded]) -> None:
    """It runs on until all that was agreed has been reported."""
    entries, reported = floor.state[Deck].by_id, dict[str, int]()
    for trade in trades:
        for id in (trade.buying.order, trade.selling.order) if trade.venue in IN_THE_CROWD else ():
            reported[id] = reported.get(id, 0) + trade.qty
    for id, qty in reported.items():
        if (entry := entries.get(id)) and (agreed := entry.agreed):
            left = max(min(agreed.qty - qty, entry.order.leaves), 0)
            floor.emit(Reported(id=id, broker=agreed.broker, agreed=agreed.at, left=left))
            if not left:
                floor.stop_timer(REPORT_TIMER, id)


def alert_on_unreported(floor: Floor, events: list[OrderCancelled] | list[Traded]) -> None:
    """An agreed trade binds, so an official must hear when its order ends without the report."""
    deck = floor.state[Deck].by_id
    for event in events:
        if isinstance(event, OrderCancelled):
            if entry := deck.get(event.id):
                _drop_mark(floor, entry, event.marked)
        elif event.venue not in IN_THE_CROWD:
            for party in (event.buying, event.selling):
                if entry := deck.get(party.order):
                    _drop_mark(floor, entry, f"Filled by {mention.trade(event.id)}")


def drop_marks_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    """An order that carries over is free to be worked on the next day."""
    for id in floor.state.orders.live:
        if (entry := floor.state[Deck].by_id.get(id)) and entry.agreed:
            _unmark(floor, entry, f"{mention.order(id)} carries over", "Trading closed")


def _drop_mark(floor: Floor, entry: DeckEntry, reason: str) -> None:
    if entry.agreed and not entry.order.leaves:
        _unmark(floor, entry, f"{mention.order(entry.order.id)} has ended", reason)


def _unmark(floor: Floor, entry: DeckEntry, fate: str, reason: str) -> None:
    agreed, id = entry.agreed, entry.order.id
    assert agreed is not None
    floor.emit(AgreedUnmarked(id=id, reason=reason))
    floor.stop_timer(REPORT_TIMER, id)
    text = f"{fate} with {agreed.qty:,} agreed at {time_text(agreed.at)} and not reported. {reason}"
    why = floor.rules.why("deck.report_within", text)
    floor.alert(why, who=agreed.broker, series=entry.order.series, urgency="urgent")


def _sweep(state: FloorState, order: OrderRecord, qty: int, limit: Price | None) -> Sweep:
    """What the book would do with `qty`, unless the class's settings keep it out."""
    sweep = plan_sweep(state, gate.admit(state, order.series, "electronic"), order.side, qty, limit)
    if sweep.fills and (why := oversize(state, order.series, qty)):
        raise Refusal(why, "qty")
    return sweep


@handles(BookOrder, "broker", live=True)
def book_order(floor: Floor, command: BookOrder) -> None:
    state = floor.state
    if spread_orders.is_spread(state, command.id):
        raise floor.rules.refusal("spreads.order", "The book holds no spreads: work it, or take it to the crowd", "id")
    order = _free_order(state, command.id, command.by)
    if floor.matcher.live or not fills_whole(state, order):
        holds.check_whole(state, order, 0, "resting in the book")
    if order.price is not None:  # a cabinet order's price is none that the book can hold
        checks.price(state, order.series, order.price, "id")
    if checks.accepting(state, order.series).phase == "open" and not floor.matcher.live:
        sweep = _sweep(state, order, order.leaves, order.price)
        if not sweep.fills and sweep.blocked:
            raise floor.rules.refusal(sweep.blocked.code, sweep.blocked.marked)
        if not sweep.fills and order.price is None:
            raise floor.rules.refusal("execution.market_balance", "Nothing is there for a market order to trade with")
    floor.matcher.submit(order)


@handles(WorkOrder, "broker", live=True)  # for a spread only: see `venue.offers`
@_or_for_a_spread(spread_orders.work_order)
def work_order(floor: Floor, command: WorkOrder) -> None:
    state = floor.state
    order = _free_order(state, command.id, command.by)
    book = checks.trading(state, order.series)
    check_part(state, order, command.qty)
    if command.price is not None:
        checks.price(state, order.series, command.price)
        if order.price is not None and better_for(order.side, order.price, command.price):
            text = f"{limit_text(command.price)} is beyond the order's limit of {limit_text(order.price)}"
            raise floor.rules.refusal("deck.hold", text, "price")
    limit = command.price or order.price
    sweep = _sweep(state, order, command.qty, limit)
    if not sweep.fills:
        if sweep.blocked:
            raise floor.rules.refusal(sweep.blocked.code, sweep.blocked.marked, "price")
        there = "offer" if opposite(order.side) == "sell" else "bid"
        text = f"The book has no {there} at {limit_text(limit)}: it is {book.ours()}"
        raise floor.rules.refusal("floor.state", text, "price")
    holds.check_whole(state, order, command.qty - sweep.left)
    print_fills(floor, order.series, order.side, order.party(), sweep.fills, "electronic", state.market(order.series))


@handles(PassOrder, "broker", live=True)
@_or_for_a_spread(spread_orders.pass_order)
def pass_order(floor: Floor, command: PassOrder) -> None:
    state = floor.state
    order = _free_order(state, command.id, command.by)
    if command.to == command.by:
        raise floor.rules.refusal("deck.pass", "Name another broker", "to")
    checks.at_post(state, command.to, state.class_of(order.series).root, "to", "broker")
    if owed := state[Deck].by_id[order.id].owed:
        raise floor.rules.refusal(
            "deck.print_through", f"Fill the {owed:,} owed on {mention.order(order.id)} first", "id"
        )
    why = floor.rules.why(
        "deck.pass",
        f"{mention.member(command.by)} passed it on, so {mention.member(command.to)} executes under its own name",
    )
    floor.matcher.route(order, command.to, why)


@handles(PickUp, "broker", live=True)
def pick_up(floor: Floor, command: PickUp) -> None:
    entry = floor.state[Deck].by_id.get(command.id)
    if entry is None or not entry.order.leaves:
        raise floor.rules.refusal("floor.state", f"There is no live order {command.id[:64]} in any deck", "id")
    order = entry.order
    if entry.in_hand and not order.broker:
        text = f"{mention.member(command.by)} picked it up"
    elif order.place == "book" and entry.broker == command.by:
        holds.check_free(floor.state, order, but=("linkage",))
        text = f"{mention.member(command.by)} took it back from the book"
    else:
        raise floor.rules.refusal("deck.hold", f"{mention.member(entry.broker)} has {mention.order(order.id)}", "id")
    floor.matcher.route(order, command.by, floor.rules.why("deck.hold", text))
