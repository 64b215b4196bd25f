"""Spread orders worked at random, among halts, rulings, restarts and the close."""

from collections import Counter
from random import Random

import pytest

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.model.base import name_of
from terminal.model.price import price_text
from terminal.views.broker.spread_orders import spread_rows, spread_stamps
from terminal.views.broker.spread_tickets import ask, spread_ticket
from tests.principles import check_nothing_outlives_its_ground
from tests.replicas import Replicas
from tests.support import FAR, X

BOTH = {"reason": "Cause", "second": "TO2"}


def enter(pit, dice, id):
    sign, ratio, tied = dice.choice((1, -1)), dice.choice((1, 1, 2)), dice.random() < 0.3
    sides = ("buy", "sell")[::sign]
    qty = dice.choice((7, 60, 60))
    legs = [{"series": X, "side": sides[0], "position": "close"}, {"series": FAR, "side": sides[1], "ratio": ratio}]
    net = sign * (22000 - 10000 * ratio) + dice.choice((0, 500, 2000))
    terms = {"stock": {"side": sides[1], "qty": 45 * qty, "price": "25.00"}} if tied else {}
    terms |= {"tif": dice.choice(("day", "gtc")), "all_or_none": dice.random() < 0.2, "client": f"Client-{id}"}
    by = dice.choice(("OF1", "FB1"))
    pit.do(by, "spread_order", id=id, qty=qty, legs=legs, net=price_text(net), account="customer", to="FB1", **terms)


def work(pit, dice, day, order):
    broker, id = order.broker, order.id
    (row,) = (each for each in spread_rows(day, broker) if each.id == id)
    action = dice.choice(row.actions or ("cancel",))
    if "ask" in row.actions and not spread_ticket(day, broker, id, "book").request and dice.random() < 0.6:
        action = "ask"
    if action in ("crowd", "cross", "facilitate", "book"):
        contra = dice.choice(row.crosses_with or ("",))
        found = spread_ticket(day, broker, id, action, qty=dice.choice((None, None, 3)), contra_order=contra)
        assert bool(found.command) != bool(found.refusal)
        assert not (found.command and pit.run(found.command).refusal), "the preview and the floor disagree"
    elif action == "ask" and not pit.run(request := ask(day, broker, id)).refusal:
        for who in ("MM1", "MM2"):
            net = price_text(order.net - dice.choice((0, 500, -500)))
            pit.do(who, "spread_respond", id=request.id, net=net, qty=dice.choice((2, 20, 100)))
    elif action in ("mark", "unmark"):
        pit.do(broker, f"{action}_agreed", id=id, **{"reason": "Misheard"} if row.stage == "agreed" else {"qty": 2})
    elif action == "pass" and dice.random() < 0.3:
        pit.do(broker, "pass_order", id=id, to="FB2" if broker == "FB1" else "FB1")
    elif action == "replace":
        pit.do(order.entered.owner, "replace", id=id, qty=dice.choice((5, 60, 90)))
    elif action == "cancel" and dice.random() < 0.3:
        pit.do(order.entered.owner, "cancel", id=id)


def interrupt(pit, dice):
    what = dice.choice(("halt", "ruling", "ruling", "restart", "wait", "wait"))
    if what == "halt":
        pit.do("TO1", what, **BOTH)
    elif what == "ruling" and pit.state.trades.by_id:
        trade = dice.choice(list(pit.state.trades.by_id.values())).event
        for each in pit.do(trade.buying.member, "dispute", trade=trade.id, ground="allocation", reason="No").of(
            "trade_disputed"
        ):
            pit.do("TO1", "dispute_rule", dispute=each["id"], reason="Misheard", action="nullify")
    elif what == "restart":
        pit.restart()
    else:
        pit.skip(dice.choice((5, 130)))


@pytest.mark.parametrize("seed", range(3))
def test_no_order_is_overfilled_or_disclosed(pit, seed):
    dice, day = Random(seed), pit.day()
    heard = len(pit.events)
    for step in range(300):
        if step % 20 == 0:
            pit.do("TO1", "resume", **BOTH)
        for series, bid, offer in ((X, "2.10", "2.30"), (FAR, "0.90", "1.10")) if step % 20 == 0 else ():
            pit.do("LMM", "quote", series=series, bid=bid, bid_size=50, ask=offer, ask_size=50)
        if pit.state.books[X].phase == "rotation":
            pit.do("TO1", "rotate")
        for event in pit.events[heard:]:
            day.apply(event)
        heard, day.now = len(pit.events), pit.state.now
        live, held, roll = pit.state[SpreadOrders].live(), list(pit.state[Spreads].held), dice.random()
        if len(live) < 4:
            enter(pit, dice, f"SO{step}")
        elif roll < 0.06:
            interrupt(pit, dice)
        elif held and roll < 0.2:
            pit.do("FEED", "stock_leg", id=dice.choice(held), price=dice.choice(("25.00", "25.00", "25.05")))
        else:
            work(pit, dice, day, dice.choice(live))
        check_nothing_outlives_its_ground(pit.state)
    pit.wait("13:05:00")
    for order in pit.state[SpreadOrders].history:
        assert spread_stamps(pit.state, order.id)
        for leg in order.legs:
            assert (
                sum(each.event.qty for each in pit.state[SpreadOrders].prints(order, leg)) == order.traded * leg.ratio
            )
    pit.do("TO1", "next_day")
    assert Counter(name_of(type(event)) for event in pit.events)["spread_order_filled"] > 8
    Replicas(["OF1", "FB1", "FB2", "MM1"]).hear(pit.stored()).check()
