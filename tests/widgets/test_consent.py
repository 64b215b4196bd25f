import pytest
from PySide6.QtCore import Qt

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.model.crowd.spreads import Leg
from terminal.model.series import terms
from tests.support import FAR, X
from widgets.extras.consent import ConsentCard

BOTH = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
SOLD = {
    "side": "buy",
    "qty": 60,
    "price": "1.30",
    "account": "customer",
    "crowd": [{"who": "MM1", "qty": 60, "turn": 1}],
}


def card_on(screen):
    """Once it can be answered."""
    card = screen.window.findChild(ConsentCard)
    screen.until(lambda: card.isVisible() and card.yes.isEnabled())
    return card


@pytest.mark.parametrize("size", [(1366, 768), (480, 800), (800, 480)])
def test_a_maker_matches_in_one_tap_over_any_panel_and_nothing_moves(new_screen, size):
    screen = new_screen("maker", size=size)
    panel = screen.panel("chain")
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    screen.ok("MM1", "sizequote_respond", id="Q1", price="1.35", qty=100)
    before = panel.mapTo(screen.window, panel.rect().center())
    screen.ok("FB1", "sizequote_ask_match", id="Q1")
    card = card_on(screen)
    assert panel.mapTo(screen.window, panel.rect().center()) == before
    assert (card.yes.text(), card.aside.text()) == (f"Sell up to 100 {terms(X).short} at 1.30", "0:10")
    for button in (card.yes, card.no):
        assert screen.window.childAt(button.mapTo(screen.window, button.rect().center())) is button
        assert button.width() >= button.sizeHint().width()
    screen.tap(card.yes)
    assert not card.isVisible()
    assert screen.ok("FB1", "sizequote_execute", id="Q1", improve=1, matching=[]).trades[0] == (
        "Q1",
        "MM1",
        100,
        "1.30",
    )
    assert card.text.text().startswith("You sold 100")


def test_a_maker_objects_by_key_without_losing_what_it_was_typing(new_screen):
    screen = new_screen("maker")
    bid = screen.panel("quote").hand.bid
    screen.type(bid, "1.2")
    screen.ok("FB1", "outcry_trade", id="X1", **SOLD)
    screen.ok("FB1", "outcry_trade", id="X2", **SOLD)
    card = card_on(screen)
    assert card.aside.text() == "1 more"
    screen.press("N", modifier=BOTH)
    assert [each.raised.trade for each in screen.day[Disputes].by_id.values()] == ["T1"]
    assert (screen.window.focusWidget(), bid.text()) == (bid.editor, "1.2")
    screen.restart()
    assert "(T2)" in card_on(screen).text.text()
    screen.press("Y", modifier=BOTH)
    assert not screen.window.findChild(ConsentCard).isVisible()


def test_a_key_pressed_as_the_card_appears_answers_nothing(new_screen, monkeypatch):
    monkeypatch.setattr("widgets.extras.consent._ARMED_AFTER_MS", 3_600_000)
    screen = new_screen("maker")
    screen.ok("FB1", "outcry_trade", id="X1", **SOLD)
    screen.press("N", modifier=BOTH)
    assert (screen.window.findChild(ConsentCard).isVisible(), screen.day[Disputes].by_id) == (True, {})


def test_a_broker_corrects_and_deletes_only_the_response_that_it_keyed(new_screen):
    screen = new_screen()
    screen.quote("LMM", "1.20", "1.40")
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300)
    screen.ok("MM1", "sizequote_respond", id="Q1", price="1.35", qty=100)
    screen.tap_row(screen.panel("sizequote").list)
    working = screen.panel("sizequote").working
    keypad, matching = working.keypad, working.decision.matching
    for who in ("MM1", "MM2"):
        for button in (keypad.who.buttons[who], keypad.prices.buttons[13000], keypad.sizes[200]):
            screen.tap(button)
        assert bool(keypad.faults()) == (who == "MM1")
    screen.tap(matching.buttons["MM2"])
    screen.tap_row(working.responses, 0)
    screen.tap(keypad.sizes[50])
    assert [(row["Who"], row["Size"]) for row in working.responses.texts()] == [("MM2", "50"), ("MM1", "100")]
    assert matching.values() == [], "the tick was for another shout"
    screen.tap(keypad.who.buttons["MM1"])
    assert not keypad.delete.isEnabled()
    screen.tap(keypad.who.buttons["MM2"])
    screen.press("Return", keypad.delete)
    assert list(screen.day[SizeQuotes].open["Q1"].responses) == ["MM1"]


def test_a_keyed_quote_is_deleted_where_it_was_keyed_or_from_the_ticket(new_screen):
    screen = new_screen()
    screen.seat.select(X)
    screen.quote("MM1", "1.20", "1.35", via="outcry")
    quote = screen.panel("quote").hand
    for who in ("MM1", "MM2", "MM3"):
        screen.pick(quote.who, who)
        screen.type(quote.bid, "1.20")
        screen.type(quote.ask, "1.30")
        screen.tap(quote.send)
        assert ("only MM1 can change" in quote.form.faults().get("who", "")) == (who == "MM1")
    screen.tap(quote.delete)
    ticket = screen.way("crowd")
    screen.type(ticket.qty, "20")
    screen.type(ticket.price, "1.30")
    voices = ticket.voices
    screen.tap(voices.members.buttons["MM1"])
    assert (voices.caution.text().startswith("▲ MM1 gave 50 at 1.35."), voices.delete.isVisible()) == (True, False)
    screen.tap_row(voices.grid, 0)
    screen.tap(voices.delete)
    assert ([row["Who"] for row in voices.grid.texts()], voices.members.values()) == (["MM1"], ["MM1"])


def test_a_broker_keys_corrects_and_deletes_a_shouted_net(new_screen):
    screen = new_screen()
    screen.panel("order").ticket.set_legs([Leg(X, "buy"), Leg(FAR, "sell")])
    ticket = screen.way("crowd")
    screen.type(ticket.qty, "10")
    screen.tap(ticket.ask)
    voices = ticket.voices
    screen.tap(voices.members.buttons["MM2"])
    for net in ("1.10", "1.00"):
        screen.type(ticket.net, net)
        screen.tap(voices.key)
        assert [(row["Who"], row["Net"]) for row in voices.grid.texts()] == [("MM2", f"{net} debit")]
    screen.press("Return", voices.delete)
    assert voices.grid.texts() == []
