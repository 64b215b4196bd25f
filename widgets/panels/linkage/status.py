"""The columns that every Linkage queue ends with."""

from typing import Any

from terminal.model.clock import span_text
from widgets.parts.columns import Column
from widgets.seat import Seat


def status_columns(seat: Seat) -> list[Column[Any]]:
    """For rows with a `status`: its countdown, and its words."""

    def left(row: Any) -> int | None:
        return None if row.status.due is None else int(row.status.due - seat.day.now)

    return [
        Column("Left", left, span_text, numeric=True, tone=lambda row: row.status.mood),
        Column("Status", lambda row: row.status.text, tone=lambda row: row.status.mood, stretch=True),
    ]
