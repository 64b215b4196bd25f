import pytest

from tests.support import FAR, X


@pytest.fixture
def screen(new_screen):
    screen = new_screen()
    screen.seat.select(X)
    screen.quote("LMM", "2.00", "2.20")
    screen.quote("LMM", "1.00", "1.20", series=FAR)
    return screen


def tape(screen):
    return [(each.event.series, each.event.qty, each.price) for each in screen.day.trades.by_id.values()]


def vertical(screen):
    panel = screen.panel("order")
    screen.tap(panel.ticket.vertical)
    ticket = panel.page
    screen.type(ticket.qty, "10")
    return ticket


def offered(ticket):
    return [row["Legal leg prices"] for row in ticket.pricings.texts()]


def test_a_spread_goes_from_the_crowds_answer_through_the_pricer(screen):
    ticket = vertical(screen)
    screen.tap(ticket.ask)
    screen.ok("MM1", "spread_respond", id="FB1-R1", net="1.10", qty=10)
    screen.ok("MM2", "spread_respond", id="FB1-R1", net="1.05", qty=8)
    screen.tap_row(ticket.answers)
    assert offered(ticket) == ["2.10  1.05", "2.15  1.10"]
    assert "pays $840.00" in ticket.verdict.text()
    screen.tap_row(ticket.pricings, 1)
    screen.tap(ticket.send)
    assert tape(screen) == [(X, 8, 21500), (FAR, 8, 11000)]
    assert screen.day.trades["T1"].event.selling.name == "MM2"


def test_a_net_that_the_book_fills_is_refused_and_the_nearest_offered(screen):
    ticket = vertical(screen)
    screen.tap(ticket.voices.members.buttons["MM1"])
    screen.type(ticket.net, "1.20")
    screen.tap(ticket.send)
    assert "The book itself fills 50 at 1.20 debit" in ticket.form.faults()["price"]
    assert (offered(ticket), ticket.net.text(), len(ticket.ticket.legs())) == ([], "1.20", 2)
    screen.tap(ticket.nearest[0])
    assert ticket.net.text() == "1.15"
    screen.tap(ticket.ticket.edit_legs)
    screen.tap(ticket.ticket.builder.reverse)
    assert not ticket.voices.members.values()
    screen.tap(ticket.voices.members.buttons["MM1"])
    screen.tap(ticket.way.buttons[-1])
    screen.tap(ticket.send)
    assert tape(screen)[0][2] - tape(screen)[1][2] == 11500


def test_a_fixed_leg_keeps_its_price(screen):
    ticket = vertical(screen)
    screen.type(ticket.net, "1.00")
    screen.tap(ticket.ticket.edit_legs)
    screen.tap_row(ticket.ticket.builder.grid, 0)
    screen.type(ticket.ticket.builder.price, "2.20")
    screen.press("Return", ticket.ticket.builder.price)
    assert offered(ticket) == ["2.20  1.20"]


@pytest.mark.parametrize(("button", "status"), [("done", "Printed"), ("failed", "Released")])
def test_a_buy_write_is_held_for_its_stock(screen, button, status):
    order = screen.panel("order")
    screen.tap(order.ticket.side.buttons["sell"])
    screen.pick(order.ticket.tie, "Tied to stock")
    ticket = order.page
    screen.tap(ticket.voices.members.buttons["MM1"])
    screen.tap(ticket.way.buttons[-1])
    for field, text in (
        (ticket.qty, "5"),
        (ticket.voices.size, "5"),
        (ticket.net, "2.10"),
        (ticket.ticket.stock_qty, "500"),
        (ticket.ticket.stock_price, "25.10"),
    ):
        screen.type(field, text)
    screen.tap(ticket.send)
    panel = screen.panel("spreads")
    assert (panel.today.grid.texts()[0]["Status"], panel.waiting(screen.seat), tape(screen)) == ("Held 2:00", 1, [])
    screen.tap(getattr(panel.today, button))
    assert panel.today.grid.texts()[0]["Status"] == status
    assert tape(screen) == ([(X, 5, 21000)] if button == "done" else [])


def test_a_maker_answers_with_a_net_price(new_screen):
    screen = new_screen("maker")
    screen.ok(
        "FB1", "spread_request", id="R1", qty=10, legs=[{"series": X, "side": "sell"}, {"series": FAR, "side": "buy"}]
    )
    page = screen.panel("spreads").answer
    screen.tap_row(page.grid)
    screen.type(page.net, "0.95")
    screen.tap(page.way.buttons[-1])
    screen.type(page.qty, "10")
    screen.tap(page.send)
    assert page.grid.texts()[0]["Best"] == "0.95 credit"


def test_the_crowd_splits_a_spread_at_two_nets(screen):
    ticket = vertical(screen)
    screen.type(ticket.qty, "100")
    screen.tap(ticket.ask)
    for who, net, qty in (("MM1", "1.10", 100), ("MM2", "1.05", 30), ("MM3", "1.05", 20)):
        screen.ok(who, "spread_respond", id="FB1-R1", net=net, qty=qty)
    screen.tap_row(ticket.answers, 2)
    assert "A better net was named" in ticket.verdict.text()
    screen.tap_row(ticket.answers, 0)
    assert (ticket.qty.text(), ticket.net.text()) == ("50", "1.05")
    screen.type(ticket.qty, "100")
    assert "will trade 50 of 100" in ticket.verdict.text()
    screen.type(ticket.qty, "50")
    screen.tap(ticket.send)
    assert "with MM2 30, MM3 20, printed. 50 are left" in ticket.form.outcome.text()
    screen.tap_row(ticket.answers, 2)
    screen.tap(ticket.voices.members.buttons["FB2"])
    screen.tap(ticket.voices.together)
    assert "Goes to MM1 25, FB2 25" in ticket.verdict.text()
    screen.tap(ticket.send)
    assert [qty for series, qty, _ in tape(screen) if series == X] == [30, 20, 25, 25]
