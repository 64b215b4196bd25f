"""Everything that an official decided, with who and why. It is read from the trail, so no new kind is left out."""

from datetime import date
from typing import Any

import msgspec
from msgspec import Struct

from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.state import FloorState
from terminal.model.base import Accepted, Event
from terminal.model.clock import Time
from terminal.model.fields import references
from terminal.model.oversight.alerts import AlertAcknowledged
from terminal.model.oversight.cases import CaseClosed
from terminal.views.oversight.audit import AuditTrail, is_official, signers

_REASONS = ("reason", "finding", "facts", "note", "comments", "why")


class DecisionRow(Struct, frozen=True):
    number: int  # in the journal
    at: Time
    officials: tuple[str, ...]
    kind: str
    root: str
    why: str
    text: str


def _why(fields: dict[str, Any]) -> str:
    given = (value for name in _REASONS if (value := fields.get(name)))
    return ". ".join(". ".join(map(str, getattr(each, "steps", [each]))) for each in given)


def _root(event: Event) -> str:
    named = (name.partition(" ")[0] for kind, name in references(event) if kind in ("class", "series"))
    return " ".join(dict.fromkeys(named))


def _comes_with_a_closing(state: FloorState, event: Event) -> bool:
    """Closing a case acknowledges its alerts, and that is one decision."""
    if not isinstance(event, AlertAcknowledged):
        return False
    return any(type(step) is CaseClosed and step.at == event.at for step in state[Cases].by_alert[event.alert].steps)


def _from_command(state: FloorState, place: int, command: Accepted) -> DecisionRow:
    entry = state[AuditTrail].entries[place]
    fields = msgspec.json.decode(command.command) if command.command else {}
    officials = tuple(filter(None, (command.by, fields.get("with"))))
    given = ", ".join(
        f"{name} {value}" for name, value in fields.items() if name not in ("do", "by", "with", *_REASONS)
    )
    text = ". ".join(filter(None, (given.capitalize()[:1] + given[1:], entry.event.audit_text())))
    root = fields.get("class") or _root(entry.event)
    return DecisionRow(entry.number, command.at, officials, command.do.replace("_", " "), root, _why(fields), text)


def decisions_on(state: FloorState, day: date) -> list[DecisionRow]:
    trail = state[AuditTrail]
    span = trail.day_range(day)
    rows = [_from_command(state, place, command) for place, command in trail.unsigned if place in span]
    for entry in (trail.entries[place] for place in span):
        event = entry.event
        officials = tuple(name for name in signers(event) if is_official(state, name))
        if officials and not _comes_with_a_closing(state, event):
            why = _why(msgspec.structs.asdict(event))
            rows.append(
                DecisionRow(entry.number, event.at, officials, entry.kind, _root(event), why, event.audit_text())
            )
    return sorted(rows, key=lambda row: row.number)
