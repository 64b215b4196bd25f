"""A broker's deck: where each order stands, its stamps, and what needs doing."""

from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from terminal.floor import holds
from terminal.floor.desks.broker.print_throughs import fair_price
from terminal.floor.ledgers.broker.deck import REPORT_TIMER, Deck, DeckEntry, Execution
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.book.orders import OrderReplaced, limit_text
from terminal.model.clock import Time, span_text, time_text
from terminal.model.market import opposite
from terminal.model.price import Price, money_text, premium, price_text
from terminal.views.book.blotter import order_row
from terminal.views.book.market import trade_status

Stage = Literal["agreed", "owed", "unclaimed", "sizequote", "held", "new", "represented", "booked", "passed", "done"]
NEEDS_ACTION: tuple[Stage, ...] = ("agreed", "owed", "unclaimed", "new")
_TITLES: dict[Stage, str] = {"unclaimed": "Unclaimed", "sizequote": "SizeQuote", "new": "New", "booked": "Booked"}


class DeckRow(Struct):
    entry: DeckEntry
    stage: Stage
    status: str
    late: bool = False


def report_due(state: FloorState, entry: DeckEntry) -> Time | None:
    if entry.agreed is None:
        return None
    running = state.timers.due(REPORT_TIMER, entry.order.id)
    return entry.agreed.at + state.rules.span("deck.report_within") if running is None else running - 1


def _whole_hold(state: FloorState, entry: DeckEntry) -> holds.Hold | None:
    """What leaves the broker nothing to work. It may trade on while it waits for an assignment."""
    found = holds.on_order(state, entry.order.id, but=("assignment",))
    return next((hold for hold in found if hold.qty >= entry.order.leaves), None)


def _stage(state: FloorState, entry: DeckEntry, broker: str) -> Stage:
    if entry.in_hand and not entry.broker:
        return "unclaimed"
    if entry.broker != broker:
        return "passed"
    if entry.agreed:
        return "agreed"
    if entry.owed:
        return "owed"
    if not entry.order.leaves:
        return "done"
    if hold := _whole_hold(state, entry):
        return "sizequote" if hold.kind == "sizequote" else "held"
    if not entry.in_hand:
        return "booked"
    return "represented" if any(stamp.broker == broker for stamp in entry.represented) else "new"


def _row(state: FloorState, entry: DeckEntry, broker: str) -> DeckRow:
    stage, due = _stage(state, entry, broker), report_due(state, entry)
    if stage == "agreed" and due is not None:
        late = state.now > due
        status = f"Late {span_text(state.now - due)}" if late else f"Report in {span_text(due - state.now)}"
        return DeckRow(entry, stage, status, late)
    if stage == "owed":
        return DeckRow(entry, stage, f"▲ Owe {entry.owed:,}")
    if stage == "held" and (hold := _whole_hold(state, entry)):
        return DeckRow(entry, stage, "P/A Order out" if hold.kind == "linkage" else "Crossing")
    if stage == "passed":
        return DeckRow(entry, stage, f"With {entry.broker}")
    if stage == "done" or (stage == "booked" and entry.order.place != "book"):
        return DeckRow(entry, stage, order_row(state, entry.order).progress)
    if stage in ("new", "represented", "booked") and order_row(state, entry.order).filled:
        return DeckRow(entry, stage, "Part filled, rest booked" if stage == "booked" else "Part filled")
    return DeckRow(entry, stage, _TITLES.get(stage, "Represented"))


def rows_of(state: FloorState, broker: str, entries: Iterable[DeckEntry]) -> list[DeckRow]:
    """Those that the broker has had, or may pick up."""
    return [
        _row(state, entry, broker)
        for entry in entries
        if (entry.in_hand and not entry.broker) or any(stamp.broker == broker for stamp in entry.received)
    ]


def deck_of(state: FloorState, broker: str) -> list[DeckRow]:
    """Open business in the order received. Then the rest, newest first."""
    rows = rows_of(state, broker, state[Deck].by_id.values())
    finished = ("passed", "done")
    return [row for row in rows if row.stage not in finished] + [row for row in rows[::-1] if row.stage in finished]


def waiting(state: FloorState, broker: str) -> int:
    return sum(_stage(state, entry, broker) in NEEDS_ACTION for entry in state[Deck].by_id.values())


def liability(state: FloorState, entry: DeckEntry) -> Why | None:
    """What the broker owes after print-throughs, and what that would cost at the national market now."""
    order, debts = entry.order, [debt for debt in entry.debts if debt.qty]
    difference = sum(debt.difference for debt in entry.debts)
    parts = []
    if debts:
        by_price: dict[Price, int] = {}
        for debt in debts:
            by_price[debt.price] = by_price.get(debt.price, 0) + debt.qty
        owed = " and ".join(f"{qty:,} at {price_text(price)}" for price, qty in by_price.items())
        prints = ", ".join(f"{debt.event.trade} at {price_text(debt.print_price)}" for debt in debts[:3])
        more = f" and {len(debts) - 3} more" if len(debts) > 3 else ""
        parts.append(f"Printed through by {prints}{more}: you owe the customer {owed}, or better")
        if (facing := state.books[order.series].nbbo().price(opposite(order.side))) is not None:
            cost = sum(premium(abs(facing - fair_price(state, entry, debt)), debt.qty) for debt in debts)
            parts.append(f"At the NBBO's {price_text(facing)} that costs you {money_text(cost) if cost else 'nothing'}")
    if difference:
        parts.append(f"The customer is due {money_text(difference)} for fills worse than the opening price")
    opening = bool(difference) or any(debt.event.opening for debt in debts)
    code = "deck.print_through_opening" if opening else "deck.print_through"
    return state.rules.why(code, ". ".join(parts)) if parts else None


class StampRow(Struct, frozen=True):
    at: Time
    what: str
    broker: str
    detail: str


def _execution_rows(state: FloorState, entry: DeckEntry, done: Execution) -> list[StampRow]:
    event, took = done.trade.event, done.reported - done.executed
    contra = event.party(opposite(entry.order.side)).name
    deal = f"{event.id}: {event.qty:,} at {price_text(done.trade.price)} with {contra}, {trade_status(done.trade)}"
    if event.id in state[Deck].as_of_trades:
        timing = "as-of, from paper"
    elif took:
        late = took > state.rules.span("deck.report_within") and not done.in_time
        timing = f"after {span_text(took)}" + (", late" if late else "")
    else:
        return [StampRow(done.executed, "Executed, reported", done.broker, deal)]
    return [
        StampRow(done.executed, "Executed", done.broker, deal),
        StampRow(done.reported, "Reported", done.broker, f"{event.id}: {timing}"),
    ]


def stamps(state: FloorState, entry: DeckEntry) -> list[StampRow]:
    rows, sender = [], entry.order.owner
    for stamp in entry.received:
        source = "On paper" if stamp.at < entry.order.at else "Keyed" if sender == stamp.broker else f"From {sender}"
        rows.append(StampRow(stamp.at, "Received", stamp.broker or "Nobody", source))
        sender = stamp.broker or sender
    for stamp in entry.represented:
        seen = f"Ours {stamp.market.ours}, NBBO {stamp.market.nbbo}" if stamp.market else "On paper"
        rows.append(StampRow(stamp.at, "Represented", stamp.broker, seen))
    for done in entry.executions:
        rows += _execution_rows(state, entry, done)
    for change in entry.changes:
        if isinstance(change, OrderReplaced):
            rows.append(StampRow(change.at, "Replaced", change.by, f"Now {change.qty:,} at {limit_text(change.price)}"))
        else:
            rows.append(StampRow(change.at, "Cancelled", entry.broker, f"{change.qty:,}: {change.reason}"))
    if entry.agreed:
        rows.append(StampRow(entry.agreed.at, "Executed", entry.agreed.broker, f"{entry.agreed.qty:,}, not reported"))
    return sorted(rows, key=lambda row: row.at)


def outage_text(state: FloorState) -> Why | None:
    if current := state[Outages].current:
        made = current.confirmed
        text = f"Outage since {time_text(made.since)}: {made.reason}. Orders may go on time-stamped paper tickets"
        return state.rules.why("outage.officials", text)
    spans = [
        f"{time_text(each.confirmed.since)} to {time_text(each.ended.at)}"
        for each in state[Outages].today
        if each.ended
    ]
    if not spans:
        return None
    close = state.today_at("day.close")
    left = "now: trading has closed" if state.closed else f"by {time_text(close)}, in {span_text(close - state.now)}"
    return state.rules.why("outage.as_of", f"Enter paper tickets from {' and '.join(spans)} {left}")
