"""What an instructor does on a simulated floor: incidents, and a drill for the whole class."""

from typing import Literal

from msgspec import Struct

from terminal.model.base import Command, Event
from terminal.model.references import MemberName, Owner, Public
from terminal.model.series import Series

Incident = Literal["news", "inverted", "fat_finger", "dead_market"]
LessonState = Literal["running", "paused", "ended"]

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


class StartLesson(Command, tag="lesson_start", frozen=True, kw_only=True):
    """`text` is the drill's file, so that the trainees need no copy of it."""

    name: str
    title: str
    text: str
    exam: bool = False


class LessonStarted(Event, tag="lesson_started", frozen=True, kw_only=True):
    id: Public[str]
    by: MemberName
    name: Public[str]
    title: Public[str]
    text: Public[str]
    exam: Public[bool] = False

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
    result: Public[Literal["playing", "passed", "failed", "left"]]
    faults: Public[tuple[str, ...]] = ()  # each with its citation


class ReportLesson(Command, tag="lesson_report", frozen=True, kw_only=True):
    lesson: str
    standing: Standing


class LessonReported(Event, tag="lesson_reported", frozen=True, kw_only=True):
    lesson: Public[str]
    by: Owner
    standing: Standing

    def audit_text(self) -> str:
        now = self.standing
        return f"{self.by} in lesson {self.lesson}: {now.result}, {now.done} of {now.steps} done, score {now.score}"
