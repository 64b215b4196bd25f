from datetime import date

import pytest

from terminal.exchange.sim.floors import small_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import time_text
from tests.support import X
from widgets.extras.days import DayButton


def top(panel, *names):
    return tuple(panel.board.texts()[0][name] for name in names)


def choose(screen, words):
    next(each for each in screen.window.menus["File"].actions() if words in each.text().replace("&", "")).trigger()
    screen.settle()


def test_from_before_the_open_to_the_next_day(new_screen):
    screen = new_screen("official", phase="preopen", at="06:00:00", series=[X])
    panel, onward = screen.panel("rotations"), screen.window.findChild(DayButton)
    assert top(panel, "State") == ("No LMM",)
    screen.quote("LMM", "2.00", "2.25", 20)
    screen.order("A", "buy", 5)
    assert top(panel, "State", "Price", "Qty", "Imbalance") == ("Pre-open", "2.25", "5", "")
    assert panel.plot.traces[2].points == [(2.25, 5)]

    screen.order("L", "buy", 18, "2.25")
    assert top(panel, "Qty", "Imbalance") == ("20", "Buy 3")
    screen.ok("OF1", "cancel", id="L")
    screen.order("B", "buy", 95)
    screen.type(panel.form.reason, "<b>imbalance")
    screen.press("Return")
    assert "delayed the opening of XYZ: <b>imbalance" in panel.standing.text()
    screen.tap(onward)
    assert time_text(screen.day.now) == "06:29:45"
    screen.skip(15)
    screen.tap(panel.form.rotate)
    assert top(panel, "State", "Next", "Imbalance") == ("RFQ 1", "0:10", "Buy 80")
    screen.skip(30)
    screen.restart()
    panel = screen.panel("rotations")
    assert (*top(panel, "State", "Next"), panel.waiting(screen.seat)) == ("STUCK", "0:30", 1)
    screen.quote("MM1", "2.00", "2.25", 100)
    screen.tap(panel.form.rotate)
    assert top(panel, "State", "Price", "Qty") == ("Open", "2.25", "100")

    controls = screen.post("halt")
    card = controls.halt
    screen.ok("FEED", "condition", ground="regulatory")
    screen.type(card.reason, "news pending")
    screen.press("Return")
    assert screen.day.classes["XYZ"].halt.ground == "regulatory"
    screen.skip(300)
    screen.type(card.reason, "news is out")
    screen.tap(card.act)
    assert screen.day.books[X].phase == "open"
    assert controls.forms.buttons["halts"].text() == "Halt reports (1)"
    screen.tap(controls.forms.buttons["halts"])
    screen.tap(controls.record.file)
    row = controls.record.grid.texts()[0]
    assert (row["Length"], row["Status"]) == ("5:00", "Reported")

    panel = screen.panel("rotations")
    choose(screen, "before the close")
    screen.type(panel.form.reason, "late news")
    screen.tap(panel.form.closing)
    screen.skip(15)
    assert "prices in 4:45" in panel.standing.text()
    onward = screen.window.findChild(DayButton)
    screen.tap(onward)
    assert "closing rotation in XYZ is not over" in screen.window.line.text()
    screen.skip(285)
    screen.tap(onward)
    screen.settle()
    assert (screen.day.date, time_text(screen.day.now)) == (date(2006, 2, 9), "06:25:00")


def test_an_officers_concurrence_the_index_and_the_system(new_screen):
    screen = new_screen("official", classes=[{"class": "XYZ", "index": "narrow"}])
    controls = screen.post("conditions")
    page, card = controls.conditions, controls.halt
    screen.pick(page.ground, "Our dissemination")
    screen.tap(page.record)
    assert page.grid.texts()[0]["Halts in"] == "15:00"
    screen.tap(controls.forms.buttons["halt"])
    screen.tap(card.concur)
    assert "officer" in card.form.faults()
    screen.type(card.officer, "the floor officer")
    screen.tap(card.concur)
    screen.skip(1000)
    assert not screen.day.classes["XYZ"].halt

    screen.tap(controls.forms.buttons["system"])
    screen.type(controls.system.reason, "fault")
    screen.tap(controls.system.act)
    assert "with" in controls.system.form.faults()
    screen.pick(controls.system.second, "TO2")
    screen.tap(controls.system.act)
    assert screen.day.classes["XYZ"].disengaged
    screen.tap(controls.forms.buttons["conditions"])
    screen.type(page.percent, "lots")
    screen.press("Return")
    assert "percent" in page.index.faults()
    screen.type(page.percent, "10.5%")
    screen.press("Return")
    assert screen.day.classes["XYZ"].halt.ground == "index"


def test_a_maker_indicates_and_answers_an_rfq(new_screen):
    screen = new_screen("maker", phase="preopen", series=[X])
    panel = screen.panel("rotations")
    screen.quote("LMM", "2.00", "2.25", 20)
    screen.order("B", "buy", 100)
    screen.type(panel.form.bid, "2.10")
    screen.type(panel.form.ask, "2.30")
    screen.tap(panel.form.indicate)
    assert top(panel, "Indication") == ("2.10 – 2.30 MM1",)
    screen.ok("TO1", "rotate")
    screen.type(panel.form.qty, "100")
    screen.press("Return")
    screen.skip(10)
    assert top(panel, "State", "Price") == ("Open", "2.30")


@pytest.mark.parametrize("role", ["broker", "maker"])
def test_anyone_gets_through_a_simulated_day(new_screen, role):
    screen = new_screen(role, opened=small_floor(load_rulebook(), 2))
    onward = screen.window.findChild(DayButton)
    for _ in range(2):
        screen.tap(onward)
        screen.run_until(lambda: any(book.phase == "open" for book in screen.day.books.values()))
        assert not onward.isVisible()
        choose(screen, "before the close")
        screen.run_until(lambda: screen.day.closed)
        screen.tap(onward)
    assert (screen.day.date, time_text(screen.day.now)) == (date(2006, 2, 10), "06:25:00")
    assert all(book.ours().ask_size for book in screen.day.books.values())
