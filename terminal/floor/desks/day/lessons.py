"""The instructor's desk. It keeps the record: the simulator makes the incidents, and each terminal plays the drill."""

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.registry import handles
from terminal.model.day.lessons import (
    Inject,
    Injected,
    LessonReported,
    LessonSet,
    LessonStarted,
    ReportLesson,
    SetLesson,
    StartLesson,
)

LONGEST_DRILL = 100_000  # characters
MOST_FAULTS = 20


@handles(Inject, "official", live=not_live.TRAINING)
def inject(floor: Floor, command: Inject) -> None:
    checks.trading(floor.state, command.series)
    floor.emit(Injected(by=command.by, incident=command.incident, series=command.series))


@handles(StartLesson, "official", live=not_live.TRAINING)
def start(floor: Floor, command: StartLesson) -> None:
    state = floor.state
    name, title = checks.text(state, command.name, "name"), checks.text(state, command.title, "title")
    if not 0 < len(command.text) <= LONGEST_DRILL:
        raise floor.rules.refusal("floor.input", f"A drill has 1 to {LONGEST_DRILL:,} characters", "text")
    if running := state[Lessons].current:
        raise floor.rules.refusal("floor.state", f"End {running.started.title} first")
    id = state.next_id("L", LessonStarted)
    floor.emit(LessonStarted(id=id, by=command.by, name=name, title=title, text=command.text, exam=command.exam))


@handles(SetLesson, "official", live=not_live.TRAINING)
def set_state(floor: Floor, command: SetLesson) -> None:
    lesson = floor.state[Lessons].current
    if lesson is None:
        raise floor.rules.refusal("floor.state", "No drill is running")
    floor.emit(LessonSet(id=lesson.started.id, by=command.by, state=command.state))


@handles(ReportLesson, "broker", "maker", "official", live=not_live.TRAINING)
def report(floor: Floor, command: ReportLesson) -> None:
    state, now = floor.state, command.standing
    lesson = state[Lessons].by_id.get(command.lesson)
    if lesson is None:
        raise floor.rules.refusal("floor.state", f"There is no lesson {command.lesson[:64]}", "lesson")
    if (last := lesson.reports.get(command.by)) and last.standing.result != "playing":
        raise floor.rules.refusal("floor.state", f"{command.by}'s result is already on the record", "lesson")
    if not (0 <= now.done <= now.steps and 0 <= now.score <= 100 and now.seconds >= 0) or len(now.faults) > MOST_FAULTS:
        raise floor.rules.refusal("floor.input", "No drill can stand like that", "standing")
    for fault in now.faults:
        checks.text(state, fault, "standing")
    floor.emit(LessonReported(lesson=command.lesson, by=command.by, standing=now))
