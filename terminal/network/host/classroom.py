"""The host's part in a class: who is where, who may instruct, and the exams."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, Protocol

import msgspec
from msgspec.structs import replace

from terminal.exchange.sim.floors import seats_on
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.day.lessons import (
    Attendee,
    Inject,
    ReportLesson,
    SetAttendance,
    SetLesson,
    StartLesson,
    Whereabouts,
)
from terminal.model.day.presence import Join
from terminal.model.members import FEED, Member
from terminal.network.host.attendance import Attendance
from terminal.network.host.audience import Audience
from terminal.network.host.markbook import Markbook
from terminal.network.messages import Paper, Seating, Sit
from terminal.network.site import BadgeHolder, Site


class Examiner(Protocol):
    """Plays and marks exams. It is `terminal.training.examiner`, which this layer may not import."""

    def seal(self, command: StartLesson) -> StartLesson:
        """Keeps the drills, and returns the command without them. Raises ValueError."""

    def answer(self, member: str, asked: Sit) -> Paper | None: ...

    def reports(self, has_left: Callable[[str], bool]) -> list[Command]:
        """Moves the clocks on, and returns the standings that the floor's record lacks."""

    def close(self) -> None: ...


# From the floor, the folder of the exams' drills, and the folder for the trainees' journals.
MakeExaminer = Callable[[FloorState, Path, Path], Examiner]


class _NewRole(msgspec.Struct, forbid_unknown_fields=True):
    role: Literal["broker", "maker", "official"]
    who: str = ""


class Classroom:
    def __init__(self, site: Site, audience: Audience, state: FloorState, journal: Path, examine: MakeExaminer) -> None:
        self._site, self._audience, self._state = site, audience, state
        self.attendance = Attendance()
        self.markbook = Markbook(site.marks, journal.name, state)
        self.examiner = examine(state, site.exams, journal.parent / "exams" / journal.stem)
        self._live = state.opened.mode == "live"

    def _users(self) -> dict[str, str]:
        return {member.name: user for user, member in self._audience.members.items()}

    def _holder(self, member: Member) -> BadgeHolder:
        return self._audience.holders[self._users()[member.name]]

    def instructs(self, member: Member) -> bool:
        return not self._holder(member).is_trainee

    def keep_marks(self) -> None:
        self.markbook.keep(self._audience.holders.values())

    def seating(self, user: str) -> Seating:
        holder = self._audience.holders[user]
        return Seating(holder.member.name, holder.is_trainee, tuple(self.attendance.terminals(user)))

    def roll(self) -> list[Attendee]:
        return [
            Attendee(
                holder.member.name,
                holder.person,
                holder.member.role,
                self.attendance.whereabouts(user),
                len(self.attendance.terminals(user)),
            )
            for user, holder in self._audience.holders.items()
            if holder.is_trainee
        ]

    def attendance_changes(self, enrolling: Iterable[Command]) -> Iterator[Command]:
        """They go before a turn's requests, so that a trainee who has just signed in is at the post.

        Those who join the roster in this turn are included, or the simulator would send them orders at once.
        """
        joining = {command.who for command in enrolling if isinstance(command, Join)}
        state, known = self._state, self._state[Lessons].attendance
        if self._live or FEED not in state.members:
            return
        simulated, users = bool(state.opened.pricing), self._users()
        for user, holder in self._audience.holders.items():
            name = holder.member.name
            if (name in state.members or name in joining) and (holder.trainee or (simulated and holder.is_trainee)):
                now = self.attendance.whereabouts(user), len(self.attendance.terminals(user)) > 1
                if name not in known or (known[name] != now and self.attendance.settled(user)):
                    yield SetAttendance(by=FEED, who=name, where=now[0], twice=now[1])
        # The simulator leaves these seats to people, even where nobody has the badge. It takes the others back.
        empty = [name for role, name in seats_on(state.opened).items() if simulated and role != "official"]
        played = {member.name for member in state.opened.roster if simulated} - set(empty)
        for name in dict.fromkeys((*empty, *known)):
            where: Whereabouts = "floor" if name in played else "away"
            if name in state.members and name not in users and known.get(name) != (where, False):
                yield SetAttendance(by=FEED, who=name, where=where)

    def _has_left(self, name: str) -> bool:
        user = self._users().get(name)
        return user is None or self.attendance.left_the_drill(user)

    def exam_reports(self) -> list[Command]:
        """They go before a turn's requests, so that ending an exam loses no step that was done."""
        return self.examiner.reports(self._has_left)

    def leavers(self) -> Iterator[Command]:
        """Those who have left a practice drill. They go after a turn's requests, so that a last report counts."""
        lesson = self._state[Lessons].current
        if lesson and lesson.started.text:
            for name in lesson.reports:
                now = lesson.standing(name)
                if now.result == "playing" and name in self._state.members and self._has_left(name):
                    yield ReportLesson(
                        by=FEED, who=name, lesson=lesson.started.id, standing=replace(now, result="left")
                    )

    def admit(self, member: Member, command: Command) -> Command:
        """Raises Refusal."""
        refusal = self._state.rules.refusal
        if self._live or member.role != "official" or not isinstance(command, StartLesson | SetLesson | Inject):
            if isinstance(command, StartLesson):  # the floor refuses it, and should not store its drills
                return replace(command, text="", more=())
            return command
        if not self.instructs(member):
            raise refusal("floor.role", f"{member.name} is a trainee, and only an instructor runs the class")
        if not isinstance(command, StartLesson):
            return command
        try:
            return self.examiner.seal(command) if command.exam else replace(command, paper="", drills=())
        except (ValueError, OSError) as error:
            raise refusal("floor.input", str(error)[:300], "name") from None

    def sit(self, user: str, member: Member, asked: Sit) -> Paper | None:
        """Only the badge's first terminal sits an exam."""
        if self.instructs(member) or self.attendance.terminals(user)[:1] != [asked.terminal]:
            return None
        return self.examiner.answer(member.name, asked)

    def change_role(self, member: Member, arguments: Mapping[str, Any]) -> None:
        """Raises ValueError."""
        asked = msgspec.convert(arguments, _NewRole)
        who = asked.who or member.name
        if self._live:
            raise ValueError("Roles on a live floor are changed with `floorctl member role`")
        if not self.instructs(member) and (who != member.name or asked.role == "official"):
            raise ValueError("A trainee chooses between broker and maker. The rest is for the instructor")
        if who not in self._users() or not self._audience.holders[self._users()[who]].is_trainee:
            raise ValueError(f"{who[:40]} is not a trainee")
        if lesson := self._state[Lessons].current:
            raise ValueError(f"Roles stay as they are until {lesson.started.title} has ended")
        self._site.change_role(who, asked.role)
