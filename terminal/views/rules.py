"""Looking up the rulebook in force: by citation, or by any words."""

import re
from collections.abc import Sequence

from msgspec import Struct

from terminal.floor.state import FloorState
from terminal.model.clauses import Clause
from terminal.rules.rulebook import Rulebook

_RULE = r"(?:4|5|6|10|11)\.\d{1,2}(?:\(\w{1,4}\))*(?: Commentary \.\d\d(?:\(\w{1,4}\))*)?"
# A bare 6.80 may be a price, so a citation has its basis, a paragraph, or the word Rule beside it.
CITATION = re.compile(
    rf"(?<![\d.])(?:{_RULE}(?=, (?:notice|public|assumed))|(?<=Rule ){_RULE}|(?=[\d.]+(?:\(\w|\sCommentary)){_RULE})"
)
_WHOLE = re.compile(_RULE)


class RuleRow(Struct, frozen=True):
    code: str
    clause: Clause
    value: str

    @property
    def rules(self) -> list[str]:
        return [self.clause.rule, *(band.rule for band in self.clause.bands)]


def value_sentence(row: RuleRow) -> str:
    """A clause's value as a sentence. Empty for a procedure, which has none."""
    wording = {
        "flag": "In this rulebook, the answer is {}.",
        "bands": "This rulebook's table, by price: {}.",
        "names": "This rulebook names {}.",
    }
    return wording.get(row.clause.kind, "This rulebook sets it at {}.").format(row.value) if row.value else ""


def citations(text: str) -> list[str]:
    return list(dict.fromkeys(CITATION.findall(text)))


def is_citation(text: str) -> bool:
    return _WHOLE.fullmatch(text) is not None


def rule_order(rule: str) -> list[tuple[int, str]]:
    """So that 6.8 comes before 6.37, and the terminal's own checks last."""
    return [(int(part), "") if part.isdigit() else (1000, part) for part in re.findall(r"\w+", rule)]


def _under(inner: str, outer: str) -> bool:
    return inner.startswith(outer) and not inner[len(outer) : len(outer) + 1].isdigit()


def _rows(rules: Rulebook) -> list[RuleRow]:
    rows = (RuleRow(code, clause, rules.value_text(code)) for code, clause in rules.clauses.items())
    return sorted(rows, key=lambda row: rule_order(row.clause.rule))


def cited(rules: Rulebook, wanted: Sequence[str]) -> list[RuleRow]:
    """The clauses at or under each citation. Failing any, those of the nearest paragraph above it."""
    rows = _rows(rules)
    found: dict[str, RuleRow] = {}
    for citation in wanted:
        hits: list[RuleRow] = []
        while citation and not hits:
            hits = [row for row in rows if any(_under(rule, citation) for rule in row.rules)]
            citation = citation[: max(citation.rfind("("), citation.rfind(" Commentary"), 0)]
        found |= {row.code: row for row in hits}
    return list(found.values())


def search(rules: Rulebook, query: str) -> list[RuleRow]:
    """Citations separated by commas, or words that a clause must all hold."""
    parts = [part.strip() for part in query.split(",")]
    if all(map(is_citation, parts)):
        return cited(rules, parts)
    words = query.casefold().split()

    def holds(row: RuleRow) -> bool:
        text = f"{row.code} {row.clause.rule} {row.clause.basis} {row.clause.says} {row.value}".casefold()
        return all(word in text for word in words)

    return list(filter(holds, _rows(rules)))


def look_up(state: FloorState, query: str) -> list[RuleRow]:
    return search(state.rules, query)


def edition_text(state: FloorState) -> str:
    return f"{state.rules.name}: {state.rules.edition.title}"


def summaries(state: FloorState, *codes: str) -> str:
    """Our summary of each clause, with its value and citation, a line each."""
    return "\n".join(map(state.rules.summary, codes))
