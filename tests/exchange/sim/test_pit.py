import pytest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.rival import RivalBroker
from terminal.exchange.sim.world import TICK
from terminal.floor.desks.crowd.sizequote import match_price
from terminal.floor.desks.crowd.spread_legs import price_legs
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import Rejected
from terminal.model.broker.outages import ConfirmOutage, EndOutage, PaperFill, PaperOrder
from terminal.model.clock import SECOND, time_text
from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.crosses import Crossed
from terminal.model.crowd.sizequote import SizeQuoteAskMatch, SizeQuoteMatchAnswered, SizeQuoteRequest, SizeQuoteRespond
from terminal.model.crowd.spreads import Leg, SpreadRequest, SpreadTrade, Stock
from terminal.model.market import Quote
from terminal.model.oversight.disputes import TradeDisputed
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
    legs = price_legs(state, [leg], bid, tied=True)  # the highest legal price, or the LMM would object
    [priced] = price_legs(state, [leg], legs.nearest[0], tied=True).options
    terms = {"by": "FB1", "qty": 1, "account": "customer", "contra": "LMM", "legs": priced}
    practice.send([SpreadTrade(id="FAR", stock=Stock("sell", 100, bid * 2), **terms)])
    practice.send([SpreadTrade(id="NEAR", stock=Stock("sell", 100, bid), **terms)])
    practice.floor.advance(state.now + 15 * SECOND)  # with no tick, so the stock stands still
    practice.send(practice.simulator.world.due())
    assert state[Spreads].by_id["NEAR"].traded
    assert "FAR" in state[Spreads].held


def offered_by_all(practice):
    """A SizeQuote that every simulated maker has answered at the offer. Returns the price to match."""
    world, series = practice.simulator.world, practice.series
    practice.send([SizeQuoteRequest(by="FB1", id="Q", series=series, side="buy", qty=300)])
    price = practice.state.books[series].nbbo().ask
    practice.send(SizeQuoteRespond(by=who, id="Q", price=price, qty=50) for who in world.crowd(series))
    return match_price(practice.state, practice.state[SizeQuotes].open["Q"])


@pytest.mark.parametrize(("edge", "answer"), [(2000, "yes"), (-500, "no")])
def test_simulated_makers_match_by_their_own_price(practice, monkeypatch, edge, answer):
    price = offered_by_all(practice)
    world, real = practice.simulator.world, practice.simulator.world.mark
    monkeypatch.setattr(world, "mark", lambda series: price - edge if series == practice.series else real(series))
    practice.send([SizeQuoteAskMatch(by="FB1", id="Q")])
    practice.run(4)
    answers = {each.who: each.answer for each in practice.events if isinstance(each, SizeQuoteMatchAnswered)}
    assert answers == dict.fromkeys(world.crowd(practice.series), answer)


@pytest.mark.parametrize(("qty", "steps", "objects"), [(20, 0, False), (21, 0, True), (20, -1, True)])
def test_a_simulated_maker_objects_only_to_what_it_did_not_give(practice, qty, steps, objects):
    series, ladder = practice.series, practice.state.class_of(practice.series).increments
    nbbo = practice.state.books[series].nbbo()
    spoken = Quote(by="MM2", series=series, bid=0, bid_size=0, ask=nbbo.ask, ask_size=20, via="outcry")
    fill = PaperFill("MM2", qty, ladder.step(nbbo.ask, steps), now := time_text(practice.state.now))
    ticket = {"id": "P", "series": series, "side": "buy", "qty": qty, "account": "customer", "received": now}
    outage = [ConfirmOutage(by="TO1", reason="Down", since=now), EndOutage(by="TO1")]
    practice.send([spoken, *outage, PaperOrder(by="FB1", fills=(fill,), **ticket)])
    assert practice.state.orders["P"].traded == qty
    practice.run(3)
    assert [each.who for each in practice.events if isinstance(each, TradeDisputed)] == ["MM2"] * objects
