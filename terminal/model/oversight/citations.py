"""Floor citations and summary sanctions, Rules 10.12 and 10.13. Fines are in dollars."""

from typing import Annotated, Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.clock import Time, stamp_text
from terminal.model.market import Market
from terminal.model.price import Price, money_text
from terminal.model.references import MemberName, New, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

CitationId = Annotated[str, RefersTo("case", "citation")]

Violation = Literal["call", "give_up", "supervision", "dividing", "time_stamp", "other"]
Outcome = Literal["upheld", "dismissed", "withdrawn"]

VIOLATIONS: dict[Violation, str] = {
    "call": "No response to a call for makers",
    "give_up": "No give-up of the clearing member",
    "supervision": "Electronic orders not supervised",
    "dividing": "Dividing an order",
    "time_stamp": "Ticket not time stamped",
    "other": "Other violation",
}


class Penalty(Struct, frozen=True, omit_defaults=True):
    """What the schedule gives for a member's `count`th violation of one kind."""

    count: Public[int]
    fine: Public[Price | None]
    why: Why
    proceeding: Public[bool] = False


class CitedEvidence(Struct, frozen=True, omit_defaults=True):
    """What a citation rests on."""

    alerts: Public[tuple[str, ...]]
    series: tuple[Series, ...]
    trades: tuple[TradeId, ...]
    first: Public[Time]
    last: Public[Time]
    market: Market | None = None  # at the citation's own alert
    market_of: Series = ""

    def __str__(self) -> str:
        return self.brief(None)

    def brief(self, most: int | None = 6) -> str:
        """In words, with at most so many of each list."""

        def listed(names: tuple[str, ...]) -> str:
            rest = len(names) - len(names[:most])
            return ", ".join(names[:most]) + (f" and {rest} more" if rest else "")

        span = stamp_text(self.first) + (f" to {stamp_text(self.last)}" if self.last != self.first else "")
        parts = [f"{listed(self.alerts)}, {span}", listed(self.series), listed(self.trades)]
        if self.market:
            parts.append(f"In {self.market_of} our market was {self.market.ours}, and the NBBO {self.market.nbbo}")
        return ". ".join(filter(None, parts))


class Cite(Command, tag="cite", frozen=True, kw_only=True):
    violation: Violation
    who: str = ""  # by default the alert's
    facts: str = ""  # by default the alert's
    alert: str = ""
    case: str = ""  # all its alerts are the evidence, and it is closed; `alert` is by default its latest
    rule: str = ""  # the rule broken, for "other"; by default the alert's


class Sanction(Cite, tag="summary_sanction", frozen=True, kw_only=True):
    fine: Price | None = None
    referred: bool = False  # the regulatory staff found it first
    second: str = field(name="with", default="")


class SignCitation(Command, tag="sign_citation", frozen=True, kw_only=True):
    id: str
    statement: str = ""


class CloseCitation(Command, tag="close_citation", frozen=True, kw_only=True):
    """An official records the committee's finding, or withdraws a citation issued in error."""

    id: str
    outcome: Outcome
    note: str = ""


class Cited(Explained, tag="cited", frozen=True, kw_only=True):
    id: New[CitationId]
    officials: tuple[MemberName, ...]
    who: MemberName
    violation: Public[Violation]
    rule: Public[str]
    facts: Sentence
    penalty: Penalty
    alert: Public[str] = ""
    imposed: Public[Price | None] = None  # by a summary sanction
    referred: Public[bool] = False
    case: Public[str] = ""
    evidence: CitedEvidence | None = None

    @property
    def summary(self) -> bool:
        return self.imposed is not None

    def audit_text(self) -> str:
        act = "cited" if self.imposed is None else f"imposed a summary sanction of {money_text(self.imposed)} on"
        officials = " and ".join(self.officials)
        return f"{self.id}: {officials} {act} {self.who} under {self.rule}: {self.facts}. {self.penalty.why}"


class CitationSigned(Event, tag="citation_signed", frozen=True, kw_only=True):
    id: CitationId
    by: MemberName
    statement: Public[str] = ""

    def audit_text(self) -> str:
        return f"{self.by} signed for {self.id}" + (f", stating: {self.statement}" if self.statement else "")


class CitationClosed(Explained, tag="citation_closed", frozen=True, kw_only=True):
    id: CitationId
    by: MemberName
    outcome: Public[Outcome]
    note: Sentence = ""
    penalty: Penalty | None = None  # if upheld: counted again, as earlier citations may have fallen since

    def audit_text(self) -> str:
        parts = (
            f"{self.by} recorded {self.id} as {self.outcome}",
            self.note,
            str(self.penalty.why) if self.penalty else "",
        )
        return ". ".join(filter(None, parts))
