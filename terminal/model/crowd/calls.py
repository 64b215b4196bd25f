"""Calls for a market, Rules 6.37(b)(5) and 6.53."""

from msgspec import Struct

from terminal.model.base import Command, Event, Why
from terminal.model.members import Account
from terminal.model.series import Series


class Duty(Struct, frozen=True):
    """The two-sided legal market that one maker owes."""

    who: str
    qty: int
    why: Why


class CallMarket(Command, tag="call_market", frozen=True, kw_only=True):
    series: Series
    account: Account = "customer"  # whose order the broker holds


class MarketCalled(Event, tag="market_called", frozen=True, kw_only=True):
    id: str
    by: str
    series: Series
    duties: tuple[Duty, ...]

    def audit_text(self) -> str:
        return f"{self.by} called for a market in {self.series} ({self.id})"


class CallAnswered(Event, tag="call_answered", frozen=True, kw_only=True):
    id: str
    who: str
    shortfall: str = ""  # empty when the duty was met

    def audit_text(self) -> str:
        return f"{self.who} answered {self.id}" + (f", but {self.shortfall}" if self.shortfall else " in full")


class CallEnded(Event, tag="call_ended", frozen=True, kw_only=True):
    id: str
    excused: bool = False  # a new call, a halt or the close cut it short, so silence is no fault

    audited = False
