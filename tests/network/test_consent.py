"""Consent between two windows on a real shared floor."""

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model.crowd.consent import TerminalsChanged
from terminal.views.inbox.news import history
from tests.support import X
from tests.widgets.test_consent import SOLD, card_on


def test_a_maker_who_offered_1_35_sells_at_1_30_only_by_its_own_tap(hosted, sit):
    official, other = hosted.join("TO1"), hosted.join("MM2")
    assert official.act("pace", speed=1, paused=True) is None
    other.quote("MM2", "1.20", "1.40")
    broker, maker = sit("FB1"), sit("MM1", size=(480, 800))
    broker.seat.select(X)
    panel = broker.ticket("sizequote")
    decision = panel.working.decision

    def offer_and_ask():
        broker.way("sizequote")
        broker.type(panel.qty, "300")
        broker.tap(panel.commit)
        broker.tap(panel.send)
        maker.until(lambda: maker.day[SizeQuotes].open)
        answering = maker.panel("sizequote")
        maker.tap_row(answering.list, 0)
        maker.tap(answering.working.keypad.prices.buttons[13500])
        maker.tap(answering.working.keypad.sizes[100])
        if maker.window.workspace.guard.isVisible():
            maker.slide()
        maker.panel("chain")
        broker.until(lambda: panel.working.responses.rows)
        broker.tap(decision.cards[1])
        assert (decision.execute.text(), decision.matching.buttons) == ("Ask who matches at 1.30", {})
        broker.tap(decision.execute)
        broker.tap(decision.execute)
        assert "Wait for MM1" in decision.form.faults()[""]
        return card_on(maker)

    def execute():
        broker.until(lambda: decision.execute.text().startswith("Buy"))
        broker.press("Return", decision.execute)
        return [(row["With"], row["Qty"], row["Price"]) for row in panel.receipt.fills.texts()]

    card = offer_and_ask()
    assert card.text.text() == "You offered 1.35. FB1 asks: will you match 1.30?"
    assert official.act("skip", seconds=11) is None
    maker.until(card.isHidden)
    assert execute() == [("FIRM", "300", "1.30")]

    maker.tap(offer_and_ask().yes)
    assert execute() == [("MM1", "100", "1.30"), ("FIRM", "200", "1.30")]


def test_a_signed_in_maker_is_no_voice_and_objects_to_what_is_reported_for_it(hosted, sit):
    broker, maker = sit("FB1"), sit("MM1")
    broker.ok("FB1", "sizequote_request", id="FB1-Q1", side="buy", qty=300)
    for who in ("MM1", "MM2"):
        broker.ok("FB1", "sizequote_respond", id="FB1-Q1", who=who, price="1.35", qty=100)
    assert [each.on for each in hosted.journal() if isinstance(each, TerminalsChanged)] == [("FB1", "MM1")]
    broker.tap_row(broker.panel("sizequote").list)
    decision = broker.panel("sizequote").working.decision
    assert (list(decision.matching.buttons), decision.matching.values()) == (["MM2"], [])
    refused = broker.do("FB1", "sizequote_execute", id="FB1-Q1", price="1.30", matching=["MM1"]).refusal
    assert "MM1 answers for itself" in refused["reason"]

    maker.tap(card_on(maker).no)
    broker.until(lambda: any("MM1 objects to the shout" in line.text for line in broker.seat.read(history, "FB1")))
    assert list(broker.day[SizeQuotes].open["FB1-Q1"].responses) == ["MM2"]

    broker.ok("FB1", "outcry_trade", id="FB1-X1", **SOLD)
    assert "as reported by FB1" in card_on(maker).text.text()
    maker.tap(card_on(maker).no)
    broker.until(lambda: any("MM1 disputed T1" in line.text for line in broker.seat.read(history, "FB1")))
