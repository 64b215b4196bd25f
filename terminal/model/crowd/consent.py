"""A member's say over the prices and sizes that others report in its name."""

from typing import Literal, NamedTuple

from terminal.model.base import Command, Event, Explained
from terminal.model.references import MemberName, Owner, Public, Sentence, TradeId
from terminal.model.series import Series

ShoutKind = Literal["quote", "sizequote", "spread"]


class Subject(NamedTuple):
    """What was reported. One of the three is given."""

    trade: str = ""
    id: str = ""  # a SizeQuote, a request for a net price, or a spread
    series: Series | None = None  # of a spoken quote

    def __str__(self) -> str:
        return self.trade or self.id or self.series or ""


class Object(Command, tag="object", frozen=True, kw_only=True):
    """The member did not give what was reported for it."""

    trade: str = ""
    id: str = ""
    series: Series | None = None
    reason: str = ""


class ConfirmTerms(Command, tag="confirm_terms", frozen=True, kw_only=True):
    """What was reported for the member is right."""

    trade: str = ""
    id: str = ""
    series: Series | None = None


class WithdrawShout(Command, tag="withdraw_shout", frozen=True, kw_only=True):
    """The member's own, or the one that it keyed for `who`."""

    id: str = ""
    series: Series | None = None
    who: str = ""


class SetTerminals(Command, tag="terminals", frozen=True, kw_only=True):
    """Members who can now answer for themselves, being signed in or simulated, and those who no longer can."""

    on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()


class ShoutWithdrawn(Explained, tag="shout_withdrawn", frozen=True, kw_only=True):
    """`subject` is a spoken quote's series, or the id of the request that was answered."""

    kind: Public[ShoutKind]
    subject: Public[str]
    series: Series  # a spread's is its first leg's
    who: MemberName
    by: MemberName  # "" where the floor ended it
    reason: Sentence

    def audit_text(self) -> str:
        what = "spoken quote in" if self.kind == "quote" else "response to"
        return f"{self.who}'s {what} {self.subject} was withdrawn: {self.reason}"


class TermsConfirmed(Event, tag="terms_confirmed", frozen=True, kw_only=True):
    who: Owner
    trade: TradeId = ""
    id: Public[str] = ""
    series: Series | None = None

    def audit_text(self) -> str:
        return f"{self.who} confirmed what was reported for it in {subject_of(self)}"


class TerminalsChanged(Event, tag="terminals_changed", frozen=True, kw_only=True):
    on: tuple[MemberName, ...] = ()
    off: tuple[MemberName, ...] = ()

    audited = False


def subject_of(named: Object | ConfirmTerms | TermsConfirmed | WithdrawShout) -> Subject:
    if not isinstance(named, WithdrawShout) and named.trade:
        return Subject(trade=named.trade)
    return Subject(id=named.id) if named.id else Subject(series=named.series)
