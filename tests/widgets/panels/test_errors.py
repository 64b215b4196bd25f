import pytest

from tests.mistakes import mistake, next_morning, open_series, outcry, ruled


def traces(workings):
    return {trace.name: trace.points[0][1] for trace in workings.plot.traces}


def seated(screen, role):
    screen.window.switch_role(role)
    return screen.panel("errors")


@pytest.fixture
def screen(new_screen):
    return new_screen("broker", liquidity=["ISE"])


def test_a_claim_goes_from_a_fill_through_the_ruling_to_an_agreed_price(screen):
    mistake(screen)
    assert "T1 looks like an erroneous buy" in screen.window.line.text()
    blotter = screen.blotter()
    screen.tap_tab(blotter.tabs, "Fills")
    screen.skip(60)
    screen.tap_row(blotter.fills.grid)
    assert blotter.fills.grid.texts()[0]["Status"] == "Suspect"
    assert blotter.fills.claim.text() == "Claim an error… 19:00 left"
    screen.tap(blotter.fills.claim)
    panel = screen.panel("errors")
    assert "FB1 has 19:00 left to claim" in panel.trades.clock.text()
    screen.type(panel.trades.reason, "<b>Typed 4 for 3</b>")
    screen.press("Return", panel.trades.reason)
    assert panel.claims.grid.texts()[0]["Status"] == "Awaiting a ruling"
    assert not panel.claims.agreement.isVisible()

    panel = seated(screen, "official")
    page = panel.claims
    assert panel.waiting(screen.seat) == 1
    assert "4.00 − 3.00 = 1.00, which reaches the 0.40 minimum (6.87(a)(1), notice)" in page.workings.arithmetic.text()
    assert page.workings.plot.isVisible()
    assert traces(page.workings) == {"Theoretical": 3.0, "Error from": 3.4, "T1": 4.0}
    assert "<b>Typed 4 for 3</b>" in page.story.text()
    assert page.rule.text() == "Uphold the claim"
    screen.tap(page.rule)
    assert page.clock.text() == "30:00 to agree, or it is busted"

    page = seated(screen, "broker").claims
    screen.type(page.price, "3.21")
    screen.press("Return", page.price)
    assert "increment" in page.agreement.faults()["price"]
    screen.type(page.price, "3.20")
    screen.tap(page.propose)
    screen.ok("MM2", "error_agree", id="FB1-E1", price="3.40")
    assert page.accept.text() == "Accept 3.40: buy 10 XYZ Mar 25 C at 3.40"
    screen.tap(page.accept)
    assert page.grid.texts()[0]["Status"] == "Adjusted to 3.40 by agreement"
    fill = screen.panel("blotter").fills.grid.texts()[0]
    assert (fill["Price"], fill["Status"]) == ("3.40", "Adjusted")
    screen.tap(blotter.fills.claim)
    assert page.isVisible()


@pytest.mark.parametrize(
    ("role", "by", "clock", "status"),
    [
        ("maker", "MM1", "6:00 to agree, or it is adjusted to 3.30", "Adjusted to 3.30"),
        ("broker", "FB1", "26:00 to agree, or it is busted", "Busted"),
    ],
)
def test_the_clock_survives_a_restart_and_ends_the_trade(new_screen, role, by, clock, status):
    screen = new_screen(role, liquidity=["ISE"])
    mistake(screen, by=by)
    ruled(screen, by)
    screen.skip(240)
    screen.ok(by, "error_agree", id="E1", price="3.10")
    screen.restart()
    page = screen.panel("errors").claims
    assert page.clock.text() == clock
    screen.skip(1560)
    assert page.grid.texts()[0]["Status"] == status
    assert not page.agreement.isVisible()


def test_the_parties_agree_on_a_bust(screen):
    mistake(screen)
    ruled(screen)
    page = screen.panel("errors").claims
    screen.tap(page.bust)
    assert "FB1 agrees to a bust" in page.story.text()
    screen.ok("MM2", "error_agree", id="E1", bust=True)
    assert page.grid.texts()[0]["Status"] == "Busted by agreement"
    assert "closed as busted" in screen.window.line.text()


def test_a_denial_is_appealed_and_overturned(screen):
    mistake(screen, "3.30")
    ruled(screen)
    page = screen.panel("errors").claims
    assert "is short of the 0.40 minimum" in page.workings.arithmetic.text()
    screen.tap(page.lodge)
    assert "reason" in page.appeal.faults()
    screen.type(page.grounds, "ISE was stale")
    screen.press("Return", page.grounds)
    assert page.grid.texts()[0]["Status"] == "Denied, on appeal"
    page = seated(screen, "official").claims
    screen.type(page.reviewer, "Appeals panel")
    screen.type(page.reasons, "It was stale")
    screen.type(page.remedy, "3.10")
    screen.tap(page.overturn)
    assert page.grid.texts()[0]["Status"] == "Adjusted to 3.10, ruling overturned"


def test_an_official_admits_a_late_claim_and_enters_the_theoretical_price(new_screen):
    screen = new_screen("official", liquidity=["ISE"])
    outcry(screen, "4.00")
    screen.skip(3600)
    panel = screen.panel("errors")
    screen.tap_tab(panel.tabs, "Trades")
    page = panel.trades
    screen.type(page.find_id, "t1")
    assert page.file.text() == "Admit it late"
    screen.tap(page.file)
    assert "unusual circumstances" in page.form.faults()["reason"]
    screen.type(page.reason, "The handheld was down")
    screen.tap(page.file)
    page = panel.claims
    screen.tap(page.rule)
    assert "6.87(a)(2)(B)" in page.ruling.faults()["theoretical"]
    screen.type(page.theoretical, "3.65")
    assert page.rule.text() == "Deny the claim"
    screen.type(page.theoretical, "3.60")
    screen.press("Return", page.theoretical)
    assert page.grid.texts()[0]["Status"] == "Upheld"


@pytest.mark.parametrize("rulebook", ["pcx-2006", "pcx-2005"])
def test_a_whisper_trade_is_called_out_again_and_nullified(new_screen, rulebook):
    screen = new_screen("maker", rulebook=rulebook)
    outcry(screen, "3.00")
    panel = screen.panel("errors")
    screen.tap_tab(panel.tabs, "Trades")
    page = panel.trades
    screen.tap(page.shelf.buttons["crowd"])
    screen.tap_row(page.grid)
    screen.tap(page.kind.buttons["dispute"])
    screen.pick(page.ground, "Whisper")
    screen.type(page.reason, "I heard nothing")
    screen.tap(page.file)
    assert panel.disputes.isVisible()

    page = seated(screen, "official").disputes
    screen.type(page.comments, "Nobody heard it")
    assert page.concurring.isVisible() == page.second.isVisible() == (rulebook == "pcx-2005")
    if rulebook == "pcx-2005":
        screen.pick(page.concurring, "TO2")
        screen.pick(page.second, "TO2")
    screen.tap(page.order)
    screen.tap(seated(screen, "broker").disputes.called)
    seated(screen, "official")
    assert "FB1 called out T1 again" in page.story.text()
    screen.tap(page.action.buttons["nullify"])
    screen.pick(page.who, "FB1")
    screen.type(page.reason, "It was whispered")
    screen.tap(page.rule)
    assert page.grid.texts()[0]["Status"] == "Nullified"
    assert screen.day.trades["T1"].status == "busted"


def test_a_ruling_on_the_sequence_is_reviewed_and_adjusted(screen):
    outcry(screen, "3.00")
    screen.ok("MM3", "dispute", trade="T1", ground="sequence", reason="I was first")
    screen.ok("TO1", "dispute_rule", dispute="D1", action="stand", reason="MM3 was first")
    panel = screen.panel("errors")
    screen.tap_tab(panel.tabs, "Disputes")
    screen.type(panel.disputes.grounds, "MM2 was")
    screen.tap(panel.disputes.lodge)
    page = seated(screen, "official").disputes
    screen.tap(page.action.buttons["adjust"])
    screen.type(page.price, "2.95")
    screen.type(page.officer, "Duty officer")
    screen.type(page.reason, "A better offer was first")
    screen.press("Return", page.reason)
    assert page.grid.texts()[0]["Status"] == "Adjusted to 2.95, on review"


def test_a_maker_who_disputed_another_members_trade_hears_the_ruling(new_screen):
    screen = new_screen("maker")
    outcry(screen, "3.00")
    screen.ok(screen.seat.member, "dispute", trade="T1", ground="priority", reason="I was first")
    screen.ok("TO1", "dispute_rule", dispute="D1", action="dismiss", reason="Nothing bears it out")
    assert "No violation" in screen.window.line.text()


def give_notice(screen):
    outcry(screen, "3.00")
    panel = screen.panel("errors")
    screen.tap_tab(panel.tabs, "Trades")
    screen.tap_row(panel.trades.grid)
    screen.tap(panel.trades.kind.buttons["uncompared"])
    assert "2006-02-09 06:30:00 PST" in panel.trades.clock.text()
    screen.type(panel.trades.reason, "MM2 does not know it")
    screen.tap(panel.trades.file)
    return panel.uncompared


def test_an_uncompared_trade_gets_its_loss_at_the_next_opening(screen):
    page = give_notice(screen)
    assert page.grid.texts()[0]["Status"] == "Awaits the opening of 2006-02-09"
    assert not page.claim.isVisible()
    next_morning(screen)
    open_series(screen, "3.20", "3.50")
    assert page.grid.texts()[0]["Loss"] == "$500.00"
    assert "(3.50 − 3.00) × 10 × 100 = $500.00" in page.story.text()
    screen.type(page.reason, "Paid")
    screen.tap(page.resolve)
    assert page.grid.texts()[0]["Status"] == "Closed"


def test_damages_are_claimed_in_a_halted_series(screen):
    page = give_notice(screen)
    screen.ok("TO1", "halt", reason="News")
    assert "left for FB1 to claim damages" in page.clock.text()
    screen.type(page.amount, "750")
    screen.type(page.reason, "The stock gapped")
    screen.tap(page.claim)
    assert (page.grid.texts()[0]["Loss"], page.grid.texts()[0]["Status"]) == ("$750.00", "Damages claimed")


def test_an_overturned_bust_comes_back_to_the_blotter_as_a_new_trade(screen):
    mistake(screen)
    ruled(screen)
    screen.skip(1800)
    screen.ok("MM2", "error_appeal", id="E1", reason="ISE was stale")
    page = seated(screen, "official").claims
    assert "a new trade reinstates T1" in page.effect.text()
    screen.type(page.reviewer, "Appeals panel")
    screen.type(page.reasons, "It was stale")
    screen.tap(page.overturn)
    assert "T2 reinstates T1" in page.story.text()
    screen.window.switch_role("broker")
    blotter = screen.blotter()
    screen.tap_tab(blotter.tabs, "Fills")
    assert [(row["Qty"], row["Status"]) for row in blotter.fills.grid.texts()] == [
        ("10", "Confirmed"),
        ("10", "Replaced"),
    ]


def test_a_party_is_told_that_its_trade_is_reinstated(screen):
    screen.away("ISE", "2.80", "3.00")
    screen.order("O1", "buy", 10, "4.00", to="FB1")
    outcry(screen, "4.00", id="W1", order="O1")
    ruled(screen)
    screen.skip(1800)
    screen.ok("MM2", "error_appeal", id="E1", reason="ISE was stale")
    screen.ok("TO1", "error_review", id="E1", reviewer="The panel", reason="So it was", overturn=True)
    assert "T2 reinstates T1" in screen.window.line.text()


def test_an_official_gives_part_of_a_trade_to_the_maker_who_was_first(screen):
    outcry(screen, "3.00")
    screen.ok("MM3", "dispute", trade="T1", ground="priority", reason="I was first for 4")
    page = seated(screen, "official").disputes
    screen.tap(page.action.buttons["adjust"])
    screen.pick(page.to, "MM3")
    screen.type(page.share, "11")
    assert "from 1 to 10" in page.effect.text()
    screen.type(page.share, "4")
    assert "FB1 buys 6 from MM2 at 3.00; FB1 buys 4 from MM3 at 3.00" in page.effect.text()
    screen.type(page.reason, "The crowd bears it out")
    screen.press("Return", page.reason)
    assert page.grid.texts()[0]["Status"] == "Adjusted: MM3 sells 4"
    assert "In place of T1: T2, T3" in page.story.text()


def test_each_heading_names_the_price_that_is_judged_beneath_it(new_screen):
    screen = new_screen("official", liquidity=["ISE"])
    mistake(screen, by="MM1")
    ruled(screen, "MM1")
    screen.skip(600)
    panel = screen.panel("errors")
    assert "at 4.00, " in panel.claims.standing.text()
    screen.tap_tab(panel.tabs, "Trades")
    screen.tap_row(panel.trades.grid)
    assert "at 3.30 (adjusted from 4.00)" in panel.trades.standing.text()


def test_a_broker_on_both_sides_answers_for_one_at_a_time(screen):
    screen.away("ISE", "2.00", "2.20")
    screen.order("G1", "buy", 100, to="FB1")
    screen.ok("FB1", "call_market")
    screen.skip(40)
    terms = {"side": "buy", "qty": 100, "price": "3.00", "account": "customer", "trade_through": True}
    screen.ok("FB1", "cross", kind="facilitation", id="X1", order="G1", **terms)
    ruled(screen, "OF1")
    panel = screen.panel("errors")
    screen.tap_tab(panel.tabs, "Claims")
    page = panel.claims
    assert page.side.buttons[page.side.value()].text() == "Seller FIRM"
    screen.type(page.price, "2.50")
    screen.press("Return", page.price)
    assert "FB1, for FIRM, agrees to 2.50" in page.story.text()
    assert not page.accept.isVisible()
    screen.tap(page.side.buttons["buy"])
    screen.tap(page.accept)
    assert page.grid.texts()[0]["Status"] == "Adjusted to 2.50 by agreement"
