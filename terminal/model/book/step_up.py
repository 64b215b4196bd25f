"""NBBO Step-Up, Rule 6.76(b)(5): the LMM turns it on, and an official approves it."""

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.day.halts import officials_text
from terminal.model.references import MemberName, Public, Root


class StepUp(Command, tag="step_up", frozen=True, kw_only=True):
    """Approve Step-Up for balances up to `qty`. 0 ends the approval.

    Unless it `awaits_lmm`, it also records that an LMM who has not used its own switch asked for it.
    """

    root: str = field(name="class")
    qty: int
    second: str = field(name="with", default="")
    awaits_lmm: bool = False


class StepUpSwitch(Command, tag="step_up_switch", frozen=True, kw_only=True):
    """The LMM will step up for balances up to `qty`. 0 turns it off."""

    root: str = field(name="class")
    qty: int


class StepUpSet(Event, tag="step_up_set", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    qty: Public[int]
    awaits_lmm: Public[bool] = False

    def audit_text(self) -> str:
        act = f"approved Step-Up for up to {self.qty}" if self.qty else "ended Step-Up"
        return f"{officials_text(self.officials)} {act} in {self.root}"


class StepUpSwitched(Event, tag="step_up_switched", frozen=True, kw_only=True):
    root: Root = field(name="class")
    by: MemberName
    qty: Public[int]

    def audit_text(self) -> str:
        return f"{self.by} turned Step-Up {f'on for up to {self.qty}' if self.qty else 'off'} in {self.root}"
