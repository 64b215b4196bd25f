"""Every post at a glance, and the alert queue."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.book.reliefs import SIGNERS
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.state import FloorState
from terminal.model.book.reliefs import ReliefGranted, ReliefKind
from terminal.model.clock import MINUTE, Time, time_text
from terminal.model.oversight.alerts import Urgency
from terminal.model.series import terms
from terminal.rules.book.widths import double_width_ground, underlying_is_wide
from terminal.views.book.market import Tape

__all__ = ["AlertRecord", "Alerts", "OptionClass"]


def class_state(option_class: OptionClass) -> str:
    phases = Counter(book.phase for book in option_class.books)
    if len(phases) > 1:
        state = f"{phases['open']}/{len(option_class.books)} open"
    else:
        state = next(iter(phases), "closed").replace("preopen", "pre-open").capitalize()
    marks = ["HALTED" if option_class.halt else state]
    if option_class.fast:
        marks.append(f"FAST ×{option_class.fast.multiple}")
    if option_class.disengaged:
        marks.append("DISENGAGED")
    return ", ".join(marks)


class PostRow(Struct):
    option_class: OptionClass
    state: str
    disorder: str  # in the underlying: what a relief could rest on
    review_due: Time | None
    alerts: int
    sizequotes: int
    volume: int
    present: list[str]
    cover: str  # said only while the LMM is away


def _cover(presence: Presence, root: str) -> str:
    lead, acting = presence.lead(root), presence.now_acting(root)
    return "" if lead == acting else f"{acting or 'Nobody'} stands in for {lead}"


def posts(state: FloorState) -> list[PostRow]:
    alerts = Counter(alert.raised.root for alert in state[Alerts].open.values())
    asking = Counter(terms(each.request.series).root for each in state[SizeQuotes].open.values())
    rows = []
    for root, option_class in state.classes.items():
        stock = option_class.underlying
        wide = "the underlying's quote is wide" if underlying_is_wide(state.rules, stock) else ""
        rows.append(
            PostRow(
                option_class,
                class_state(option_class),
                double_width_ground(stock) or wide,
                state.timers.due("fast_review", root),
                alerts[root],
                asking[root],
                state[Tape].volume[root],
                [member.name for member in state.at_post(root, "maker", "broker")],
                _cover(state[Presence], root),
            )
        )
    return sorted(rows, key=lambda row: (row.option_class.listing.post, row.option_class.root))


# The clocks that an official should see running: what each is called, and the panel where it is dealt with.
_WATCHED = {
    "fast_review": ("Fast review", "controls"),
    "without_data": ("No data", "controls"),
    "opening_bell": ("Opening", "rotations"),
    "late_underlying": ("Underlying late", "rotations"),
    "gathering": ("Rotation starts", "rotations"),
    "rotation": ("Rotation", "rotations"),
    "error_clock": ("Error clock", "errors"),
    "assignment": ("Assign", "outcry"),
    "summons": ("Call", "enforcement"),
    "summons_gap": ("Remote quote down", "enforcement"),
    "lmm_away": ("Absent", "enforcement"),
    "transfer_approval": ("Approve", "transfers"),
}
_PRESSING = 5 * MINUTE  # only orders the strip: no rule turns on it


class AgendaItem(Struct, frozen=True):
    """Something that awaits the official: a running clock, or a count of things waiting in a panel."""

    title: str
    panel: str
    count: int = 1
    due: Time | None = None
    kind: str = ""  # of the timer
    subject: str = ""
    pressing: bool = False


def deadlines(state: FloorState) -> list[AgendaItem]:
    """The soonest of each kind, soonest first."""
    found: dict[str, AgendaItem] = {}
    for due, _, kind, subject in state.timers:
        if kind in found:
            found[kind] = replace(found[kind], count=found[kind].count + 1)
        elif kind in _WATCHED:
            found[kind] = AgendaItem(*_WATCHED[kind], 1, due, kind, subject, due - state.now <= _PRESSING)
    return list(found.values())


def agenda(state: FloorState, waiting: Iterable[AgendaItem]) -> list[AgendaItem]:
    """Urgent alerts, then clocks about to run out, then what waits in the panels, then the other clocks."""
    urgent = sum(alert.raised.urgency == "urgent" for alert in state[Alerts].open.values())
    items = [AgendaItem("Urgent alerts", "alerts", urgent, pressing=True), *deadlines(state), *waiting]
    return sorted(
        (each for each in items if each.count),
        key=lambda each: (not each.pressing, each.due is not None, each.panel == "alerts"),
    )


def reliefs(state: FloorState) -> list[ReliefGranted]:
    return [relief for option_class in state.classes.values() for relief in option_class.reliefs.values()]


def takes_two(state: FloorState, kind: ReliefKind) -> bool:
    return state.rules.number(SIGNERS[kind]) > 1


def relief_until(relief: ReliefGranted) -> str:
    end = time_text(relief.until) if relief.until else "the close"
    return f"the underlying is orderly, or {end}" if relief.kind == "double_width" else end


def alert_queue(state: FloorState, *, acknowledged: bool = False) -> list[AlertRecord]:
    """Open alerts first, the most urgent on top, and the newest first among equals."""
    alerts, ranks = state[Alerts], get_args(Urgency)
    waiting = sorted(alerts.open.values(), key=lambda alert: (ranks.index(alert.raised.urgency), -alert.raised.at))
    return waiting + [alert for alert in reversed(alerts.by_id.values()) if acknowledged and alert.acknowledged]
