"""Alerts for the Trading Official."""

from typing import Literal

from msgspec import field

from terminal.model.base import Basis, Command, Event

Urgency = Literal["urgent", "warning", "notice"]


class Acknowledge(Command, tag="acknowledge", frozen=True, kw_only=True):
    alert: str
    note: str = ""


class NoteAlert(Command, tag="note", frozen=True, kw_only=True):
    alert: str
    note: str


class Alerted(Event, tag="alert", frozen=True, kw_only=True):
    id: str
    code: str
    rule: str
    basis: Basis
    reason: str
    urgency: Urgency = "warning"
    who: str = ""
    root: str = field(name="class", default="")
    series: str = ""
    trade: str = ""

    def audit_text(self) -> str:
        return f"Alert {self.id}: {self.reason} ({self.rule}, {self.basis})"


class AlertAcknowledged(Event, tag="alert_acknowledged", frozen=True, kw_only=True):
    alert: str
    by: str

    def audit_text(self) -> str:
        return f"{self.by} acknowledged {self.alert}"


class AlertNoted(Event, tag="alert_noted", frozen=True, kw_only=True):
    alert: str
    by: str
    note: str

    def audit_text(self) -> str:
        return f"{self.by} noted on {self.alert}: {self.note}"
