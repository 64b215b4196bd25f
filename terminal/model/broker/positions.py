"""Accounts, position limits and exemptions from them, Rule 6.8."""

from typing import Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained
from terminal.model.members import Account
from terminal.model.references import MemberName, Owner, Public, Root, Sentence

Nearness = Literal["clear", "near", "over"]

_KINDS: dict[Account, str] = {
    "customer": " customers",
    "firm": " firm",
    "market_maker": "",
    "away_market_maker": " away makers",
}


class Holder(Struct, frozen=True, order=True):
    """An account: the member that carries it, its type, and that member's name for it."""

    member: MemberName
    account: Public[Account]
    client: Public[str] = ""

    @property
    def pooled(self) -> bool:
        """Many people's unnamed orders, to which no one limit applies."""
        return not self.client and self.account in ("customer", "away_market_maker")

    def __str__(self) -> str:
        return f"{self.client} ({self.member})" if self.client else self.member + _KINDS[self.account]


class RequestExemption(Command, tag="request_exemption", frozen=True, kw_only=True):
    root: str = field(name="class")
    limit: int
    reason: str


class GrantExemption(Command, tag="grant_exemption", frozen=True, kw_only=True):
    root: str = field(name="class")
    who: str
    limit: int
    reason: str
    exceptional: bool = False  # the usual conditions do not all hold


class EndExemption(Command, tag="end_exemption", frozen=True, kw_only=True):
    """Decline a request or, where none waits, withdraw an exemption."""

    root: str = field(name="class")
    who: str
    reason: str


class ExemptionRequested(Explained, tag="exemption_requested", frozen=True, kw_only=True):
    root: Root = field(name="class")
    who: Owner
    limit: Public[int]
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.who} asked for a position limit of {self.limit:,} in {self.root}: {self.reason}"


class ExemptionGranted(Explained, tag="exemption_granted", frozen=True, kw_only=True):
    root: Root = field(name="class")
    who: Owner
    by: MemberName
    limit: Public[int]
    reason: Sentence
    unmet: Public[tuple[str, ...]] = ()

    def audit_text(self) -> str:
        despite = f", although {' and '.join(self.unmet)}" if self.unmet else ""
        return f"{self.by} raised {self.who}'s position limit in {self.root} to {self.limit:,}{despite}: {self.reason}"


class ExemptionEnded(Explained, tag="exemption_ended", frozen=True, kw_only=True):
    root: Root = field(name="class")
    who: Owner
    by: MemberName
    reason: Sentence
    declined: Public[bool]

    def audit_text(self) -> str:
        act = f"declined {self.who}'s request for an" if self.declined else f"withdrew {self.who}'s"
        return f"{self.by} {act} exemption in {self.root}: {self.reason}"


class NearnessChanged(Event, tag="position_nearness", frozen=True, kw_only=True):
    """Remembered, so that an account is warned once each time it comes near its limit."""

    root: Root = field(name="class")
    holder: Holder
    nearness: Public[Nearness]

    audited = False
