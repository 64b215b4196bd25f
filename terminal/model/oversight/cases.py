"""Cases: the alerts about one member and one rule, or about one incident.

No event opens a case. The alerts do, so a journal from before there were cases has them too. An event names its
case's first alert beside the case's id, and so finds the same case even if alerts are ever grouped differently.
"""

from typing import Literal

from terminal.model.base import Command, Event
from terminal.model.oversight.alerts import AlertId
from terminal.model.references import MemberName, Public

CaseOutcome = Literal["no_action", "warned", "referred", "cited"]

CASE_OUTCOMES: dict[CaseOutcome, str] = {
    "no_action": "No action",
    "warned": "Member warned",
    "referred": "Referred to Surveillance",
    "cited": "Cited",
}


class AssignCase(Command, tag="assign_case", frozen=True, kw_only=True):
    case: str
    who: str | None = None  # by default the sender; empty leaves it with nobody


class NoteCase(Command, tag="note_case", frozen=True, kw_only=True):
    case: str
    note: str


class CloseCases(Command, tag="close_cases", frozen=True, kw_only=True):
    cases: tuple[str, ...]
    reason: str
    outcome: Literal["no_action", "warned", "referred"] = "no_action"


class ReopenCase(Command, tag="reopen_case", frozen=True, kw_only=True):
    case: str
    reason: str


class CaseAssigned(Event, tag="case_assigned", frozen=True, kw_only=True):
    case: Public[str]
    alert: AlertId
    by: MemberName
    owner: MemberName

    def audit_text(self) -> str:
        if self.owner == self.by:
            return f"{self.by} took case {self.case}"
        return f"{self.by} left case {self.case} with {self.owner or 'nobody'}"


class CaseNoted(Event, tag="case_noted", frozen=True, kw_only=True):
    case: Public[str]
    alert: AlertId
    by: MemberName
    note: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} noted on case {self.case}: {self.note}"


class CaseClosed(Event, tag="case_closed", frozen=True, kw_only=True):
    case: Public[str]
    alert: AlertId
    by: MemberName
    outcome: Public[CaseOutcome]
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} closed case {self.case}. {CASE_OUTCOMES[self.outcome]}: {self.reason}"


class CaseReopened(Event, tag="case_reopened", frozen=True, kw_only=True):
    case: Public[str]
    alert: AlertId
    by: MemberName
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} reopened case {self.case}: {self.reason}"
