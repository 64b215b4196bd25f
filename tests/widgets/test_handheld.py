import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.support import X
from widgets.application import is_small

SIZES = [(480, 800), (800, 480), (800, 1280)]


def handheld(new_screen, role="broker", size=SIZES[0]):
    screen = new_screen(role, size=size)
    screen.quote("LMM", "2.00", "2.40")
    screen.seat.select(X)
    return screen


def test_small_screens_choose_it():
    assert all(is_small(*size) for size in SIZES)
    assert not any(is_small(*size) for size in [(1366, 768), (1024, 600), (3840, 2160)])


@pytest.mark.parametrize("size", SIZES)
def test_a_routed_order_with_three_shouts_takes_at_most_fifteen_taps(new_screen, size):
    screen = handheld(new_screen, size=size)
    screen.order("L1", "buy", 500, to="FB1")
    desk, taps = screen.window.workspace, []

    def tap(act, *target):
        taps.append(target)
        act(*target)

    tap(screen.tap_row, desk.docks["deck"].panel.grid)
    tap(screen.tap, desk.docks["order"].panel.ways.buttons["sizequote"])
    panel = desk.docks["order"].panel.page
    tap(screen.tap, panel.commit)
    tap(screen.tap, panel.send)
    keypad = panel.working.keypad
    for who, price, qty in (("MM1", 23500, 100), ("MM2", 23000, 200), ("MM3", 22500, 50)):  # no two share a price
        for button in (keypad.who.buttons[who], keypad.prices.buttons[price], keypad.sizes[qty]):
            tap(screen.tap, button)
    tap(screen.tap, panel.working.decision.execute)
    assert desk.guard.summary.text() == "BUY 500 XYZ Mar 25 C at 2.25"
    tap(screen.slide)
    assert [(row["With"], row["Qty"]) for row in panel.receipt.fills.texts()] == [("MM3", "50"), ("FIRM", "450")]
    assert len(taps) <= 15


def test_neither_a_brush_nor_a_double_tap_executes(new_screen):
    screen = handheld(new_screen)
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    execute, guard = screen.panel("sizequote").working.decision.execute, screen.window.workspace.guard
    screen.tap(execute)
    for point in (QPoint(20, 20), guard.slider.rect().center(), QPoint(guard.slider.width() - 2, 20)):
        QTest.mouseDClick(guard.slider, Qt.MouseButton.LeftButton, pos=point)
    screen.slide(0.7)
    screen.tap(guard.back)
    assert not screen.day.trades.by_id
    screen.tap(execute)
    screen.slide()
    assert screen.day.orders["Q1"].traded == 300


def test_our_keypad_steps_by_legal_increments(new_screen):
    screen = handheld(new_screen, "maker")
    screen.tap(screen.panel("quote").view.buttons["hand"])
    entry, pad = screen.panel("quote").hand, screen.window.workspace.pad
    assert not pad.isVisible()

    def key(field, *names):
        screen.tap(field.line)
        screen.until(pad.isVisible)
        for name in names:
            screen.tap(pad.keys[name])
        return field.text()

    assert key(entry.bid, "2", "point", "9", "7", "back", "5", "up", "up") == "3.10"
    assert key(entry.ask, "3", "point", "5", "down") == "3.40"
    assert key(entry.bid_size, "2", "point", "up", "done") == "210"
    screen.tap(entry.send)
    assert not screen.day.trades.by_id, "this bid would lift the LMM's offer, so it waits for the slide"
    screen.slide()
    assert screen.day.trades["T1"].event.qty == 50


def test_more_leads_to_every_panel_and_role(new_screen):
    screen = handheld(new_screen)

    def more(title):
        screen.tap(screen.window.workspace.tabs["more"])
        grid = screen.window.workspace._more.grid
        screen.tap_row(grid, [row["Panel or action"] for row in grid.texts()].index(title))

    more("Blotter")
    assert screen.window.workspace.docks["blotter"].isVisible()
    more("Trading Official")
    screen.quote("MM4", "2.00", "2.90", via="outcry")
    assert screen.window.workspace.tabs["alerts"].text() == "Cases\n1"
    alerts = screen.window.workspace.docks["alerts"].panel
    screen.tap_row(alerts.grid)
    screen.type(alerts.closing.reason, "warned")
    screen.tap(alerts.closing.confirm)
    assert alerts.grid.texts() == []
