"""A spread order on a live floor: it stays on the handheld, and each of its trades goes to the venue."""

from terminal.session.rebuild import rebuild
from terminal.views.broker.spread_orders import spread_row
from terminal.views.broker.spread_tickets import ask, spread_ticket
from terminal.views.replica import FloorReplica
from tests.exchange.fix.test_floor import resting
from tests.exchange.fix.test_standard import LEGS
from tests.support import FAR, PUT, X

VERTICAL = [{"series": X, "side": "buy", "position": "close"}, {"series": FAR, "side": "sell"}]


def day(live):
    return rebuild(FloorReplica, live.journal)


def enter(live, id="SO1", legs=VERTICAL, net="0.20", **more):
    live.ok("FB1", "spread_order", id=id, qty=40, legs=legs, net=net, account="customer", **more)


def work(live, way, *shouts, **more):
    if shouts:
        live.run(request := ask(day(live), "FB1", "SO1"))
    for who, net, qty in shouts:
        live.ok(who, "spread_respond", id=request.id, net=net, qty=qty)
    ticket = spread_ticket(day(live), "FB1", "SO1", way, **more)
    assert ticket.command, ticket.refusal
    return live.run(ticket.command).refusal


def row(live):
    found = spread_row(day(live), "FB1", "SO1")
    return found.status, found.done, found.leaves


def test_each_contra_gets_a_multileg_order_and_refused_units_come_back(joined):
    enter(joined, give_up="551")
    joined.wire.ignoring = {"AB"}
    assert work(joined, "crowd", ("MM1", "0.10", 30), ("MM2", "0.10", 10)) is None
    first, second = joined.wire.of("AB")
    assert (first[38], first[44], first.all(448), first.all(564)) == ("30", "0.10", ["FB1", "551", "MM1"], ["C", "O"])
    assert row(joined)[0] == "… Pending"
    joined.wire.answer(first)
    joined.wire.refusing["AB"] = "No"
    joined.wire.answer(second)
    joined.step()
    assert (row(joined), joined.differences) == (("Part filled", 30, 10), [])


def test_it_takes_the_venues_book_as_one_order(joined):
    resting(joined, side="sell", price="2.20", qty=5)
    enter(joined)
    assert work(joined, "book") is None
    (sent,) = joined.wire.of("AB")
    assert (sent[38], sent[44], sent[59], sent.all(452), len(joined.wire.of("D"))) == ("40", "0.20", "4", ["12"], 1)
    assert (row(joined), joined.sizes("A"), joined.differences) == (("Filled", 40, 0), (0, 5), [])


def test_a_cross_of_two_says_whose_the_other_side_is(joined):
    enter(joined)
    legs = [{"series": X, "side": "sell"}, {"series": FAR, "side": "buy", "position": "close"}]
    enter(joined, "SO2", legs, "0", client="Smith")
    joined.run(ask(day(joined), "FB1", "SO1"))
    assert work(joined, "cross", net=1000, contra_order="SO2") is None
    assert joined.wire.of("AB")[0][58] == "Contra: customer, open/close, for Smith"


def test_one_option_tied_to_stock_is_a_cross(joined):
    enter(joined, legs=VERTICAL[:1], net="2.10", stock={"side": "sell", "qty": 2000, "price": "26.00"})
    joined.wire.refusing["s"] = "No"
    assert work(joined, "crowd", ("MM1", "2.10", 40)) is None
    (id,) = spread_row(day(joined), "FB1", "SO1").waiting
    joined.ok("FB1", "stock_leg", id=id, price="26.00")
    assert (len(joined.wire.of("s")), row(joined)[1:], joined.day.orders.live) == (1, (0, 40), {})


def test_without_a_multileg_message_it_is_reported_by_hand(join):
    live = join(session='version = "4.2"')
    enter(live)
    assert "book" not in spread_row(day(live), "FB1", "SO1").actions
    assert "no multileg order" in live.do("FB1", "work_order", id="SO1", qty=40).refusal["reason"]
    assert work(live, "crowd", ("MM1", "0.10", 40)) is None
    assert row(live)[0] == "▲ To report by hand"
    live.ok("FB1", "mark_reported", ref=next(iter(live.ledger.by_hand)), note="Pat")
    assert row(live) == ("Filled", 40, 0)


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
