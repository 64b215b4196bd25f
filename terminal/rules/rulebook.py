"""The values in force, each with its citation. A missing clause is an error, never a silent zero."""

from datetime import date, time

from terminal.model.base import Refusal, Why
from terminal.model.clauses import Band, Clause, Edition
from terminal.model.clock import SECOND, parse_time
from terminal.model.price import Price


class Rulebook:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.name = edition.name
        self.clauses = edition.clauses

    def __getitem__(self, code: str) -> Clause:
        return self.clauses[code]

    def number(self, code: str) -> int:
        """A count, a percentage or a price."""
        value = self.clauses[code].value
        assert isinstance(value, int), code
        return value

    def span(self, code: str) -> int:
        """A duration, in the clock's units."""
        return self.number(code) * SECOND

    def flag(self, code: str) -> bool:
        return bool(self.number(code))

    def time(self, code: str) -> time:
        return parse_time(str(self.clauses[code].value))

    def date(self, code: str) -> date:
        return date.fromisoformat(str(self.clauses[code].value))

    def names(self, code: str) -> tuple[str, ...]:
        value = self.clauses[code].value
        assert isinstance(value, tuple), code
        return value

    def band(self, code: str, price: Price) -> Band:
        """The row of a table that a price falls in."""
        for band in self.clauses[code].bands:
            if band.through is None or price <= band.through:
                return band
        raise LookupError(f"{code} is not a table")

    def why(self, code: str, text: str) -> Why:
        clause = self.clauses[code]
        return Why(code, clause.rule, clause.basis, text)

    def refusal(self, code: str, text: str, field: str = "") -> Refusal:
        return Refusal(self.why(code, text), field)
