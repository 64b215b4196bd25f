"""Not held, and all or none."""

import pytest

from terminal.floor.ledgers.broker.deck import Deck

AON = "instructions.all_or_none"


def ticket(qty, **more):
    return {"id": "K", "side": "buy", "qty": qty, "price": "2.20", "account": "customer", "order": "H"} | more


def voice(qty, who="MM1", **more):
    return [{"who": who, "qty": qty, "turn": 1} | more]


def test_a_not_held_order_goes_to_a_broker_and_is_owed_nothing(pit):
    pit.quote("MM1", "2.00", "2.20", 100)
    assert pit.order("H", "buy", 50, "2.30", not_held=True).of("routed")[0]["broker"] == "FB1"
    pit.order("PLAIN", "buy", 50, "2.30", to="FB1")
    pit.order("B", "buy", 10, "2.20")
    assert [each.owed for each in pit.state[Deck].by_id.values()] == [0, 10]
    assert pit.order("N", "buy", 5, "2.20", not_held=True, tif="ioc").refusal["field"] == "tif"


def test_the_book_fills_an_all_or_none_order_whole_or_hands_it_on(pit):
    pit.quote("MM1", "2.00", "2.20", 30)
    pit.quote("MM2", "2.00", "2.25", 30)
    made = pit.order("H", "buy", 61, "2.25", all_or_none=True)
    assert (made.trades, made.of("routed")[0]["why"]["code"]) == ([], AON)
    pit.ok("OF1", "replace", id="H", qty=60)
    assert len(pit.ok("FB1", "book_order", id="H").trades) == 2


def test_it_does_not_wait_for_a_rotation_in_the_book(pit):
    pit.ok("TO1", "rotate", gather=True)
    assert pit.order("H", "buy", 50, "2.25", all_or_none=True).of("routed")


PARTS = {
    "book": lambda pit: pit.do("FB1", "book_order", id="H"),
    "work some": lambda pit: pit.do("FB1", "work_order", id="H", qty=30),
    "work all": lambda pit: pit.do("FB1", "work_order", id="H", qty=100),
    "mark": lambda pit: pit.do("FB1", "mark_agreed", id="H", qty=30),
    "crowd": lambda pit: pit.do("FB1", "outcry_trade", **ticket(60, crowd=voice(60))),
    "cross": lambda pit: pit.do("FB1", "cross", **ticket(60)),
    "facilitation": lambda pit: pit.do("FB1", "cross", **ticket(60, kind="facilitation")),
    "exposure": lambda pit: pit.do("FB1", "cross", **ticket(100, kind="electronic")),
    "other side of a cross": lambda pit: pit.do(
        "FB1", "cross", **ticket(100, side="sell", order="", contra_order="H", crowd=voice(10))
    ),
    "assignment": lambda pit: pit.do("FB1", "request_assignment", **ticket(100)),
    "linkage": lambda pit: pit.do("LMM", "pa_order", id="PA", exchange="CBOE", order="H"),
}


@pytest.mark.parametrize("path", PARTS)
def test_no_path_fills_it_in_part(pit, path):
    pit.quote("MM2", "2.00", "2.20", 30)
    pit.away("CBOE", "2.00", "2.20", 100)
    pit.order("H", "buy", 100, "2.20", to="FB1", all_or_none=True)
    pit.ok("FB1", "call_market")
    assert PARTS[path](pit).refusal["code"] == AON


def test_another_brokers_report_and_a_small_print_pass_it_by(pit):
    pit.order("H", "buy", 100, "2.30", to="FB2", all_or_none=True)
    pit.ok("FB1", "outcry_trade", **ticket(60, side="sell", order="", crowd=voice(60, "FB2", customer=True)))
    assert (pit.state.orders["H"].leaves, pit.state[Deck].by_id["H"].owed) == (100, 0)
    pit.ok("FB1", "outcry_trade", **ticket(100, id="K2", order="", crowd=voice(100)))
    assert pit.state[Deck].by_id["H"].owed == 100
    pit.ok("OF1", "replace", id="H", qty=150)
    assert pit.do("FB2", "make_good", id="H").refusal["code"] == AON
