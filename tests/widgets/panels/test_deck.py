import pytest

from tests.support import X


@pytest.fixture
def screen(new_screen):
    screen = new_screen("broker")
    screen.quote("MM1", "2.00", "2.40")
    screen.order("O1", "buy", 300, "2.30", to="FB1", give_up="CLR1", client="<b>FUND</b>")
    return screen


def opened(screen):
    screen.tap_row(screen.panel("deck").grid)
    return screen.way("manage", screen.seat.in_hand)


def status(screen):
    return screen.panel("order").details.text().split(" · ")[0]


def test_an_order_is_represented_agreed_and_reported_against_the_clock(screen):
    screen.press("Down", screen.panel("deck").grid)
    panel = screen.panel("order")
    assert "<b>FUND</b>, to open · give-up CLR1" in panel.details.text()
    screen.press("Return", panel.represent)
    page = opened(screen)
    assert page.stamps.texts()[0]["Detail"].endswith("NBBO 2.00 ×50 – 2.40 ×50")
    screen.type(page.qty, "40")
    screen.tap(page.agreed)
    screen.skip(30)
    assert status(screen) == "Report in 1:00"
    screen.skip(65)
    assert status(screen) == "Late 0:05"
    crowd = screen.way("crowd", "O1")
    screen.tap(crowd.call)
    screen.quote("MM2", "2.05", "2.30", 40, via="outcry")
    assert crowd.qty.text() == "40"
    screen.tap(crowd.send)
    assert opened(screen).stamps.texts()[0]["Detail"] == "T1: after 1:35, late"


def test_a_mark_is_withdrawn_and_the_order_goes_to_sizequote(screen):
    page = opened(screen)
    screen.tap(page.agreed)
    screen.type(page.reason, "Misheard")
    screen.press("Return", page.reason)
    assert status(screen) == "Represented"
    request = screen.way("sizequote", "O1")
    assert request.send.text() == "Ask the crowd: buy 300 XYZ Mar 25 C at 2.30"


def test_part_is_worked_and_the_rest_booked_taken_back_and_passed(screen):
    page = screen.way("book", "O1")
    screen.type(page.qty, "20")
    screen.tap(page.part)
    assert "no offer at 2.30" in page.form.faults()["price"]
    screen.quote("MM1", "2.00", "2.30", size=20)
    screen.tap(page.part)
    said = "You bought 20 at 2.30 (XYZ Mar 25 C). O1: part filled, rest on handheld (280 left)"
    assert page.form.outcome.text() == said
    screen.tap(page.book)
    assert status(screen) == "Part filled, rest booked"
    page = opened(screen)
    for button, then in [(page.pick_up, "Part filled"), (page.pass_on, "With FB2")]:
        screen.tap(button)
        assert status(screen) == then


def test_a_print_through_is_made_good_by_a_tap_and_never_by_enter(screen):
    page = opened(screen)
    screen.order("S", "sell", 30, "2.25")
    screen.order("B", "buy", 30, "2.25")
    assert "you owe the customer 30 at 2.30" in page.owed.text()
    screen.press("Return", screen.panel("deck").grid)
    assert status(screen) == "▲ Owe 30"
    screen.tap(page.make_good)
    assert (screen.day.orders["O1"].leaves, page.owed.isVisible()) == (270, False)


def test_an_unclaimed_order_is_picked_up(new_screen):
    screen = new_screen("broker")
    for broker in ("FB1", "FB2"):
        screen.ok(broker, "presence", present=False)
    screen.order("O1", "buy", 5)
    screen.tap(opened(screen).pick_up)
    assert screen.day.orders["O1"].broker == "FB1"


def test_an_order_is_keyed_into_the_deck(screen):
    screen.tap(screen.panel("deck").new)
    panel = screen.panel("order")
    ticket = panel.ticket
    screen.type(ticket.qty, "25")
    screen.press("Return", ticket.qty)
    assert "choose Market" in ticket.faults()["price"]
    screen.tap(ticket.market)
    screen.pick(ticket.account, "Maker")
    screen.tap(ticket.take)
    assert panel.headline.text().endswith("at market")
    assert "6.85(c)" in panel.warning.text()


def test_an_outage_from_its_confirmation_to_the_paper_tickets(screen):
    screen.window.switch_role("official")
    outage = screen.panel("outage")
    screen.type(outage.reason, "Handhelds are down")
    screen.press("Return", outage.reason)
    screen.skip(600)
    screen.window.switch_role("broker")
    assert "Handhelds are down" in screen.panel("deck").outage.text()
    screen.window.switch_role("official")
    screen.tap(screen.panel("outage").end)

    screen.window.switch_role("broker")
    screen.tap(screen.panel("deck").paper)
    paper = screen.panel("paper")

    def key_trade(qty, contra):
        for field, text in [(paper.filled, qty), (paper.fill_price, "2.25"), (paper.executed, "07:03")]:
            screen.type(field, text)
        screen.pick(paper.contra, contra)

    for field, text in [(paper.form.qty, "50"), (paper.form.price, "2.30"), (paper.received, "06:59")]:
        screen.type(field, text)
    key_trade("20", "MM1")
    screen.tap(paper.another)
    key_trade("30", "MM2")
    screen.tap(paper.enter)
    assert "outside the outage" in paper.form.faults()["received"]
    screen.type(paper.received, "07:02")
    screen.press("Return", paper.received)
    assert "50 traded, 0 left" in paper.form.outcome.text()
    screen.pick(paper.which, "O1")
    key_trade("10", "MM3")
    screen.tap(paper.enter)
    assert "10 traded, 290 left" in paper.form.outcome.text()
    screen.window.switch_role("official")
    assert [row["Traded"] for row in screen.panel("outage").tickets.texts()] == ["10", "50"]


def test_a_file_is_previewed_corrected_and_entered_once(screen, tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text(f"side,qty,series,worst\nb,5,{X},2.10\ns,7,{X},2.33\nx,1,{X},2.00\n")
    screen.tap(screen.panel("deck").importing)
    page = screen.panel("import").page

    def read():
        screen.tap(page.choose)
        screen.choose_file(path)
        screen.until(lambda: "No column gives the limit" in page.summary.text())
        screen.tap_row(page.columns, 3)
        screen.pick(page.meaning, "Limit")
        screen.until(lambda: "ready" in page.summary.text())

    read()
    assert "1 ready, 2 skipped" in page.summary.text()
    assert "off the 0.05 increment" in page.skipped.texts()[0]["Value"]
    assert len(screen.day.orders.live) == 1
    screen.tap(page.add)
    assert [(each.qty, each.broker) for each in screen.day.orders.live.values()] == [(300, "FB1"), (5, "FB1")]
    read()
    assert "0 ready, 3 skipped (Already entered" in page.summary.text()


def test_cancelling_a_customers_order_takes_a_second_press(new_screen):
    screen = new_screen()
    screen.order("HELD", "buy", 50, "2.20", to="FB1")
    page = opened(screen)
    screen.tap(page.cancel)
    assert screen.day.orders["HELD"].leaves == 50
    screen.tap(page.cancel)
    assert screen.day.orders["HELD"].cancelled == 50
