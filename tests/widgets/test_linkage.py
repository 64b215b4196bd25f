from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.model.price import price_text
from tests.support import X


def open_panel(new_screen, role, member=None, tab="Orders"):
    screen = new_screen(role)
    if member:
        screen.seat.link.seats[role] = member
    screen.seat.select(X)
    screen.quote("LMM", "2.60", "3.10", 100)
    screen.away("CBOE", "2.70", "2.90")
    screen.away("ISE", "2.65", "2.95")
    panel = screen.panel("linkage")
    screen.tap_tab(panel.tabs, tab)
    return screen, panel


def column(grid, *labels):
    return [tuple(row[label] for label in labels) for row in grid.texts()]


def trade_through(screen):
    crowd = [{"who": "MM1", "qty": 100, "turn": 1}]
    terms = {"side": "buy", "qty": 100, "price": "3.00", "account": "customer", "trade_through": True}
    screen.ok("FB1", "outcry_trade", id="O1", crowd=crowd, **terms)
    screen.ok("FEED", "satisfaction_order", id="S1", exchange="CBOE", trade="T1", qty=90)


def test_a_trade_through_is_satisfied(new_screen):
    screen, panel = open_panel(new_screen, "broker", tab="Trade-throughs")
    page = panel.throughs
    trade_through(screen)
    screen.ok("FEED", "satisfaction_order", id="S2", exchange="ISE", trade="T1", qty=60)
    screen.skip(30)
    assert panel.waiting(screen.seat) == 1
    assert column(page.claims, "Gets", "Price", "Clock") == [("60", "2.90", "2:30"), ("40", "2.95", "2:30")]
    assert "costs FB1 $1,000.00" in page.story.text()
    assert page.fill.text().splitlines() == [
        "Fill: buy 100",
        "buy 60 XYZ Mar 25 C at 2.90",
        "buy 40 XYZ Mar 25 C at 2.95",
    ]
    screen.tap(page.fill)
    assert column(page.cases, "Trade", "Status") == [("T1", "Satisfied")]
    assert "O1 gets 2.90 for its 100 in T1, not 3.00: FB1 pays the $1,000.00" in page.story.text()
    assert (panel.waiting(screen.seat), page.fill.isVisible()) == (0, False)
    blotter = screen.blotter()
    screen.tap_tab(blotter.tabs, "Fills")
    assert column(blotter.fills.grid, "For", "Qty", "Contra")[:2] == [("S1", "60", "CBOE"), ("S2", "40", "ISE")]
    screen.tap_row(blotter.fills.grid)
    screen.tap(blotter.fills.claim)
    assert page.isVisible()


def test_a_price_is_corrected_by_keys_and_a_refusal_keeps_what_was_typed(new_screen):
    screen, panel = open_panel(new_screen, "broker", tab="Trade-throughs")
    page = panel.throughs
    trade_through(screen)
    screen.pick(page.ground, "Complex")
    screen.tap(page.cite)
    assert "6.94(b)(7)" in page.forms["answer"].faults()["ground"]
    screen.type(page.price, "2.95")
    screen.press("Return", page.price)
    assert ("6.94(a)(1)(ii)" in page.forms["answer"].faults()["price"], page.price.text()) == (True, "2.95")
    screen.type(page.price, "2.90")
    screen.press("Return", page.price)
    assert column(page.cases, "Status") == [("Corrected",)]


def test_the_panel_opens_on_what_is_waiting(new_screen):
    screen, panel = open_panel(new_screen, "broker")
    screen.panel("cabinet")
    trade_through(screen)
    screen.panel("linkage")
    assert panel.throughs.fill.isVisible()


def test_the_official_rules_on_a_loss(new_screen):
    screen, panel = open_panel(new_screen, "official", tab="Trade-throughs")
    trade_through(screen)
    screen.skip(250)
    screen.ok("FEED", "satisfaction_loss", id="S1", price="2.50")
    assert "mitigation price of 2.70" in panel.throughs.detail.text()
    screen.tap(panel.throughs.liable)
    assert column(panel.throughs.cases, "Status") == [("Owes $1,800.00",)]
    screen.tap_tab(panel.tabs, "Conduct")
    assert column(panel.conduct.offenders, "Member", "Trades") == [("FB1", "T1")]


def test_a_broker_claims_for_booked_customers_and_rejects_a_spare_fill(new_screen):
    screen, panel = open_panel(new_screen, "broker", tab="Trade-throughs")
    page = panel.throughs
    screen.order("C1", "sell", 20, "2.85")
    screen.ok("FEED", "away_trade", exchange="ISE", price="2.95", qty=50)
    screen.tap(page.claim)
    screen.ok("OF1", "replace", id="C1", qty=15)
    screen.ok("FEED", "satisfaction_reply", id="FB1-SO1", qty=20)
    assert column(page.claims, "Clock", "Status") == [("0:30", "Filled, 5 spare")]
    screen.tap(page.reject)
    assert column(page.claims, "Gets", "Status") == [("15", "Filled, 5 rejected")]


def test_a_principal_order_goes_out_and_back(new_screen):
    screen, panel = open_panel(new_screen, "maker", "MM1")
    page = panel.orders
    assert "6.92(a)(7)" in page.barred.text()
    screen.quote("MM1", "2.90", "3.10")
    assert "6.95(a)" in page.locks.text()
    assert column(page.montage, "Market", "Ask", "Status")[1] == ("CBOE", "★ 2.90", "Locked with us")
    screen.type(page.qty, "10")
    assert page.send["buy"].text() == "Buy 2.90 on CBOE: buy 10 XYZ Mar 25 C at 2.90"
    screen.tap(page.send["buy"])
    screen.skip(5)
    assert (column(page.orders, "Clock", "Status"), page.locks.text()) == ([("0:15", "Waiting")], "")
    screen.ok("FEED", "linkage_response", id="MM1-P1", qty=10)
    assert column(page.orders, "Status") == [("Filled",)]
    screen.type(page.qty, "10")
    screen.tap(page.send["buy"])
    screen.skip(21)
    screen.ok("FEED", "linkage_response", id="MM1-P2", qty=10)
    screen.press("Return", page.reject)
    assert column(page.orders, "Status") == [("Late fill void",), ("Filled",)]
    assert len(screen.day.trades.by_id) == 1


def test_the_lmm_sends_a_pa_order_and_answers_an_incoming_one(new_screen):
    screen, panel = open_panel(new_screen, "maker", "LMM")
    page = panel.orders
    screen.order("C1", "buy", 300, "2.90")
    screen.ok("FB1", "pa_request", order="C1")
    screen.tap_row(page.customers)
    screen.type(page.agent_qty, "10")
    screen.press("Return", page.agent_qty)
    screen.ok("FEED", "linkage_response", id="LMM-PA1", qty=10)
    assert column(page.customers, "Qty", "Clock", "Status") == [("290", "0:15", "Second P/A in")]
    screen.quote("LMM", "2.60", "2.85", 100)
    screen.ok("FEED", "linkage_order", id="N1", exchange="ISE", kind="pa", side="buy", qty=50, price="2.85")
    screen.type(page.fill_qty, "20")
    screen.tap(page.fill)
    assert column(page.orders, "Status")[0] == ("Filled 20, rest cancelled",)


def test_a_broker_reads_why_the_lmm_declined(new_screen):
    screen, panel = open_panel(new_screen, "broker")
    screen.order("C1", "buy", 10, "2.90")
    screen.tap_row(panel.orders.customers)
    screen.press("Return", panel.orders.ask)
    screen.ok("LMM", "pa_decline", order="C1", reason="CBOE is fading")
    assert panel.orders.declined.text() == "Declined: CBOE is fading"


def test_a_broker_has_the_simulated_lmm_send_a_pa_order(new_screen):
    screen = new_screen("broker", seed=1)
    series, page = screen.seat.series, screen.panel("linkage").orders
    book = screen.day.books[series]
    offer = screen.day.class_of(series).increments.step(book.nbbo().ask, -1)
    screen.away("BOX", "0.05", price_text(offer), series=series)
    screen.order("MINE", "buy", 10, None, series=series, to="FB1")
    screen.tap_row(page.customers, [row.id for row in page.customers.rows].index("MINE"))
    screen.tap(page.ask)
    screen.run_until(lambda: any(each.answer for each in screen.day[Linkage].for_order.get("MINE", ())))
    assert column(page.orders, "Qty")[0] == ("10",)


def test_an_away_market_goes_through_the_steps_of_6_94_e(new_screen, tmp_path):
    screen, panel = open_panel(new_screen, "official", tab="Unreliable")
    page, book = panel.unreliable, screen.day.books[X]
    screen.pick(page.exchange, "CBOE")
    screen.type(page.facts, "<b>Stuck</b> at 2.90")
    screen.press("Return", page.facts)
    for label in ("Control Room asked", "Control Room confirmed", "Declared", "Surveillance"):
        assert page.step.text().startswith(label)
        screen.tap(page.step)
    assert (price_text(book.nbbo().ask), column(page.grid, "Status")) == ("2.95", [("Out of the NBBO",)])
    screen.tap(page.step)
    assert "note" in page.steps.faults()
    for note in ("Feed mended", "R. Officer"):
        screen.type(page.note, note)
        screen.press("Return", page.note)
    assert (price_text(book.nbbo().ask), page.step.isVisible()) == ("2.90", False)
    screen.tap(page.save)
    screen.choose_file(tmp_path / "uar.csv")
    assert all(text in (tmp_path / "uar.csv").read_text() for text in ("<b>Stuck</b>", "Feed mended", "R. Officer"))


def test_the_official_enters_last_quarters_volume(new_screen):
    screen, panel = open_panel(new_screen, "official", tab="Conduct")
    page = panel.conduct
    screen.tap_row(page.access)
    screen.type(page.customer, "7,999")
    screen.type(page.principal, "2001")
    screen.press("Return", page.principal)
    assert column(page.access, "Last quarter Share", "Principal Orders")[:2] == [
        ("79.9%", "Not eligible: under 80%"),
        ("–", "Not eligible: no two-sided quote"),
    ]
    assert "6.96" in page.detail.text()


def test_in_an_exam_the_wrong_exchange_can_be_chosen(new_screen):
    screen = new_screen("maker")
    screen.seat.link.seats["maker"], screen.seat.exam = "LMM", True
    screen.away("CBOE", "2.70", "2.90")
    screen.away("ISE", "2.65", "2.95")
    screen.order("C1", "buy", 10, "3.00")
    page = screen.panel("linkage").orders
    assert "★" not in str(page.montage.texts())
    assert page.customers.texts()[0]["Away"] == ""
    screen.tap_row(page.customers)
    screen.tap_row(page.montage, 2)
    screen.tap(page.send_agent)
    assert "ISE has no firm offer at the NBBO" in page.agent.faults()[""]
