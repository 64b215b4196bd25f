"""Reliefs and waivers of the quote width rules, Rule 6.37(b)."""

from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.clock import Time
from terminal.model.day.halts import officials_text
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, New, Public, RefersTo, Root
from terminal.model.series import Series

ReliefId = Annotated[str, RefersTo("case", "relief")]

ReliefKind = Literal["double_width", "half_underlying", "other_width", "continuity"]

RELIEF_TITLES: dict[ReliefKind, str] = {
    "double_width": "Double width",
    "half_underlying": "Half the underlying",
    "other_width": "Other width",
    "continuity": "Continuity waiver",
}


class Relief(Command, tag="relief", frozen=True, kw_only=True):
    root: str = field(name="class")
    kind: ReliefKind
    series: Series | None = None  # none means the whole class
    width: Price | None = None  # for other_width
    minutes: int | None = None  # none means until the close
    reason: str = ""
    second: str = field(name="with", default="")


class EndRelief(Command, tag="end_relief", frozen=True, kw_only=True):
    id: str


class ReliefGranted(Event, tag="relief_granted", frozen=True, kw_only=True):
    id: New[ReliefId]
    root: Root = field(name="class")
    kind: Public[ReliefKind]
    officials: tuple[MemberName, ...]
    reason: Public[str]
    series: Series | None = None
    width: Public[Price | None] = None
    until: Public[Time | None] = None

    @property
    def title(self) -> str:
        return RELIEF_TITLES[self.kind] + (f" {price_text(self.width)}" if self.width else "")

    def audit_text(self) -> str:
        where = self.series or self.root
        return f"{officials_text(self.officials)} granted {self.id}, {self.title.lower()} in {where}: {self.reason}"


class ReliefEnded(Event, tag="relief_ended", frozen=True, kw_only=True):
    id: ReliefId
    root: Root = field(name="class")
    reason: Public[str]

    def audit_text(self) -> str:
        return f"Relief {self.id} in {self.root} ended: {self.reason}"
