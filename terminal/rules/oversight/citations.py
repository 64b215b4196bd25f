"""Rule 10.12(k): which violation of its kind this is, and the fine that the schedule recommends."""

from collections.abc import Iterable
from datetime import date

from terminal.model.oversight.citations import VIOLATIONS, Penalty, Violation
from terminal.model.price import money_text
from terminal.rules.rulebook import Rulebook

_BY_ALERT: dict[str, Violation] = {
    "summons.appointed": "call",
    "calls.by_official": "call",
    "conduct.pairs": "supervision",
    "conduct.layers": "supervision",
    "conduct.self_trade": "supervision",
    "conduct.one_decision": "dividing",
}


def violations(rules: Rulebook) -> list[Violation]:
    """Those that this edition can cite."""
    return [each for each in VIOLATIONS if each != "dividing" or rules.flag("conduct.no_dividing")]


def suggested(code: str, rule: str) -> Violation:
    """What an alert with this clause and citation most likely shows."""
    return "give_up" if rule.startswith("6.66") else _BY_ALERT.get(code, "other")


def repeats(rules: Rulebook, earlier: Iterable[date], day: date) -> int:
    """The same date that many years back still counts."""
    start = (day.year - rules.number("citations.years"), day.month, day.day)
    return sum((each.year, each.month, each.day) >= start for each in earlier)


def ordinal(count: int) -> str:
    ending = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count}{ending}"


def penalty(rules: Rulebook, violation: Violation, count: int) -> Penalty:
    years = rules.why("citations.years", f"{rules.number('citations.years')} years")
    which, code = f"{ordinal(count)} violation in {years}", f"fines.{violation}_{count}"
    if code in rules.clauses:
        fine = rules.price(code)
        return Penalty(count, fine, rules.why(code, f"{which}: the recommended fine is {money_text(fine)}"))
    if violation == "supervision":
        why = rules.why("fines.proceeding", f"{which}: it goes to a full disciplinary proceeding")
        return Penalty(count, None, why, proceeding=True)
    return Penalty(count, None, rules.why("citations.unscheduled", f"{which}: the notice gives no fine for it"))
