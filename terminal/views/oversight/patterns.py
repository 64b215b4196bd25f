"""The patterns, each with its thresholds in force."""

from msgspec import Struct

from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.floor.state import FloorState
from terminal.model.clock import stamp_text
from terminal.model.oversight.patterns import PATTERNS, THRESHOLD_TITLES, THRESHOLDS, Pattern


class ThresholdRow(Struct, frozen=True):
    clause: str
    pattern: str
    title: str
    value: str
    unit: str  # "count", "seconds" or "price"
    rulebook: str  # its own value
    explained: str
    changed: str  # who set it, when and why
    cases: int | None  # open ones; on a pattern's first row


def _row(state: FloorState, pattern: Pattern, clause: str) -> ThresholdRow:
    rules, patterns = state.rules, state[Patterns]
    change = patterns.thresholds.get(clause)
    cases = sum(each.matter.topic == PATTERNS[pattern] for each in state[Cases].open.values())
    return ThresholdRow(
        clause=clause,
        pattern=PATTERNS[pattern],
        title=THRESHOLD_TITLES[clause],
        value=rules.number_text(clause, patterns.threshold(clause)),
        unit=rules[clause].kind,
        rulebook=rules.value_text(clause),
        explained=str(rules.why(clause, rules[clause].says)),
        changed=f"{stamp_text(change.at)}  {change.audit_text()}" if change else "",
        cases=cases if clause == THRESHOLDS[pattern][0] else None,
    )


def thresholds(state: FloorState) -> list[ThresholdRow]:
    return [_row(state, pattern, clause) for pattern, clauses in THRESHOLDS.items() for clause in clauses]
