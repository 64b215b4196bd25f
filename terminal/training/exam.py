"""One drill of a class's exam, as a link. The host plays and marks it, and this shows what the host sends."""

import time
from pathlib import Path
from uuid import uuid4

import msgspec
from msgspec.structs import replace

from terminal.floor.ledgers.day.lessons import Lessons
from terminal.model.base import Command, Event, Rejected
from terminal.model.day.lessons import LessonState, ReportLesson, Standing, overall
from terminal.network import NetworkError, timing
from terminal.network.messages import LONGEST_COMMAND, Move, Paper, Sit, Task, events_in
from terminal.network.shared import SharedLink
from terminal.session.link import Abilities, Reply, Status, Update
from terminal.session.rebuild import rebuild
from terminal.training.attempt import DrillAttempt
from terminal.training.grading import Decision, Fault
from terminal.training.progress import progress_file, record_result
from terminal.views.replica import FloorReplica

_ASK_EVERY = 0.25  # seconds


class ExamLink:
    """It closes `classroom`, the instructor's floor, with itself."""

    can = Abilities(leave=True, aid=False, grade=True)
    exam = True
    attempt: DrillAttempt | None = None  # its drill is at the host
    day: FloorReplica

    def __init__(self, classroom: SharedLink, lesson: str, data_dir: Path) -> None:
        """Takes up the first drill that has no result. Raises NetworkError."""
        self.classroom, self.lesson = classroom, lesson
        self.trainee = next(iter(classroom.seats.values()))
        self.unsaved = ""
        self._progress = progress_file(data_dir)
        self._link = uuid4().hex
        self._paper = Paper(link=self._link)
        self._count = 0  # of the events in `day`
        self._moves: dict[str, Move] = {}
        self._refused: list[Reply] = []
        self._trouble = ""
        self._running = self._recorded = False
        self._asked = self._heard = float("-inf")
        self._wait_for_the_paper()
        self.seats = {self.day.members[self._paper.seat].role: self._paper.seat}
        self.status = self._status()

    def _wait_for_the_paper(self) -> None:
        until = time.monotonic() + timing.SIGN_IN
        while not self._paper.attempt:
            if self._trouble or time.monotonic() > until:
                raise NetworkError(self._trouble or "The host did not hand over the exam: sign in again")
            time.sleep(0.01)
            self.classroom.pump()
            self._listen()

    @property
    def title(self) -> str:
        titles, drill = self._paper.titles, self._paper.drill
        return titles[drill] + f" (drill {drill + 1} of {len(titles)})" * (len(titles) > 1)

    @property
    def standing(self) -> Standing:
        return self._paper.standings[self._paper.drill]

    @property
    def total(self) -> Standing:
        return overall(self._paper.standings)

    @property
    def task(self) -> Task | None:
        return self._paper.task

    @property
    def decisions(self) -> tuple[Decision, ...]:
        """Of every drill, once the instructor has ended the exam."""
        return msgspec.json.decode(self._paper.debrief, type=tuple[Decision, ...])

    def _state(self) -> LessonState:
        lesson = self.classroom.day[Lessons].by_id.get(self.lesson)
        return lesson.state if lesson and not self.classroom.replaced() else "ended"

    @property
    def held(self) -> bool:
        return self._state() == "paused"

    @property
    def dismissed(self) -> bool:
        return self._state() == "ended"

    @property
    def may_go(self) -> bool:
        """Once the floor has the result. Until then, a terminal that signs in is brought back here."""
        lesson = self.classroom.day[Lessons].by_id.get(self.lesson)
        if self.dismissed or self._trouble or lesson is None:
            return True
        return self.trainee in lesson.reports and lesson.standing(self.trainee).result != "playing"

    def give_up(self) -> None:
        if not self.may_go:
            left = replace(self.standing, result="left")
            self.classroom.send(ReportLesson(by=self.trainee, lesson=self.lesson, standing=left), uuid4().hex)

    def slips(self) -> list[Fault]:
        return []

    def done(self, step: int) -> None:
        self._move(Move(uuid4().hex, step=step))

    def send(self, command: Command, key: str) -> None:
        move = Move(key, command=msgspec.json.encode(command))
        if self.status.up and len(move.command) <= LONGEST_COMMAND:
            self._move(move)
        else:
            cause = "it is far too long" if self.status.up else self.status.text
            refusal = self.day.rules.refusal("floor.state", f"Not sent: {cause}")
            self._refused.append(Reply(key, Rejected.of(command, refusal)))

    def _move(self, move: Move) -> None:
        self._moves[move.key] = move
        self._ask()

    def set_pace(self, speed: int, paused: bool) -> None:
        """The clock starts when the task is on screen. After that, only the instructor stops it."""
        self._running |= not paused

    def skip(self, seconds: float) -> None:
        """The clock is the host's."""

    def _ask(self) -> None:
        paper, self._asked = self._paper, time.monotonic()
        self.classroom.sit(
            Sit(
                lesson=self.lesson,
                link=self._link,
                drill=paper.drill if paper.attempt else None,
                attempt=paper.attempt,
                after=self._count,
                running=self._running,
                moves=list(self._moves.values()),
            )
        )

    def _listen(self) -> tuple[list[Event], list[Reply]]:
        events, replies = list[Event](), list[Reply]()
        for paper in (each for each in self.classroom.papers() if each.link == self._link):
            self._trouble, self._heard = paper.trouble, time.monotonic()
            if not paper.trouble:
                events += self._apply(paper)
                replies += [reply for reply in paper.replies if self._moves.pop(reply.key, None)]
        if time.monotonic() - self._asked > _ASK_EVERY:
            self._ask()
        return events, replies

    def _apply(self, paper: Paper) -> list[Event]:
        sent = events_in(paper.events)
        if paper.attempt == self._paper.attempt:
            for event in (new := sent[self._count - paper.after :]):
                self.day.apply(event)
        else:
            self.day, new = rebuild(FloorReplica, sent), []
        self._paper, self._count = paper, paper.after + len(sent)
        self.day.now = max(self.day.now, paper.now)
        return new

    def _status(self) -> Status:
        up = time.monotonic() - self._heard < timing.STALE_AFTER and not self._trouble
        return Status(up=up, text="Exam floor" if up else self._trouble or "No signal", paused=self.held)

    def pump(self) -> list[Update]:
        news, before = self.classroom.pump(), (self._paper, self.status)
        events, replies = self._listen()
        replies, self._refused = replies + self._refused, []
        self.status = self._status()
        if self.standing.result != "playing" and not self._recorded:
            self._recorded = True
            paper = self._paper
            self.unsaved = record_result(
                self._progress, self.trainee, paper.name, paper.titles[paper.drill], self.standing, exam=True
            )
        changed = news or replies or before != (self._paper, self.status)
        return [Update(self.day.now, self.status, events, replies)] if changed else []

    def close(self) -> None:
        self.classroom.close()
