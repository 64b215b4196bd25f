"""One trainee's attempt of one drill, as a link that the window can move to. It has a journal of its own."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from random import randrange
from typing import TypeGuard
from uuid import uuid4

from msgspec import Struct
from msgspec.structs import replace

from terminal.exchange.contract import Connection
from terminal.exchange.sim.simulator import Simulator
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.formats.text import FormatError
from terminal.journal.store import Journal
from terminal.model.base import Command, Event, Rejected
from terminal.model.clock import Time
from terminal.model.day.lessons import LessonState, ReportLesson, Standing
from terminal.model.oversight.errors import TradeSuspected
from terminal.session.core import Request, Session
from terminal.session.link import Abilities, Link, Reply, Update
from terminal.session.local import LocalLink
from terminal.training.drill import Deal, Drill
from terminal.training.grading import Fault, breaches
from terminal.training.library import check
from terminal.training.play import Play, Position, standing
from terminal.training.progress import Attempt, progress_file, record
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


class _DrillSession(Session):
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


class DrillLink(LocalLink):
    """It starts with its clock stopped. It reports to `classroom`, the instructor's floor, and closes that too."""

    def __init__(self, attempt: DrillAttempt, data_dir: Path, classroom: Link | None = None) -> None:
        self.attempt = attempt
        self.exam = attempt.exam
        self.classroom = classroom
        self.can = Abilities(pace=True, skip=True, leave=True, aid=not attempt.exam, grade=True)
        self.deal: Deal = check(attempt.drill, randrange(1_000_000) if attempt.seed is None else attempt.seed)
        self.unsaved = ""  # why the result is not in the progress file
        self._progress, self._closed = progress_file(data_dir), False
        self._followed: LessonState | None = None
        self._sent: dict[str, Standing] = {}
        self.journal = data_dir / "training" / f"{datetime.now():%Y%m%d-%H%M%S}-{uuid4().hex[:6]}.journal"
        with ExitStack() as undo:
            self._drill = _DrillSession(
                undo.enter_context(Journal(self.journal)),
                Play(self.deal, exam=self.exam),
                lambda position: self._keep(standing(self.deal, position)),
            )
            for _ in range(2):  # the scene, and the exchange's confirmation of its trades
                self._drill.step(self._drill.now)
            if self._drill.fault:
                raise FormatError(f"The drill could not start. {self._drill.fault}")
            undo.pop_all()
        self.position = self._drill.stored
        super().__init__(self._drill, {self.deal.seat.role: self.deal.seat.name}, paused=True)

    @property
    def standing(self) -> Standing:
        now = standing(self.deal, self.position)
        return replace(now, result="left") if now.result == "playing" and (self._closed or self.dismissed) else now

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
        if classroom.status.up and (now := self.standing) not in self._sent.values():
            self._sent[key := uuid4().hex] = now
            classroom.send(ReportLesson(by=next(iter(classroom.seats.values())), lesson=id, standing=now), key)
        return bool(news)

    def _keep(self, end: Standing) -> None:
        drill = self.attempt.drill
        result = Attempt(
            trainee=self.attempt.trainee,
            when=datetime.now().astimezone().replace(microsecond=0),
            drill=drill.name,
            title=drill.title,
            exam=self.exam,
            seed=self.deal.opened.seed,
            standing=end,
            journal=self.journal.name,
        )
        try:
            record(self._progress, result)
        except OSError as error:
            self.unsaved = f"This result was not saved in {self._progress}: {error.strerror}"

    def close(self) -> None:
        """Walking out of an exam goes on the record."""
        super().close()
        if not self._closed:
            self._closed, self.position = True, self._drill.stored
            if self.exam and self.standing.result == "left":
                self._keep(self.standing)
            if self.classroom:
                self.classroom.close()


def can_grade(link: Link) -> TypeGuard[DrillLink]:
    return link.can.grade


def lesson_on(classroom: Link) -> LessonRow | None:
    """The instructor's latest. During a drill, that floor is not the one on screen."""
    return latest_lesson(classroom.day)
