"""Outages, and the paper tickets that are entered after one."""

from msgspec import Struct

from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day.halts import officials_text
from terminal.model.market import Side
from terminal.model.series import Series
from terminal.views.broker.deck import outage_text


class OutageRow(Struct, frozen=True):
    since: Time
    until: Time | None
    confirmed_by: str
    ended_by: str
    reason: str


class OutageStatus(Struct, frozen=True):
    down: bool
    paper_due: bool  # an outage has ended today, so its tickets may be entered
    text: str
    two_officials: bool
    today: tuple[OutageRow, ...]


class PaperRow(Struct, frozen=True):
    id: str
    received: Time
    broker: str
    side: Side
    qty: int
    series: Series
    traded: int


def status(state: FloorState) -> OutageStatus:
    ledger, rules = state[Outages], state.rules
    idle = rules.why(
        "outage.officials", "Order entry is working. Paper is for an outage that an official has confirmed"
    )
    today = tuple(
        OutageRow(
            each.confirmed.since,
            each.ended.at if each.ended else None,
            officials_text(each.confirmed.officials),
            each.ended.by if each.ended else "",
            each.confirmed.reason,
        )
        for each in ledger.today
    )
    down = ledger.current is not None
    text = str(outage_text(state) or idle)
    return OutageStatus(down, bool(today) and not down, text, rules.number("outage.officials") > 1, today)


def entered_as_of(state: FloorState) -> list[PaperRow]:
    entries = ((entry, entry.order) for entry in state[Deck].by_id.values() if entry.as_of)
    return [
        PaperRow(order.id, entry.received[0].at, entry.broker, order.side, order.qty, order.series, order.traded)
        for entry, order in entries
    ]
