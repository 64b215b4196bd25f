"""Obvious errors, Rule 6.87: claims, rulings, agreements and appeals."""

import datetime
from typing import Annotated, Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.clock import Time, time_text
from terminal.model.market import Side, TwoSided
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, Public, RefersTo, Root, Sentence, TradeId
from terminal.model.series import Series

ClaimId = Annotated[str, RefersTo("case", "claim")]

ERROR_CLOCK = "error_clock"  # a timer, whose subject is the trade

Outcome = Literal["adjusted", "busted", "moot", "overturned"]


def remedy_text(price: Price | None) -> str:
    return "a bust" if price is None else price_text(price)


class Neighbour(Struct, frozen=True):
    series: Series
    nbbo: TwoSided


class Finding(Struct, frozen=True, kw_only=True):
    """A trade measured against the rule. `steps` is the arithmetic, in order."""

    side: Public[Side]  # an erroneous buy or an erroneous sell
    price: Public[Price]
    theoretical: Public[Price | None]  # None where nothing was quoted and nothing entered
    exchange: Public[str]  # whose quote that was; "" if an official entered it
    minimum: Public[Price | None]
    zero_bid: Public[bool]
    upheld: Public[bool]
    makers: Public[bool]  # both parties are market makers here
    adjusted: Public[Price | None]  # the price if the parties do not agree; None for a bust
    steps: tuple[Why, ...]

    @property
    def undecided(self) -> bool:
        return self.theoretical is None and not self.upheld


class AwayVolume(Command, tag="away_volume", frozen=True, kw_only=True):
    """One day's contracts in a class, by exchange. A later figure for the same day replaces the earlier."""

    root: str = field(name="class")
    date: datetime.date
    volumes: dict[str, int]


class ErrorClaim(Command, tag="error_claim", frozen=True, kw_only=True):
    id: str
    trade: str
    reason: str = ""
    side: Side | None = None  # for a member who stands for both


class ErrorAdmit(Command, tag="error_admit", frozen=True, kw_only=True):
    """An official takes a party's claim. A late one needs the unusual circumstances as its `reason`."""

    id: str
    trade: str
    who: str
    reason: str = ""
    side: Side | None = None


class ErrorRule(Command, tag="error_rule", frozen=True, kw_only=True):
    id: str
    theoretical: Price | None = None


class ErrorAgree(Command, tag="error_agree", frozen=True, kw_only=True):
    id: str
    price: Price | None = None
    bust: bool = False
    side: Side | None = None  # for a member who stands for both

    in_time_for = (ERROR_CLOCK,)


class ErrorAppeal(Command, tag="error_appeal", frozen=True, kw_only=True):
    id: str
    reason: str


class ErrorReview(Command, tag="error_review", frozen=True, kw_only=True):
    """An official records how an appeal was decided. Overturning a denial takes `price` or `bust`."""

    id: str
    reviewer: str
    reason: str
    overturn: bool = False
    price: Price | None = None
    bust: bool = False


class AwayVolumeReported(Event, tag="away_volume_reported", frozen=True, kw_only=True):
    root: Root = field(name="class")
    date: Public[datetime.date]
    volumes: Public[dict[str, int]]

    audited = False


class NeighboursNoted(Event, tag="neighbours_noted", frozen=True, kw_only=True):
    """The markets of the strikes that decide a zero-bid claim, when a series with no bid traded."""

    trade: TradeId
    neighbours: tuple[Neighbour, ...]

    audited = False


class TradeSuspected(Event, tag="trade_suspected", frozen=True, kw_only=True):
    trade: TradeId
    side: Public[Side]
    why: Why

    def audit_text(self) -> str:
        return f"{self.trade} looks like an erroneous {self.side}: {self.why}"


class ClaimFiled(Explained, tag="claim_filed", frozen=True, kw_only=True):
    id: New[ClaimId]
    trade: TradeId
    who: MemberName
    sides: Public[tuple[Side, ...]]  # one; an older journal may have both
    reason: Sentence = ""
    official: MemberName = ""  # who took it for the party
    late: Public[bool] = False

    def audit_text(self) -> str:
        taken = f", taken {'late ' if self.late else ''}by {self.official}" if self.official else ""
        reason = f": {self.reason}" if self.reason else ""
        return f"{self.who} claimed an obvious error in {self.trade} as {self.id}{taken}{reason}"


class ClaimDenied(Event, tag="claim_denied", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    by: MemberName
    finding: Finding

    def audit_text(self) -> str:
        return f"{self.by} denied {self.id} on {self.trade}. " + ". ".join(map(str, self.finding.steps))


class ClaimUpheld(Event, tag="claim_upheld", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    by: MemberName
    finding: Finding
    buyer: MemberName
    seller: MemberName
    due: Public[Time]

    def audit_text(self) -> str:
        parties = f"{self.buyer} (buyer) and {self.seller} (seller) have until {time_text(self.due)} to agree"
        return f"{self.by} upheld {self.id} on {self.trade}; {parties}. " + ". ".join(map(str, self.finding.steps))


class RemedyProposed(Event, tag="remedy_proposed", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    who: MemberName
    sides: Public[tuple[Side, ...]]
    price: Public[Price | None]  # None for a bust

    def audit_text(self) -> str:
        parties = " and ".join("buyer" if side == "buy" else "seller" for side in self.sides)
        return f"{self.who} agrees to {remedy_text(self.price)} for {self.trade}, in {self.id}, for the {parties}"


class ClaimClosed(Event, tag="claim_closed", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    outcome: Public[Outcome]
    why: Why
    price: Public[Price | None] = None
    agreed: Public[bool] = False

    def audit_text(self) -> str:
        return f"{self.id} on {self.trade} closed as {self.outcome}: {self.why}"


class ClaimAppealed(Explained, tag="claim_appealed", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    who: MemberName
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.who} appealed the ruling in {self.id} on {self.trade}: {self.reason}"


class AppealDecided(Explained, tag="appeal_decided", frozen=True, kw_only=True):
    id: ClaimId
    trade: TradeId
    by: MemberName
    reviewer: Public[str]
    overturned: Public[bool]
    reason: Sentence

    def audit_text(self) -> str:
        verdict = "overturned" if self.overturned else "affirmed"
        return f"{self.reviewer} {verdict} the ruling in {self.id}, as {self.by} recorded: {self.reason}"
