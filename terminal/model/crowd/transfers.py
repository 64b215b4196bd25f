"""Transfers of positions offered on the floor, Rule 6.78(e)."""

from typing import Annotated, Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.clock import Time, time_text
from terminal.model.market import Side
from terminal.model.price import Price, money_text
from terminal.model.references import MemberName, New, Owner, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series

TransferId = Annotated[str, RefersTo("case", "transfer")]

Ending = Literal["done", "declined", "withdrawn", "denied", "lapsed"]


class TransferLeg(Struct, frozen=True, forbid_unknown_fields=True):
    series: Series
    side: Public[Side]  # the transferor's: it sells what it is long
    qty: Public[int]

    def __str__(self) -> str:
        return f"{self.side} {self.qty:,} {self.series}"


def net_text(net: Price) -> str:
    """From the transferor's side."""
    return f"{money_text(abs(net))} {'debit' if net < 0 else 'credit'}"


def shares_text(percents: dict[str, int]) -> str:
    return ", ".join(f"{who} {percent}%" for who, percent in percents.items())


class OfferTransfer(Command, tag="transfer_offer", frozen=True, kw_only=True):
    legs: tuple[TransferLeg, ...]
    minutes: int | None = None  # applies for another response time
    other: str = ""  # other instruments in the package, in words


class ApproveTransfer(Command, tag="transfer_approve", frozen=True, kw_only=True):
    id: str
    second: str = field(name="with", default="")

    in_time_for = ("transfer_approval",)


class RespondToTransfer(Command, tag="transfer_respond", frozen=True, kw_only=True):
    id: str
    prices: tuple[Price, ...]  # one for each leg; none withdraws the member's response

    in_time_for = ("transfer_responses",)


class AcceptTransfer(Command, tag="transfer_accept", frozen=True, kw_only=True):
    id: str


class DeclineTransfer(Command, tag="transfer_decline", frozen=True, kw_only=True):
    """The transferor gives up the offer, or an official denies its application."""

    id: str
    reason: str = ""


class DivideTransfer(Command, tag="transfer_divide", frozen=True, kw_only=True):
    """A party's proposal, or an official's ruling on a dispute. No `percents` means equally."""

    id: str
    percents: dict[str, int] = field(default_factory=dict)
    second: str = field(name="with", default="")

    in_time_for = ("transfer_division",)


class DisputeTransfer(Command, tag="transfer_dispute", frozen=True, kw_only=True):
    id: str

    in_time_for = ("transfer_division",)


class TransferOffered(Event, tag="transfer_offered", frozen=True, kw_only=True):
    id: New[TransferId]
    by: Owner
    legs: tuple[TransferLeg, ...]
    seconds: Public[int]  # the response time asked for
    other: Public[str] = ""
    needs: tuple[Why, ...] = ()  # what an official must approve first

    def audit_text(self) -> str:
        package = "; ".join([*map(str, self.legs), *filter(None, [self.other])])
        return f"{self.by} offered {self.id} for transfer: {package}" + "".join(f". {why}" for why in self.needs)


class TransferOpened(Event, tag="transfer_opened", frozen=True, kw_only=True):
    id: TransferId
    due: Public[Time]
    officials: tuple[MemberName, ...] = ()

    def audit_text(self) -> str:
        approved = f", approved by {' and '.join(self.officials)}" if self.officials else ""
        return f"{self.id} takes responses until {time_text(self.due)}{approved}"


class TransferQuoted(Event, tag="transfer_quoted", frozen=True, kw_only=True):
    id: TransferId
    by: MemberName
    prices: Public[tuple[Price, ...]]
    net: Public[Price]  # to the transferor, for the whole package

    def audit_text(self) -> str:
        if not self.prices:
            return f"{self.by} withdrew its response to {self.id}"
        return f"{self.by} responded to {self.id}: {net_text(self.net)} to the transferor"


class TransferResponsesEnded(Event, tag="transfer_responses_ended", frozen=True, kw_only=True):
    id: TransferId

    def audit_text(self) -> str:
        return f"The response time of {self.id} ended"


class TransferAccepted(Event, tag="transfer_accepted", frozen=True, kw_only=True):
    id: TransferId
    takers: tuple[MemberName, ...]
    net: Public[Price]

    def audit_text(self) -> str:
        return f"{self.id} was accepted at {net_text(self.net)}, from {', '.join(self.takers)}"


class DivisionProposed(Event, tag="division_proposed", frozen=True, kw_only=True):
    id: TransferId
    by: MemberName
    percents: dict[MemberName, int]

    def audit_text(self) -> str:
        return f"{self.by} would divide {self.id} {shares_text(self.percents) or 'equally'}"


class DivisionDisputed(Event, tag="division_disputed", frozen=True, kw_only=True):
    id: TransferId
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} disputed the division of {self.id}"


class TransferEnded(Explained, tag="transfer_ended", frozen=True, kw_only=True):
    id: TransferId
    ending: Public[Ending]
    note: Sentence
    trades: tuple[TradeId, ...] = ()

    def audit_text(self) -> str:
        return f"{self.id} {self.ending}: {self.note}"
