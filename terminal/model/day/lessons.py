"""What an instructor does on a simulated floor: incidents, and a drill for the whole class."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from terminal.model.base import Command, Event
from terminal.model.members import Role
from terminal.model.references import MemberName, Owner, Public
from terminal.model.series import Series

Incident = Literal["news", "inverted", "fat_finger", "dead_market"]
LessonState = Literal["running", "paused", "ended"]
Whereabouts = Literal["away", "floor", "drill"]
Result = Literal["playing", "passed", "failed", "left"]

_WORST_FIRST: tuple[Result, ...] = ("playing", "left", "failed", "passed")

INCIDENT_TITLES: dict[Incident, str] = {
    "news": "News",
    "inverted": "Inverted underlying",
    "fat_finger": "Fat finger",
    "dead_market": "Dead away market",
}


class Inject(Command, tag="inject", frozen=True, kw_only=True):
    incident: Incident
    series: Series


class Injected(Event, tag="injected", frozen=True, kw_only=True):
    by: MemberName
    incident: Public[Incident]
    series: Series

    def audit_text(self) -> str:
        return f"{self.by} asked the simulator for an incident in {self.series}: {INCIDENT_TITLES[self.incident]}"


class DrillFile(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    text: str


class StartLesson(Command, tag="lesson_start", frozen=True, kw_only=True):
    """`text` is the drill's file, so that the trainees need no copy of it. An exam may have `more` drills.

    A host keeps an exam's files to itself. It gives the floor their digest as `paper`, and their titles as `drills`.
    """

    name: str
    title: str
    text: str
    exam: bool = False
    more: tuple[DrillFile, ...] = ()
    paper: str = ""
    drills: tuple[str, ...] = ()


class LessonStarted(Event, tag="lesson_started", frozen=True, kw_only=True):
    id: Public[str]
    by: MemberName
    name: Public[str]
    title: Public[str]
    text: Public[str]
    exam: Public[bool] = False
    paper: Public[str] = ""
    drills: Public[tuple[str, ...]] = ()

    def audit_text(self) -> str:
        return f"{self.by} started {self.title} for everyone, as {'an exam' if self.exam else 'practice'}"


class SetLesson(Command, tag="lesson_set", frozen=True, kw_only=True):
    state: LessonState


class LessonSet(Event, tag="lesson_changed", frozen=True, kw_only=True):
    id: Public[str]
    by: MemberName
    state: Public[LessonState]

    def audit_text(self) -> str:
        return f"{self.by} set lesson {self.id} to {self.state}"


class Standing(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """How far one trainee has come. `score` is out of 100, over the whole drill."""

    done: Public[int]
    steps: Public[int]
    score: Public[int]
    seconds: Public[int]
    result: Public[Result]
    faults: Public[tuple[str, ...]] = ()  # each with its citation


def overall(drills: Sequence[Standing]) -> Standing:
    """Each drill weighs the same, and an exam is passed when all of them are."""
    results = {each.result for each in drills}
    return Standing(
        done=sum(each.done for each in drills),
        steps=sum(each.steps for each in drills),
        score=sum(each.score for each in drills) // len(drills),
        seconds=sum(each.seconds for each in drills),
        result=next(result for result in _WORST_FIRST if result in results),
        faults=tuple(
            f"Drill {number}. " * (len(drills) > 1) + fault
            for number, each in enumerate(drills, 1)
            for fault in each.faults
        ),
    )


class ReportLesson(Command, tag="lesson_report", frozen=True, kw_only=True):
    lesson: str
    standing: Standing
    who: str = ""  # the host reports for this trainee
    drill: int = 0


class LessonReported(Event, tag="lesson_reported", frozen=True, kw_only=True):
    lesson: Public[str]
    by: Owner
    standing: Standing
    drill: Public[int] = 0

    def audit_text(self) -> str:
        now = self.standing
        where = self.lesson + f", drill {self.drill + 1}" * bool(self.drill)
        return f"{self.by} in lesson {where}: {now.result}, {now.done} of {now.steps} done, score {now.score}"


class Attendee(Struct, frozen=True):
    """A trainee, as the host sees them now."""

    name: str
    person: str
    role: Role
    where: Whereabouts
    terminals: int


class SetAttendance(Command, tag="attendance", frozen=True, kw_only=True):
    who: str
    where: Whereabouts
    twice: bool = False  # signed in at more than one terminal


class AttendanceChanged(Event, tag="attendance_changed", frozen=True, kw_only=True):
    who: Owner
    where: Public[Whereabouts]
    twice: Public[bool] = False

    def audit_text(self) -> str:
        where = {"away": "is not signed in", "floor": "is signed in", "drill": "is in a drill"}[self.where]
        return f"{self.who} {where}" + ", and the same badge is in use at another terminal" * self.twice
