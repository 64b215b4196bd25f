"""Floor citations and summary sanctions, of every day."""

import datetime
from typing import get_args

from msgspec import Struct

from terminal.floor.desks.oversight.citations import alerts_against, evidence_of, penalty_for
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.ledgers.oversight.citations import Citation, Citations
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import stamp_text
from terminal.model.oversight.citations import VIOLATIONS, CitationClosed, Cited, Outcome, Penalty, Violation
from terminal.model.price import Price, money_text
from terminal.rules.oversight import citations as rule
from terminal.views.rows import Aid


class CitationRow(Struct, frozen=True):
    number: int
    event: Cited
    date: datetime.date
    closed: CitationClosed | None
    penalty: Penalty
    fine: Price | None
    fine_text: str
    status: str
    stands: bool
    signed: bool
    story: str
    outcomes: tuple[Outcome, ...]  # those that an official may still record


def _fine_text(citation: Citation) -> str:
    if citation.fine is not None:
        return money_text(citation.fine)
    return "" if not citation.stands else "Proceeding" if citation.penalty.proceeding else "Not in notice"


def _story(citation: Citation) -> str:
    cited = citation.event
    heading = f"{cited.id}, {stamp_text(cited.at)}, by {' and '.join(cited.officials)} to {cited.who}"
    lines = [f"{heading}: {VIOLATIONS[cited.violation]}, {cited.rule}", cited.facts, str(cited.penalty.why)]
    if cited.evidence:
        lines.append(f"Evidence: {cited.evidence.brief()}")
    if cited.imposed is not None:
        own = "" if cited.imposed == cited.penalty.fine else ", an amount that the official set"
        lines.append(f"Summary sanction of {money_text(cited.imposed)}{own}")
    return "\n".join(lines + [event.audit_text() for event in (citation.signed, citation.closed) if event])


def _row(number: int, citation: Citation) -> CitationRow:
    return CitationRow(
        number=number,
        event=citation.event,
        date=citation.date,
        closed=citation.closed,
        penalty=citation.penalty,
        fine=citation.fine,
        fine_text=_fine_text(citation),
        status=citation.status,
        stands=citation.stands,
        signed=citation.signed is not None,
        story=_story(citation),
        outcomes=() if citation.closed else ("withdrawn",) if citation.event.summary else get_args(Outcome),
    )


def citations(state: FloorState, who: str = "") -> list[CitationRow]:
    """Oldest first: of one member, or of all."""
    numbered = enumerate(state[Citations].by_id.values(), 1)
    return [_row(number, each) for number, each in numbered if who in ("", each.event.who)]


def unsigned(state: FloorState, who: str) -> int:
    return sum(each.event.who == who and each.stands and not each.signed for each in state[Citations].by_id.values())


def violations(state: FloorState) -> list[Violation]:
    return list(rule.violations(state.rules))


class CitationDraft(Struct, frozen=True):
    """A citation as a case suggests it."""

    who: str
    rule: str
    facts: str
    evidence: str
    violation: Aid[Violation | None] = None


def draft(state: FloorState, case: str, alert: str) -> CitationDraft:
    record = state[Alerts].by_id[alert]
    raised = record.raised
    evidence = evidence_of(alerts_against(state[Cases].by_id[case], raised.who), record)
    more = f". In all, {len(evidence.alerts)} alerts in case {case}" if len(evidence.alerts) > 1 else ""
    violation = rule.suggested(raised.code, raised.rule)
    return CitationDraft(raised.who, raised.rule, raised.reason + more, evidence.brief(), violation)


class CitationPreview(Struct, frozen=True):
    penalty: Why | None  # none until a member is chosen
    takes_two: bool
    process: str


def preview(state: FloorState, who: str, violation: Violation, broken: str, *, summary: bool) -> CitationPreview:
    steps = ("sanctions.officials", "sanctions.fine") if summary else ("citations.issue",)
    return CitationPreview(
        penalty_for(state, who, violation, broken).why if who else None,
        summary and state.rules.number("sanctions.officials") > 1,
        "\n".join(map(state.rules.summary, (f"violations.{violation}", *steps))),
    )
