"""The drills that an instructor has started, and each trainee's last word on them."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.lessons import LessonReported, LessonSet, LessonStarted, LessonState


class Lesson(Struct):
    started: LessonStarted
    state: LessonState = "running"
    reports: dict[str, LessonReported] = {}  # by trainee


class Lessons(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Lesson] = {}

    @property
    def current(self) -> Lesson | None:
        last = next(reversed(self.by_id.values()), None)
        return last if last and last.state != "ended" else None

    @on(LessonStarted)
    def _started(self, event: LessonStarted) -> None:
        self.by_id[event.id] = Lesson(event)

    @on(LessonSet)
    def _set(self, event: LessonSet) -> None:
        self.by_id[event.id].state = event.state

    @on(LessonReported)
    def _reported(self, event: LessonReported) -> None:
        self.by_id[event.lesson].reports[event.by] = event
