"""Halts, fast markets and the state of the electronic system in a class."""

from decimal import Decimal
from typing import Literal

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.references import MemberName, Public, Root

# What the outside world can report, Rule 6.65(c).
Outside = Literal["regulatory", "non_regulatory", "floor_wide", "news", "dissemination", "primary_data", "otc_data"]
Ground = Literal[Outside, "fast_market", "index", "system", "other"]

GROUND_TITLES: dict[Ground, str] = {
    "other": "Official's judgment",
    "regulatory": "Regulatory halt in the stock",
    "non_regulatory": "Non-regulatory halt in the stock",
    "floor_wide": "Primary market halted",
    "news": "News",
    "dissemination": "Our dissemination failed",
    "primary_data": "No primary market data",
    "otc_data": "No OTC quotes",
    "fast_market": "Unmanageable fast market",
    "index": "Index components halted",
    "system": "System failure",
}


# What an official weighs before allowing wider markets, Rule 6.37(b)(4)(A) to (E).
Factor = Literal["influx", "imbalance", "outside_quote", "no_response", "stale_feed"]
FACTOR_TITLES: dict[Factor, str] = {
    "influx": "Influx of orders",
    "imbalance": "Order imbalance",
    "outside_quote": "Stock outside its quote",
    "no_response": "Stock orders unanswered",
    "stale_feed": "Stale feed",
}


def officials_text(officials: tuple[str, ...]) -> str:
    return " and ".join(officials) or "The exchange"


class Halt(Command, tag="halt", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")
    ground: Ground = "other"
    officer: str = ""  # the Exchange officer who concurs


class Resume(Command, tag="resume", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")
    officer: str = ""
    rotation: bool = True  # an index may reopen without one, 5.20(d)


class ReportHalt(Command, tag="halt_report", frozen=True, kw_only=True):
    id: str
    note: str = ""


class Condition(Command, tag="condition", frozen=True, kw_only=True):
    ground: Outside
    root: str = field(name="class", default="")  # none means every class
    note: str = ""
    over: bool = False

    in_time_for = ("without_data",)


class Concur(Command, tag="concur", frozen=True, kw_only=True):
    """An Exchange officer agrees that trading goes on while dissemination is down."""

    officer: str
    root: str = field(name="class", default="")
    second: str = field(name="with", default="")

    in_time_for = ("without_data",)


class Components(Command, tag="components_halted", frozen=True, kw_only=True):
    """How much of an index's value is now halted."""

    root: str = field(name="class")
    percent: Decimal


class Disengage(Command, tag="disengage", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")
    quotes_sound: bool = True


class Engage(Command, tag="engage", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    second: str = field(name="with", default="")


class FastMarket(Command, tag="fast_market", frozen=True, kw_only=True):
    """`finding` is the exceptional circumstances that the widest markets need. Left out, `reason` is taken for it."""

    root: str = field(name="class")
    multiple: int
    reason: str
    second: str = field(name="with", default="")
    finding: str | None = None
    factors: tuple[Factor, ...] = ()


class ReviewFastMarket(Command, tag="review_fast_market", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str = ""

    in_time_for = ("fast_review",)


class EndFastMarket(Command, tag="end_fast_market", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str = ""
    second: str = field(name="with", default="")

    in_time_for = ("fast_review",)


class Halted(Event, tag="halted", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]
    ground: Public[Ground] = "other"
    officer: Public[str] = ""

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} halted {self.root}{_with(self.officer)}: {self.reason}"


class Resumed(Event, tag="resumed", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]
    officer: Public[str] = ""
    rotation: Public[bool] = True

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} resumed {self.root}{_with(self.officer)}: {self.reason}"


def _with(officer: str) -> str:
    return f", with {officer} concurring" if officer else ""


class HaltReported(Event, tag="halt_reported", frozen=True, kw_only=True):
    id: Public[str]
    by: MemberName
    note: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} filed the report on halt {self.id}. {self.note}".strip()


class ConditionBegan(Event, tag="condition_began", frozen=True, kw_only=True):
    classes: tuple[Root, ...]
    ground: Public[Ground]
    by: MemberName
    note: Public[str]
    everywhere: Public[bool] = False  # no class was named, so it covers those listed later too

    def audit_text(self) -> str:
        return f"{GROUND_TITLES[self.ground]}, for {', '.join(self.classes)}" + (f": {self.note}" if self.note else "")


class ConditionEnded(Event, tag="condition_ended", frozen=True, kw_only=True):
    classes: tuple[Root, ...]
    ground: Public[Ground]
    by: MemberName
    note: Public[str]

    def audit_text(self) -> str:
        return f"{GROUND_TITLES[self.ground]}: over for {', '.join(self.classes)}. {self.note}".strip()


class Concurred(Event, tag="concurred", frozen=True, kw_only=True):
    classes: tuple[Root, ...]
    officials: tuple[MemberName, ...]
    officer: Public[str]

    def audit_text(self) -> str:
        classes = ", ".join(self.classes)
        return f"{officials_text(self.officials)} kept {classes} trading without dissemination{_with(self.officer)}"


class ComponentsReported(Event, tag="components_reported", frozen=True, kw_only=True):
    root: Root = field(name="class")
    percent: Public[Decimal]
    by: MemberName

    @property
    def share(self) -> str:
        return f"{self.percent.normalize():f}%"

    def audit_text(self) -> str:
        return f"{self.share} of the value of {self.root} is halted"


class Disengaged(Event, tag="disengaged", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} disengaged the system in {self.root}: {self.reason}"


class Engaged(Event, tag="engaged", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} engaged the system in {self.root} again: {self.reason}"


class FastMarketDeclared(Event, tag="fast_market_declared", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    multiple: Public[int]
    reason: Public[str]
    finding: Public[str] = ""
    factors: Public[tuple[Factor, ...]] = ()

    def audit_text(self) -> str:
        text = f"{officials_text(self.officials)} declared {self.root} fast, widths ×{self.multiple}: {self.reason}"
        if self.finding:
            text += f". Exceptional circumstances: {self.finding}"
        if self.factors:
            text += f". Factors weighed: {', '.join(FACTOR_TITLES[factor].lower() for factor in self.factors)}"
        return text


class FastMarketReviewed(Event, tag="fast_market_reviewed", frozen=True, kw_only=True):
    root: Root = field(name="class")
    by: MemberName
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} reviewed the fast market in {self.root} and kept it. {self.reason}".strip()


class FastMarketEnded(Event, tag="fast_market_ended", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} ended the fast market in {self.root}. {self.reason}".strip()
