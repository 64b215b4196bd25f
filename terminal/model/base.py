"""What every command, event and refusal has in common."""

from functools import cache
from typing import ClassVar, Literal

from msgspec import Struct

from terminal.model.clock import EPOCH, Time
from terminal.model.discovery import descendants

Basis = Literal["notice", "public", "assumed"]


class Why(Struct, frozen=True):
    """A decision in words and numbers, with the rule behind it. `code` is the rulebook clause."""

    code: str
    rule: str
    basis: Basis
    text: str

    @property
    def citation(self) -> str:
        return f"{self.rule}, {self.basis}"

    def __str__(self) -> str:
        return f"{self.text} ({self.citation})"


class Refusal(Exception):
    """A command is not allowed. `field` names the command's field at fault, where there is one."""

    def __init__(self, why: Why, field: str = "") -> None:
        super().__init__(str(why))
        self.why = why
        self.field = field


class Command(Struct, frozen=True, kw_only=True, tag_field="do", forbid_unknown_fields=True, omit_defaults=True):
    by: str

    # Kinds of timer that wait for this command when it arrives exactly on their deadline.
    in_time_for: ClassVar[tuple[str, ...]] = ()
    # The clock of a scenario starts again after this command.
    starts_day: ClassVar[bool] = False
    # The journal keeps the command beside its events.
    recorded: ClassVar[bool] = True


class Event(Struct, frozen=True, kw_only=True, tag_field="event", omit_defaults=True):
    """Something that happened. Journals hold these for ever: add fields with defaults, and change none."""

    at: Time = EPOCH  # stamped by the floor

    # Market data and bookkeeping stay out of the audit trail; the journal still holds them.
    audited: ClassVar[bool] = True

    def audit_text(self) -> str:
        """One sentence for the audit trail."""
        raise NotImplementedError


def name_of(kind: type[Command] | type[Event]) -> str:
    return str(kind.__struct_config__.tag)


@cache
def command_kinds() -> dict[str, type[Command]]:
    return {name_of(kind): kind for kind in descendants(Command, "terminal.model")}


@cache
def event_kinds() -> dict[str, type[Event]]:
    return {name_of(kind): kind for kind in descendants(Event, "terminal.model")}


class Wait(Command, tag="wait", frozen=True, kw_only=True):
    by: str = ""


class Accepted(Event, tag="accepted", frozen=True, kw_only=True):
    """A command was carried out. If it had a key, the same key will not act again."""

    key: str
    by: str
    do: str
    command: str = ""  # as JSON, so that a stretch of the day can be saved as a scenario

    audited = False


class Rejected(Event, tag="rejected", frozen=True, kw_only=True):
    by: str
    do: str
    code: str
    rule: str
    basis: Basis
    reason: str
    field: str = ""
    command: str = ""  # as in Accepted

    @classmethod
    def of(cls, command: Command, refusal: Refusal, kept: str = "") -> "Rejected":
        why, do = refusal.why, name_of(type(command))
        return cls(
            by=command.by,
            do=do,
            code=why.code,
            rule=why.rule,
            basis=why.basis,
            reason=why.text,
            field=refusal.field,
            command=kept,
        )

    def audit_text(self) -> str:
        return f"Refused {self.by}'s {self.do.replace('_', ' ')}: {self.reason} ({self.rule}, {self.basis})"


class TimerSet(Event, tag="timer_set", frozen=True, kw_only=True):
    kind: str
    subject: str
    due: Time

    audited = False


class TimerEnded(Event, tag="timer_ended", frozen=True, kw_only=True):
    kind: str
    subject: str

    audited = False
