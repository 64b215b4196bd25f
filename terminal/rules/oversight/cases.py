"""Which alerts belong in one case."""

from typing import Literal, NamedTuple

from terminal.model.oversight.alerts import Alerted
from terminal.model.oversight.patterns import PATTERNS

Declared = Literal["fast", "relief", "disengaged"]

# By a clause's code, or else by the word before its dot.
_TOPICS = {
    "widths": "Quote widths",
    "calls": "Calls for a market",
    "summons": "Calls for a market",
    "rotation.wide_quote": "Quote widths",
    "firm": "Backing away from a quote",
    "conduct.self_trade": PATTERNS["self_trades"],
    "conduct": "Prohibited orders",
    "through": "Trade-throughs",
    "satisfaction": "Trade-throughs",
    "linkage.lock_away": "Locked markets",
    "linkage.lock_eligible": "Locked markets",
    "linkage.lock_other": "Locked markets",
    "linkage": "Linkage Orders",
    "unreliable": "Unreliable away markets",
    "outcry": "Priority in the crowd",
    "consent": "Terms keyed for another",
    "sizequote": "SizeQuotes",
    "spreads": "Spreads",
    "crosses": "Crosses",
    "transfers": "Position transfers",
    "deck.print_through": "Print-throughs",
    "deck.complaint": "Customers' complaints",
    "deck": "Handling and reporting orders",
    "outage": "Paper tickets",
    "execution": "Orders with no broker",
    "positions": "Position limits",
    "presence": "LMM away",
    "rotation": "Rotations",
    "ground": "Grounds for a halt",
    "halts": "Grounds for a halt",
    "fast": "Fast market",
    "errors": "Obvious errors",
    "disputes": "Disputed trades",
    "live": "The venue",
    "day": "The calendar",
} | {f"patterns.{pattern}": title for pattern, title in PATTERNS.items()}

# What an official's own declaration brings with it, and so is no news about any member.
_FOLLOWS: dict[Declared, tuple[str, tuple[str, ...]]] = {
    "fast": ("Fast market", ("fast.", "widths.continuity", "linkage.lock_")),
    "relief": ("Width relief", ("widths.continuity",)),
    "disengaged": ("System disengaged", ("execution.route", "linkage.lock_")),
}
_BY_CLASS = ("Grounds for a halt", "Fast market")


class Matter(NamedTuple):
    """Alerts with an equal matter join the case that is open on it."""

    topic: str
    who: str = ""
    root: str = ""
    since: str = ""  # tells one incident from the next: a declaration's time, or the business day
    declared: Declared | None = None


def matter_of(alert: Alerted, declarations: dict[Declared, str], day: str) -> Matter:
    """`declarations` are those in force in the alert's class, each with when it began."""
    for declared, since in declarations.items():
        title, codes = _FOLLOWS[declared]
        if alert.code.startswith(codes):
            return Matter(title, "", alert.root, since, declared)
    topic = _TOPICS.get(alert.code) or _TOPICS.get(alert.code.partition(".")[0]) or f"Rule {alert.rule}"
    if alert.who:
        return Matter(topic, alert.who)
    return Matter(topic, "", alert.root if topic in _BY_CLASS else "", day)
