"""What the window shows of work that is held or bound."""

from tests.support import PUT, X

STOCK = {"side": "buy", "qty": 1000, "price": "25.10"}


def test_stock_done_in_a_halt_shows_as_bound_until_the_halt_is_lifted(new_screen):
    screen = new_screen()
    legs = [{"series": X, "side": "sell", "price": "2.10"}]
    screen.ok("FB1", "spread_trade", id="P1", qty=10, account="customer", contra="MM1", legs=legs, stock=STOCK)
    screen.ok("TO1", "halt", reason="News")
    panel = screen.panel("spreads")
    screen.tap_tab(panel.tabs, "Today")
    today = panel.today
    screen.tap_row(today.grid)
    screen.tap(today.done)
    assert today.grid.texts()[0]["Status"] == "Bound"
    assert "prints when the halt is lifted" in today.form.outcome.text()
    assert not today.failed.isVisible()
    screen.ok("TO1", "resume", reason="Over")
    assert today.grid.texts()[0]["Status"] == "Printed"


def test_the_official_reads_whose_held_order_a_spread_went_ahead_of(new_screen):
    screen = new_screen("official")
    screen.order("H1", "buy", 20, "2.10", to="FB2")
    legs = [{"series": X, "side": "buy", "price": "2.10"}, {"series": PUT, "side": "buy", "price": "1.00"}]
    screen.ok("FB1", "spread_trade", id="P1", qty=10, account="customer", contra="MM1", legs=legs)
    panel = screen.panel("outcry")
    screen.tap_tab(panel.tabs, "Priority record")
    assert [(row["Kind"], row["Ahead of"]) for row in panel.record.grid.texts()] == [("Spread", "H1 (held by FB2)")] * 2
    screen.tap_row(panel.record.grid)
    assert panel.record.detail.text().startswith("Ahead of H1 (held by FB2). ")


def test_the_deck_offers_only_a_cancel_while_a_pa_order_is_out(new_screen):
    screen = new_screen()
    screen.away("CBOE", "2.00", "2.20")
    screen.order("H1", "buy", 20, "2.20", to="FB1")
    screen.ok("LMM", "pa_order", id="PA1", exchange="CBOE", order="H1")
    page = screen.way("manage", "H1")
    buttons = (page.cancel, page.pass_on, page.agreed)
    assert screen.panel("deck").grid.texts()[0]["Next"] == "P/A Order out"
    assert [button.isVisible() for button in buttons] == [True, False, False]
    screen.skip(21)
    assert all(button.isVisible() for button in buttons)
