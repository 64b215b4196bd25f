from tests.support import PUT, X

LEGS = [{"series": X, "side": "sell", "qty": 100}]


def status(page):
    return page.grid.texts()[0]["Status"]


def test_a_maker_offers_a_package_and_accepts_the_best(new_screen):
    screen = new_screen("maker")
    panel = screen.panel("transfers")
    screen.tap_tab(panel.tabs, "Offer")
    offer, packages = panel.offer, panel.packages
    screen.tap(offer.add)
    assert "qty" in offer.entry.faults()
    for series, side in ((X, "sell"), (PUT, "buy")):
        screen.type(offer.series, series)
        screen.tap(offer.side.buttons[side])
        screen.type(offer.qty, "100")
        screen.press("Return")
    assert "at once, for 2:00:00" in offer.preview.text()
    screen.tap(offer.send)
    screen.ok("MM2", "transfer_respond", id="TP1", prices=["2.00", "1.00"])
    screen.ok("MM3", "transfer_respond", id="TP1", prices=["2.10", "1.00"])
    assert [row["Best"] + row["Member"] for row in packages.responses.texts()] == ["✓MM3", "MM2"]
    screen.skip(7200)
    screen.tap(packages.step.accept)
    assert status(packages) == "Done"
    assert "T1, T2" in packages.detail.text()


def test_a_broker_responds_and_agrees_a_division(new_screen):
    screen = new_screen("broker")
    screen.ok("MM2", "transfer_offer", legs=LEGS)
    packages = screen.panel("transfers").packages
    screen.type(packages.step.prices[0], "2.00")
    assert "$20,000.00 debit" in packages.step.preview.text()
    screen.press("Return")
    screen.ok("MM3", "transfer_respond", id="TP1", prices=["2.00"])
    screen.skip(7200)
    screen.ok("MM2", "transfer_accept", id="TP1")
    screen.type(packages.step.percents["FB1"], "70")
    screen.press("Return")
    assert "add up to 100" in packages.step.faults()[""]
    screen.type(packages.step.percents["MM3"], "30")
    screen.press("Return")
    made = screen.ok("MM3", "transfer_divide", id="TP1", percents={"FB1": 70, "MM3": 30})
    assert made.trades == [("FB1", "MM2", 70, "2.00"), ("MM3", "MM2", 30, "2.00")]


def test_an_official_approves_from_the_inbox_and_rules_on_a_dispute(new_screen):
    screen = new_screen("official")
    screen.ok("MM2", "transfer_offer", legs=LEGS, minutes=5)
    inbox = screen.panel("inbox").grid
    assert inbox.texts()[0]["What"].startswith("Transfer TP1")
    screen.tap_row(inbox)
    packages = screen.window.workspace.docks["transfers"].frame.panel.packages
    screen.tap(packages.step.approve)
    for who in ("MM3", "MM4"):
        screen.ok(who, "transfer_respond", id="TP1", prices=["2.00"])
    screen.skip(300)
    screen.ok("MM2", "transfer_accept", id="TP1")
    screen.ok("MM3", "transfer_dispute", id="TP1")
    assert status(packages) == "In dispute"
    screen.tap(packages.step.equally)
    assert "as TO1 ruled" in packages.detail.text()


def test_the_transferor_and_the_official_are_warned_of_what_is_not_held(new_screen):
    screen = new_screen("maker")
    screen.quote("MM1", "2.00", "2.20", series=PUT)
    screen.order("O1", "buy", 30, "2.20", series=PUT)
    panel = screen.panel("transfers")
    screen.tap_tab(panel.tabs, "Offer")
    offer = panel.offer
    screen.seat.select(PUT)
    screen.settle()
    assert (offer.side.value(), "You are short 30" in offer.holding.text()) == ("buy", True)
    for qty in ("30", "31"):
        screen.type(offer.qty, qty)
        screen.press("Return")
        assert ("but is short 30" in offer.unheld.text()) == (qty == "31")
    screen.tap(offer.send)
    for role in ("maker", "official", "broker"):
        screen.window.switch_role(role)
        assert screen.panel("transfers").packages.unheld.isVisible() == (role != "broker")
