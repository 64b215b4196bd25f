import pytest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.rival import RivalBroker
from terminal.exchange.sim.world import TICK
from terminal.floor.desks.crowd.spread_legs import price_legs
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import Rejected
from terminal.model.clock import SECOND
from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.crosses import Crossed
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadTrade, Stock
from terminal.session.rebuild import blank
from terminal.views.book.market import at_the_money
from terminal.views.crowd.spreads import strategy
from tests.support import check_invariants

OURS = ("outcry_trade", "cross", "spread_request", "spread_respond", "spread_trade", "stock_leg", "assign_contracts")


class Practice:
    def __init__(self, seed=1, rulebook="pcx-2006"):
        self.floor = floor_on(blank(EngineState, practice_floor(load_rulebook(rulebook), seed)))
        self.state, self.events, self.simulator = self.floor.state, list(self.floor.open()), Simulator()
        self.simulator.start(self.state)
        self.run(1)
        self.rival, self.series = RivalBroker(self.simulator.world), at_the_money(self.state, "XYZ")

    def send(self, commands):
        made = [event for each in commands for event in self.floor.handle(each, self.state.now)]
        self.simulator.send(made)
        self.events += made

    def run(self, seconds):
        for _ in range(seconds * SECOND // TICK):
            self.events += self.floor.advance(self.state.now + TICK)
            self.send(command for command, _ in self.simulator.poll())


@pytest.fixture
def practice():
    made = Practice()
    yield made
    check_invariants(made.state)
    assert [event for event in made.events if isinstance(event, Rejected) and event.do in OURS] == []


def test_the_rival_trades_crosses_and_spreads_with_the_crowd(practice):
    def done():
        venues = {trade.event.venue for trade in practice.state.trades.by_id.values()}
        return venues | {event.kind for event in practice.events if isinstance(event, Crossed)}

    wanted = {"outcry", "cross", "spread", "regular", "facilitation"}
    for side in ("buy", "sell") * 4:  # the market may leave no room for one of them
        practice.send([CallMarket(by="FB2", series=practice.series)])
        practice.run(8)
        practice.send(practice.rival.trade(practice.series, side, 20))
        for kind in ("regular", "facilitation", "electronic"):
            practice.send(practice.rival.cross(practice.series, side, kind))
        practice.send(practice.rival.work_spread())
        practice.run(26)
        if wanted <= done():
            break
    assert wanted <= done()


def test_the_crowd_names_nets_that_can_be_priced(practice):
    legs = tuple(strategy(practice.state, "Butterfly", practice.series, "buy"))
    practice.send([SpreadRequest(by="FB1", id="ASK", qty=10, legs=legs)])
    practice.run(6)
    answers = practice.state[Spreads].inquiry("ASK").responses.values()
    assert len(answers) >= 2
    assert any(price_legs(practice.state, legs, each.net, tied=False).options for each in answers)


def test_a_stock_leg_away_from_the_market_is_not_done(practice):
    state = practice.state
    bid, leg = state.classes["XYZ"].underlying.bid, Leg(practice.series, "buy")
    legs = price_legs(state, [leg], 0, tied=True)
    [priced] = price_legs(state, [leg], legs.nearest[0], tied=True).options
    terms = {"by": "FB1", "qty": 1, "account": "customer", "contra": "LMM", "legs": priced}
    practice.send([SpreadTrade(id="FAR", stock=Stock("sell", 100, bid * 2), **terms)])
    practice.send([SpreadTrade(id="NEAR", stock=Stock("sell", 100, bid), **terms)])
    practice.floor.advance(state.now + 15 * SECOND)  # with no tick, so the stock stands still
    practice.send(practice.simulator.world.due())
    assert state[Spreads].by_id["NEAR"].traded
    assert "FAR" in state[Spreads].held
