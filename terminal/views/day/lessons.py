"""The class, as its instructor sees it."""

from collections.abc import Iterable

from msgspec import Struct

from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.state import FloorState
from terminal.model.day.lessons import Attendee, LessonStarted, LessonState, Standing
from terminal.model.members import ROLE_TITLES
from terminal.model.series import Series

_WHERE = {"away": "Not signed in", "floor": "On the floor", "drill": "In the drill"}


class LessonRow(Struct, frozen=True):
    started: LessonStarted
    state: LessonState
    standings: dict[str, Standing]  # of each trainee who has begun, over all its drills

    @property
    def passed(self) -> int:
        return sum(each.result == "passed" for each in self.standings.values())


class TraineeRow(Struct, frozen=True, kw_only=True):
    name: str
    person: str
    role: str
    where: str
    signed_in: bool
    twice: bool
    standing: Standing | None  # in the latest lesson


def latest_lesson(state: FloorState) -> LessonRow | None:
    last = state[Lessons].latest
    return LessonRow(last.started, last.state, {name: last.standing(name) for name in last.reports}) if last else None


def drill_series(state: FloorState) -> Series:
    """The one that a drill's commands are about, unless they name another."""
    return state.opened.series[0]


def trainees(state: FloorState, roll: Iterable[Attendee]) -> list[TraineeRow]:
    standings = lesson.standings if (lesson := latest_lesson(state)) else {}
    return [
        TraineeRow(
            name=each.name,
            person=each.person,
            role=ROLE_TITLES[each.role].split()[-1],
            where=f"At {each.terminals} terminals" if each.terminals > 1 else _WHERE[each.where],
            signed_in=each.where != "away",
            twice=each.terminals > 1,
            standing=standings.get(each.name),
        )
        for each in sorted(roll, key=lambda each: (each.where == "away", (each.person or each.name).casefold()))
    ]
