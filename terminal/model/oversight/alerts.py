"""Alerts for the Trading Official."""

from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Basis, Command, Event, Explained
from terminal.model.references import MemberName, New, Owner, Public, RefersTo, Root, Sentence, TradeId
from terminal.model.series import Series

AlertId = Annotated[str, RefersTo("case", "alert")]

Urgency = Literal["urgent", "warning", "notice"]


class Acknowledge(Command, tag="acknowledge", frozen=True, kw_only=True):
    alert: str
    note: str = ""


class NoteAlert(Command, tag="note", frozen=True, kw_only=True):
    alert: str
    note: str


class Alerted(Explained, tag="alert", frozen=True, kw_only=True):
    id: New[AlertId]
    code: Public[str]
    rule: Public[str]
    basis: Public[Basis]
    reason: Sentence
    urgency: Public[Urgency] = "warning"
    who: Owner = ""
    root: Root = field(name="class", default="")
    series: Series = ""
    trade: TradeId = ""

    @property
    def confidential(self) -> bool:
        """A pattern is only a suspicion, so the member is not told of it."""
        return self.code.startswith("patterns.")

    def audit_text(self) -> str:
        return f"Alert {self.id}: {self.reason} ({self.rule}, {self.basis})"


class AlertAcknowledged(Event, tag="alert_acknowledged", frozen=True, kw_only=True):
    alert: AlertId
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} acknowledged {self.alert}"


class AlertNoted(Event, tag="alert_noted", frozen=True, kw_only=True):
    alert: AlertId
    by: MemberName
    note: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} noted on {self.alert}: {self.note}"
