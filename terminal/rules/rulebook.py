"""The values in force, each with its citation. A missing clause is an error, never a silent zero."""

from datetime import date, time
from typing import cast

from terminal.model.base import Refusal, Why
from terminal.model.clauses import Band, Clause, Edition
from terminal.model.clock import SECOND, parse_time
from terminal.model.mention import END
from terminal.model.price import CENT, Price, price_text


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

    def price(self, code: str) -> Price:
        return cast("Price", self.number(code))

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

    def value_text(self, code: str) -> str:
        """A clause's value in words, or "" for a procedure."""
        clause = self.clauses[code]
        if clause.kind == "bands":
            return "; ".join(map(_band_text, clause.bands))
        if clause.kind == "names":
            return ", ".join(self.names(code)) or "none"
        if clause.kind in ("procedure", "time", "date"):
            return str(clause.value or "")
        return self.number_text(code, self.number(code))

    def number_text(self, code: str, number: int) -> str:
        """Any number, in the clause's own unit."""
        return {
            "count": f"{number:,}",
            "percent": f"{number}%",
            "price": price_text(Price(number)),
            "seconds": f"{number // 60} min" if number % 60 == 0 else f"{number} s",
            "flag": "yes" if number else "no",
        }[self.clauses[code].kind]

    def summary(self, code: str) -> str:
        clause, value = self.clauses[code], self.value_text(code)
        return str(self.why(code, f"{clause.says} In force: {value}" if value else clause.says))

    def why(self, code: str, text: str) -> Why:
        """`text` may hold mentions, as may a refusal's."""
        clause = self.clauses[code]
        if END in text:
            return Why.of(code, clause.rule, clause.basis, text)
        return Why(code, clause.rule, clause.basis, text, ())

    def refusal(self, code: str, text: str, field: str = "") -> Refusal:
        return Refusal(self.why(code, text), field)


def _band_text(band: Band) -> str:
    if band.through is None:
        reach = "beyond"
    else:
        reach = (
            f"below {price_text(band.through + 1)}"
            if (band.through + 1) % CENT == 0
            else f"to {price_text(band.through)}"
        )
    return f"{price_text(band.amount)} {reach}"
