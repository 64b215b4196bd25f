"""The queue of cases, and each case's file."""

from collections.abc import Callable, Iterable
from datetime import date
from itertools import takewhile
from typing import Literal, get_args

from msgspec import Struct

from terminal.floor.ledgers.broker.positions import Positions
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.ledgers.oversight.cases import Case, Cases
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.clock import Time, stamp_text
from terminal.model.oversight.alerts import Alerted, AlertNoted, Urgency
from terminal.model.oversight.cases import CASE_OUTCOMES, CaseClosed, CaseNoted
from terminal.model.oversight.citations import Cited
from terminal.views.day.calendar import BusinessDays, acted_on

CaseAction = Literal["take", "release", "note", "cite", "close", "reopen"]

SEVERITIES: tuple[Urgency, ...] = get_args(Urgency)  # the worst first
_MOST_ALERTS = 2000  # that a file lists: the latest


def _review_overdue(state: FloorState, alert: Alerted) -> bool:
    """A review starts the clock again, from later than the alert did."""
    due = state.timers.due("fast_review", alert.root)
    return due is not None and due <= alert.at + state.rules.span("fast.review")


def _ground_stands(state: FloorState, alert: Alerted) -> bool:
    """It is urgent until an official has decided: by halting, or with an officer's concurrence."""
    ground = alert.code.partition(".")[2]
    return any(
        name == ground and record.began.at == alert.at and not (record.concurred or state.classes[root].halt)
        for root, records in state[Halts].conditions.items()
        for name, record in records.items()
    )


def _still_halted(state: FloorState, alert: Alerted) -> bool:
    return state.classes[alert.root].halt is not None


def _post_uncovered(state: FloorState, alert: Alerted) -> bool:
    presence = state[Presence]
    own = (root for root in state.classes if presence.lead(root) == alert.who)
    return alert.who in presence.away and (alert.urgency != "urgent" or not all(map(presence.now_acting, own)))


def _not_open(state: FloorState, alert: Alerted) -> bool:
    if alert.series:
        return alert.series in state[Rotations].waiting
    return any(book.phase in ("preopen", "rotation") for book in state.classes[alert.root].books)


def _near_a_limit(state: FloorState, alert: Alerted) -> bool:
    wanted = ("over",) if alert.urgency == "urgent" else ("over", "near")
    return any(each.root == alert.root and each.nearness in wanted for each in state[Positions].holdings.values())


def _unsatisfied(state: FloorState, alert: Alerted) -> bool:
    through = state[TradeThroughs].by_trade.get(alert.trade)
    return through is None or bool(through.waiting)


def _with_no_broker(state: FloorState, alert: Alerted) -> bool:
    waiting = (each for each in state.orders.live.values() if each.place == "handheld" and not each.broker)
    return any(each.series.partition(" ")[0] == alert.root for each in waiting)


def _unreviewed(state: FloorState, _: Alerted) -> bool:
    return bool(state[VenueLedger].differences)


# Alerts about something that goes on, by the start of their clause's code. The others are about an act.
_CAUSES: dict[str, Callable[[FloorState, Alerted], bool]] = {
    "fast.review": _review_overdue,
    "ground.": _ground_stands,
    "halts.": _still_halted,
    "presence.": _post_uncovered,
    "rotation.retry": _not_open,
    "rotation.lmm": _not_open,
    "rotation.late_underlying": _not_open,
    "positions.limit": _near_a_limit,
    "satisfaction.": _unsatisfied,
    "execution.route": _with_no_broker,
    "live.difference": _unreviewed,
}


def _cause_ended(state: FloorState, case: Case, alert: Alerted) -> bool:
    matter = case.matter
    if matter.declared and state[Cases].declarations(matter.root).get(matter.declared) != matter.since:
        return True
    stands = next((test for start, test in _CAUSES.items() if alert.code.startswith(start)), None)
    return stands is not None and not stands(state, alert)


def _severity(state: FloorState, case: Case, record: AlertRecord) -> Urgency:
    alert = record.raised
    if alert.urgency == "notice" or _cause_ended(state, case, alert):
        return "notice"
    if case.matter.declared and alert.urgency != "urgent":
        return "notice"
    return "warning" if record.acknowledged or state[BusinessDays].of(alert.at) != state.date else alert.urgency


def _chief(state: FloorState, case: Case, root: str = "") -> tuple[Urgency, Alerted]:
    """The alert that speaks for a case: the latest of the worst. A closed case keeps the worst that it ever had."""
    latest = [each for each in case.latest.values() if each.raised.root == root] or case.latest.values()
    judged = ((each.raised.urgency if case.closed else _severity(state, case, each), each.raised) for each in latest)
    return min(judged, key=lambda pair: (SEVERITIES.index(pair[0]), -pair[1].at))


class CaseRow(Struct, frozen=True):
    id: str
    number: int
    title: str
    who: str  # empty for an incident
    roots: tuple[str, ...]
    rules: str
    count: int
    severity: Urgency
    over: bool  # its cause has ended
    owner: str
    first: Time
    last: Time
    alert: str  # the one that speaks for it
    headline: str
    status: Literal["open", "closed"]
    outcome: str
    closed: Time | None
    closed_by: str
    reason: str
    notes: tuple[str, ...]
    citations: tuple[str, ...]
    actions: tuple[CaseAction, ...]


def _outcome(case: Case) -> str:
    if isinstance(case.closed, CaseClosed):
        return CASE_OUTCOMES[case.closed.outcome]
    if case.closed is None:
        return ""
    return CASE_OUTCOMES["cited"] if any(isinstance(step, Cited) for step in case.steps) else "Acknowledged"


def _actions(case: Case, official: str) -> tuple[CaseAction, ...]:
    if case.closed:
        return ("note", "reopen")
    return ("release" if official and case.owner == official else "take", "note", "cite", "close")


def _row(state: FloorState, case: Case, official: str = "", root: str = "") -> CaseRow:
    severity, chief = _chief(state, case, root)
    latest = [each.raised for each in case.latest.values()]
    return CaseRow(
        id=case.id,
        number=case.number,
        title=case.matter.topic,
        who=case.matter.who,
        roots=tuple(case.roots),
        rules=", ".join(dict.fromkeys(each.rule for each in latest)),
        count=len(case.alerts),
        severity=severity,
        over=not case.closed and all(_cause_ended(state, case, each) for each in latest),
        owner=case.owner,
        first=case.first.at,
        last=case.alerts[-1].raised.at,
        alert=chief.id,
        headline=chief.reason,
        status="closed" if case.closed else "open",
        outcome=_outcome(case),
        closed=case.closed.at if case.closed else None,
        closed_by=case.closed.by if case.closed else "",
        reason=case.closed.reason if isinstance(case.closed, CaseClosed) else "",
        notes=tuple(step.note for step in case.steps if isinstance(step, CaseNoted | AlertNoted)),
        citations=tuple(step.id for step in case.steps if isinstance(step, Cited)),
        actions=_actions(case, official),
    )


def _about(case: Case, member: str) -> bool:
    if case.matter.who == member:
        return True
    if not (case.matter.declared or case.first.confidential):
        return False
    alerts = [each.raised for each in case.alerts]
    named = (alert.reason[each.start : each.end] for alert in alerts for each in alert.mentions or ())
    return any(alert.who == member for alert in alerts) or (case.first.code == "patterns.pair" and member in named)


def case_rows(
    state: FloorState, *, root: str = "", member: str = "", owner: str | None = None, closed: bool = False
) -> list[CaseRow]:
    """Open cases, the worst first and then the newest, so that one more alert moves no row. Closed ones follow."""
    cases = state[Cases]
    rows = [
        _row(state, each, root=root)
        for each in (cases.by_id if closed else cases.open).values()
        if (not root or root in each.roots) and (not member or _about(each, member)) and owner in (None, each.owner)
    ]
    return sorted(rows, key=lambda row: (row.closed is not None, not row.closed and _rank(row), -row.number))


def _rank(row: CaseRow) -> int:
    return SEVERITIES.index(row.severity)


def open_count(state: FloorState) -> int:
    return len(state[Cases].open)


def severities(state: FloorState, root: str = "") -> list[Urgency]:
    """Of each open case: on the whole floor, or as it stands in one class."""
    return [_chief(state, each, root)[0] for each in state[Cases].open.values() if not root or root in each.roots]


def cases_on(state: FloorState, day: date) -> list[CaseRow]:
    """Those that were open at any time on that business day, or worked on it, as they stand now."""
    days = state[BusinessDays]

    def counts(case: Case) -> bool:
        was_open = days.of(case.first.at) <= day and (case.closed is None or day <= days.of(case.closed.at))
        return was_open or acted_on(state, day, *case.steps)

    return [_row(state, each) for each in state[Cases].by_id.values() if counts(each)]


def case_of(state: FloorState, alert: str) -> str:
    return state[Cases].by_alert[alert].id


def just_raised(state: FloorState, series: str) -> str:
    """The last alert of this very moment, for choice in that series and in a member's own case."""
    latest = takewhile(lambda each: each.raised.at == state.now, reversed(state[Alerts].by_id.values()))

    def fit(alert: Alerted) -> tuple[bool, bool, bool]:
        return alert.series == series, bool(state[Cases].by_alert[alert.id].matter.who), alert.urgency != "notice"

    found = max((each.raised for each in latest), key=fit, default=None)
    return found.id if found else ""


class AlertRow(Struct, frozen=True):
    number: int  # in its case
    alert: Alerted


class CaseFile(Struct, frozen=True):
    row: CaseRow
    alerts: tuple[AlertRow, ...]  # the newest first
    steps: tuple[str, ...]  # what officials have done, in order
    explained: str  # the rule behind its chief alert
    history: str  # the member's other cases and citations


def _history(state: FloorState, case: Case, who: str) -> str:
    others = [each for each in state[Cases].by_id.values() if each.matter.who == who and each is not case]
    alike = sum(each.matter.topic == case.matter.topic for each in others)
    cited = sum(each.event.who == who and each.stands for each in state[Citations].by_id.values())
    return f"{who}'s record: {_plural(len(others), 'other case')}, {alike} like this; {_plural(cited, 'citation')}."


def _plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _steps(case: Case) -> Iterable[str]:
    return (f"{stamp_text(step.at)}  {step.audit_text()}" for step in case.steps)


def case_file(state: FloorState, id: str, official: str, root: str = "", *, whole: bool = False) -> CaseFile | None:
    case = state[Cases].by_id.get(id)
    if case is None:
        return None
    row = _row(state, case, official, root)
    first = 0 if whole else max(len(case.alerts) - _MOST_ALERTS, 0)
    alerts = [AlertRow(number, each.raised) for number, each in enumerate(case.alerts[first:], first + 1)]
    code = state[Alerts].by_id[row.alert].raised.code
    return CaseFile(
        row,
        tuple(reversed(alerts)),
        tuple(_steps(case)),
        state.rules.summary(code) if code in state.rules.clauses else "",
        _history(state, case, row.who) if row.who else "",
    )
