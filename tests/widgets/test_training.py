"""The first run, drills in the real panels, and the instructor's panel, by taps and keys."""

import subprocess
import sys

import pytest
from PySide6.QtCore import Qt

from terminal.exchange.sim.floors import practice_floor
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.store import Journal
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import price_text
from terminal.session.practice import next_journal, open_link
from terminal.training.attempt import DrillAttempt, DrillLink
from terminal.training.drill import read_drill
from terminal.training.library import SHIPPED
from terminal.training.progress import progress_file, read_progress
from tests.trainee import Trainee
from widgets.extras.drills import DrillBar
from widgets.first_run import FirstRun

DESK, HANDHELD = (1366, 768), (480, 800)
both_layouts = pytest.mark.parametrize("size", [DESK, HANDHELD], ids=["desk", "handheld"])


@pytest.fixture
def new_trainee(qtbot, tmp_path):
    made = []

    def make(drill=None, *, exam=False, size=DESK, seed=3, role="broker"):
        if drill:
            link = DrillLink(DrillAttempt(read_drill(SHIPPED / f"{drill}.toml"), "Ana", exam, seed), tmp_path)
        else:
            link = open_link(next_journal(tmp_path), practice_floor(load_rulebook(), 1), paused=True)
        made.append(Trainee(qtbot, tmp_path, link, size, role))
        return made[-1]

    yield make
    for each in made:
        each.close()


def results(screen):
    return [(each.trainee, each.drill, each.standing.result) for each in read_progress(progress_file(screen.folder))[0]]


def execute(screen, decision):
    screen.tap(decision.execute)
    if screen.window.handheld:
        screen.slide()


@both_layouts
def test_the_first_run_takes_a_broker_through_a_sizequote(new_trainee, size):
    screen = new_trainee(size=size, role="official")
    screen.terminal.welcome()
    screen.settle()
    guide, began = screen.window.findChild(FirstRun), screen.day.now
    assert screen.window.workspace.isEnabled()
    assert guide.geometry().bottom() < screen.window.workspace.parentWidget().geometry().top()
    screen.tap(guide.roles["broker"])
    assert (screen.seat.role, guide.title.text()[-6:]) == ("broker", "1 of 3")
    panel = screen.window.workspace.docks["order"]
    panel = getattr(panel, "frame", panel).panel.page
    screen.tap(panel.commit)
    screen.tap(panel.send)
    screen.run_until(lambda: "Each card" in guide.text.text())
    execute(screen, panel.working.decision)
    assert "Done" in guide.text.text()
    assert screen.day.orders["OF1-G1"].traded == 300
    assert screen.day.now - began < 120_000_000
    assert screen.window.size().toTuple() == size
    screen.tap(guide.drills)
    assert guide.isHidden()


@pytest.mark.parametrize("role", ["maker", "official"])
def test_the_first_run_in_the_other_roles(new_trainee, role):
    screen = new_trainee()
    screen.terminal.welcome()
    guide = screen.window.findChild(FirstRun)
    screen.tap(guide.roles[role])
    asked = screen.day[SizeQuotes].by_id["FB2-G1"]
    if role == "maker":
        offer = price_text(screen.day.books[asked.request.series].nbbo().ask)
        screen.do("MM6", "sizequote_respond", id="FB2-G1", price=offer, qty=50)
    screen.run_until(guide.execute.isVisible)
    screen.tap(guide.execute)
    assert asked.executed
    assert guide.drills.isVisible()


def test_the_first_run_is_shown_once_skips_cleanly_and_comes_back_from_help(new_trainee):
    screen = new_trainee()
    assert screen.window.findChild(FirstRun) is None
    screen.terminal.welcome()
    guide = screen.window.findChild(FirstRun)
    screen.tap(guide.roles["broker"])
    screen.tap(guide.skip)
    assert screen.day.orders["OF1-G1"].cancelled == 300
    screen.terminal.welcome()
    assert guide.isHidden()
    screen.choose("Help", "First steps")
    assert guide.roles["maker"].isVisible()


def test_the_floor_is_quiet_until_the_guide_ends(new_trainee):
    screen, heard = new_trainee(), []
    screen.terminal.welcome()
    screen.seat.heard.connect(heard.extend)
    began = screen.day.now
    screen.run_until(lambda: screen.day.now > began + 30_000_000)
    kinds = {type(each).__name__ for each in heard}
    assert not kinds & {"Routed", "SpreadOrderAccepted", "MarketCalled", "SizeQuoteRequested"}
    assert not [each for each in heard if isinstance(each, Alerted) and each.who in screen.seat.link.seats.values()]
    heard.clear()
    screen.tap(screen.window.findChild(FirstRun).skip)
    screen.run_until(lambda: any(getattr(each, "account", "") == "customer" for each in heard))


def test_a_screenshot_does_not_use_up_the_first_run(tmp_path):
    flags = ["--data-dir", tmp_path, "--screenshot", tmp_path / "floor.png", "--after", "0"]
    subprocess.run([sys.executable, "-m", "widgets.launch", *flags], check=True, cwd=SHIPPED.parents[1], timeout=120)
    assert not (tmp_path / "training").exists()


@both_layouts
def test_a_drill_from_the_list_to_its_debrief_and_back(new_trainee, size):
    screen = new_trainee(size=size, role="maker")
    practice = screen.day.opened
    screen.choose("Help", "Drills")
    choose = screen.panel("drills").choose
    assert choose.briefing.title.text() == "Briefing: The widest legal quote"
    screen.tap(choose.course.buttons["broker"])
    assert choose.briefing.example.text().startswith("Worked example: A customer buys 400")
    screen.type(choose.trainee, "<b>Ana")
    screen.moves(lambda: screen.tap(choose.start))
    bar = screen.window.findChild(DrillBar)
    assert screen.seat.member == "FB1"
    screen.tap(bar.hint)
    assert "Tick the firm's commitment" in bar.aside.text()
    screen.tap_row(screen.panel("deck").grid)
    panel = screen.way("sizequote", screen.seat.in_hand)
    screen.tap(panel.commit)
    screen.tap(panel.send)
    screen.until(lambda: "2 of 2" in bar.title.text())
    execute(screen, panel.working.decision)
    screen.until(bar.again.isVisible)
    debrief = screen.panel("drills").debrief
    assert debrief.isVisible()
    assert debrief.result.text().startswith("✓ Passed")
    assert "the same as good play gets" in debrief.cards[1].price.text()
    assert "(6.47(f)(ii)(A), notice)" in debrief.cards[1].better.text()
    assert results(screen) == [("<b>Ana", "sizequote-first", "passed")]
    assert screen.window.size().toTuple() == size
    journal = screen.seat.link.journal
    screen.moves(lambda: screen.tap(bar.leave))
    assert (screen.day.opened, screen.seat.role) == (practice, "maker")
    screen.tap(screen.panel("drills").choose.course.buttons["broker"])
    assert screen.panel("drills").choose.grid.texts()[0]["Best"].startswith("✓")
    with Journal(journal) as kept:
        assert any(type(event).__name__ == "SizeQuoteExecuted" for event in kept.events())


def test_an_exam_shows_no_preview_and_the_mistake_counts(new_trainee):
    screen = new_trainee("sizequote-nbbo", exam=True)
    bar, panel, values = screen.window.findChild(DrillBar), screen.panel("order").page, screen.seat.link.deal.values
    decision = panel.working.decision
    assert not any(each.isVisible() for each in (bar.hint, *decision.cards))
    for price in ("best", "away"):
        screen.type(decision.own, str(values[price]))
        screen.tap(decision.execute)
        assert not bar.aside.text()
    screen.until(bar.again.isVisible)
    debrief = screen.panel("drills").debrief
    assert debrief.result.text() == "✕ Not passed: 60 of 100"
    assert "(6.47(f)(i)(E), notice)" in debrief.cards[0].faults.text()
    assert f"Execute at {values['away']:.2f}" in debrief.cards[0].better.text()


def test_an_exam_cannot_be_paused_or_left_unrecorded(new_trainee):
    screen = new_trainee("error-claim", exam=True)
    assert not screen.day[Claims].suspects
    screen.tap(screen.window.header.pause)
    screen.tap(screen.window.header.pause)
    assert not screen.seat.link.status.paused
    screen.moves(lambda: screen.tap(screen.window.findChild(DrillBar).leave))
    assert results(screen) == [("Ana", "error-claim", "left")]


def test_a_slip_brings_the_hint_and_leaving_it_can_be_the_answer(new_trainee):
    screen = new_trainee("cabinet-maker")
    bar, qty = screen.window.findChild(DrillBar), screen.seat.link.deal.values["qty"]
    for position in ("open", "close"):
        screen.until(lambda slipped=position == "close": bool(bar.aside.text()) == slipped)
        order = {"series": screen.seat.series, "side": "buy", "qty": qty, "account": "market_maker"}
        screen.do("MM1", "cabinet_order", id="K", position=position, **order)
    screen.until(lambda: "2 of 2" in bar.title.text())
    screen.press("Return", screen.window, Qt.KeyboardModifier.ControlModifier)
    screen.until(bar.again.isVisible)
    assert [each.right for each in screen.seat.link.position.decisions] == [False, True]


def test_the_instructor_injects_each_incident(new_screen):
    screen = new_screen("official", seed=1)
    page, heard = screen.panel("instructor").incidents, []
    screen.seat.heard.connect(heard.extend)
    series, root = screen.seat.series, screen.seat.root

    def happened(kind, **fields):
        found = (each for each in heard if type(each).__name__ == kind)
        return any(all(getattr(each, key) == value for key, value in fields.items()) for each in found)

    def inverted():
        return (stock := screen.day.classes[root].underlying).bid > stock.ask

    for incident, sign, seconds in (
        ("fat_finger", lambda: happened("TradeSuspected"), 2),
        ("inverted", inverted, 10),
        ("dead_market", lambda: happened("UnreliableRequested", series=series), 65),
        ("news", lambda: happened("ConditionBegan", ground="news"), 2),
    ):
        assert not sign()
        screen.tap(page.buttons[incident])
        assert page.form.outcome.text().startswith("✓")
        until = screen.day.now + seconds * 1_000_000
        while not sign() and screen.day.now < until:
            screen.skip(0.5 if seconds < 60 else 5)
        assert sign(), incident
    screen.tap(page.pause)
    assert not screen.seat.link.status.paused
    screen.tap(page.pause)
    assert screen.seat.link.status.paused
