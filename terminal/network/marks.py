"""A class's marks. They are kept in the site folder, so they outlive every floor."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from msgspec import Struct

from terminal.formats.json_lines import read_lines
from terminal.model.clock import Time, stamp_text
from terminal.model.day.lessons import Standing

FORMAT = 1
_HEADER = (
    *("Lesson", "Drill", "Mode", "Started", "Trainee", "Result", "Steps done", "Steps", "Score", "Seconds", "Faults"),
    *("Name", "ID", "Part of", "Recorded", "Floor"),
)


class Mark(Struct, frozen=True, kw_only=True):
    """One trainee's standing in one drill of a lesson. A later line with the same `key` replaces it."""

    format: int = FORMAT
    floor: str  # its journal's name
    lesson: str
    drill: int
    member: str
    trainee: str  # the acronym on the badge, whatever the role
    person: str
    id: str
    title: str  # the lesson's
    drill_title: str
    exam: bool
    started: Time
    recorded: datetime
    standing: Standing

    @property
    def key(self) -> tuple[str, str, str, int]:
        return self.floor, self.lesson, self.member, self.drill


def read_marks(path: Path) -> tuple[list[Mark], list[str]]:
    """The marks by lesson and trainee, and why any line was passed over."""
    lines, faults = read_lines(path, Mark, FORMAT)
    lessons: dict[tuple[str, str], int] = {}
    for mark in lines:
        lessons.setdefault((mark.floor, mark.lesson), len(lessons))
    latest = {mark.key: mark for mark in lines}.values()
    return sorted(latest, key=lambda mark: (lessons[mark.floor, mark.lesson], mark.trainee, mark.drill)), faults


def marks_table(marks: Iterable[Mark]) -> list[tuple[str, ...]]:
    """With a header."""
    rows: list[tuple[str, ...]] = [_HEADER]
    for mark in marks:
        now = mark.standing
        about = (mark.lesson, mark.drill_title, "exam" if mark.exam else "practice", stamp_text(mark.started))
        result = (now.result, *map(str, (now.done, now.steps, now.score, now.seconds)), "; ".join(now.faults))
        source = (mark.title, mark.recorded.isoformat(" ", "seconds"), mark.floor)
        rows.append((*about, mark.trainee, *result, mark.person, mark.id, *source))
    return rows
