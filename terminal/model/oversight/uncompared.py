"""Uncompared trades and their loss, Rule 6.21."""

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.market import Side
from terminal.model.price import Price, money_text
from terminal.model.references import MemberName, Public, Sentence, TradeId


class NoticeUncompared(Command, tag="uncompared", frozen=True, kw_only=True):
    """From the party whose side did not compare, or from an official for `who`. `side` is for a party to both."""

    trade: str
    reason: str
    who: str = ""
    side: Side | None = None


class ResolveUncompared(Command, tag="uncompared_resolve", frozen=True, kw_only=True):
    trade: str
    reason: str


class ClaimDamages(Command, tag="uncompared_damages", frozen=True, kw_only=True):
    trade: str
    amount: Price  # dollars in all
    reason: str


class UncomparedNoticed(Explained, tag="uncompared_noticed", frozen=True, kw_only=True):
    trade: TradeId
    who: MemberName
    side: Public[Side]
    reason: Sentence
    official: MemberName = ""
    late: Public[bool] = False

    def audit_text(self) -> str:
        taken = f", taken {'late ' if self.late else ''}by {self.official}" if self.official else ""
        return f"{self.who} gave notice that its {self.side} in {self.trade} did not compare{taken}: {self.reason}"


class LossFixed(Event, tag="loss_fixed", frozen=True, kw_only=True):
    trade: TradeId
    price: Public[Price]
    loss: Public[Price]
    steps: tuple[Why, ...]

    def audit_text(self) -> str:
        return f"The loss on {self.trade} is {money_text(self.loss)}. " + ". ".join(map(str, self.steps))


class DamagesClaimed(Event, tag="damages_claimed", frozen=True, kw_only=True):
    trade: TradeId
    who: MemberName
    amount: Public[Price]
    why: Why

    def audit_text(self) -> str:
        return f"{self.who} claimed {money_text(self.amount)} in damages on {self.trade}: {self.why}"


class UncomparedResolved(Explained, tag="uncompared_resolved", frozen=True, kw_only=True):
    trade: TradeId
    by: MemberName  # "" where the trade was undone
    reason: Sentence

    def audit_text(self) -> str:
        return f"{self.by or 'The exchange'} closed the uncompared trade {self.trade}: {self.reason}"
