import pytest

from tests.support import FAR, X
from widgets.panels.sizequote.cards import _percent


@pytest.fixture
def screen(new_screen):
    screen = new_screen()
    screen.quote("LMM", "2.00", "2.40")
    screen.seat.select(X)
    return screen


def ask(screen, qty="500"):
    panel = screen.way("sizequote")
    screen.type(panel.ticket.qty, qty)
    screen.tap(panel.commit)
    screen.tap(panel.send)
    return panel


def shout(screen, keypad, who, price, size):
    screen.tap(keypad.who.buttons[who])
    if price:
        screen.tap(keypad.prices.buttons[price])
    screen.tap(keypad.sizes[size])


def lines(card):
    return [label.text().replace("\xa0", " ") for label in (card.price, card.saving, card.firm, card.others)]


def test_a_broker_works_a_sizequote_to_its_receipt_by_touch(screen):
    screen.order("C1", "sell", 30, "2.30")
    panel = ask(screen)
    keypad, decision = panel.working.keypad, panel.working.decision
    shout(screen, keypad, "MM1", 23000, 100)
    shout(screen, keypad, "MM2", None, 200)
    screen.ok("MM3", "sizequote_respond", id="FB1-Q1", price="2.35", qty=500)
    assert [lines(card) for card in decision.cards[:3]] == [
        ["2.30", "Saves $0.00", "Firm 170 (34%)", "Booked C1 30,  MM1 100,  MM2 200"],
        ["2.25", "Saves $2,500.00", "Firm 500 (100%)", ""],
        ["2.20", "Saves $5,000.00", "Firm 500 (100%)", ""],
    ]
    screen.tap(decision.cards[1])
    screen.tap(decision.matching.buttons["MM2"])
    assert lines(decision.cards[1])[2] == "Firm 300 (60%)"
    assert decision.execute.text() == "Buy 500 XYZ Mar 25 C at 2.25"
    screen.tap(decision.execute)
    fills = [(row["With"], row["Qty"], row["Price"], row["Status"]) for row in panel.receipt.fills.texts()]
    assert fills == [("MM2", "200", "2.25", "Confirmed"), ("FIRM", "300", "2.25", "Confirmed")]
    assert "saved $2,500.00" in panel.receipt.summary.text()
    screen.tap_row(panel.receipt.fills, 1)
    assert "500 less 0 to booked customers and 200 to the crowd (6.47(f)(ii)(B), notice)" in panel.receipt.why.text()


def test_by_keyboard_from_an_order_on_the_handheld_across_a_restart(screen):
    screen.order("L1", "sell", 300, to="FB1")
    screen.press("Down", screen.panel("deck").grid)
    screen.press("Return")
    screen.press("Space", screen.panel("order").ways.buttons["sizequote"])
    panel = screen.panel("order").page
    screen.press("Space", panel.commit)
    screen.press("Return", panel.commit)
    keypad = panel.working.keypad
    screen.press("Space", keypad.who.buttons["FB2"])
    screen.type(keypad.price, "2.10")
    screen.type(keypad.qty, "75")
    screen.press("Return")
    screen.restart()
    panel = screen.panel("order").page
    assert panel.working.responses.texts()[0]["Who"] == "FB2"
    screen.press("Return", panel.working.decision.execute)
    assert [(row["With"], row["Qty"]) for row in panel.receipt.fills.texts()] == [("FB2", "75"), ("FIRM", "225")]
    assert screen.day.orders["L1"].leaves == 0


def test_the_cards_follow_the_nbbo(screen):
    decision = ask(screen).working.decision
    screen.ok("MM1", "sizequote_respond", id="FB1-Q1", price="2.35", qty=100)
    screen.tap(decision.cards[0])
    screen.away("ISE", "2.00", "2.15")
    assert all("worse than the national best offer, 2.15" in card.check.text() for card in decision.cards[:3])
    assert not decision.execute.isEnabled()
    screen.tap(decision.cards[3])
    assert decision.execute.text() == "Buy 500 XYZ Mar 25 C at 2.15"


def test_a_price_through_an_away_bid_is_sent_only_once_confirmed(screen):
    panel = ask(screen)
    decision = panel.working.decision
    screen.ok("MM1", "sizequote_respond", id="FB1-Q1", price="2.30", qty=500)
    assert not decision.through.isVisible()
    screen.away("ISE", "2.35", "2.50")
    assert not decision.execute.isEnabled()
    screen.tap(decision.through)
    assert "Through an away market" in decision.cards[0].check.text()
    screen.tap(decision.execute)
    assert panel.receipt.fills.texts()[0]["Price"] == "2.30"


def test_cancelling_warns_of_rule_iv_first(screen):
    panel = ask(screen)
    decision = panel.working.decision
    screen.ok("MM1", "sizequote_respond", id="FB1-Q1", price="2.30", qty=100)
    screen.tap(decision.cancel)
    assert "6.47(f)(iv)" in decision.warning.text()
    screen.tap(decision.keep)
    assert screen.day.orders["FB1-Q1"].leaves == 500
    screen.tap(decision.cancel)
    screen.tap(decision.really)
    assert "after a response" in panel.receipt.standing.text()


@pytest.mark.parametrize(
    ("field", "typed", "said"),
    [
        ("qty", "249", "at least 250"),
        ("qty", "5oo", "not a whole number"),
        ("price", "2.33", "try 2.30 or 2.35"),
        ("series", "XYZ 2006-03-18 C 99", "not listed"),
    ],
)
def test_a_bad_request_is_explained_under_its_field_and_kept(screen, field, typed, said):
    request = screen.ticket("sizequote")
    screen.type(request.qty, "500")
    screen.tap(request.commit)
    screen.type(request.ticket.fields[field], typed)
    screen.tap(request.send)
    assert list(request.form.faults()) == [field]
    assert said in request.form.faults()[field]
    assert (request.ticket.fields[field].text(), screen.day.orders.by_id) == (typed, {})


def test_no_request_without_the_commitment(screen):
    request = screen.ticket("sizequote")
    screen.type(request.qty, "500")
    screen.tap(request.send)
    assert list(request.form.faults()) == ["facilitate"]


def test_a_maker_answers_in_two_taps(screen):
    screen.ok("FB2", "sizequote_request", id="Q9", side="buy", qty=300)
    screen.tap(screen.window.header.role.buttons["maker"])
    working = screen.panel("sizequote").working
    screen.tap(working.keypad.prices.buttons[23500])
    screen.tap(working.keypad.whole)
    assert [(row["Who"], row["Price"], row["Size"]) for row in working.responses.texts()] == [("MM1", "2.35", "300")]
    assert not working.decision.isVisible()


def test_the_simulated_crowd_answers_and_the_exchange_confirms(new_screen):
    screen = new_screen(seed=1)
    large = next(line for line in screen.panel("deck").grid.rows if line.terms.qty >= 250)
    panel, qty = screen.way("sizequote", large.id), large.terms.qty
    screen.tap(panel.commit)
    screen.tap(panel.send)
    screen.run_until(lambda: len(panel.working.responses.rows) >= 3)
    execute = panel.working.decision.execute
    if execute.text().startswith("Ask"):
        screen.tap(execute)
        screen.run_until(lambda: not execute.text().startswith("Waiting"))
    screen.tap(execute)
    assert sum(fill.qty for fill in panel.receipt.fills.rows) == qty
    assert "Confirmed" in panel.receipt.standing.text()


@pytest.mark.parametrize("size", [(1366, 768), (480, 800), (800, 480)])
def test_nothing_to_tap_moves_or_leaves_the_screen_as_responses_come(new_screen, size):
    screen = new_screen(size=size)
    screen.quote("LMM", "2.00", "2.40")
    screen.seat.select(X)
    working = ask(screen).working
    buttons = (
        working.keypad.who.buttons["MM1"],
        working.keypad.whole,
        working.decision.execute,
        working.decision.cancel,
    )
    before = [button.mapTo(screen.window, button.rect().center()) for button in buttons]
    for who in ("LMM", "MM1", "MM2", "MM3", "MM4", "MM5", "FB2"):
        screen.ok(who, "sizequote_respond", id="FB1-Q1", price="2.30", qty=125)
    moves = [
        button.mapTo(screen.window, button.rect().center()) - was for button, was in zip(buttons, before, strict=True)
    ]
    assert all(move.y() == 0 and abs(move.x()) <= 10 for move in moves), "a scroll bar's width at most"
    assert not working.decision.execute.visibleRegion().isEmpty()


def test_tab_goes_in_reading_order_and_the_focus_stays_in_the_panel(screen):
    panel = ask(screen)
    keypad, decision, seen = panel.working.keypad, panel.working.decision, []
    keypad.who.buttons["LMM"].setFocus()
    while decision.cards[2] not in seen:
        screen.press("Tab")
        seen.append(screen.window.focusWidget())
    wanted = [
        keypad.who.buttons["FB2"],
        keypad.prices.buttons[24000],
        keypad.whole,
        decision.execute,
        decision.cards[0],
    ]
    assert [each for each in seen if each in wanted] == wanted
    decision.execute.setFocus()
    screen.press("Return")
    assert screen.panel("order").isAncestorOf(screen.window.focusWidget())


@pytest.mark.parametrize("typed", ["xyz mar 35 c", "XYZ 18Mar06 35C", "xyz 2006-03-18 c 35.00"])
def test_a_series_is_taken_as_the_floor_and_the_tables_spell_it(screen, typed):
    request = screen.ticket("sizequote")
    screen.type(request.qty, "500")
    screen.type(request.series, typed)
    screen.tap(request.commit)
    screen.press("Return", request.commit)
    assert screen.day.orders["FB1-Q1"].series == FAR


@pytest.mark.parametrize(("firm", "shown"), [(0, "0%"), (1, "1%"), (50, "17%"), (299, "99%"), (300, "100%")])
def test_the_firms_share_is_rounded_to_the_nearest(firm, shown):
    assert _percent(firm, 300) == shown


def test_a_keyed_request_does_not_inherit_the_last_held_orders_account(new_screen):
    screen = new_screen()
    screen.order("HELD", "buy", 300, "2.40", account="firm", position="close", to="FB1")
    panel = screen.way("sizequote", "HELD")
    screen.tap(panel.commit)
    screen.tap(panel.send)
    assert (panel.ticket.account.value(), panel.ticket.position.value()) == ("customer", "open")


@pytest.mark.parametrize("exam", [False, True])
def test_an_exam_stars_no_response(screen, exam):
    screen.seat.exam = exam
    working = ask(screen).working
    screen.ok("MM3", "sizequote_respond", id="FB1-Q1", price="2.30", qty=500)
    assert working.heard.text().split() == ["MM3" if exam else "★MM3", "500@2.30"]
    assert working.responses.texts()[0]["Best"] == ("" if exam else "★ best")
