"""Trades disputed on the grounds of Rule 6.77."""

from typing import Annotated, Literal, NamedTuple

from msgspec import field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.day.halts import officials_text
from terminal.model.market import Side
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, Public, RefersTo, Sentence, TradeId

DisputeId = Annotated[str, RefersTo("case", "dispute")]

Ground = Literal["whisper", "bidding", "sequence", "priority", "allocation", "firm_quote", "unidentified", "consent"]
Action = Literal["dismiss", "stand", "nullify", "adjust"]

GROUND_TITLES: dict[Ground, str] = {
    "whisper": "Whisper trade",
    "bidding": "Not open to all",
    "sequence": "Who spoke first",
    "priority": "Outcry priority",
    "allocation": "Book priority",
    "firm_quote": "Firm quote",
    "unidentified": "Unidentified broker-dealer",
    "consent": "Terms not given",
}
ACTION_RESULTS: dict[Action, str] = {
    "dismiss": "No violation",
    "stand": "Violation, trade stands",
    "nullify": "Nullified",
    "adjust": "Adjusted",
}


class Piece(NamedTuple):
    """Part of a trade, as a ruling has it. `to` takes the place of the party on `side`."""

    price: Price
    qty: int
    side: Side | None = None
    to: str = ""


class DisputeTrade(Command, tag="dispute", frozen=True, kw_only=True):
    trade: str
    ground: Ground
    reason: str


class OrderRevocalization(Command, tag="dispute_revocalize", frozen=True, kw_only=True):
    """Have the trade called out again. `comments` is what the crowd said when asked."""

    dispute: str
    comments: str
    second: str = field(name="with", default="")


class Revocalize(Command, tag="revocalize", frozen=True, kw_only=True):
    dispute: str


class DisputeRule(Command, tag="dispute_rule", frozen=True, kw_only=True):
    dispute: str
    action: Action
    reason: str
    price: Price | None = None
    who: str = ""  # the member at fault
    officer: str = ""  # who decided, on a review
    second: str = field(name="with", default="")
    qty: int | None = None  # a smaller size
    to: str = ""  # a member who takes the place of the party on `side`
    side: Side | None = None
    share: int | None = None  # how many of the contracts go to it; none is all


class DisputeAppeal(Command, tag="dispute_appeal", frozen=True, kw_only=True):
    dispute: str
    reason: str


class TradeDisputed(Explained, tag="trade_disputed", frozen=True, kw_only=True):
    id: New[DisputeId]
    trade: TradeId
    who: MemberName
    ground: Public[Ground]
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.who} disputed {self.trade} as {self.id} ({GROUND_TITLES[self.ground].lower()}): {self.reason}"


class RevocalizationOrdered(Explained, tag="revocalization_ordered", frozen=True, kw_only=True):
    dispute: DisputeId
    trade: TradeId
    officials: tuple[MemberName, ...]
    comments: Sentence

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} ordered {self.trade} called out again. The crowd: {self.comments}"


class Revocalized(Event, tag="revocalized", frozen=True, kw_only=True):
    dispute: DisputeId
    trade: TradeId
    who: MemberName

    def audit_text(self) -> str:
        return f"{self.who} called out {self.trade} again"


class DisputeRuled(Event, tag="dispute_ruled", frozen=True, kw_only=True):
    dispute: DisputeId
    trade: TradeId
    officials: tuple[MemberName, ...]
    action: Public[Action]
    why: Why
    price: Public[Price | None] = None
    who: MemberName = ""
    officer: Public[str] = ""
    qty: Public[int | None] = None
    to: Public[MemberName] = ""
    side: Public[Side | None] = None
    share: Public[int | None] = None

    def audit_text(self) -> str:
        by = f"{self.officer}, on review," if self.officer else officials_text(self.officials)
        return f"{by} ruled on {self.dispute}. {self.why}"


def result_text(ruling: DisputeRule | DisputeRuled) -> str:
    terms = [f"{ruling.qty:,} contracts" if ruling.qty else "", price_text(ruling.price) if ruling.price else ""]
    text = ACTION_RESULTS[ruling.action] + (f" to {' at '.join(filter(None, terms))}" if any(terms) else "")
    share = f"{ruling.share:,}" if ruling.share else "all"
    return f"{text}: {ruling.to} {ruling.side}s {share}" if ruling.to else text


class DisputeAppealed(Explained, tag="dispute_appealed", frozen=True, kw_only=True):
    dispute: DisputeId
    trade: TradeId
    who: MemberName
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.who} asked an Exchange officer to review {self.dispute}: {self.reason}"
