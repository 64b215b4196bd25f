"""Calls for a market, Rules 6.37(b)(5) and 6.53."""

from typing import Annotated

from msgspec import Struct

from terminal.model.base import Command, Event, Why
from terminal.model.members import Account
from terminal.model.references import MemberName, New, Public, RefersTo
from terminal.model.series import Series

CallId = Annotated[str, RefersTo("case", "call")]


class Duty(Struct, frozen=True):
    """The two-sided legal market that one maker owes."""

    who: MemberName
    qty: Public[int]
    why: Why


class CallMarket(Command, tag="call_market", frozen=True, kw_only=True):
    series: Series
    account: Account = "customer"  # whose order the broker holds


class MarketCalled(Event, tag="market_called", frozen=True, kw_only=True):
    id: New[CallId]
    by: MemberName
    series: Series
    duties: tuple[Duty, ...]

    def audit_text(self) -> str:
        return f"{self.by} called for a market in {self.series} ({self.id})"


class CallAnswered(Event, tag="call_answered", frozen=True, kw_only=True):
    id: CallId
    who: MemberName
    shortfall: Public[str] = ""  # empty when the duty was met

    def audit_text(self) -> str:
        return f"{self.who} answered {self.id}" + (f", but {self.shortfall}" if self.shortfall else " in full")


class CallEnded(Event, tag="call_ended", frozen=True, kw_only=True):
    id: CallId
    excused: Public[bool] = False  # a new call, a halt or the close cut it short, so not answering is no fault

    audited = False
