"""What a report is."""

from collections.abc import Callable, Sequence
from datetime import date
from operator import itemgetter
from typing import Any, NamedTuple

from terminal.floor.state import FloorState
from terminal.model.clock import stamp_text
from terminal.model.price import price_text


class Field(NamedTuple):
    title: str
    get: Callable[[Any], Any]  # None is an empty cell
    show: Callable[[Any], str] = str
    numeric: bool = False

    def text(self, item: Any) -> str:
        value = self.get(item)
        return "" if value is None else self.show(value)


def count(title: str, get: Callable[[Any], int | None]) -> Field:
    return Field(title, get, numeric=True)


def dollars(title: str, get: Callable[[Any], int | None]) -> Field:
    """With no sign or separators, so that a spreadsheet sums it."""
    return Field(title, get, price_text, numeric=True)


def stamp(title: str, get: Callable[[Any], int | None]) -> Field:
    return Field(title, get, stamp_text)


class Report(NamedTuple):
    name: str  # in floorctl and in the pack, so it never changes
    title: str
    items: Callable[[FloorState, date], Sequence[Any]]
    fields: tuple[Field, ...]
    summed: tuple[str, ...] = ()  # the fields that have a total
    monthly: bool = False

    def on(self, state: FloorState, day: date) -> "Table":
        period = f"{day:%Y-%m}" if self.monthly else day.isoformat()
        running = f"{state.date:%Y-%m}" == period if self.monthly else day == state.date and not state.closed
        as_of = f"{'Preliminary, as' if running else 'As'} of {stamp_text(state.now)}"
        floor = f"{'LIVE' if state.opened.mode == 'live' else 'SIMULATED'} floor, rulebook {state.rules.name}"
        return Table(self, period, f"{as_of}. {floor}.", list(self.items(state, day)))


class Printout(NamedTuple):
    """A table as the text that goes on its pages."""

    title: str
    summary: str
    numeric: list[bool]  # by column
    rows: list[list[str]]  # the header first


class Table(NamedTuple):
    report: Report
    period: str
    standing: str
    items: list[Any]

    @property
    def title(self) -> str:
        return f"{self.report.title}, {self.period}"

    def fixed(self) -> "Table":
        """Its items follow the floor. This reads each once, so that a file's rows and totals agree."""
        fields = self.report.fields
        values = [[field.get(item) for field in fields] for item in self.items]
        columns = tuple(field._replace(get=itemgetter(place)) for place, field in enumerate(fields))
        return self._replace(report=self.report._replace(fields=columns), items=values)

    def rows(self) -> list[list[str]]:
        """The header first."""
        fields = self.report.fields
        return [[field.title for field in fields], *([field.text(item) for field in fields] for item in self.items)]

    def totals(self) -> dict[str, str]:
        summed = (field for field in self.report.fields if field.title in self.report.summed)
        sums = {field.title: field.show(sum(field.get(item) or 0 for item in self.items)) for field in summed}
        return {"Rows": str(len(self.items))} | sums

    def summary(self) -> str:
        return f"{self.standing} {'; '.join(f'{title}: {total}' for title, total in self.totals().items())}."

    def printout(self) -> Printout:
        return Printout(self.title, self.summary(), [field.numeric for field in self.report.fields], self.rows())
