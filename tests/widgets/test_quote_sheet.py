import json

import pytest

from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model.market import TwoSided
from tests.support import FAR, PUT, X
from widgets.parts.basics import Button


def market(screen, up=0.0):
    screen.stock(f"{26.99 + up:.2f}", f"{27.01 + up:.2f}", f"{27 + up:.2f}")
    for series, bid, ask in ((X, 2.3 + up, 2.9 + up), (PUT, 0.35, 0.65), (FAR, 0.0, 0.15)):
        screen.away("CBOE", f"{bid:.2f}", f"{ask:.2f}", series=series)


def mine(screen, series=X):
    return screen.day.books[series].quote_of(screen.seat.member)


def quoting(new_screen, size=(1366, 768)):
    screen = new_screen("maker", size=size)
    screen.seat.select(X)
    market(screen)
    panel = screen.panel("quote")
    screen.type(panel.controls.qty, "25")
    screen.press("Return")
    screen.until(lambda: all(mine(screen, series).ask_size == 25 for series in (X, PUT, FAR)))
    return screen, panel


def test_quotes_follow_the_stock_behind_another_panel_and_a_fill_is_announced(new_screen):
    screen, panel = quoting(new_screen)
    assert panel.controls.status.text().startswith("● On: 3 of 3 series quoted")
    assert json.loads((screen.folder / "settings.json").read_text())["sheets"]["XYZ"]["size"] == 25
    before = mine(screen)
    screen.panel("chain")
    assert screen.panel("chain").grid.texts()[0]["CALLS Mine"] == f"{before.bid / 10000:.2f}–{before.ask / 10000:.2f}"
    market(screen, up=0.5)
    screen.until(lambda: mine(screen).bid >= before.bid + 3000)
    screen.order("O1", "buy", 5)
    assert "You sold 5 at" in screen.window.line.text()
    assert screen.panel("quote").grid.texts()[0]["CALLS Pos"] == "-5"


@pytest.mark.parametrize("size", [(1366, 768), (480, 800)])
def test_pull_all_is_one_key_or_one_tap_from_any_panel(new_screen, size):
    screen, _ = quoting(new_screen, size)
    screen.panel("cabinet")
    if screen.window.handheld:
        screen.tap(next(each for each in screen.window.findChildren(Button, "pull_all") if each.isVisible()))
    else:
        screen.press("F11")
    assert [mine(screen, series) for series in (X, PUT, FAR)] == [TwoSided()] * 3
    assert screen.panel("quote").controls.status.text() == "▲ Pulled: By hand"


def test_a_series_is_overridden_from_its_row_and_given_back(new_screen):
    screen, panel = quoting(new_screen)
    sheets = mine(screen)
    screen.press("Return", panel.grid)
    screen.type(panel.hand.bid, "2.00")
    screen.press("Return")
    assert (mine(screen).bid, mine(screen).ask) == (20000, sheets.ask)
    assert panel.grid.texts()[0]["CALLS Width"].startswith("✎")
    screen.tap(panel.hand.give_back)
    screen.until(lambda: mine(screen) == sheets)


def test_a_halt_says_why_and_the_sheet_cannot_start_in_it(new_screen):
    screen, panel = quoting(new_screen)
    screen.ok("TO1", "halt", reason="News", second="TO2")
    assert panel.controls.status.text() == "▲ Pulled: XYZ was halted"
    screen.tap(panel.controls.start)
    assert panel.controls.form.faults() == {"": "✕ XYZ is halted"}


def test_closing_the_window_pulls_its_sheets(new_screen):
    screen, _ = quoting(new_screen)
    screen.restart()
    assert mine(screen) == TwoSided()
    assert screen.day[QuoteSheets].pulled[screen.seat.member, "XYZ"].reason == "The terminal was closed"


def test_a_call_and_a_sizequote_are_answered_from_beside_the_sheet(new_screen):
    screen, _ = quoting(new_screen)
    asked, quote = screen.panel("positions").asked, mine(screen)
    screen.ok("FB1", "call_market")
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    assert [row["Waiting for me"] for row in asked.grid.texts()] == ["A market", "Your offer for 300"]
    screen.tap(asked.say)
    assert screen.day[Calls].voice(X, screen.seat.member).quote == quote
    screen.type(asked.qty, "100")
    screen.tap(asked.respond)
    response = screen.day[SizeQuotes].by_id["Q1"].responses[screen.seat.member]
    assert (response.price, response.qty, asked.grid.rows) == (quote.ask, 100, [])


def test_a_quote_by_hand_keeps_its_size_is_never_confirmed_crossed_and_is_not_claimed_once_pulled(new_screen):
    screen, panel = quoting(new_screen)
    screen.quote("MM2", "2.30", "2.90")
    screen.press("Return", panel.grid)
    screen.type(panel.hand.bid, "23.0")
    screen.press("Return")
    assert not screen.window.guard.slider.isVisible()
    assert list(panel.hand.form.faults().values()) == ["✕ The bid must be below the offer"]
    screen.type(panel.hand.bid, "2.00")
    screen.press("Return")
    assert (mine(screen).bid_size, mine(screen).ask_size) == (25, 25)
    assert panel.hand.form.outcome.text().startswith("In the book")
    screen.press("F11")
    assert panel.hand.form.outcome.text() == ""


def test_a_response_that_the_stock_has_left_behind_is_marked(new_screen):
    screen, _ = quoting(new_screen)
    asked = screen.panel("positions").asked
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    offered = asked.price.text()
    assert asked.warning.text() == ""
    market(screen, up=0.5)
    screen.until(asked.warning.text)
    assert asked.price.text() == offered
    assert asked.warning.text().startswith(f"▲ {offered} is below its worth of ")


def test_answering_a_call_never_leaves_the_focus_on_the_hedge(new_screen):
    screen, _ = quoting(new_screen)
    screen.order("O1", "buy", 5)
    risk = screen.panel("positions")
    screen.ok("FB1", "call_market")
    risk.asked.say.setFocus()
    screen.press("Return")
    assert risk.asked.form.outcome.text().startswith("You said ")
    assert screen.window.focusWidget() is risk.asked.grid


def test_a_tapped_row_stays_under_the_finger_and_a_handheld_shows_where_to_answer(new_screen):
    series = [f"XYZ 2006-03-18 C {strike}" for strike in range(15, 40)]
    screen = new_screen("maker", size=(800, 480), series=series)
    screen.seat.select(X)
    panel = screen.panel("quote")
    screen.tap(panel.controls.more)
    grid = panel.grid
    above = grid.index - 1
    screen.tap_row(grid, above, 1)
    scrolled = grid.verticalScrollBar().value()
    panel.controls.more.click()  # the table grows, as it does when the keypad goes
    screen.settle()
    screen.settle()
    assert (grid.index, grid.verticalScrollBar().value()) == (above, scrolled)
    screen.ok("FB1", "call_market")
    assert panel.view.buttons["hand"].text() == "Answer 1"
