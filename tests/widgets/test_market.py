import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from tests.support import FAR, PUT, X


@pytest.fixture
def screen(new_screen):
    screen = new_screen()
    screen.quote("LMM", "2.00", "2.20")
    screen.away("ISE", "2.05", "2.30")
    screen.seat.select(X)
    return screen


def test_the_chain_shows_our_quote_beside_the_nbbo_and_selects_by_tap_and_key(screen):
    chain = screen.panel("chain").grid
    row = chain.texts()[0]
    assert [row[f"CALLS {title}"] for title in ("NBB", "Bid", "Ask", "NBO")] == ["2.05", "2.00", "2.20", "2.20"]
    screen.tap_row(chain, 0, len(chain.columns) - 2)
    assert screen.seat.series == screen.ticket().series.text() == PUT
    screen.press("Left", chain)
    screen.press("Down", chain)
    assert screen.seat.series == FAR


def test_an_order_from_ticket_to_depth_tape_chart_and_blotter(screen):
    ticket = screen.ticket()
    screen.type(ticket.qty, "60")
    screen.press("Up", ticket.price)
    screen.tap(ticket.send)
    assert "You bought 50 at 2.20 (XYZ Mar 25 C). FB1-O1: part filled, rest in the book" in ticket.form.outcome.text()
    bids = [(row["Price"], row["Cust"], row["LMM"]) for row in screen.panel("depth").grid.texts()]
    assert bids == [("2.20", "10", ""), ("2.00", "", "50")]
    assert [(row["Qty"], row["Price"]) for row in screen.panel("tape").grid.texts()] == [("50", "2.20")]
    chart = screen.panel("chart")
    screen.tap(chart.subject.buttons["series"])
    assert [price for _, price in chart.plot.traces[2].points] == [2.2]

    blotter = screen.blotter()
    screen.tap_row(blotter.orders.grid)
    screen.type(blotter.orders.price, "2.10")
    screen.tap(blotter.orders.replace)
    assert blotter.orders.grid.texts()[0]["Limit"] == "2.10"
    screen.tap(blotter.orders.cancel)
    assert blotter.orders.grid.texts()[0]["Status"] == "Part filled, rest cancelled"
    screen.tap_tab(blotter.tabs, "Fills")
    screen.tap_row(blotter.fills.grid)
    assert "bought 50 XYZ 2006-03-18 C 25 from undisclosed at 2.20" in blotter.fills.detail.text()
    assert "Its full size" not in blotter.fills.detail.text()  # that would give away the maker's quote


def test_a_blank_price_is_never_a_market_order_and_a_double_tap_sends_once(screen):
    ticket = screen.ticket()
    screen.type(ticket.qty, "5")
    screen.tap(ticket.send)
    assert list(ticket.form.faults()) == ["price"]
    screen.tap(ticket.market)
    for _ in range(2):
        QTest.mouseClick(ticket.send, Qt.MouseButton.LeftButton)
    screen.tap(ticket.send)
    assert len(screen.day.orders.by_id) == 1


def test_a_grid_sorts_as_numbers_keeps_its_selection_and_copies_text_as_text(screen):
    for id, qty in (("=1+1", 9), ("B", 100), ("C", 20)):
        screen.order(id, "buy", qty, "1.00", by="FB1")
    grid = screen.blotter().orders.grid
    screen.tap_row(grid, 0)
    screen.tap_row(grid, -1, [column.title for column in grid.columns].index("Qty"))
    assert [row["Qty"] for row in grid.texts()] == ["9", "20", "100"]
    screen.order("D", "buy", 1, "1.00", by="FB1")
    assert grid.current.id == "C"
    screen.press("C", grid, Qt.KeyboardModifier.ControlModifier)
    assert "\n'=1+1\t" in QGuiApplication.clipboard().text()


def test_the_chart_leaves_out_a_trade_that_tells_nothing_of_the_market(screen):
    for side in ("sell", "buy"):
        made = screen.ok(
            "FB1", "cabinet_order", id=side, series=FAR, side=side, qty=5, account="customer", position="close"
        )
    assert made.trades
    screen.seat.select(FAR)
    chart = screen.panel("chart")
    screen.tap(chart.subject.buttons["series"])
    assert chart.plot.traces[2].points == []


def test_a_late_answer_keeps_what_was_typed_since_and_a_second_press_says_why_it_waits(screen, monkeypatch):
    ticket, link, held = screen.ticket(), screen.seat.link, []
    screen.type(ticket.qty, "7")
    screen.type(ticket.price, "2.05")
    with monkeypatch.context() as slow:
        slow.setattr(link, "send", lambda *request: held.append(request))
        QTest.mouseClick(ticket.send, Qt.MouseButton.LeftButton)
        ticket.qty.line.selectAll()
        QTest.keyClicks(ticket.qty.line, "25")
        QTest.mouseClick(ticket.send, Qt.MouseButton.LeftButton)
    assert "still waiting" in ticket.form.outcome.text()
    (request,) = held
    link.send(*request)
    screen.settle()
    assert [order.qty for order in screen.day.orders.live.values()] == [7]
    assert (ticket.qty.text(), "in the book" in ticket.form.outcome.text()) == ("25", True)
