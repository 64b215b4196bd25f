"""The class, as its instructor sees it."""

from collections.abc import Iterable

from terminal.floor.ledgers.day.lessons import Lesson, Lessons
from terminal.floor.state import FloorState
from terminal.model.clock import stamp_text
from terminal.model.day.lessons import Standing

__all__ = ["Lesson", "Lessons"]

_HEADER = (
    "Lesson",
    "Drill",
    "Mode",
    "Started",
    "Trainee",
    "Result",
    "Steps done",
    "Steps",
    "Score",
    "Seconds",
    "Faults",
)

Row = tuple[str, Standing | None]


def register(lesson: Lesson | None, signed_in: Iterable[str]) -> list[Row]:
    """Everyone who has played, and whoever is signed in and has not begun."""
    reports = lesson.reports if lesson else {}
    return [(name, reports[name].standing if name in reports else None) for name in sorted({*reports, *signed_in})]


def results(state: FloorState) -> list[tuple[str, ...]]:
    """Every lesson on this floor, with a header."""
    rows: list[tuple[str, ...]] = [_HEADER]
    for lesson in state[Lessons].by_id.values():
        began = lesson.started
        about = (began.id, began.title, "exam" if began.exam else "practice", stamp_text(began.at))
        for name, report in sorted(lesson.reports.items()):
            now = report.standing
            figures = map(str, (now.done, now.steps, now.score, now.seconds))
            rows.append((*about, name, now.result, *figures, "; ".join(now.faults)))
    return rows
