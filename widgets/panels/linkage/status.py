"""What the Linkage queues share: a countdown and a status, which stay in sight on a narrow screen."""

from dataclasses import replace
from typing import Any

from terminal.model.clock import span_text
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.seat import Seat

_NARROW = 600  # pixels


def status_columns(seat: Seat) -> list[Column[Any]]:
    """For rows with a `status`: its countdown, and its words."""

    def left(row: Any) -> int | None:
        return None if row.status.due is None else int(row.status.due - seat.now)

    return [
        Column("Clock", left, span_text, numeric=True, tone=lambda row: row.status.mood),
        Column("Status", lambda row: row.status.text, tone=lambda row: row.status.mood, stretch=True),
    ]


def fit(grid: Grid[Any], width: int, *spare: str) -> None:
    """On a narrow page the `spare` columns go to the grid's menu."""
    narrow = width < _NARROW
    if any(column.hidden != narrow for column in grid.all_columns if column.label in spare):
        grid.set_columns([replace(each, hidden=narrow) if each.label in spare else each for each in grid.all_columns])
