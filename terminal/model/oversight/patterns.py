"""Patterns of trading that an official should look into. Each is our assumption, and none refuses a trade."""

from typing import Literal

from terminal.model.base import Command, Event
from terminal.model.price import Price
from terminal.model.references import MemberName, Public, TradeId

Pattern = Literal["self_trades", "ahead", "pair", "close", "cancels"]

PATTERNS: dict[Pattern, str] = {
    "self_trades": "Trading with oneself",
    "ahead": "Trading ahead of an order",
    "pair": "A pair trading away from the market",
    "close": "Marking the close",
    "cancels": "Cancelling after responses",
}

# The clauses whose values an official may set. Each pattern's first is the one that its alerts cite.
THRESHOLDS: dict[Pattern, tuple[str, ...]] = {
    "self_trades": ("patterns.self_trades",),
    "ahead": ("patterns.ahead",),
    "pair": ("patterns.pair", "patterns.pair_amount"),
    "close": ("patterns.close", "patterns.close_window", "patterns.close_move"),
    "cancels": ("patterns.cancels", "patterns.cancels_of"),
}
THRESHOLD_TITLES = {
    "patterns.self_trades": "Times a day",
    "patterns.ahead": "Contracts",
    "patterns.pair": "Times a day",
    "patterns.pair_amount": "Outside by",
    "patterns.close": "Trades",
    "patterns.close_window": "In the last",
    "patterns.close_move": "Moving it by",
    "patterns.cancels": "Cancels",
    "patterns.cancels_of": "Of the last",
}


def threshold_name(clause: str) -> str:
    names = (PATTERNS[pattern] for pattern, clauses in THRESHOLDS.items() if clause in clauses)
    return next((f"{name} ({THRESHOLD_TITLES[clause].lower()})" for name in names), clause)


class SetThreshold(Command, tag="set_threshold", frozen=True, kw_only=True):
    """With neither `number` nor `amount`, the rulebook's value returns."""

    clause: str
    reason: str
    number: int | None = None  # a count, or seconds
    amount: Price | None = None


class ThresholdSet(Event, tag="threshold_set", frozen=True, kw_only=True):
    by: MemberName
    clause: Public[str]
    value: Public[int]
    words: Public[str]  # the value, as it is read
    reason: Public[str]

    def audit_text(self) -> str:
        return f"{self.by} set the threshold for {threshold_name(self.clause)} to {self.words}: {self.reason}"


class PatternSeen(Event, tag="pattern_seen", frozen=True, kw_only=True):
    """One occasion that counts towards a pattern. The day's occasions with one `subject` are counted together."""

    pattern: Public[Pattern]
    subject: Public[str]
    trade: TradeId

    audited = False
