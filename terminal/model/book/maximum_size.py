"""Changing a class's Maximum Order Size, as Rule 6.76 had it in 2005."""

import datetime
from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.day.halts import officials_text
from terminal.model.references import MemberName, New, Owner, Private, Public, RefersTo, Root

MaximumSizeId = Annotated[str, RefersTo("case", "maximum_size")]
Ending = Literal["denied", "withdrawn", "expired", "replaced"]


class RequestMaximumSize(Command, tag="maximum_size_request", frozen=True, kw_only=True):
    """The LMM's statement: its business `reason`, how many business `days` it expects, and that it is `verified`."""

    root: str = field(name="class")
    qty: int
    reason: str
    days: int
    verified: bool = False


class WithdrawMaximumSize(Command, tag="maximum_size_withdraw", frozen=True, kw_only=True):
    id: str


class ApproveMaximumSize(Command, tag="maximum_size_approve", frozen=True, kw_only=True):
    id: str
    second: str = field(name="with", default="")


class RatifyMaximumSize(Command, tag="maximum_size_ratify", frozen=True, kw_only=True):
    """An official records that this `officer` ratified the approval for the Exchange."""

    id: str
    officer: str


class DenyMaximumSize(Command, tag="maximum_size_deny", frozen=True, kw_only=True):
    id: str
    reason: str


class MaximumSizeRequested(Event, tag="maximum_size_requested", frozen=True, kw_only=True):
    id: New[MaximumSizeId]
    root: Root = field(name="class")
    by: Owner
    qty: Public[int]
    days: Public[int]
    reason: Private[str]

    def audit_text(self) -> str:
        return (
            f"{self.by} asked for a Maximum Order Size of {self.qty:,} in {self.root} for {days_text(self.days)} "
            f"({self.id}), with this verified statement: {self.reason}"
        )


class MaximumSizeApproved(Event, tag="maximum_size_approved", frozen=True, kw_only=True):
    id: MaximumSizeId
    officials: tuple[MemberName, ...]

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} approved the Maximum Order Size asked for in {self.id}"


class MaximumSizeRatified(Event, tag="maximum_size_ratified", frozen=True, kw_only=True):
    """The size is in force through the day `until`."""

    id: MaximumSizeId
    by: MemberName
    officer: Public[str]
    until: Public[datetime.date]

    def audit_text(self) -> str:
        return f"{self.officer} ratified {self.id} for the Exchange, through {self.until}, as {self.by} recorded"


class MaximumSizeEnded(Event, tag="maximum_size_ended", frozen=True, kw_only=True):
    id: MaximumSizeId
    ending: Public[Ending]
    by: MemberName = ""
    reason: Public[str] = ""

    def audit_text(self) -> str:
        by = f" by {self.by}" if self.by else ""
        verb = "expired" if self.ending == "expired" else f"was {self.ending}"
        return f"The Maximum Order Size of {self.id} {verb}{by}" + (f": {self.reason}" if self.reason else "")


def days_text(days: int) -> str:
    return f"{days} business day{'s' if days > 1 else ''}"
