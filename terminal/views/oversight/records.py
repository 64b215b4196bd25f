"""The reports, as the Records panel reads them."""

from datetime import date

from terminal.floor.state import FloorState
from terminal.views.day.calendar import BusinessDays
from terminal.views.reports import REPORTS
from terminal.views.reports.pack import every_table
from terminal.views.reports.table import Table


def table(state: FloorState, name: str, day: date) -> Table:
    return REPORTS[name].on(state, day)


def pack(state: FloorState, day: date) -> list[Table]:
    return every_table(state, day)


def last_entry(state: FloorState, day: date) -> int:
    return state[BusinessDays].last_entry(day)


def standing(state: FloorState) -> str:
    """As of when, and on what kind of floor."""
    return REPORTS["halts"].on(state, state.date).standing
