"""What every command, event and refusal has in common."""

from functools import cache
from typing import ClassVar, Literal, Self

from msgspec import Struct
from msgspec.structs import force_setattr, replace

from terminal.model.clock import EPOCH, Time
from terminal.model.discovery import descendants
from terminal.model.fields import sentence_field
from terminal.model.mention import Mentions, quote, unmark
from terminal.model.references import MemberName, Owner, Private, Public, Sentence

Basis = Literal["notice", "public", "assumed"]


class Why(Struct, frozen=True, omit_defaults=True):
    """A decision in words and numbers, with the rule behind it. `code` is the rulebook clause."""

    code: Public[str]
    rule: Public[str]
    basis: Public[Basis]
    text: Sentence
    mentions: Mentions = None

    @classmethod
    def of(cls, code: str, rule: str, basis: Basis, marked: str) -> "Why":
        return cls(code, rule, basis, *unmark(marked))

    def saying(self, marked: str) -> "Why":
        """The same citation with other words."""
        return Why.of(self.code, self.rule, self.basis, marked)

    @property
    def marked(self) -> str:
        """The text with its mentions, to go inside another sentence."""
        return quote(self.text, self.mentions)

    @property
    def marked_with_citation(self) -> str:
        return f"{self.marked} ({self.citation})"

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

    at: Public[Time] = EPOCH  # stamped by the floor

    # Market data and bookkeeping stay out of the audit trail; the journal still holds them.
    audited: ClassVar[bool] = True
    explained: ClassVar[bool] = False  # whether it is an Explained; quicker to ask than isinstance

    def audit_text(self) -> str:
        """One sentence for the audit trail."""
        raise NotImplementedError


class Explained(Event, frozen=True, kw_only=True):
    """An event with one `Sentence` field. A desk gives it marked text, and the floor unmarks it on emitting."""

    mentions: Mentions = None

    explained = True

    @property
    def marked(self) -> str:
        """The sentence with its mentions, to go inside another."""
        return quote(getattr(self, sentence_field(type(self))), self.mentions)

    def saying(self, marked: str) -> Self:
        """The same event with another sentence."""
        text, mentions = unmark(marked)
        return replace(self, mentions=mentions, **{sentence_field(type(self)): text})

    def unmark(self) -> None:
        if self.mentions is None:
            field = sentence_field(type(self))
            text, mentions = unmark(getattr(self, field))
            force_setattr(self, field, text)
            force_setattr(self, "mentions", mentions)


def name_of(kind: type[Command] | type[Event]) -> str:
    return str(kind.__struct_config__.tag)


@cache
def command_kinds() -> dict[str, type[Command]]:
    return {name_of(kind): kind for kind in descendants(Command, "terminal.model")}


@cache
def event_kinds() -> dict[str, type[Event]]:
    return {name_of(kind): kind for kind in descendants(Event, "terminal.model") if kind is not Explained}


class Wait(Command, tag="wait", frozen=True, kw_only=True):
    by: str = ""


class Accepted(Event, tag="accepted", frozen=True, kw_only=True):
    """A command was carried out. If it had a key, the same key will not act again."""

    key: Public[str]
    by: MemberName
    do: Public[str]
    command: Private[str] = ""  # as JSON, so that part of the day can be saved as a scenario

    audited = False


class Rejected(Explained, tag="rejected", frozen=True, kw_only=True):
    by: Owner
    do: Public[str]
    code: Public[str]
    rule: Public[str]
    basis: Public[Basis]
    reason: Sentence
    field: Public[str] = ""
    command: Private[str] = ""  # as in Accepted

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
            mentions=why.mentions,
            field=refusal.field,
            command=kept,
        )

    def audit_text(self) -> str:
        return f"Refused {self.by}'s {self.do.replace('_', ' ')}: {self.reason} ({self.rule}, {self.basis})"


class TimerSet(Event, tag="timer_set", frozen=True, kw_only=True):
    kind: Public[str]
    subject: Public[str]
    due: Public[Time]

    audited = False


class TimerEnded(Event, tag="timer_ended", frozen=True, kw_only=True):
    kind: Public[str]
    subject: Public[str]

    audited = False
