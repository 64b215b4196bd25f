from itertools import product

import pytest

from terminal.model.clock import SECOND
from tests.support import PUT, X


@pytest.fixture
def screen(new_screen):
    screen = new_screen()
    screen.seat.select(X)
    return screen


def shares(page):
    return [(row["Goes to"], row["Qty"]) for row in page.allocation.texts()]


def tape(screen):
    event = (each.event for each in screen.day.trades.by_id.values())
    return [(each.buying.name, each.selling.name, each.qty) for each in event]


def key(screen, page, qty, price):
    screen.type(page.qty, qty)
    screen.type(page.price, price)


def test_a_routed_order_goes_through_the_crowd_at_two_prices(screen):
    screen.away("CBOE", "2.00", "2.20")
    screen.order("R1", "buy", 100, "2.25")
    screen.away("CBOE", "2.00", "2.30")
    screen.order("C1", "sell", 10, "2.20")
    page = screen.way("crowd", "R1")
    assert (page.qty.text(), page.price.text()) == ("100", "2.20")
    screen.tap(page.call)
    screen.quote("MM2", "2.00", "2.20", 30, via="outcry")
    screen.seat.select(PUT)  # looking elsewhere does not change a held order's ticket
    screen.settle()
    assert shares(page) == [("C1", "10"), ("MM2", "30")]
    screen.tap(page.cut)
    screen.tap(page.send)
    assert "60 of R1 are left" in page.form.outcome.text()

    screen.type(page.price, "2.25")
    for who, size in (("MM1", "50"), ("MM3", "50"), ("MM2", "40")):
        screen.tap(page.voices.members.buttons[who])
        screen.type(page.voices.size, size)
    screen.tap_row(page.voices.grid, 1)
    screen.tap(page.voices.together)
    assert shares(page) == [("MM2", "30"), ("MM1", "15"), ("MM3", "15")]
    screen.press("Return", page.price)
    assert tape(screen)[2:] == [("R1", "MM2", 30), ("R1", "MM1", 15), ("R1", "MM3", 15)]
    assert (page.held.status, page.qty.text()) == ("Filled", "")


def test_a_report_that_breaks_priority_is_refused_and_the_ticket_kept(screen):
    screen.order("C1", "sell", 10, "2.15")
    page = screen.way("crowd")
    key(screen, page, "20", "2.20")
    screen.tap(page.voices.members.buttons["MM1"])
    screen.tap(page.send)
    assert "C1 offers 10 at 2.15 (6.75(b), notice)" in page.form.faults()["price"]
    assert (page.qty.text(), page.price.text(), page.voices.members.values(), tape(screen)) == (
        "20",
        "2.20",
        ["MM1"],
        [],
    )
    screen.tap(page.best)
    screen.tap(page.cut)
    screen.tap(page.send)
    assert (tape(screen), page.qty.text()) == ([("FB1-X1", "C1", 10)], "10")


def test_a_maker_confirms_a_trade_through_for_one_price_only(new_screen):
    screen = new_screen("maker")
    screen.seat.select(X)
    screen.away("CBOE", "2.00", "2.10")
    page = screen.way("crowd")
    key(screen, page, "20", "2.20")
    screen.tap(page.voices.members.buttons["LMM"])
    screen.tap(page.through)
    screen.type(page.price, "2.25")
    screen.tap(page.send)
    assert "6.94(a)(1)" in page.form.faults()["trade_through"]
    screen.tap(page.through)
    screen.tap(page.send)
    assert [each[1:] for each in tape(screen)] == [("LMM", 20)]


@pytest.fixture
def crossing(screen):
    return screen.way("cross")


def test_a_regular_cross_of_two_held_orders(screen, crossing):
    screen.order("H1", "buy", 40, "2.20", to="FB1")
    screen.order("H2", "sell", 40, "2.10", to="FB1")
    screen.tap_row(screen.panel("deck").grid)
    assert (crossing.contra.value(), crossing.qty.text(), crossing.price.text()) == ("H2", "40", "2.15")
    assert "Call for a market" in crossing.verdict.text()
    screen.tap(crossing.call)
    screen.tap(crossing.send)
    assert tape(screen) == [("H1", "H2", 40)]


def test_a_facilitation_cross(screen, crossing):
    screen.tap(crossing.kind.buttons["facilitation"])
    key(screen, crossing, "100", "2.20")
    screen.tap(crossing.call)
    screen.quote("MM1", "2.00", "2.20", 200, via="outcry")
    assert shares(crossing) == [("Your firm", "40"), ("MM1", "60")]
    screen.tap(crossing.send)
    assert tape(screen) == [("FB1-X1", "FIRM", 40), ("FB1-X1", "MM1", 60)]


def test_an_electronic_cross_counts_down(screen, crossing):
    screen.tap(crossing.kind.buttons["electronic"])
    key(screen, crossing, "30", "2.20")
    screen.tap(crossing.send)
    assert "cross in 0:10" in crossing.form.outcome.text()
    screen.skip(10)
    assert tape(screen) == [("FB1-X1", "FB1-X1/X", 30)]
    assert "30 of 30" in crossing.form.outcome.text()


def fall_short(screen):
    screen.ok("FB1", "call_market")
    screen.quote("MM1", "2.00", "2.20", 10, via="outcry")
    crowd = [{"who": "MM1", "qty": 10, "turn": 1}]
    screen.ok("FB1", "outcry_trade", id="O1", side="buy", qty=10, price="2.20", account="customer", crowd=crowd)


def test_a_broker_asks_for_an_assignment_and_sees_it_come(screen):
    fall_short(screen)
    page = screen.way("crowd")
    key(screen, page, "9", "2.20")
    screen.tap(page.ask)
    assert "Waiting for an official" in page.form.outcome.text()
    screen.ok("TO1", "assign_contracts", id="FB1-X1")
    assert ("TO1 assigned 1 each" in page.form.outcome.text(), page.qty.text()) == (True, "3")


def test_a_broker_holds_a_maker_to_its_own_price(screen):
    fall_short(screen)
    screen.quote("MM2", "2.00", "2.25", 1, via="outcry")
    page = screen.way("crowd")
    key(screen, page, "9", "2.20")
    screen.type(page.worst, "2.25")
    screen.press("Return", page.worst)
    assert screen.ok("TO1", "assign_contracts", id="FB1-X1").trades[-1][1:] == ("MM2", 1, "2.25")


def test_an_official_assigns_and_reads_the_record(new_screen):
    screen = new_screen("official")
    fall_short(screen)
    screen.ok("FB1", "request_assignment", id="S1", side="buy", qty=2, price="2.20", account="customer")
    panel = screen.panel("outcry")
    assert (panel.waiting(screen.seat), shares(panel.assignments)) == (1, [("LMM", "1"), ("MM1", "1")])
    screen.tap(panel.assignments.assign)
    assert tape(screen)[1:] == [("S1", "LMM", 1), ("S1", "MM1", 1)]
    screen.ok("FB1", "cross", id="X1", kind="facilitation", side="buy", qty=50, price="2.10", account="customer")
    screen.tap_tab(panel.tabs, "Priority record")
    assert [(row["Kind"], row["Seller"]) for row in panel.record.grid.texts()] == [("Facilitation", "FIRM")]


def test_the_simulated_crowd_fills_the_ticket_in(new_screen):
    screen = new_screen(seed=1)
    deck = screen.panel("deck").grid
    screen.run_until(lambda: deck.rows)
    page, start = screen.way("crowd", next(line.id for line in deck.rows if not line.terms.legs)), screen.day.now
    screen.tap(page.call)
    screen.run_until(lambda: screen.day.now > start + 8 * SECOND)
    assert len(page.voices.grid.rows) >= 3


def test_a_new_ticket_forgets_the_last_orders_account_and_warns_of_a_price_nobody_spoke(new_screen):
    screen = new_screen()
    screen.order("HELD", "buy", 10, "2.40", account="firm", to="FB1")
    page = screen.way("crowd", "HELD")
    screen.tap(page.call)
    screen.quote("MM1", "2.00", "2.40", via="outcry")
    screen.type(page.price, "2.20")
    screen.tap(page.voices.members.buttons["MM1"])
    assert "MM1 said 2.40" in page.verdict.text()
    screen.tap(screen.panel("order").new)
    assert page.ticket.account.value() == "customer"


def test_the_lmm_gives_some_of_its_share_to_another_brokers_customer(screen):
    screen.quote("LMM", "2.00", "2.20", 100)
    screen.order("THEIRS", "sell", 30, "2.20", to="FB2")
    page = screen.way("crowd")
    key(screen, page, "100", "2.20")
    for who in ("MM1", "FB2"):
        assert not page.voices.customer.isVisible()
        screen.tap(page.voices.members.buttons[who])
    screen.tap(page.voices.customer)
    screen.type(page.voices.directed, "41")
    assert "share is 40 here" in page.verdict.text()
    screen.type(page.voices.directed, "25")
    assert shares(page) == [("LMM quote", "15"), ("FB2", "25"), ("MM1", "60")]
    screen.press("Return", page.voices.directed)
    assert screen.day.orders["THEIRS"].leaves == 5


@pytest.mark.parametrize("size", [(480, 800), (800, 480)], ids=str)
def test_a_handheld_shows_the_whole_task_without_scrolling(new_screen, size):
    screen = new_screen(size=size)
    screen.seat.select(X)
    screen.order("H1", "buy", 100, "2.20", to="FB1")
    screen.tap(screen.way("crowd").call)
    for who in ("MM1", "MM2", "MM3", "MM4"):
        screen.quote(who, "2.00", "2.20", 30, via="outcry")
    panel = screen.panel("order")
    for way, order in product(("crowd", "cross"), (None, "H1")):
        page = screen.way(way, order)
        page.qty.set(100)
        page.price.set(22000)
        frame = panel.parentWidget()
        screen.seat.redraw()
        for _ in range(3):
            screen.settle()
        assert frame.rect().contains(page.send.mapTo(frame, page.send.rect().bottomLeft())), (way, order)
        assert page.gist.text().replace("\N{NO-BREAK SPACE}", " ").startswith("Goes to:  MM1 25,  MM2 25")
    screen.tap(panel.new)
    assert not panel.ticket.give_up.isVisible()
    screen.tap(panel.ticket.unfold)
    screen.type(panel.ticket.give_up, "CLR1")
