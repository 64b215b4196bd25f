"""Declaring an away market unreliable, Rule 6.94(e)."""

from typing import Annotated, Literal

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.references import MemberName, New, Public, RefersTo, Root
from terminal.model.series import Series

DeclarationId = Annotated[str, RefersTo("case", "unreliable")]

Step = Literal["ask", "confirm", "declare", "notify", "restore", "sign", "deny"]
STEPS_DONE: dict[Step, str] = {
    "ask": "Control Room asked to confirm",
    "confirm": "Control Room confirmed; declaration requested",
    "declare": "Declared unreliable and taken out of the NBBO",
    "notify": "Floor Surveillance told the away market",
    "restore": "Put back in the NBBO",
    "sign": "Unusual Activity Report signed",
    "deny": "Not declared",
}


class UnreliableRequest(Command, tag="unreliable_request", frozen=True, kw_only=True):
    """For a class, or one series of it. A `disconnected` market is out in every class."""

    exchange: str
    reason: str
    root: str = field(name="class", default="")
    series: Series | None = None
    disconnected: bool = False


class UnreliableStep(Command, tag="unreliable_step", frozen=True, kw_only=True):
    id: str
    step: Step
    note: str = ""  # the reason for restore and deny; the signer's name for sign


class UnreliableRequested(Event, tag="unreliable_requested", frozen=True, kw_only=True):
    id: New[DeclarationId]
    by: MemberName
    lmm: MemberName
    exchange: Public[str]
    reason: Public[str]
    root: Root = field(name="class", default="")
    series: Series | None = None
    disconnected: Public[bool] = False

    @property
    def scope(self) -> str:
        return self.series or self.root or "every class"

    def audit_text(self) -> str:
        if self.disconnected:
            return f"{self.id}: {self.by} logged {self.exchange} as disconnected from Linkage: {self.reason}"
        return f"{self.id}: {self.lmm} asked that {self.exchange} be declared unreliable in {self.scope}: {self.reason}"


class UnreliableStepped(Event, tag="unreliable_stepped", frozen=True, kw_only=True):
    id: DeclarationId
    step: Public[Step]
    by: MemberName
    note: Public[str] = ""

    def audit_text(self) -> str:
        return f"{self.id}: {STEPS_DONE[self.step]} ({self.by or 'the close'}). {self.note}".strip()
