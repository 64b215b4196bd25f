"""The instructor's desk. It keeps the record: the simulator makes the incidents, and drills are played elsewhere."""

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.day.presence import pull_quotes, set_presence
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.lessons import Lesson, Lessons
from terminal.floor.registry import handles
from terminal.model.day.lessons import (
    AttendanceChanged,
    Inject,
    Injected,
    LessonReported,
    LessonSet,
    LessonStarted,
    ReportLesson,
    SetAttendance,
    SetLesson,
    StartLesson,
)
from terminal.model.day.presence import SetPresence

LONGEST_DRILL = 100_000  # characters
MOST_FAULTS = 20
MOST_DRILLS = 12


@handles(Inject, "official", live=not_live.TRAINING)
def inject(floor: Floor, command: Inject) -> None:
    checks.trading(floor.state, command.series)
    floor.emit(Injected(by=command.by, incident=command.incident, series=command.series))


@handles(StartLesson, "official", live=not_live.TRAINING)
def start(floor: Floor, command: StartLesson) -> None:
    state = floor.state
    name, title = checks.text(state, command.name, "name"), checks.text(state, command.title, "title")
    if command.more:
        raise floor.rules.refusal("floor.input", "Only an exam on a shared floor holds several drills", "name")
    paper = checks.text(state, command.paper, "paper", required=False)
    drills = tuple(checks.text(state, each, "drills") for each in command.drills[:MOST_DRILLS])
    if not (paper or command.text) or len(command.text) > LONGEST_DRILL:
        raise floor.rules.refusal("floor.input", f"A drill has 1 to {LONGEST_DRILL:,} characters", "text")
    if running := state[Lessons].current:
        raise floor.rules.refusal("floor.state", f"End {running.started.title} first")
    id = state.next_id("L", LessonStarted)
    started = LessonStarted(id=id, by=command.by, name=name, title=title, text=command.text, exam=command.exam)
    floor.emit(replace(started, paper=paper, drills=drills))


@handles(SetLesson, "official", live=not_live.TRAINING)
def set_state(floor: Floor, command: SetLesson) -> None:
    lesson = floor.state[Lessons].current
    if lesson is None:
        raise floor.rules.refusal("floor.state", "No drill is running")
    floor.emit(LessonSet(id=lesson.started.id, by=command.by, state=command.state))
    for trainee in list(lesson.reports) if command.state == "ended" else ():
        _record_leaving(floor, lesson, trainee)


def _record_leaving(floor: Floor, lesson: Lesson, trainee: str) -> None:
    for drill, last in list(lesson.reports.get(trainee, {}).items()):
        if last.standing.result == "playing":
            left = replace(last.standing, result="left")
            floor.emit(LessonReported(lesson=lesson.started.id, by=trainee, standing=left, drill=drill))


@handles(ReportLesson, "broker", "maker", "official", "feed", live=not_live.TRAINING)
def report(floor: Floor, command: ReportLesson) -> None:
    state, now = floor.state, command.standing
    lesson = state[Lessons].by_id.get(command.lesson)
    if lesson is None:
        raise floor.rules.refusal("floor.state", f"There is no lesson {command.lesson[:64]}", "lesson")
    by_the_host = state.members[command.by].role == "feed"
    if by_the_host:
        who = checks.member(state, command.who, "who", "broker", "maker", "official").name
    elif command.who not in ("", who := command.by):
        raise floor.rules.refusal("floor.role", "Only the host reports for another trainee", "who")
    elif lesson.started.paper:
        if now.result != "left":
            raise floor.rules.refusal("floor.role", "The host marks this exam: a trainee can only leave it", "standing")
        _record_leaving(floor, lesson, who)
        return
    if not 0 <= command.drill < len(lesson.titles):
        raise floor.rules.refusal("floor.input", f"{lesson.started.title} has no such drill", "drill")
    if (last := lesson.reports.get(who, {}).get(command.drill)) and last.standing.result != "playing":
        raise floor.rules.refusal("floor.state", f"{who}'s result is already on the record", "lesson")
    if not (0 <= now.done <= now.steps and 0 <= now.score <= 100 and now.seconds >= 0) or len(now.faults) > MOST_FAULTS:
        raise floor.rules.refusal("floor.input", "No drill can stand like that", "standing")
    for fault in now.faults:
        checks.text(state, fault, "standing")
    floor.emit(LessonReported(lesson=command.lesson, by=who, standing=now, drill=command.drill))
    if lesson.state == "ended":
        _record_leaving(floor, lesson, who)


@handles(SetAttendance, "feed", live=not_live.TRAINING)
def set_attendance(floor: Floor, command: SetAttendance) -> None:
    """An absent trainee is not at the post, and has no quotes."""
    lessons = floor.state[Lessons]
    member = checks.member(floor.state, command.who, "who", "broker", "maker", "official")
    was_absent = lessons.is_absent(member.name)
    floor.emit(AttendanceChanged(who=member.name, where=command.where, twice=command.twice))
    absent = lessons.is_absent(member.name)
    if absent:
        pull_quotes(floor, member.name)
    if absent != was_absent and member.present == absent:
        set_presence(floor, SetPresence(by=command.by, who=member.name, present=not absent))
