"""Spread orders, and orders with instructions, on a live floor."""

from terminal.views.broker.spread_orders import spread_row
from tests.exchange.fix.test_standard import LEGS
from tests.support import PUT, X


def fill(joined, id, qty):
    joined.ok("FB1", "spread_trade", id=id, qty=qty, account="customer", contra="MM2", legs=LEGS, order="SO")
    row = spread_row(joined.day, "FB1", "SO")
    return row.done, row.leaves


def test_each_part_goes_out_as_one_multileg_order_and_a_refused_one_comes_back(joined):
    legs = [{"series": X, "side": "buy", "position": "close"}, {"series": PUT, "side": "sell", "ratio": 2}]
    joined.ok("FB1", "spread_order", id="SO", qty=10, legs=legs, net="-2.25", account="customer", client="Smith")
    assert not joined.wire.of("AB")
    assert fill(joined, "P1", 4) == (4, 6)
    (sent,) = joined.wire.of("AB")
    assert (sent[38], sent[44], sent[1], sent.all(564)) == ("4", "-2.25", "Smith", ["C", "O"])
    joined.wire.refusing["AB"] = "No such account"
    fill(joined, "P2", 6)
    joined.step()
    row = spread_row(joined.day, "FB1", "SO")
    assert (row.done, row.leaves, row.average) == (4, 6, -22500)


def test_not_held_and_all_or_none_orders_are_not_sent(joined):
    joined.order("N", "buy", 10, "2.05", not_held=True)
    joined.order("A", "buy", 10, "2.20", all_or_none=True)
    assert joined.do("FB1", "book_order", id="A").refusal["code"] == "instructions.all_or_none"
    assert not joined.wire.of("D")
    assert {order.place for order in joined.day.orders.live.values()} == {"handheld"}
