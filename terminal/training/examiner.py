"""An exam at its host. Each trainee's drill floor runs here, so a terminal is sent only tasks and events."""

import time
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from random import randrange
from uuid import uuid4

import msgspec
from msgspec.structs import replace

from terminal.floor.desks.day.lessons import MOST_DRILLS, MOST_FAULTS
from terminal.floor.ledgers.day.lessons import Lesson, Lessons
from terminal.floor.state import FloorState
from terminal.formats.text import FormatError, read_bytes
from terminal.journal.codec import command_decoder, encode
from terminal.journal.store import JournalError
from terminal.model.base import Command, Event, Rejected, Wait
from terminal.model.clock import SECOND
from terminal.model.day.business_day import FloorOpened
from terminal.model.day.lessons import DrillFile, ReportLesson, Standing, StartLesson
from terminal.model.members import FEED
from terminal.network.badges import write_private
from terminal.network.messages import Move, Paper, Sit, compressed
from terminal.session.link import Reply
from terminal.training.attempt import open_drill, task_of
from terminal.training.drill import Drill
from terminal.training.grading import Decision
from terminal.training.library import check
from terminal.training.play import standing

_LONGEST_TICK = 2.0  # seconds; time that the host spent stalled is not taken from the trainee
_OPENING_BUDGET = 0.15  # seconds in one turn, so that a whole class starting at once does not stall the floor
_FAULT_WORDS = {"refusal": "refused", "alert": "an alert", "move": "not the right move", "price": "not the best price"}


def _drill(file: DrillFile) -> Drill:
    return Drill(file.text, Path(f"{Path(file.name).name}.toml"))


class ExamAttempt:
    """One trainee's attempt of one drill."""

    def __init__(self, drill: Drill, journal: Path, now: float) -> None:
        self.id = uuid4().hex
        self.deal = check(drill, randrange(1_000_000))
        self.session = open_drill(journal, self.deal, exam=True)
        self.running = False  # from when its task is on screen
        self.left = False
        self._ticked = now
        self._replies: dict[str, Reply] = {}
        # With the seed, a copy of the drill's file would give the answers.
        stored = self.session.journal.events()
        self.events = [encode(replace(each, seed=0) if isinstance(each, FloorOpened) else each) for each in stored]

    @property
    def standing(self) -> Standing:
        """A fault's own words can give the answer, so only its kind and its rule are told."""
        position = self.session.stored
        faults = [
            f"Step {number}: {_FAULT_WORDS[fault.kind]} ({fault.why.rule})"
            for number, decision in enumerate(position.decisions, 1)
            for fault in decision.faults
        ]
        now = replace(standing(self.deal, position), faults=tuple(dict.fromkeys(faults))[:MOST_FAULTS])
        return replace(now, result="left") if self.left else now

    def _took(self, events: list[Event]) -> None:
        self.events += map(encode, events)

    def tick(self, now: float, *, paused: bool) -> None:
        span, self._ticked = min(now - self._ticked, _LONGEST_TICK), now
        if self.running and not paused and self.standing.result == "playing":
            self._took(self.session.step(self.session.now + round(span * SECOND))[0])

    def make(self, move: Move, closed: str) -> Reply:
        """Once, however often it is sent. `closed` is why no move is taken now, if none is."""
        if move.key not in self._replies:
            self._replies[move.key] = self._make(move, closed)
        return self._replies[move.key]

    def _refused(self, move: Move, text: str) -> Reply:
        refusal = self.session.floor.rules.refusal("floor.state", text)
        return Reply(move.key, Rejected.of(Wait(by=self.deal.seat.name), refusal))

    def _make(self, move: Move, closed: str) -> Reply:
        session = self.session
        if closed or self.standing.result != "playing":
            return self._refused(move, f"Not done: {closed or 'this drill is over'}")
        self.running = True
        if not move.command:
            session.done_with = move.step
            self._took(session.step(session.now)[0])
            return Reply(move.key)
        try:
            command = replace(command_decoder().decode(move.command), by=self.deal.seat.name)
        except (ValueError, RecursionError):
            return self._refused(move, "The host cannot read this command")
        events, (reply,) = session.step(session.now, [(command, move.key)])
        self._took(events + session.step(session.now)[0])  # with the exchange's answer
        return reply


class HostExaminer:
    def __init__(
        self, state: FloorState, papers: Path, journals: Path, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._state, self._papers, self._journals, self._clock = state, papers, journals, clock
        self._lesson = ""
        self._drills: list[Drill] = []
        self._attempts: dict[tuple[str, int], ExamAttempt] = {}
        self._spent = 0.0

    def seal(self, command: StartLesson) -> StartLesson:
        files = [DrillFile(command.name, command.text), *command.more]
        if len(files) > MOST_DRILLS:
            raise ValueError(f"An exam holds at most {MOST_DRILLS} drills")
        titles = tuple(_drill(file).title for file in files)
        body = msgspec.json.encode(files)
        paper = sha256(body).hexdigest()[:32]
        write_private(self._papers / f"{paper}.json", body)
        return replace(command, text="", more=(), paper=paper, drills=titles)

    def _take_up(self, lesson: Lesson) -> None:
        if self._lesson != lesson.started.id:
            body = read_bytes(self._papers / f"{lesson.started.paper}.json")
            drills = list(map(_drill, msgspec.json.decode(body, type=list[DrillFile])))
            self.close()
            self._lesson, self._drills = lesson.started.id, drills

    def _standings(self, lesson: Lesson, member: str) -> list[Standing]:
        """Of each drill. A result that is on the record is final."""
        found = []
        for index, drill in enumerate(self._drills):
            report, attempt = lesson.reports.get(member, {}).get(index), self._attempts.get((member, index))
            if report and (report.standing.result != "playing" or not attempt):
                found.append(report.standing)
            else:
                unbegun = Standing(done=0, steps=drill.steps, score=0, seconds=0, result="playing")
                found.append(attempt.standing if attempt else unbegun)
        return found

    def answer(self, member: str, asked: Sit) -> Paper | None:
        lesson = self._state[Lessons].by_id.get(asked.lesson)
        if not (lesson and lesson.started.paper and lesson is self._state[Lessons].latest):
            return None
        try:
            self._take_up(lesson)
            return self._answer(lesson, member, asked)
        except (FormatError, JournalError, OSError, msgspec.DecodeError):
            # The cause may quote the drill's answers.
            return Paper(link=asked.link, trouble="The host cannot run this exam: its drills or its disk are at fault")

    def _answer(self, lesson: Lesson, member: str, asked: Sit) -> Paper | None:
        standings = self._standings(lesson, member)
        due = next((index for index, each in enumerate(standings) if each.result == "playing"), None)
        index = due if asked.drill is None else asked.drill
        if index is None or (member, index) not in self._attempts:
            if index is None or index != due or lesson.state == "ended":
                return Paper(link=asked.link, trouble="This drill is over, and its mark is on the record")
            if self._spent > _OPENING_BUDGET:
                return None
            began = time.monotonic()
            journal = self._journals / f"{lesson.started.id}-{member}-{index + 1}-{uuid4().hex[:6]}.journal"
            self._attempts[member, index] = ExamAttempt(self._drills[index], journal, self._clock())
            self._spent += time.monotonic() - began
        attempt = self._attempts[member, index]
        same = asked.attempt == attempt.id
        attempt.running |= same and asked.running
        closed = "" if lesson.state == "running" else f"the instructor has {lesson.state} the drill"
        if standings[index].result != "playing" or not same:
            closed = closed or ("this drill is over" if same else "the host changed, and the drill has begun again")
        replies = [attempt.make(move, closed) for move in asked.moves]
        standings, after = self._standings(lesson, member), max(0, asked.after) if same else 0
        return Paper(
            link=asked.link,
            attempt=attempt.id,
            drill=index,
            titles=tuple(drill.title for drill in self._drills),
            name=self._drills[index].name,
            seat=attempt.deal.seat.name,
            after=after,
            events=compressed(b"[%b]" % b",".join(attempt.events[after:])),
            now=attempt.session.now,
            replies=replies,
            standings=tuple(standings),
            task=task_of(attempt.deal, attempt.session.stored, hints=False),
            debrief=msgspec.json.encode(self._decisions(member) if lesson.state == "ended" else []),
        )

    def _decisions(self, member: str) -> list[Decision]:
        own = (attempt for (name, _), attempt in self._attempts.items() if name == member)
        return [decision for attempt in own for decision in attempt.session.stored.decisions]

    def reports(self, has_left: Callable[[str], bool]) -> list[Command]:
        self._spent = 0.0
        lesson, found = self._state[Lessons].current, list[Command]()
        if lesson is None or lesson.started.id != self._lesson:
            return found
        for (member, index), attempt in self._attempts.items():
            report = lesson.reports.get(member, {}).get(index)
            if attempt.standing.result == "playing" and not (report and report.standing.result != "playing"):
                attempt.tick(self._clock(), paused=lesson.state == "paused")
                attempt.left = attempt.standing.result != "playing" and has_left(member)
        for member in dict.fromkeys(name for name, _ in self._attempts if name in self._state.members):
            for index, now in enumerate(self._standings(lesson, member)):
                report = lesson.reports.get(member, {}).get(index)
                if report is None or report.standing != now:
                    found.append(ReportLesson(by=FEED, who=member, lesson=self._lesson, drill=index, standing=now))
        return found

    def close(self) -> None:
        for attempt in self._attempts.values():
            attempt.session.close()
        self._attempts.clear()
