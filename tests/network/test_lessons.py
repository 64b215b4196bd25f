"""An instructor runs a class on a real shared floor."""

import csv
import sys
import time

import pytest

from terminal.cli import main
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.formats.class_list import Person
from terminal.model.day.lessons import DrillFile, LessonStarted, StartLesson
from terminal.network.messages import Frame, Paper, decompressed, read_downward
from terminal.network.receiver import Receiver
from terminal.training.attempt import DrillLink
from tests.training.exams import ANSWERS, QUOTE
from widgets import launch
from widgets.extras.drills import DrillBar
from widgets.extras.run_class import ClassWindow, running_host
from widgets.extras.shared_floor import SharedBar

NAMES = ["Ruiz, Ana", "Smith Jr.", "Zoë Müller", *(f"Kim {letter}ee" for letter in "ABCDEFGHIJKLMNOPQ")]


@pytest.fixture
def class_list(tmp_path):
    path = tmp_path / "class.csv"
    path.write_text("Student\n" + "".join(f'"{name}"\n' for name in NAMES), "utf-8")
    return path


def shown(page, column):
    return {row["Trainee"]: row[column] for row in page.grid.texts() if row[column]}


def press(teacher, page, button):
    teacher.tap(button)
    assert not any([*page.starting.faults().values(), *page.running.faults().values()])


def test_a_drill_for_everyone_is_started_paused_watched_and_exported(hosted, sit, tmp_path, monkeypatch):
    # A drill's clock is the wall's, and no step may run out while the machine is busy.
    monkeypatch.setattr(DrillLink, "_tick", lambda self, _: setattr(self, "_last_tick", time.monotonic()))
    teacher, broker, maker, second = sit("TO1"), sit("FB2"), sit("MM2", size=(480, 800)), sit("TO2")
    panel = teacher.panel("instructor")
    page = panel.trainees
    teacher.until(lambda: "2 of 4 signed in" in page.standing.text())
    assert (shown(page, "Where")["FB1"], shown(page, "Where")["FB2"]) == ("Not signed in", "On the floor")
    teacher.pick(page.drill, "2  The market moves away")
    press(teacher, page, page.start)
    teacher.until(lambda: shown(page, "Result") == {"FB2": "Playing", "MM2": "Playing"})
    assert broker.seat.link.journal != maker.seat.link.journal

    press(teacher, page, page.pause)
    broker.until(lambda: broker.seat.link.status.paused)
    decision = broker.panel("sizequote").working.decision
    broker.tap(decision.execute)
    assert "the instructor has paused" in decision.form.faults()[""]
    press(teacher, page, page.pause)
    broker.until(lambda: not broker.seat.link.status.paused)
    broker.tap(decision.execute)
    maker.window.close()  # and never comes back to say so
    teacher.until(lambda: shown(page, "Result") == {"FB2": "Passed", "MM2": "Left"})
    assert (second.seat.member, second.seat.link.can.share) == ("TO2", True)

    teacher.tap_tab(panel.tabs, "Marks")
    teacher.until(lambda: shown(panel.marks, "Result") == {"FB2": "Passed", "MM2": "Left"})
    teacher.tap(panel.marks.export)
    teacher.choose_file(path := tmp_path / "marks.csv")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [(row["Trainee"], row["Result"], row["Steps done"]) for row in rows] == [
        ("FB2", "passed", "1"),
        ("MM2", "left", "0"),
    ]

    teacher.tap_tab(panel.tabs, "Class")
    press(teacher, page, page.end)
    teacher.tap(page.exam.buttons[True])
    press(teacher, page, page.start)  # the broker is still reading the debrief
    teacher.until(lambda: shown(page, "Result") == {"FB2": "Playing"} and broker.seat.exam)
    broker.moves(lambda: broker.tap(broker.window.findChild(DrillBar).leave))
    teacher.until(lambda: shown(page, "Result") == {"FB2": "Left"})
    assert (broker.seat.member, broker.seat.exam) == ("FB2", False)


def test_the_host_marks_an_exam_of_two_drills_and_no_answer_crosses_the_wire(floors, sit, monkeypatch, capsys):
    floors.site.enrol([Person(name="Ruiz, Ana", role="official")])  # an official is told every event of the floor
    wire, hear = [], Receiver._heard

    async def tap(receiver, message):
        if receiver.name == "ARU":
            wire.append(message.data)
            if isinstance(said := read_downward.decode(message.data), Frame | Paper) and said.events:
                wire.append(decompressed(said.events))
        await hear(receiver, message)

    monkeypatch.setattr(Receiver, "_heard", tap)
    host = floors.host(scripted={}).wait_for("Hosting")
    teacher, ana = sit("TO1"), sit("ARU")
    (teacher.folder / "drills").mkdir(parents=True)
    for name in ("First", "Second"):
        (teacher.folder / f"drills/{name}.toml").write_text(QUOTE.replace("A quote", name))
    page = teacher.panel("instructor").trainees
    teacher.tap(page.exam.buttons[True])
    for name in ("First", "Second"):
        teacher.pick(page.drill, f"1  {name}")
        teacher.tap(page.add)
    ana.moves(lambda: press(teacher, page, page.start))
    assert ana.window.findChild(DrillBar).text.text() == "Quote the series."

    other = sit("ARU")
    teacher.until(lambda: "more than one terminal: ARU" in teacher.window.findChild(SharedBar).twice.text())
    other.until(lambda: "is at the other one" in other.window.findChild(SharedBar).twice.text())
    ana.until(lambda: "another terminal too" in ana.window.findChild(DrillBar).aside.text())
    assert not other.seat.exam
    other.window.close()

    ana.do("MM1", "quote", series=ana.seat.series, bid="2.00", bid_size=10, ask="2.20", ask_size=10)
    bar = ana.window.findChild(DrillBar)
    ana.until(bar.onward.isVisible)
    ana.window.close()  # as in a crash: the exam is taken up where it was
    ana = sit("ARU")
    ana.until(lambda: ana.seat.exam)
    assert ana.seat.link.title == "Second (drill 2 of 2)"
    assert b"7319" not in b"".join(wire)
    ana.do("MM1", "quote", series=ana.seat.series, bid="2.00", bid_size=7319, ask="2.20", ask_size=10)
    teacher.until(lambda: shown(page, "Result") == {"ARU": "Failed"})
    ana.until(lambda: ana.seat.link.total.result == "failed")
    assert shown(page, "Score") == {"ARU": "50"}
    assert b"Quote the series." in b"".join(wire)
    assert [each for each in ANSWERS if each.encode() in b"".join(wire)] == []

    press(teacher, page, page.end)
    debrief = ana.panel("drills").debrief
    ana.until(lambda: len(debrief.cards) == 2)
    assert "was 10, not 7319" in debrief.cards[0].faults.text()

    host.stop()
    floors.host("--new", scripted={}).wait_for("Hosting")
    assert main(["class", "marks", "--site", str(floors.site.folder)]) == 0
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [(row["Name"], row["Drill"], row["Mode"], row["Result"], row["Score"]) for row in rows] == [
        ("Ruiz, Ana", "First", "exam", "failed", "0"),
        ("Ruiz, Ana", "Second", "exam", "passed", "100"),
    ]


def test_a_class_of_twenty_takes_three_steps_and_each_trainee_one(floors, class_list, tmp_path):
    flags = ["--address", floors.addresses[0], "--data-dir", tmp_path / "teacher"]
    program = [sys.executable, "-m", "tests.network.scripted", "[{}, true]"]
    said = floors.start([*program, "class", "start", class_list, *flags], "class").wait_for("Hosting").said  # one
    files = {path.name: path for path in (tmp_path / "class join files").iterdir()}  # two: they are handed out
    assert len(files) == 20
    assert {"Ruiz, Ana (ARU).badge", "Smith Jr. (SMI).badge", "Zoë Müller (ZMU).badge"} <= files.keys()

    def start(folder, *argv):
        link = launch._open(launch.parser().parse_args([*map(str, argv), "--data-dir", str(tmp_path / folder)]))
        return floors.adopt(link)

    teacher = start("teacher", said.partition("floor-terminal ")[2].splitlines()[0])  # three
    zoe = start("zoe", files["Zoë Müller (ZMU).badge"])
    assert zoe.link.seats == {"broker": "ZMU"}

    def here():
        return [each.person for each in teacher.link.roll if each.where == "floor"]

    teacher.until(lambda: here() == ["Zoë Müller"])
    assert (len(teacher.link.roll), zoe.link.roll) == (20, [])
    teacher.until(lambda: teacher.day.members["ZMU"].present and not teacher.day.members["ARU"].present)
    zoe.link.close()
    teacher.until(lambda: teacher.day[Lessons].is_absent("ZMU"))
    files["Zoë Müller (ZMU).badge"].unlink()
    assert start("zoe", "--join").name == "ZMU"


def test_a_trainee_changes_role_and_only_an_instructor_runs_the_class(floors, sit):
    floors.site.enrol([Person(name="Ana Ruiz")])
    floors.host(scripted={}).wait_for("Hosting")
    teacher, ana = sit("TO1"), sit("ARU")
    ana.moves(lambda: ana.choose("View", "Change role to Market Maker"))
    assert ana.seat.link.seats == {"maker": "ARUM"}
    page = teacher.panel("instructor").trainees
    teacher.until(lambda: shown(page, "Role").get("ARUM") == "Maker")
    teacher.tap_row(page.grid, list(shown(page, "Role")).index("ARUM"))
    ana.moves(lambda: teacher.tap(page.roles["official"]))
    assert (ana.seat.link.seats, ana.seat.link.can.instruct) == ({"official": "ARUO"}, False)
    other = floors.join("ARU")
    exam = StartLesson(by="", name="a", title="A", text=QUOTE, exam=True, more=(DrillFile("b", QUOTE),))
    assert "only an instructor runs the class" in other.run(exam).reason
    assert "for the instructor" in other.act("role", who="FB1", role="maker").reason
    assert not teacher.day.counts[LessonStarted]
    ana.moves(lambda: ana.choose("View", "Change role to Floor Broker"))
    assert ana.seat.member == "ARU"
    teacher.until(lambda: {"ARU", "ARUM", "ARUO"} & set(teacher.day.members) == {"ARU"})


def test_the_dialog_takes_a_class_list_to_a_running_floor(floors, qtbot, class_list, tmp_path):
    from terminal.session.practice import next_journal, open_link
    from tests.support import opening
    from tests.trainee import Trainee

    teacher = Trainee(qtbot, tmp_path / "teacher", open_link(next_journal(tmp_path / "teacher"), opening()))
    try:
        teacher.choose("File", "Run a class…")
        dialog = teacher.window.findChild(ClassWindow)
        teacher.tap(dialog.start)
        assert "Choose the class list" in dialog.outcome.text()
        teacher.type(dialog.file, str(class_list))
        teacher.type(dialog.address, str(floors.addresses[0]))
        teacher.press("Return", dialog.address.line)
        teacher.until(
            lambda: dialog.outcome.text().startswith(("✓", "✕ ")) and "Choose" not in dialog.outcome.text(), 90
        )
        assert "Hand each of the 20" in dialog.outcome.text()
        teacher.moves(lambda: teacher.tap(dialog.join))
        page = teacher.panel("instructor").trainees
        teacher.until(lambda: "0 of 20 signed in" in page.standing.text())
        assert shown(page, "Name")["ZMU"] == "Zoë Müller"
        named = {order.broker for order in teacher.day.orders.by_id.values()}
        named |= {alert.raised.who for alert in teacher.day[Alerts].by_id.values()}
        assert named.isdisjoint({"FB1", *shown(page, "Name")})  # nobody has signed in, from the first turn on
    finally:
        teacher.close()
        if host := running_host():
            host.stop()
