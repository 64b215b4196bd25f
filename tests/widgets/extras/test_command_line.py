from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.views.broker.spread_orders import spread_row
from tests.support import X
from widgets.extras.command_line import CommandLine


def summon(screen):
    screen.until(screen.window.isActiveWindow)
    screen.press("L", modifier=Qt.KeyboardModifier.ControlModifier)
    line = screen.window.findChild(CommandLine)
    assert line.line.hasFocus()
    return line


def test_a_line_is_completed_read_back_and_sent_once(new_screen):
    screen = new_screen("broker")
    screen.quote("MM1", "2.00", "2.20")
    line = summon(screen)
    QTest.keyClicks(line.line, "b 500 x")
    screen.press("Tab", line)
    QTest.keyClicks(line.line, "mar 25 c")
    screen.press("Return", line)
    assert not screen.day.orders.by_id
    QTest.keyClicks(line.line, " 2.30")
    assert line.reader.said.text() == "Buy 500 XYZ Mar 25 C at 2.30"
    assert "Customer · to open · DAY · to the book · $115,000.00" in line.reader.note.text()
    assert "0.10 above the offer" in line.reader.problem.text()
    QTest.keyClick(line.line, Qt.Key.Key_Return)
    screen.press("Return", line)
    assert [(each.series, each.traded) for each in screen.day.orders.by_id.values()] == [(X, 50)]
    assert (line.text(), line.reader.isVisible()) == ("", False)
    summon(screen)
    screen.press("Up", line)
    assert line.text() == "b 500 xyz mar 25 c 2.30"


def test_two_series_wait_for_a_tap_and_a_fault_keeps_the_line(new_screen):
    screen = new_screen("broker", series=["XYZ 2007-01-20 C 25", "XYZ 2008-01-19 C 25"])
    line = summon(screen)
    screen.type(line, "s 5 xyz jan 25 c 2.33 deck")
    for key in ("Tab", "Return"):
        screen.press(key, line)
    assert "could be 2007-01-20 or 2008-01-19" in line.reader.problem.text()
    screen.tap(line.reader.chips[1])
    assert "off the 0.05 increment" in line.reader.problem.text()
    assert not line.reader.send.isEnabled()
    screen.type(line, line.text().replace("2.33", "2.35"))
    screen.tap(line.reader.send)
    (order,) = screen.day.orders.live.values()
    assert (order.side, order.series, order.price, order.broker) == ("sell", "XYZ 2008-01-19 C 25", 23500, "FB1")


def test_a_maker_trades_its_own_account_and_an_official_has_no_line(new_screen):
    screen = new_screen("maker")
    line = summon(screen)
    screen.type(line, "b 5 xyz mar 25 c 2 cust")
    assert "its own account" in line.reader.problem.text()
    screen.type(line, "b 5 xyz mar 25 c 2 to fb2")
    screen.press("Return", line)
    assert [(each.account, each.broker) for each in screen.day.orders.live.values()] == [("market_maker", "FB2")]
    screen.window.switch_role("official")
    assert not line.isVisible()


def test_a_vertical_goes_to_the_crowd_in_one_line_and_shouts_follow(new_screen):
    screen = new_screen("broker")
    line = summon(screen)
    screen.type(line, "pay 1.20 for 500 mar 25/35 call spread")
    assert line.reader.said.text() == "Buy 500 XYZ Mar 25/35 C spread at 1.20 debit"
    assert line.reader.details.text().splitlines()[1] == "Sell 500 XYZ Mar 35 C to open"
    screen.press("Return", line)
    (inquiry,) = screen.day[Spreads].standing()
    assert (inquiry.request.qty, inquiry.request.order) == (500, "FB1-O1")
    summon(screen)
    for shout in ("mm1 1.20 200", "mm2 1.15 100"):
        QTest.keyClicks(line.line, shout)
        screen.press("Return", line)
    assert line.line.hasFocus()
    assert not line.reader.isVisible()
    assert [(each.who, each.price, each.qty) for each in inquiry.shouts()] == [("MM2", 11500, 100), ("MM1", 12000, 200)]
    QTest.keyClicks(line.line, "cxl")
    screen.press("Return", line)
    assert spread_row(screen.day, "FB1", "FB1-O1").status == "Cancelled"
