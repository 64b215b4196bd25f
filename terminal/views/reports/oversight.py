"""Reports of what officials saw and did."""

from datetime import date
from operator import attrgetter, itemgetter
from typing import NamedTuple

from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.state import FloorState
from terminal.model.clock import local, span_text
from terminal.model.oversight.alerts import AlertAcknowledged, Alerted, AlertNoted
from terminal.model.oversight.citations import VIOLATIONS
from terminal.views.book.widths import MakerRecord, MakerRecords, duties_met
from terminal.views.crowd.summons import call_record
from terminal.views.day import halts
from terminal.views.day.calendar import acted_on
from terminal.views.linkage import unreliable
from terminal.views.oversight import disputes, errors, uncompared
from terminal.views.oversight.cases import case_of, cases_on
from terminal.views.oversight.citations import CitationRow, citations
from terminal.views.oversight.decisions import decisions_on
from terminal.views.reports.table import Field, Report, count, dollars, stamp


def _widths(state: FloorState, day: date) -> list[tuple[MakerRecord, int, int]]:
    return [(record, *duties_met(state, who, day)) for who, record in state[MakerRecords].by_day.get(day, {}).items()]


class _Alert(NamedTuple):
    number: int
    raised: Alerted
    acknowledged: AlertAcknowledged | None
    notes: list[AlertNoted]
    case: str


def _alerts(state: FloorState, day: date) -> list[_Alert]:
    return [
        _Alert(number, each.raised, each.acknowledged, each.notes, case_of(state, each.raised.id))
        for number, each in enumerate(state[Alerts].by_id.values(), 1)
        if acted_on(state, day, each.raised)
    ]


def _halts(state: FloorState, day: date) -> list[halts.HaltRow]:
    """A halt that lasts overnight is on each day's report."""
    return [row for row in halts.halts(state) if row.date <= day <= local(row.ended or state.now).date()]


def _unusual(state: FloorState, day: date) -> list[list[str]]:
    declared = (each for each in state[Declarations].by_id.values() if "declare" in each.steps)
    return [
        unreliable.unusual_activity_row(state, each) for each in declared if acted_on(state, day, *each.steps.values())
    ]


def _citations(state: FloorState, day: date) -> list[CitationRow]:
    return [each for each in citations(state) if acted_on(state, day, each.event, each.closed)]


def _count_of(row: tuple[MakerRecord, int, int], code: str) -> int:
    return sum(alert.code == code for alert in row[0].breaches)


REPORTS = (
    Report(
        "widths",
        "Width compliance",
        _widths,
        (
            Field("Maker", lambda row: row[0].who),
            count("Electronic quotes", lambda row: row[0].electronic),
            count("Refused for width", lambda row: row[0].refused),
            count("Spoken quotes", lambda row: row[0].spoken),
            count("Spoken too wide", lambda row: row[0].too_wide),
            count("Continuity alerts", lambda row: _count_of(row, "widths.continuity")),
            count("Calls owed", itemgetter(2)),
            count("Calls met", itemgetter(1)),
        ),
        ("Electronic quotes", "Refused for width", "Spoken quotes", "Spoken too wide"),
    ),
    Report(
        "halts",
        "Halts",
        _halts,
        (
            Field("Halt", attrgetter("id")),
            Field("Class", attrgetter("root")),
            stamp("Began", attrgetter("began")),
            stamp("Ended", attrgetter("ended")),
            Field("Duration", attrgetter("duration"), span_text, numeric=True),
            Field("Ground", lambda row: f"{row.ground} ({row.citation})"),
            Field("Reason", attrgetter("reason")),
            Field("Halted by", attrgetter("officials")),
            Field("Officer", attrgetter("officer")),
            Field("Resumed by", attrgetter("resumed_by")),
            Field("Why resumed", attrgetter("resume_reason")),
            Field("Status", attrgetter("status")),
            Field("Note", attrgetter("report_note")),
        ),
    ),
    Report(
        "unusual",
        "Unusual Activity Reports",
        _unusual,
        tuple(Field(title, itemgetter(place)) for place, title in enumerate(unreliable.UAR_HEADER)),
    ),
    Report(
        "errors",
        "Obvious errors",
        errors.claims_on,
        (
            Field("Claim", attrgetter("filed.id")),
            stamp("Filed", attrgetter("filed.at")),
            Field("By", attrgetter("filed.who")),
            Field("Trade", attrgetter("filed.trade")),
            Field("Series", attrgetter("trade.event.series")),
            count("Contracts", attrgetter("trade.event.qty")),
            dollars("Printed at", attrgetter("trade.event.price")),
            dollars("Theoretical Price", lambda claim: claim.ruling and claim.ruling.finding.theoretical),
            Field("From", lambda claim: claim.ruling and claim.ruling.finding.exchange),
            Field("Ruled by", lambda claim: claim.ruling and claim.ruling.by),
            Field("Outcome", errors.claim_status),
            Field("Reason given", attrgetter("filed.reason")),
            Field("Arithmetic", lambda claim: claim.ruling and ". ".join(map(str, claim.ruling.finding.steps))),
            Field("Ended", lambda claim: claim.closed and str(claim.closed.why)),
            Field(
                "Appeal", lambda claim: ". ".join(each.audit_text() for each in (claim.appeal, claim.review) if each)
            ),
        ),
        ("Contracts",),
    ),
    Report(
        "disputes",
        "Disputed trades",
        disputes.disputes_on,
        (
            Field("Dispute", attrgetter("id")),
            stamp("Raised", attrgetter("raised.at")),
            Field("Trade", attrgetter("trade.event.id")),
            Field("What", lambda dispute: dispute.raised.audit_text()),
            Field("Outcome", disputes.dispute_status),
            Field("Ruling", lambda dispute: (ruling := dispute.review or dispute.ruling) and ruling.audit_text()),
        ),
    ),
    Report(
        "uncompared",
        "Uncompared trades",
        uncompared.uncompared_on,
        (
            Field("Trade", attrgetter("notice.trade")),
            stamp("Noticed", attrgetter("notice.at")),
            Field("By", attrgetter("notice.who")),
            Field("Side", attrgetter("notice.side")),
            Field("Series", attrgetter("trade.event.series")),
            dollars("Loss or damages", uncompared.amount),
            Field("What happened", lambda case: " ".join(uncompared.uncompared_story(case))),
        ),
        ("Loss or damages",),
    ),
    Report(
        "citations",
        "Citations and summary sanctions",
        _citations,
        (
            Field("Citation", attrgetter("event.id")),
            stamp("Issued", attrgetter("event.at")),
            Field("By", lambda each: " and ".join(each.event.officials)),
            Field("To", attrgetter("event.who")),
            Field("Violation", lambda each: VIOLATIONS[each.event.violation]),
            Field("Rule", attrgetter("event.rule")),
            count("Repeat count", attrgetter("penalty.count")),
            dollars("Fine", attrgetter("fine")),
            Field("Status", attrgetter("status")),
            Field("Facts", attrgetter("event.facts")),
            Field("Schedule", lambda each: str(each.penalty.why)),
            Field("Case", attrgetter("event.case")),
            Field("Evidence", attrgetter("event.evidence")),
        ),
        ("Fine",),
    ),
    Report(
        "calls",
        "Calls for market makers",
        call_record,
        (
            Field("Call", attrgetter("call.id")),
            stamp("Time", attrgetter("call.at")),
            Field("By", attrgetter("call.by")),
            Field("Reason", attrgetter("call.reason")),
            Field("Maker", attrgetter("who")),
            stamp("Came", attrgetter("arrived")),
            Field("Market", attrgetter("market")),
            Field("Result", attrgetter("result")),
        ),
    ),
    Report(
        "alerts",
        "Alerts",
        _alerts,
        (
            Field("Alert", lambda alert: (alert.number, alert.raised.id), itemgetter(1)),
            stamp("Time", attrgetter("raised.at")),
            Field("Rule", attrgetter("raised.rule")),
            Field("Basis", attrgetter("raised.basis")),
            Field("Who", attrgetter("raised.who")),
            Field("Where", lambda alert: alert.raised.series or alert.raised.root),
            Field("What", attrgetter("raised.reason")),
            Field("Acknowledged by", lambda alert: alert.acknowledged and alert.acknowledged.by),
            stamp("Acknowledged", lambda alert: alert.acknowledged and alert.acknowledged.at),
            Field("Notes", lambda alert: " | ".join(note.note for note in alert.notes)),
            Field("Severity", attrgetter("raised.urgency")),
            Field("Case", attrgetter("case")),
        ),
    ),
    Report(
        "cases",
        "Cases",
        cases_on,
        (
            Field("Case", attrgetter("number", "id"), itemgetter(1)),
            stamp("Opened", attrgetter("first")),
            stamp("Last alert", attrgetter("last")),
            Field("Matter", attrgetter("title")),
            Field("Who", attrgetter("who")),
            Field("Classes", attrgetter("roots"), " ".join),
            Field("Rule", attrgetter("rules")),
            count("Alerts", attrgetter("count")),
            Field("Severity", attrgetter("severity")),
            Field("Owner", attrgetter("owner")),
            Field("Status", attrgetter("status")),
            Field("Outcome", attrgetter("outcome")),
            Field("Closed by", attrgetter("closed_by")),
            stamp("Closed", attrgetter("closed")),
            Field("Reason", attrgetter("reason")),
            Field("Citations", attrgetter("citations"), " ".join),
            Field("What", attrgetter("headline")),
            Field("Notes", attrgetter("notes"), " | ".join),
        ),
        ("Alerts",),
    ),
    Report(
        "decisions",
        "Officials' decisions",
        decisions_on,
        (
            count("Entry", attrgetter("number")),
            stamp("Time", attrgetter("at")),
            Field("By", attrgetter("officials"), " and ".join),
            Field("Decision", attrgetter("kind")),
            Field("Class", attrgetter("root")),
            Field("Why", attrgetter("why")),
            Field("What", attrgetter("text")),
        ),
    ),
)
