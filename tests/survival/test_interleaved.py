"""Seeded days in which every workflow's steps and every interruption come in any order.

The commands are plausible, so the workflows get far enough to meet. The principles are checked after each.
"""

import os
from collections import Counter
from random import Random

import pytest

from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.model.market import SIDES, opposite
from terminal.model.price import price_text
from terminal.model.trades import Traded
from tests.support import FAR, PUT, X, check_invariants

SEEDS = int(os.environ.get("FLOOR_SEEDS", "3"))
APRIL = "XYZ 2006-04-22 C 25"
MAKERS = ("MM1", "MM2", "MM3")
BOTH = {"reason": "Cause", "second": "TO2"}


class Crowd:
    """Each method gives the commands that one kind of member might send next."""

    def __init__(self, dice, pit):
        self.dice, self.pit = dice, pit

    def pick(self, choices):
        return self.dice.choice(list(choices) or ["none"])

    def price(self, low=41, high=47):
        return price_text(500 * self.dice.randint(low, high))

    def id(self):
        return f"N{len(self.pit.events)}"

    def series(self):
        return self.pick((X, X, X, APRIL))

    def market(self, low=40, high=48, size=50):
        return {"bid": self.price(low, 43), "bid_size": size, "ask": self.price(45, high), "ask_size": size}

    def makers(self):
        maker, series = self.pick(MAKERS), self.series()
        yield "LMM", "quote", self.market(40, 48) | {"series": series}
        yield "LMM", "quote", self.market(40, 48) | {"series": PUT}
        yield "LMM", "quote", {"series": FAR, "bid": "0", "bid_size": 0, "ask": "0.10", "ask_size": 9}
        yield maker, "quote", self.market(self.pick((20, 40))) | {"series": series}
        yield maker, "quote", self.market(size=self.pick((1, 50))) | {"series": series, "via": "outcry"}
        for id in self.pit.state[SizeQuotes].open:
            yield maker, "sizequote_respond", {"id": id, "price": self.price(), "qty": 200}
        for each in self.pit.state[Spreads].standing():
            yield maker, "spread_respond", {"id": each.request.id, "net": "4.40", "qty": 10}
        yield maker, "transfer_offer", {"legs": [{"series": series, "side": "sell", "qty": 9}], "minutes": 1}
        for id, transfer in self.pit.state[Transfers].open.items():
            yield "TO1", "transfer_approve", {"id": id, "second": "TO2"}
            yield from ((who, "transfer_respond", {"id": id, "prices": ["2.20"]}) for who in MAKERS)
            yield transfer.offer.by, "transfer_accept", {"id": id}
            yield maker, self.pick(("transfer_divide", "transfer_dispute")), {"id": id}
            yield "TO1", "transfer_divide", {"id": id, "second": "TO2"}

    def firms(self):
        terms = {"id": self.id(), "side": self.pick(SIDES), "account": "customer"}
        order = terms | {"series": self.series(), "price": self.price(), "tif": self.pick(("day", "gtc"))}
        earlier = self.pick(self.pit.state.orders.live)
        yield "OF1", "order", order | {"qty": 5}
        yield "OF1", "order", order | {"qty": self.pick((4, 300)), "to": self.pick(("FB1", "FB2"))}
        yield "OF1", "order", terms | {"series": FAR, "qty": 2, "side": "buy", "price": "0.05"}
        yield "OF1", "cabinet_order", terms | {"series": FAR, "qty": 5, "position": self.pick(("open", "close"))}
        yield "OF1", "cancel", {"id": earlier}
        yield "OF1", "replace", {"id": earlier, "price": self.price()}

    def brokers(self):
        state, broker, stock = self.pit.state, self.pick(("FB1", "FB2")), {"side": "buy", "qty": 100, "price": "25.00"}
        legs = [{"series": each, "side": "buy", "price": "2.20"} for each in (self.series(), PUT)]
        spread = {"id": self.id(), "qty": 10, "legs": legs}
        yield broker, "call_market", {"series": self.series()}
        yield broker, "spread_request", spread
        yield broker, "spread_trade", spread | {"account": "firm", "contra": self.pick(MAKERS)}
        yield broker, "spread_trade", spread | {"account": "firm", "contra": self.pick(MAKERS), "stock": stock}
        for id, held in state[Spreads].held.items():
            yield held.agreed.broker, "stock_leg", {"id": id, "price": "25.00"}
        for id, each in state[SizeQuotes].open.items():
            yield each.request.broker, "sizequote_execute", {"id": id, "improve": self.pick((None, 0, 1, 2))}
        for id in state[Assignments].open:
            yield "TO1", "assign_contracts", {"id": id}

    def decks(self):
        state = self.pit.state
        held = [each for each in state.orders.live.values() if each.broker and each.series != FAR]
        if not held:
            return
        order = self.dice.choice(held)
        by, named = order.broker, {"id": order.id}
        terms = {"id": self.id(), "series": order.series, "side": order.side, "qty": order.leaves, "order": order.id}
        ticket = terms | {"price": price_text(order.price), "account": order.account}
        best = state[Calls].best_price(order.series, order.side, by) or order.price
        crowd = [{"who": self.pick(MAKERS), "qty": 300, "turn": 1}]
        other = [each.id for each in held if (each.broker, each.side) == (by, opposite(order.side))]
        yield by, "outcry_trade", ticket | {"price": price_text(best), "crowd": crowd, "trade_through": True}
        yield by, "cross", ticket | {"kind": self.pick(("regular", "facilitation"))}
        yield by, "cross", ticket | {"kind": "electronic", "contra_order": self.pick(["", *other[:1]])}
        yield by, "request_assignment", ticket
        yield by, "sizequote_request", terms
        yield by, self.pick(("mark_agreed", "book_order", "pick_up", "make_good")), named
        yield by, "work_order", named | {"qty": 2}
        yield by, "pass_order", named | {"to": "FB2" if by == "FB1" else "FB1"}
        yield "LMM", "pa_order", {"id": self.id(), "exchange": "CBOE", "order": order.id}

    def outside(self):
        state, series = self.pit.state, self.series()
        yield "FEED", "underlying", {"bid": "25.00", "ask": "25.05", "last": "25.00"}
        yield "FEED", "away_quote", self.market(38, 50) | {"exchange": "CBOE", "series": series}
        inbound = {"exchange": "CBOE", "kind": "pa", "side": "buy", "qty": self.pick((5, 80)), "price": "2.40"}
        yield "FEED", "linkage_order", inbound | {"id": self.id(), "series": series}
        for id, each in list(state[Linkage].open.items())[-2:]:
            do = ("LMM", "linkage_answer") if each.sent.inbound else ("FEED", "linkage_response")
            yield *do, {"id": id, "qty": min(each.sent.qty, 10)}
        yield (
            "TO1",
            "dispute",
            {"trade": self.pick(list(state.trades.by_id)[-9:]), "ground": "allocation", "reason": "R"},
        )
        ruling = self.pick(
            ({"action": "nullify"}, {"action": "adjust", "price": "2.20"}, {"action": "adjust", "qty": 1})
        )
        yield "TO1", "dispute_rule", ruling | {"dispute": f"D{len(state[Disputes].by_id)}"} | BOTH

    def interruptions(self):
        maker = self.pick(MAKERS)
        yield from (("TO1", do, BOTH) for do in ("halt", "disengage"))
        yield "TO1", "fast_market", BOTH | {"multiple": 3}
        yield "TO1", "rotate", {"gather": self.dice.random() < 0.5}
        yield "TO1", "closing_rotation", {"reason": "Cause"}
        yield "TO1", "leave", {"who": self.pick((*MAKERS, "FB2"))}
        yield "TO1", "presence", {"who": maker, "present": False}
        yield "TO1", "list_series", {"series": [f"XYZ 2006-04-22 P {self.dice.randint(20, 30)}"]}

    def recoveries(self):
        state = self.pit.state
        option_class = state.classes["XYZ"]
        for do, needed in (("resume", option_class.halt), ("engage", option_class.disengaged)):
            if needed:
                yield "TO1", do, BOTH
        if option_class.fast:
            yield "TO1", "end_fast_market", BOTH
        if state.closed:
            yield "TO1", "next_day", {}
        for who in (*MAKERS, "FB2"):
            if who not in state.members:
                yield "TO1", "join", {"who": who, "role": "maker" if who in MAKERS else "broker"}
            elif not state.members[who].present:
                yield "TO1", "presence", {"who": who, "present": True}


def run(pit, dice, length):
    crowd = Crowd(dice, pit)
    sources = (
        crowd.makers,
        crowd.firms,
        crowd.brokers,
        crowd.decks,
        crowd.outside,
        crowd.interruptions,
        crowd.recoveries,
    )
    for step in range(length):
        state = pit.state
        if state.now < state.today_at("day.open"):
            pit.wait("06:30:00")
        elif step % 300 == 280 and not state.closed:
            pit.wait("12:59:50" if state.rules.edition.name == "modern" else "13:01:50")
        elif step % 400 == 399:
            pit.restart()
        pit.skip(dice.choices((0, 1, 5, 31, 125), (50, 30, 10, 3, 1 + 20 * state.closed))[0])
        if choices := list(dice.choices(sources, (24, 12, 12, 16, 10, 3, 8))[0]()):
            by, do, fields = dice.choice(choices)
            pit.do(by, do, **fields)
        check_invariants(pit.state)
    return Counter(event.venue for event in pit.events if isinstance(event, Traded))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_principles_hold_whatever_meets_whatever(new_pit, seed):
    rulebook = ("pcx-2006", "pcx-2005", "modern")[seed % 3]
    pit = new_pit(rulebook=rulebook, date="2006-03-15", series=[X, PUT, FAR, APRIL], liquidity=["CBOE"])
    printed = run(pit, Random(seed), 1200)
    assert len(printed) >= 6, printed
    assert X not in pit.state.books
