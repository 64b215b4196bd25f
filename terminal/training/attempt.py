"""One trainee's attempt of one drill, as a link that the window can move to. It has a journal of its own."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from random import randrange
from typing import Protocol, TypeGuard
from uuid import uuid4

from msgspec import Struct
from msgspec.structs import replace

from terminal.exchange.contract import Connection
from terminal.exchange.sim.simulator import Simulator
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.formats.text import FormatError
from terminal.journal.store import Journal
from terminal.model.base import Command, Event, Rejected
from terminal.model.clock import SECOND, Time
from terminal.model.day.lessons import LessonState, ReportLesson, Standing
from terminal.model.oversight.errors import TradeSuspected
from terminal.network.messages import Task
from terminal.network.shared import SharedLink
from terminal.session.core import Request, Session
from terminal.session.link import Abilities, Link, Reply, Update
from terminal.session.local import LocalLink
from terminal.training.drill import Deal, Drill
from terminal.training.grading import Decision, Fault, breaches
from terminal.training.library import check
from terminal.training.play import Play, Position, standing
from terminal.training.progress import progress_file, record_result
from terminal.views.day.lessons import LessonRow, latest_lesson


class DrillAttempt(Struct, frozen=True):
    drill: Drill
    trainee: str
    exam: bool = False
    seed: int | None = None  # a new one each time
    lesson: str = ""  # its id on the instructor's floor


class _DrillFloor(Simulator):
    def connection(self) -> Connection:
        return Connection(True, "Drill floor")


class DrillSession(Session):
    def __init__(self, journal: Journal, play: Play, ended: Callable[[Position], None]) -> None:
        self.play, self._ended = play, ended
        self.stored = play.position  # as far as the journal has it
        self.done_with: int | None = None  # the step that the trainee has called finished
        super().__init__(journal, _DrillFloor(), play.deal.opened)

    def _resume(self) -> None:
        super()._resume()
        self.play.position = self.stored

    def _decide(self, at: Time, requests: Sequence[Request]) -> tuple[list[Event], list[Reply]]:
        events, replies = super()._decide(at, requests)
        done, self.done_with = self.done_with == len(self.stored.decisions), None
        events += self.play.follow(self.floor, events, done=done)
        # The terminal's own mark on a trade would answer the question.
        return [each for each in events if not (self.play.exam and isinstance(each, TradeSuspected))], replies

    def step(self, at: Time, requests: Sequence[Request] = ()) -> tuple[list[Event], list[Reply]]:
        made = super().step(at, requests)
        if not self.spoiled:
            if self.play.step is None and len(self.stored.decisions) < len(self.play.deal.steps):
                self._ended(self.play.position)
            self.stored = self.play.position
        return made


def open_drill(
    path: Path, deal: Deal, *, exam: bool, ended: Callable[[Position], None] = lambda _: None
) -> DrillSession:
    """With its first scene set. Raises FormatError."""
    with ExitStack() as undo:
        session = DrillSession(undo.enter_context(Journal(path)), Play(deal, exam=exam), ended)
        for _ in range(2):  # the scene, and the exchange's confirmation of its trades
            session.step(session.now)
        if session.fault:
            raise FormatError(f"The drill could not start. {session.fault}")
        undo.pop_all()
    return session


def task_of(deal: Deal, position: Position, *, hints: bool) -> Task | None:
    if position.turn is None:
        return None
    step = deal.steps[len(position.decisions)]
    task = Task(ask=step.ask, panel=step.panel, due=position.turn.began + step.seconds * SECOND)
    return replace(task, hint=step.hint, rule=step.rule) if hints else task


class GradedLink(Link, Protocol):
    """A drill on screen: one that is played here, or one of an exam that a host marks."""

    exam: bool
    trainee: str
    lesson: str  # its id on the instructor's floor
    unsaved: str  # why the result is not in the progress file

    @property
    def attempt(self) -> DrillAttempt | None:
        """None where the host has the drill."""

    @property
    def classroom(self) -> SharedLink | None: ...

    @property
    def title(self) -> str: ...

    @property
    def standing(self) -> Standing: ...

    @property
    def total(self) -> Standing:
        """Over every drill of an exam."""

    @property
    def task(self) -> Task | None: ...

    @property
    def decisions(self) -> tuple[Decision, ...]: ...

    @property
    def held(self) -> bool: ...

    @property
    def dismissed(self) -> bool: ...

    @property
    def may_go(self) -> bool:
        """Whether the window may move away, after `give_up`."""

    def give_up(self) -> None: ...

    def slips(self) -> list[Fault]: ...

    def done(self, step: int) -> None: ...


class DrillLink(LocalLink):
    """It starts with its clock stopped. It reports to `classroom`, the instructor's floor, and closes that too."""

    def __init__(self, attempt: DrillAttempt, data_dir: Path, classroom: SharedLink | None = None) -> None:
        self.attempt = attempt
        self.exam = attempt.exam
        self.trainee, self.lesson, self.title = attempt.trainee, attempt.lesson, attempt.drill.title
        self.classroom = classroom
        self.can = Abilities(pace=True, skip=True, leave=True, aid=not attempt.exam, grade=True)
        self.deal: Deal = check(attempt.drill, randrange(1_000_000) if attempt.seed is None else attempt.seed)
        self.unsaved = ""  # why the result is not in the progress file
        self._progress, self._closed = progress_file(data_dir), False
        self._followed: LessonState | None = None
        self._sent: dict[str, Standing] = {}
        self.journal = data_dir / "training" / f"{datetime.now():%Y%m%d-%H%M%S}-{uuid4().hex[:6]}.journal"
        self._drill = open_drill(
            self.journal, self.deal, exam=self.exam, ended=lambda position: self._keep(standing(self.deal, position))
        )
        self.position = self._drill.stored
        super().__init__(self._drill, {self.deal.seat.role: self.deal.seat.name}, paused=True)

    @property
    def standing(self) -> Standing:
        now = standing(self.deal, self.position)
        return replace(now, result="left") if now.result == "playing" and (self._closed or self.dismissed) else now

    @property
    def total(self) -> Standing:
        return self.standing

    @property
    def task(self) -> Task | None:
        return task_of(self.deal, self.position, hints=not self.exam)

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return self.position.decisions

    @property
    def may_go(self) -> bool:
        return True

    def give_up(self) -> None:
        """Closing the link records it."""

    @property
    def held(self) -> bool:
        """The instructor has paused the class."""
        return self._followed == "paused"

    @property
    def dismissed(self) -> bool:
        """The instructor has ended the lesson."""
        return self._followed == "ended"

    def slips(self) -> list[Fault]:
        """So far in the step in hand."""
        turn = self.position.turn
        return breaches(self.deal.seat.name, turn.events, turn.unavoidable) if turn else []

    def done(self, step: int) -> None:
        """The trainee has nothing more to do in this step."""

        def finish() -> None:
            self._drill.done_with = step
            self._step(self._drill.now)

        if not (self.held or self.dismissed):
            self._jobs.put(finish)

    def send(self, command: Command, key: str) -> None:
        if self.held or self.dismissed:
            refusal = self.day.rules.refusal("floor.state", f"Not sent: the instructor has {self._followed} the drill")
            self._updates.append(Update(self.day.now, self.status, [], [Reply(key, Rejected.of(command, refusal))]))
        else:
            super().send(command, key)

    def set_pace(self, speed: int, paused: bool) -> None:
        """An exam's clock stops only for the instructor, or for a fault."""
        fixed = self.exam and self.standing.result == "playing"
        super().set_pace(1 if fixed else speed, self.held or self.dismissed or (paused and not fixed))

    def pump(self) -> list[Update]:
        position, updates = self._drill.stored, super().pump()
        if position is not self.position and not self._updates:  # never ahead of the day on screen
            self.position = position
            updates.append(Update(self.day.now, self.status))
        if self.classroom and self._attend(self.classroom, self.attempt.lesson):
            updates.append(Update(self.day.now, self.status))
        return updates

    def _attend(self, classroom: Link, id: str) -> bool:
        """Follow the instructor and report. True if there was news from that floor."""
        for update in (news := classroom.pump()):
            for reply in update.replies:
                if reply.refusal and reply.refusal.code.startswith("network."):
                    self._sent.pop(reply.key, None)  # so that it goes again
        lesson = classroom.day[Lessons].by_id.get(id)
        if lesson and lesson.state != self._followed:
            before, self._followed = self._followed, lesson.state
            if before or lesson.state != "running":
                super().set_pace(1, lesson.state != "running")
        if classroom.status.up and (now := self.standing) not in self._sent.values() and now.result != "left":
            self._sent[key := uuid4().hex] = now
            classroom.send(ReportLesson(by=next(iter(classroom.seats.values())), lesson=id, standing=now), key)
        return bool(news)

    def _keep(self, end: Standing) -> None:
        drill, seed = self.attempt.drill, self.deal.opened.seed
        self.unsaved = record_result(
            self._progress,
            self.trainee,
            drill.name,
            drill.title,
            end,
            exam=self.exam,
            seed=seed,
            journal=self.journal.name,
        )

    def close(self) -> None:
        """Walking out of an exam goes on the record."""
        super().close()
        if not self._closed:
            self._closed, self.position = True, self._drill.stored
            if self.exam and self.standing.result == "left":
                self._keep(self.standing)
            if self.classroom:
                self.classroom.close()


def can_grade(link: Link) -> TypeGuard[GradedLink]:
    return link.can.grade


def lesson_on(classroom: Link) -> LessonRow | None:
    """The instructor's latest. During a drill, that floor is not the one on screen."""
    return latest_lesson(classroom.day)
