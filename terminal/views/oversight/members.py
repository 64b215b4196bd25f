"""A member's record, day by day."""

from collections import Counter
from datetime import date

from msgspec import Struct

from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.state import FloorState
from terminal.model.clock import Time, span_text
from terminal.model.members import ROLE_TITLES
from terminal.rules.day.calendar import time_on
from terminal.views.book.widths import MakerRecord, MakerRecords, duties_met
from terminal.views.day.calendar import BusinessDays
from terminal.views.oversight.activity import Activity
from terminal.views.oversight.cases import CaseRow, case_rows
from terminal.views.oversight.citations import CitationRow, citations


class MemberDay(Struct, frozen=True):
    date: date
    away: int  # for how long, while the floor was open
    quotes: int
    spoken: int
    too_wide: int  # spoken, or refused for width
    calls_met: int
    calls_missed: int
    trades: int
    contracts: int
    cancels: int
    sizequote_cancels: int
    alerts: int


class MemberFile(Struct, frozen=True):
    name: str
    standing: str
    maker: bool
    may_cite: bool
    days: tuple[MemberDay, ...]  # the newest first
    cases: tuple[CaseRow, ...]
    citations: tuple[CitationRow, ...]


def _away(state: FloorState, who: str, day: date) -> int:
    start, end = (time_on(state.rules, day, code) for code in ("day.open", "day.close"))
    spans: list[tuple[Time, Time]] = [
        (each.since, each.until or state.now) for each in state[Presence].absences if each.who == who
    ]
    return sum(max(min(until, end) - max(since, start), 0) for since, until in spans)


def _day(state: FloorState, who: str, day: date, alerts: int) -> MemberDay:
    counts = state[Activity].by_day[day]
    record = state[MakerRecords].by_day.get(day, {}).get(who)
    met, owed = duties_met(state, who, day) if record else (0, 0)
    record = record or MakerRecord(who)
    return MemberDay(
        date=day,
        away=_away(state, who, day),
        quotes=record.electronic,
        spoken=record.spoken,
        too_wide=record.too_wide + record.refused,
        calls_met=met,
        calls_missed=owed - met,
        trades=counts[who, "trades"],
        contracts=counts[who, "contracts"],
        cancels=counts[who, "cancel"],
        sizequote_cancels=counts[who, "sizequote_cancel"],
        alerts=alerts,
    )


def _standing(state: FloorState, who: str) -> str:
    member, absence = state.members[who], state[Presence].away.get(who)
    if who not in state.members:
        where = "No longer on the roster"
    elif member.present:
        where = "Logged on" if member.remote or member.role == "firm" else "On the floor"
    else:
        where = f"Away for {span_text(state.now - absence.since)}" if absence else "Away"
    appointed = f", in {', '.join(member.classes) or 'every class'}" if member.role == "maker" else ""
    return f"{'Lead ' if member.lead else ''}{ROLE_TITLES[member.role]}{appointed}. {where}."


def member_names(state: FloorState) -> list[str]:
    """Everyone who has a page, those who have left included."""
    everyone = (*state.members.values(), *state.members.former.values())
    return [each.name for each in everyone if each.role in ("maker", "broker", "firm")]


def member_file(state: FloorState, who: str) -> MemberFile:
    days = state[BusinessDays]
    cases = (each for each in state[Cases].by_id.values() if each.matter.who == who or each.matter.declared)
    alerts = Counter(days.of(each.raised.at) for case in cases for each in case.alerts if each.raised.who == who)
    return MemberFile(
        name=who,
        standing=_standing(state, who),
        maker=state.members[who].role == "maker",
        may_cite=who in state.members,
        days=tuple(_day(state, who, day, alerts[day]) for day in reversed(days.dates)),
        cases=tuple(case_rows(state, member=who, closed=True)),
        citations=tuple(reversed(citations(state, who))),
    )
