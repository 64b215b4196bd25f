"""Halts, fast markets and the state of the electronic system in a class."""

from msgspec import field

from terminal.model.base import Command, Event


def officials_text(officials: tuple[str, ...]) -> str:
    return " and ".join(officials) or "The exchange"


class Halt(Command, tag="halt", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")


class Resume(Command, tag="resume", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")


class FastMarket(Command, tag="fast_market", frozen=True, kw_only=True):
    root: str = field(name="class")
    multiple: int
    reason: str
    second: str = field(name="with", default="")


class ReviewFastMarket(Command, tag="review_fast_market", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str = ""

    in_time_for = ("fast_review",)


class EndFastMarket(Command, tag="end_fast_market", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str = ""
    second: str = field(name="with", default="")

    in_time_for = ("fast_review",)


class StepUp(Command, tag="step_up", frozen=True, kw_only=True):
    """Approve the LMM's NBBO Step-Up for balances up to `qty`. 0 ends it."""

    root: str = field(name="class")
    qty: int
    second: str = field(name="with", default="")


class Halted(Event, tag="halted", frozen=True, kw_only=True):
    root: str = field(name="class")
    officials: tuple[str, ...]
    reason: str

    def told(self) -> str:
        return f"{officials_text(self.officials)} halted {self.root}: {self.reason}"


class Resumed(Event, tag="resumed", frozen=True, kw_only=True):
    root: str = field(name="class")
    officials: tuple[str, ...]
    reason: str

    def told(self) -> str:
        return f"{officials_text(self.officials)} resumed {self.root}: {self.reason}"


class FastMarketDeclared(Event, tag="fast_market_declared", frozen=True, kw_only=True):
    root: str = field(name="class")
    officials: tuple[str, ...]
    multiple: int
    reason: str

    def told(self) -> str:
        return f"{officials_text(self.officials)} declared {self.root} fast, widths ×{self.multiple}: {self.reason}"


class FastMarketReviewed(Event, tag="fast_market_reviewed", frozen=True, kw_only=True):
    root: str = field(name="class")
    by: str
    reason: str

    def told(self) -> str:
        return f"{self.by} reviewed the fast market in {self.root} and kept it. {self.reason}".strip()


class FastMarketEnded(Event, tag="fast_market_ended", frozen=True, kw_only=True):
    root: str = field(name="class")
    officials: tuple[str, ...]
    reason: str

    def told(self) -> str:
        return f"{officials_text(self.officials)} ended the fast market in {self.root}. {self.reason}".strip()


class StepUpSet(Event, tag="step_up_set", frozen=True, kw_only=True):
    root: str = field(name="class")
    officials: tuple[str, ...]
    qty: int

    def told(self) -> str:
        act = f"approved Step-Up for up to {self.qty}" if self.qty else "ended Step-Up"
        return f"{officials_text(self.officials)} {act} in {self.root}"
