"""A shift's marks, from a floor that is driven by hand."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from terminal.exchange.sim.traders.patterns import Planted
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.model.clock import SECOND
from terminal.session.link import Abilities
from terminal.training.drill import Drill, command_in
from terminal.training.library import DryRun
from terminal.training.shift import LENGTH, Shift, begin_shift
from terminal.views.values import values_now

FLOOR = """
title = "A floor"
seat = "FB1"
[[step]]
ask = "Trade"
rule = "widths.table"
why = "Trade"
move = []
scene = [
  { by = "FEED", do = "underlying", bid = 26.50, ask = 26.55, last = 26.50 },
  { by = "LMM", do = "quote", bid = 2.20, bid_size = 500, ask = 2.50, ask_size = 500 },
]
"""


class Pit:
    def __init__(self, *members):
        run = DryRun(Drill(FLOOR, Path("floor.toml")).deal(0))
        self.deal, self.floor, self.planted = run.play.deal, run.floor, []
        state = self.floor.state
        self.shift = Shift(state, members, lambda series: values_now(state)(series), self.planted)

    def do(self, by, do, **fields):
        command = command_in(self.deal, {"by": by, "do": do} | fields)
        self.shift.follow(list(self.floor.handle(command, self.floor.now)))

    def wait(self, seconds):
        self.shift.follow(list(self.floor.advance(self.floor.now + seconds * SECOND)))

    def order(self, id, **more):
        self.do("OF1", "order", id=id, side="buy", qty=20, account="customer", to="FB1", **more)

    def marks(self, member):
        self.wait(LENGTH // SECOND)
        return [mark.got for mark in self.shift.cards[member].marks]


def test_a_broker_is_marked_on_prices_against_arrival_and_on_orders_left():
    pit = Pit("FB1", "FB2")
    pit.order("O1")
    pit.do("FB1", "work_order", id="O1", qty=20)
    pit.order("O2")
    pit.do("LMM", "quote", bid="2.30", bid_size=500, ask="2.60", ask_size=500)
    pit.do("FB1", "work_order", id="O2", qty=20)
    pit.order("O3")
    pit.order("O4", price="2.00")
    pit.order("O5", not_held=True)
    pit.do("FB1", "sizequote_request", id="Q1", side="buy", qty=10)
    assert pit.marks("FB1") == [30, 15, 20]
    lines = [(each.good, each.text) for each in pit.shift.cards["FB1"].timeline]
    assert [good for good, _ in lines] == [True, False, False, False]
    assert any("$200.00 worse than the market on arrival, 2.50" in text for _, text in lines)
    assert (pit.shift.standing("FB1").result, pit.shift.standing("FB1").score) == ("failed", 65)
    assert [(place, card.member, card.score) for place, card in pit.shift.ranking()] == [(1, "FB1", 65), (2, "FB2", 40)]


@pytest.mark.parametrize(("side", "price", "mark"), [("sell", "2.45", 60), ("buy", "2.45", 0)])
def test_a_maker_is_marked_on_profit_against_risk(side, price, mark):
    pit = Pit("MM1", "MM2")
    back = "buy" if side == "sell" else "sell"
    for number, (way, other, at) in enumerate(((side, back, price), (back, side, "2.25"))):
        pit.do("OF1", "order", id=f"C{number}", side=other, qty=10, price=at, account="customer")
        pit.do("MM1", "order", id=f"M{number}", side=way, qty=10, price=at, account="market_maker")
    assert pit.marks("MM1") == [40, mark]
    assert "$200.00 on 20 contracts" in pit.shift.cards["MM1"].marks[1].why
    assert pit.marks("MM2") == [40, 0], "standing still earns nothing"


@pytest.mark.parametrize(("outcome", "mark"), [("warned", 40), ("no_action", 0)])
def test_an_official_is_marked_on_the_misconduct_that_was_planted(outcome, mark):
    pit = Pit("TO1")
    for number in range(pit.floor.rules.number("patterns.self_trades")):
        for side in ("buy", "sell"):
            pit.do("MM1", "order", id=f"{side}{number}", side=side, qty=20, price="2.35", account="market_maker")
        pit.wait(15)
    pit.planted += [Planted("self_trades", "MM1", pit.floor.now), Planted("ahead", "MM2", pit.floor.now)]
    for case in ("C1", "C2"):
        if case in pit.floor.state[Cases].open:
            pit.do("TO1", "close_cases", cases=[case], outcome=outcome, reason="It traded with itself")
    assert pit.marks("TO1") == [20, mark]
    assert "Missed: MM2, trading ahead of an order" in [each.text for each in pit.shift.cards["TO1"].timeline]


def test_a_shift_that_is_ended_early_is_no_pass():
    pit = Pit("FB1")
    pit.order("O1")
    pit.do("FB1", "work_order", id="O1", qty=20)
    pit.shift.end()
    assert (pit.shift.standing("FB1").result, pit.shift.standing("FB1").score) == ("left", 100)


def test_an_official_on_a_shared_floor_ranks_those_who_are_there():
    pit = Pit()
    pit.do("FEED", "attendance", who="MM2", where="away")
    link = SimpleNamespace(day=pit.floor.state, seats={"official": "TO1"}, can=Abilities(share=True))
    pit.shift = begin_shift(link, "official", lambda series: values_now(pit.floor.state)(series))
    pit.order("O1")
    pit.do("FB1", "work_order", id="O1", qty=20)
    pit.wait(LENGTH // SECOND)
    places = {card.member: place for place, card in pit.shift.ranking()}
    assert (places["FB1"], places["FB2"]) == (1, 2)
    assert "MM1" in places
    assert not {"MM2", "TO1"} & places.keys()
