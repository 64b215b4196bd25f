"""An instructor runs a class on a real shared floor."""

import csv
import time

from terminal.training.attempt import DrillLink
from widgets.extras.drills import DrillBar


def test_a_drill_for_everyone_is_started_paused_watched_and_exported(hosted, sit, tmp_path, monkeypatch):
    # A drill's clock is the wall's, and no step may run out while the machine is busy.
    monkeypatch.setattr(DrillLink, "_tick", lambda self, _: setattr(self, "_last_tick", time.monotonic()))
    teacher, broker, maker = sit("TO1"), sit("FB2"), sit("MM2", size=(480, 800))
    page = teacher.panel("instructor").trainees

    def shown():
        return {row["Trainee"]: row["Result"] for row in page.grid.texts()}

    def press(button):
        teacher.tap(button)
        assert not any([*page.starting.faults().values(), *page.running.faults().values()])

    teacher.until(lambda: shown() == {"FB2": "Signed in", "MM2": "Signed in"})
    teacher.pick(page.drill, "2  The market moves away")
    press(page.start)
    teacher.until(lambda: shown() == {"FB2": "Playing", "MM2": "Playing"})
    assert broker.seat.link.journal != maker.seat.link.journal

    press(page.pause)
    broker.until(lambda: broker.seat.link.status.paused)
    decision = broker.panel("sizequote").working.decision
    broker.tap(decision.execute)
    assert "the instructor has paused" in decision.form.faults()[""]
    press(page.pause)
    broker.until(lambda: not broker.seat.link.status.paused)
    broker.tap(decision.execute)
    maker.moves(lambda: maker.tap(maker.window.findChild(DrillBar).leave))
    teacher.until(lambda: shown() == {"FB2": "Passed", "MM2": "Left"})
    assert maker.seat.member == "MM2"

    teacher.tap(page.export)
    teacher.choose_file(path := tmp_path / "results.csv")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [(row["Trainee"], row["Result"], row["Steps done"]) for row in rows] == [
        ("FB2", "passed", "1"),
        ("MM2", "left", "0"),
    ]

    press(page.end)
    teacher.tap(page.exam.buttons[True])
    press(page.start)  # the broker is still reading the debrief
    teacher.until(lambda: shown() == {"FB2": "Playing", "MM2": "Playing"} and broker.seat.exam)
    press(page.end)
    teacher.until(lambda: shown() == {"FB2": "Left", "MM2": "Left"})
