"""A broker's slips with an order in hand: a second Enter, a hasty tap, the wrong way to work it."""

import pytest

from terminal.model.references import UNDISCLOSED
from terminal.model.series import terms
from tests.support import FAR, X
from tests.widgets.test_cockpit import SIDEWAYS, UPRIGHT, in_sight, market
from widgets.extras.command_line import CommandLine
from widgets.panels.order import way

NAME = terms(X).short


@pytest.fixture
def screen(new_screen, monkeypatch):
    monkeypatch.setattr(way, "REPEAT_MS", 3_600_000)
    screen = market(new_screen)
    screen.quote("MM1", "2.10", "2.40", size=500)
    screen.order("O1", "sell", 300, "2.00", to="FB1")
    return screen


def left(screen):
    return screen.day.orders["O1"].leaves


@pytest.mark.parametrize(("chosen", "button"), [("crowd", "send"), ("book", "part")])
def test_a_second_enter_or_a_hasty_tap_does_not_trade_the_rest(screen, monkeypatch, chosen, button):
    page = screen.way(chosen, "O1")
    screen.type(page.qty, "30")
    for _ in range(2):
        screen.press("Return", page.qty)
    screen.tap(getattr(page, button))
    assert left(screen) == 270
    assert page.form.outcome.text().startswith("You sold 30 at 2.10")
    assert "Not sent again" in page.form.repeated.text()
    monkeypatch.setattr(way, "REPEAT_MS", 0)
    screen.press("Return", page.qty)
    assert left(screen) == 270
    screen.tap(getattr(page, button))
    assert left(screen) == {"crowd": 0, "book": 240}[chosen]


def test_a_size_that_is_keyed_afresh_goes_at_once_and_the_heading_then_tells_what_was_done(screen):
    page = screen.way("crowd", "O1")
    for qty in ("30", "270"):
        screen.type(page.qty, qty)
        screen.press("Return", page.qty)
    assert screen.panel("order").headline.text() == f"SOLD 300 {NAME} at 2.10"


def test_a_refusal_moves_no_button(screen):
    page = screen.way("crowd", "O1")
    screen.type(page.price, "2.00")
    keys = (page.send, page.voices.members)
    assert all(map(in_sight, keys))
    places = [each.pos() for each in keys]
    screen.tap(page.send)
    assert "must trade first" in page.form.faults()["price"]
    assert all(map(in_sight, keys))
    assert [each.pos() for each in keys] == places


def test_the_line_under_the_form_follows_the_exchange(screen):
    page = screen.way("crowd", "O1")
    screen.tap(page.call)
    screen.quote("MM2", "2.20", "2.40", 60, via="outcry")
    screen.tap(page.best)
    screen.tap(page.send)
    screen.skip(5)
    assert [each.status for each in screen.day.trades.by_id.values()] == ["confirmed"]
    assert page.form.outcome.text() == f"You sold 60 at 2.20 ({NAME}). With MM2 60. 240 of O1 are left"


def test_a_purchase_in_a_series_that_is_bid_does_not_slip_into_the_cabinet(screen):
    screen.order("O2", "buy", 20, "2.40", to="FB1", position="close")
    screen.tap(screen.way("cab", "O2").send)
    assert "The series is bid 2.10: O2 would leave your deck" in screen.window.guard.warnings.text()
    screen.press("Escape")
    assert screen.day.orders["O2"].leaves == 20


def test_a_debt_is_one_line_on_its_button_and_does_not_hide_a_sizequote(screen):
    for number in range(5):
        screen.order(f"B{number}", "buy", 10, "2.40")
    page = screen.way("manage", "O1")
    assert page.make_good.text().split("\n")[1:] == [
        f"sell 50 {NAME} at 2.00",
        "or better; what our book lacks, from your own account",
    ]
    asking = screen.way("sizequote", "O1")
    screen.tap(asking.commit)
    screen.tap(asking.send)
    deck = screen.panel("deck")
    screen.tap(deck.new)
    screen.tap_row(deck.grid)
    assert deck.grid.texts()[0]["Next"] == "SizeQuote; ▲ Owe 50"
    assert screen.panel("order").page is asking


def test_a_cross_names_its_other_side(screen):
    page = screen.way("cross", "O1")
    assert page.send.text().startswith("Cross with a new customer order")
    screen.tap(page.kind.buttons["facilitation"])
    assert page.send.text().startswith("Cross with your firm")


def test_the_deck_does_not_follow_a_finished_order_out_of_sight_of_the_rest(screen):
    for number in range(30):
        screen.order(f"P{number}", "buy", 10, "1.00", to="FB1")
    grid = screen.panel("deck").grid
    page = screen.way("book", "O1")
    grid.verticalScrollBar().setValue(5)
    screen.tap(page.book)
    assert (grid.index, grid.verticalScrollBar().value()) == (30, 5)


def test_a_roll_is_not_said_to_open(screen):
    legs = [{"series": X, "side": "buy", "position": "close"}, {"series": FAR, "side": "sell"}]
    screen.ok("FB1", "spread_order", id="S1", qty=10, legs=legs, net="1.50", account="customer")
    screen.way("crowd", "S1")
    assert screen.panel("order").details.text().endswith("Customer, to roll · give-up not given")


def test_a_local_floor_hides_whom_a_shared_floor_would(screen):
    screen.tap(screen.way("book", "O1").book)
    fills = screen.panel("blotter").fills
    screen.tap_row(fills.grid)
    assert fills.grid.texts()[0]["Contra"] == UNDISCLOSED
    assert "MM1" not in fills.detail.text()
    for who in ("FB1", "FB2"):
        screen.ok(who, "cabinet_order", id=f"{who}-K", side="buy", qty=5, position="close", account="customer")
    assert [row["Order"] for row in screen.way("cab", "O1").line.texts()] == ["FB1-K", UNDISCLOSED]


@pytest.mark.parametrize("size", [UPRIGHT, SIDEWAYS], ids=str)
def test_a_handheld_has_the_command_line(new_screen, size):
    screen = market(new_screen, size)
    screen.until(screen.window.isActiveWindow)
    screen.tap(screen.panel("deck").typed)
    line = screen.window.findChild(CommandLine)
    screen.type(line, "b 10 xyz mar 25 c 2.40")
    assert all(map(in_sight, (line, line.reader.send)))
    assert line.reader.send.text() == "Send to the book"
    screen.tap(line.reader.send)
    screen.tap(screen.window.guard.back)
    assert (line.isVisible(), line.text()) == (True, "b 10 xyz mar 25 c 2.40")
    screen.tap(line.reader.send)
    screen.slide()
    assert [each.traded for each in screen.day.orders.by_id.values()] == [10]
    assert not line.isVisible()
