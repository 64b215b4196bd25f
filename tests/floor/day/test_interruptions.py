"""What a halt covers, where lifting it leaves a class, and which quotes a rotation takes."""

import pytest

from terminal.views.day.rotations import board
from tests.support import X

ABC = "ABC 2006-03-18 C 40"


def resume(pit, **more):
    return pit.ok("TO1", "resume", reason="Over", **more)


def test_lifting_a_halt_before_the_stock_opens_leaves_the_class_in_preopen(new_pit):
    pit = new_pit(phase="preopen", series=[X])
    pit.quote("LMM", "2.00", "2.20")
    pit.order("C1", "buy", 5)
    pit.ok("TO1", "halt", reason="News")
    assert (resume(pit).trades, pit.state.books[X].phase) == ([], "preopen")
    assert pit.stock("25.00", "25.05", "25.00").trades == [("C1", "LMM", 5, "2.20")]


def test_a_closing_rotation_that_a_halt_prevented_can_be_announced_again(pit):
    pit.ok("TO1", "closing_rotation", reason="News", at="12:50:00")
    pit.ok("TO1", "halt", reason="News")
    resume(pit, at="13:05:00")
    assert pit.ok("TO1", "closing_rotation", reason="News is out").of("rotation_began")
    pit.skip(600)
    assert pit.do("TO1", "closing_rotation", reason="Again").refusal["code"] == "closing.once"


@pytest.mark.parametrize(
    ("meanwhile", "halted"),
    [
        (lambda pit: None, True),
        (lambda pit: pit.wait("13:30:00"), True),
        (lambda pit: pit.ok("TO1", "next_day", at="13:30:00"), True),
        (resume, False),
    ],
)
def test_a_floor_wide_halt_binds_a_class_listed_while_it_lasts(pit, meanwhile, halted):
    pit.ok("FEED", "condition", ground="floor_wide", root="")
    meanwhile(pit)
    pit.ok("TO1", "list_series", series=[ABC])
    assert bool(pit.state.classes["ABC"].halt) == halted


@pytest.mark.parametrize(
    ("root", "concurred", "halted"), [("", False, ["ABC", "XYZ"]), ("XYZ", False, ["XYZ"]), ("", True, [])]
)
def test_a_class_listed_during_a_failure_of_dissemination_shares_its_clock(pit, root, concurred, halted):
    pit.ok("FEED", "condition", ground="dissemination", root=root)
    if concurred:
        pit.ok("TO1", "concur", officer="The officer", root="")
    pit.ok("TO1", "list_series", series=[ABC], at="07:10:00")
    assert sorted(each["class"] for each in pit.wait("07:15:00").of("halted")) == halted


def test_a_series_listed_in_a_halted_class_is_halted_and_reopens_with_it(pit):
    later = "XYZ 2006-04-22 C 25"
    pit.ok("TO1", "halt", reason="News")
    pit.ok("TO1", "list_series", series=[later])
    assert pit.order("C1", "buy", 5, "2.00", series=later).rule == "6.65"
    resume(pit)
    assert pit.state.books[later].phase == "rotation"


@pytest.fixture
def wide(new_pit):
    """MM1's quote is legal while the series is open, but too wide for a rotation."""
    pit = new_pit(series=[X])
    pit.quote("LMM", "2.00", "2.40")
    pit.quote("MM1", "1.00", "2.20")
    pit.ok("TO1", "rotate", gather=True)
    return pit


def test_a_quote_too_wide_for_a_rotation_takes_no_part_and_stands_afterwards(wide):
    wide.order("C1", "buy", 5)
    assert [(row.price, row.qty) for row in board(wide.state, "XYZ")] == [(24000, 5)]
    assert wide.skip(30).trades == [("C1", "LMM", 5, "2.40")]
    assert wide.order("C2", "buy", 5).trades == [("C2", "MM1", 5, "2.20")]


def test_a_quote_that_took_no_part_is_pulled_if_it_would_open_crossed(wide):
    wide.order("C1", "buy", 5, "2.25")
    made = wide.skip(30)
    assert (made.trades, made.alerts, str(wide.state.books[X].makers())) == ([], ["6.37(b)(1)(G)"], "['LMM']")


def test_a_series_waits_for_a_legal_quote_from_its_lmm(new_pit):
    pit = new_pit(series=[X])
    pit.ok("TO1", "fast_market", multiple=2, reason="Busy")
    pit.quote("LMM", "2.00", "2.80")
    assert pit.ok("TO1", "rotate").of("opened")
    pit.ok("TO1", "end_fast_market")
    (alert,) = pit.ok("TO1", "rotate").of("alert")
    assert "within the legal width" in alert["reason"]
    assert str(board(pit.state, "XYZ")[0].why.text) == "The LMM's quote is too wide"
    pit.quote("LMM", "2.00", "2.40")
    assert pit.skip(30).of("opened")


def test_a_series_that_expired_before_the_floor_opened_is_left_out_of_the_opening(new_pit):
    pit = new_pit(date="2006-03-20", phase="preopen", series=[X, "XYZ 2006-04-22 C 25"])
    assert pit.stock("25.00", "25.05", "25.00").of("rotation_began")[0]["series"] == ["XYZ 2006-04-22 C 25"]
    assert pit.quote("LMM", "2.00", "2.20").refusal["code"] == "day.expired"
