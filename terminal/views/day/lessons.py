"""The class, as its instructor sees it."""

from collections.abc import Iterable

from msgspec import Struct

from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.state import FloorState
from terminal.model.clock import stamp_text
from terminal.model.day.lessons import LessonStarted, LessonState, Standing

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


class LessonRow(Struct, frozen=True):
    started: LessonStarted
    state: LessonState
    standings: dict[str, Standing]  # of each trainee who has begun

    @property
    def passed(self) -> int:
        return sum(each.result == "passed" for each in self.standings.values())


class TraineeRow(Struct, frozen=True):
    name: str
    standing: Standing | None


def latest_lesson(state: FloorState) -> LessonRow | None:
    last = next(reversed(state[Lessons].by_id.values()), None)
    if last is None:
        return None
    return LessonRow(last.started, last.state, {name: each.standing for name, each in last.reports.items()})


def register(state: FloorState, signed_in: Iterable[str]) -> list[TraineeRow]:
    """Everyone who has played the latest lesson, and whoever is signed in and has not begun."""
    standings = lesson.standings if (lesson := latest_lesson(state)) else {}
    return [TraineeRow(name, standings.get(name)) for name in sorted({*standings, *signed_in})]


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
