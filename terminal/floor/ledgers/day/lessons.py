"""The drills that an instructor has started, each trainee's standing in them, and where each trainee is."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.lessons import (
    AttendanceChanged,
    LessonReported,
    LessonSet,
    LessonStarted,
    LessonState,
    Standing,
    Whereabouts,
    overall,
)


class Lesson(Struct):
    started: LessonStarted
    state: LessonState = "running"
    reports: dict[str, dict[int, LessonReported]] = {}  # by trainee, then by drill

    @property
    def titles(self) -> tuple[str, ...]:
        return self.started.drills or (self.started.title,)

    def standing(self, trainee: str) -> Standing:
        return overall([report.standing for _, report in sorted(self.reports[trainee].items())])


class Lessons(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Lesson] = {}
        self.attendance: dict[str, tuple[Whereabouts, bool]] = {}  # with whether the badge is in use twice

    def is_absent(self, name: str) -> bool:
        """A trainee who is not signed in, or is in a drill."""
        return name in self.attendance and self.attendance[name][0] != "floor"

    @property
    def latest(self) -> Lesson | None:
        return next(reversed(self.by_id.values()), None)

    @property
    def current(self) -> Lesson | None:
        last = self.latest
        return last if last and last.state != "ended" else None

    @on(LessonStarted)
    def _started(self, event: LessonStarted) -> None:
        self.by_id[event.id] = Lesson(event)

    @on(LessonSet)
    def _set(self, event: LessonSet) -> None:
        self.by_id[event.id].state = event.state

    @on(LessonReported)
    def _reported(self, event: LessonReported) -> None:
        self.by_id[event.lesson].reports.setdefault(event.by, {})[event.drill] = event

    @on(AttendanceChanged)
    def _attended(self, event: AttendanceChanged) -> None:
        self.attendance[event.who] = event.where, event.twice
