"""An official's call for market makers: Rule 6.53, 6.37(h)(4) and 6.85 Commentary .02."""

from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Command, Event, Explained
from terminal.model.clock import Time, time_text
from terminal.model.crowd.calls import Duty
from terminal.model.market import TwoSided
from terminal.model.references import MemberName, New, Owner, Public, RefersTo, Root, Sentence
from terminal.model.series import Series

SummonsId = Annotated[str, RefersTo("case", "summons")]

Demand = Literal["post", "quote", "continuous"]
Result = Literal["met", "failed", "lapsed", "excused"]

DEMANDS: dict[Demand, str] = {
    "post": "to the post",
    "quote": "for one quote",
    "continuous": "for continuous quotes",
}


class CallMakers(Command, tag="call_makers", frozen=True, kw_only=True):
    series: Series
    kind: Demand = "post"
    also: tuple[Series, ...] = ()  # more series of the class
    who: tuple[str, ...] = ()  # or else everyone who owes an answer
    reason: str = ""


class AnswerCall(Command, tag="answer_call", frozen=True, kw_only=True):
    """The maker has come to the post. Its market is an ordinary quote."""

    id: str
    who: str = ""  # an official records it for this maker

    in_time_for = ("summons",)


class ReleaseMakers(Command, tag="release_makers", frozen=True, kw_only=True):
    id: str
    reason: str
    who: str = ""  # or else everyone


class MakersCalled(Event, tag="makers_called", frozen=True, kw_only=True):
    id: New[SummonsId]
    by: MemberName
    kind: Public[Demand]
    root: Root = field(name="class")
    series: tuple[Series, ...]
    duties: tuple[Duty, ...]
    reason: Public[str]
    due: Public[Time]

    def audit_text(self) -> str:
        names, more = ", ".join(duty.who for duty in self.duties), len(self.series) - 1
        where = self.series[0] + (f" and {more} more" if more else "")
        demand = f"{DEMANDS[self.kind]} in {where} by {time_text(self.due)}"
        return f"{self.by} called {names} {demand} ({self.id}): {self.reason}"


class MakerArrived(Event, tag="maker_arrived", frozen=True, kw_only=True):
    id: SummonsId
    who: MemberName

    def audit_text(self) -> str:
        return f"{self.who} came to the post on {self.id}"


class MakerResponded(Event, tag="maker_responded", frozen=True, kw_only=True):
    id: SummonsId
    who: MemberName
    series: Series
    quote: TwoSided
    shortfall: Public[str] = ""  # empty when the quote meets the duty

    def audit_text(self) -> str:
        return f"{self.who} answered {self.id} with {self.quote} in {self.series}" + (
            f", but {self.shortfall}" if self.shortfall else ""
        )


class MakerJudged(Explained, tag="maker_judged", frozen=True, kw_only=True):
    id: SummonsId
    who: Owner
    result: Public[Result]
    note: Sentence = ""

    def audit_text(self) -> str:
        return f"{self.who} on {self.id}: {self.result}" + (f"; {self.note}" if self.note else "")


class MakersReleased(Event, tag="makers_released", frozen=True, kw_only=True):
    id: SummonsId

    def audit_text(self) -> str:
        return f"The call {self.id} ended"
