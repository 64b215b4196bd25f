"""Step-Up, the Maximum Order Size and triple width, by clicks and keys."""

import pytest

from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.book.step_up import StepUps


@pytest.fixture
def screen(new_screen):
    made = new_screen("official", rulebook="pcx-2005", classes=[{"class": "XYZ", "maximum_order_size": 100}])
    made.seat.link.seats["maker"] = "LMM"
    return made


def as_lmm(screen):
    screen.window.switch_role("maker")
    return screen.panel("lmm")


def as_official(screen):
    screen.window.switch_role("official")
    return screen.post("lmm").lmm


def test_the_lmm_turns_step_up_on_and_officials_approve(screen):
    card = as_lmm(screen).step_up
    screen.type(card.qty, "20")
    screen.press("Return", card.qty)
    assert "Off. The LMM has it on for 20, and it is not approved" in card.standing.text()
    page = as_official(screen)
    assert "waiting for an official in XYZ" in page.waiting.text()
    screen.type(page.step_up.qty, "15")
    screen.pick(page.step_up.second, "TO2")
    screen.tap(page.step_up.approve)
    assert (screen.day[StepUps].of("XYZ").size, page.waiting.text()) == (15, "")
    screen.tap(as_lmm(screen).step_up.off)
    assert screen.day[StepUps].of("XYZ").size == 0


def ask(screen):
    card = as_lmm(screen).maximum_size
    for field, text in ((card.qty, "50"), (card.days, "2"), (card.reason, "<b>Earnings</b>")):
        screen.type(field, text)
    screen.tap(card.ask)
    assert list(card.form.faults()) == ["verified"]
    screen.tap(card.verified)
    screen.tap(card.ask)
    assert card.withdraw.isVisible()


def test_a_maximum_order_size_is_asked_for_approved_and_ratified(screen):
    ask(screen)
    card = as_official(screen).maximum_size
    assert "LMM asks for 50 for 2 business days: <b>Earnings</b>" in card.latest.text()
    screen.pick(card.second, "TO2")
    screen.tap(card.grant)
    screen.type(card.officer, "The CRO")
    screen.press("Return", card.officer)
    assert "over 50 goes to a handheld, through 2006-02-09" in card.standing.text()


def test_enter_in_the_reason_denies(screen):
    ask(screen)
    card = as_official(screen).maximum_size
    screen.pick(card.second, "TO2")
    screen.type(card.reason, "No ground")
    screen.press("Return", card.reason)
    change = screen.day[MaximumSizes].by_id["MS1"]
    assert (change.approval, change.ended.ending) == (None, "denied")


def test_the_simulated_lmm_takes_up_an_approval(new_screen):
    screen = new_screen("official", seed=1)
    card = as_official(screen).step_up
    screen.type(card.qty, "15")
    screen.press("Return", card.qty)
    assert "The LMM has it off" in card.standing.text()
    screen.run_until(lambda: screen.day[StepUps].of(screen.seat.root).size == 15)


def test_triple_width_asks_for_the_finding(new_screen):
    screen = new_screen("official")
    card = screen.post("fast").fast
    assert not card.finding.isVisible()
    screen.tap(card.multiple.buttons[3])
    screen.type(card.reason, "News")
    screen.press("Return", card.reason)
    assert list(card.form.faults()) == ["finding"]
    screen.tap(card.factors.buttons["influx"])
    screen.type(card.finding, "A takeover bid")
    screen.press("Return", card.finding)
    assert "Exceptional circumstances: A takeover bid. Factors weighed: influx of orders" in card.standing.text()
