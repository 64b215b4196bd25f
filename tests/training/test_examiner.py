"""An exam at its host, with no sockets and a clock of the test's own."""

import msgspec
import pytest
from msgspec.structs import replace

from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.wiring import EngineState, floor_on
from terminal.model.base import Rejected
from terminal.model.day.lessons import DrillFile, SetLesson, StartLesson
from terminal.network.host.markbook import Markbook
from terminal.network.messages import Move, Sit, events_in
from terminal.session.rebuild import blank
from terminal.training.examiner import HostExaminer
from tests.support import command, opening
from tests.training.exams import QUOTE


class Exam:
    def __init__(self, folder):
        self.folder, self.now = folder, 0.0
        self.floor = floor_on(blank(EngineState, opening()))
        self.floor.open()
        self.examiner = self.new_host()
        short = QUOTE.replace("3600", "5")
        asked = StartLesson(by="TO1", name="a", title="A", text=short, exam=True, more=(DrillFile("b", short),))
        self.run(self.examiner.seal(asked))

    def new_host(self):
        return HostExaminer(self.floor.state, self.folder / "exams", self.folder / "journals", lambda: self.now)

    def run(self, *commands):
        for each in commands:
            assert Rejected not in map(type, self.floor.handle(each, self.floor.now))

    def ask(self, paper=None, *moves):
        asked = Sit(lesson="L1", link="x", running=True, moves=list(moves))
        paper = self.examiner.answer(
            "FB1", replace(asked, drill=paper.drill, attempt=paper.attempt) if paper else asked
        )
        self.wait(0)
        return paper

    def wait(self, seconds, gone=False):
        for step in [0, *[1] * seconds]:
            self.now += step
            self.run(*self.examiner.reports(lambda _: gone))

    def results(self):
        return [each.standing.result for each in self.floor.state[Lessons].latest.reports["FB1"].values()]


@pytest.fixture
def exam(tmp_path):
    yield (made := Exam(tmp_path))
    made.examiner.close()


def quote(key, size):
    sent = command("MM1", "quote", series="XYZ 2006-03-18 C 25", bid="2.00", bid_size=size, ask="2.20", ask_size=10)
    return Move(key, msgspec.json.encode(sent))


def test_a_move_acts_once_and_a_drill_is_not_sat_twice(exam):
    paper = exam.ask()
    assert (events_in(paper.events)[0].seed, paper.task.hint, paper.task.rule) == (0, "", "")
    first, again = (exam.ask(paper, quote("k", 10)) for _ in range(2))
    assert (first.replies[0].refusal, again.events) == (None, first.events)
    assert "this drill is over" in exam.ask(paper, quote("k2", 7319)).replies[0].refusal.reason
    assert exam.results() == ["failed", "playing"]
    assert exam.ask().drill == 1


@pytest.mark.parametrize(("gone", "result"), [(False, "failed"), (True, "left")])
def test_the_clock_is_the_hosts_and_stops_only_for_the_instructor(exam, gone, result):
    paper = exam.ask(exam.ask())
    exam.run(SetLesson(by="TO1", state="paused"))
    exam.wait(9)
    assert "has paused" in exam.ask(paper, quote("k", 7319)).replies[0].refusal.reason
    exam.run(SetLesson(by="TO1", state="running"))
    exam.wait(4, gone)
    assert exam.results() == ["playing", "playing"]
    exam.wait(2, gone)
    assert exam.results() == [result, "playing"]


def test_a_new_host_keeps_the_finished_drills_and_deals_the_one_in_hand_again(exam):
    exam.ask(exam.ask(), quote("k", 7319))
    old = exam.ask()
    exam.examiner.close()
    exam.examiner = exam.new_host()
    new = exam.ask(old, quote("k2", 10))
    assert (new.drill, new.after, exam.results()) == (1, 0, ["passed", "playing"])
    assert "has begun again" in new.replies[0].refusal.reason


def test_a_drill_that_a_new_floor_cut_short_is_marked_as_left(exam):
    exam.ask(exam.ask(), quote("k", 7319))
    path = exam.folder / "marks.jsonl"
    for floor, state in (("posts-all.1", exam.floor.state), ("posts-all.2", blank(EngineState, opening()))):
        Markbook(path, floor, state).keep([])
    marks = Markbook(path, "posts-all.3", exam.floor.state).read()
    assert [(mark.floor, mark.standing.result) for mark in marks] == [
        ("posts-all.1", "passed"),
        ("posts-all.1", "left"),
    ]
