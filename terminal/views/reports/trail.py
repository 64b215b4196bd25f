"""A day's audit trail as a report. It is no part of the pack, whose closing hash stands for the journal itself."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property, partial
from operator import attrgetter

from terminal.floor.state import FloorState
from terminal.formats.text import FormatError, did_you_mean
from terminal.views.oversight.audit import AuditSearch, AuditTrail, TrailFilter, trail_row
from terminal.views.oversight.concerns import Concerns
from terminal.views.reports.table import Field, Report, count, stamp


class _Line:
    def __init__(self, state: FloorState, place: int) -> None:
        self._trail = state[AuditTrail]
        self.row = trail_row(state, place)

    @cached_property
    def concerns(self) -> Concerns:
        return self._trail.concerns(self.row.position)


def _lines(member: str, root: str, state: FloorState, day: date) -> Sequence[_Line]:
    search = AuditSearch(state[AuditTrail], TrailFilter(day, member, root))
    return [_Line(state, place) for place in search.finish()]


def check_names(state: FloorState, member: str, root: str) -> None:
    """A misspelt name must not look like a member who did nothing."""
    for noun, name, known in (
        ("member", member, [*state.members, *state.members.former]),
        ("class", root, list(state.classes)),
    ):
        if name and name not in known:
            raise FormatError(f"There is no {noun} {name[:40]!r} in this journal{did_you_mean(name, known)}")


def trail_report(member: str = "", root: str = "") -> Report:
    return Report(
        "trail",
        "Audit trail",
        partial(_lines, member, root),
        (
            count("Entry", attrgetter("row.number")),
            stamp("Time", attrgetter("row.event.at")),
            Field("Kind", attrgetter("row.kind")),
            Field("Members", attrgetter("concerns.members"), " ".join),
            Field("Class", attrgetter("concerns.classes"), " ".join),
            Field("Series", attrgetter("concerns.series"), lambda names: "; ".join(names) if len(names) < 5 else ""),
            Field("Orders", attrgetter("concerns.orders"), " ".join),
            Field("Trade", attrgetter("concerns.trades"), " ".join),
            Field("What", attrgetter("row.text")),
        ),
    )
