"""The simulated floor trades as people would."""

import pytest
from msgspec.structs import replace

from terminal.exchange.sim import floors
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.crowd import Crowd
from terminal.exchange.sim.traders.customers import Customers
from terminal.exchange.sim.traders.hedging import Hedging
from terminal.exchange.sim.traders.patience import Patience
from terminal.exchange.sim.traders.pit import Pit
from terminal.exchange.sim.traders.quoting import Quoting
from terminal.exchange.sim.traders.stock import Stocks
from terminal.exchange.sim.world import TICK
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import Rejected
from terminal.model.book.orders import Order
from terminal.model.clock import SECOND
from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.model.crowd.spreads import Leg, SpreadRequest
from terminal.model.market import Quote
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import CENT
from terminal.session.rebuild import blank
from terminal.values.trades import parity
from terminal.views.book.market import at_the_money
from terminal.views.values import values_now


class Floor:
    """A stock and an index, each with a near and a far month. Given `only`, no other trader takes part."""

    def __init__(self, *only, seed=1):
        plan = floors.practice()
        plan = replace(plan, classes=[plan.classes[0], plan.classes[-1]], months=[1, 11], strikes_each_side=4)
        self.floor = floor_on(blank(EngineState, floors.practice_floor(load_rulebook(), seed, plan)))
        self.state = self.floor.state
        self.events = list(self.floor.open())
        self.simulator = Simulator()
        self.simulator.start(self.state)
        self.world = self.simulator.world
        if only:
            self.world.traders[:] = [each for each in self.world.traders if isinstance(each, (Stocks, Quoting, *only))]
        self.run(1)
        self.series = at_the_money(self.state, "XYZ")

    def send(self, commands):
        made = [event for each in commands for event in self.floor.handle(each, self.state.now)]
        assert [event.audit_text() for event in made if isinstance(event, Rejected)] == []
        self.simulator.send(made)
        self.events += made

    def run(self, seconds, step=TICK):
        for _ in range(seconds * SECOND // step):
            self.events += self.floor.advance(self.state.now + step)
            self.send(command for command, _ in self.simulator.poll())

    def move(self, share):
        for root in self.world.spots:
            self.world.spots[root] *= 1 + share


def test_a_seed_gives_the_same_day():
    days = [Floor(seed=seed) for seed in (3, 3, 4)]
    for day in days:
        day.run(60)
    assert days[0].events == days[1].events != days[2].events


def test_the_window_finds_the_values_that_the_makers_quote_around():
    floor = Floor(Quoting)
    floor.run(20)
    value_of = values_now(floor.state)
    for series in floor.state.books:
        assert value_of(series).value == pytest.approx(floor.world.value(series), abs=8 * CENT, rel=0.02), series


@pytest.mark.parametrize("move", [0.06, -0.01])
def test_every_series_follows_the_stock_within_seconds_and_none_stays_below_parity(move):
    floor = Floor(Customers)
    floor.run(30)
    floor.move(move)
    floor.run(4)
    for series, book in floor.state.books.items():
        nbbo = book.nbbo()
        assert nbbo.bid - 5 * CENT <= floor.world.value(series) <= nbbo.ask + 5 * CENT, series
        assert nbbo.ask >= parity(series, round(floor.world.spots[book.terms.root])) - 2 * CENT, series


def test_a_maker_who_has_sold_leans_to_buy_back_and_hedges_in_the_stock():
    floor = Floor(Hedging)
    series, world = floor.series, floor.world
    book = floor.state.books[series]
    price = book.nbbo().ask
    floor.send([Quote(by="MM1", series=series, bid=0, bid_size=0, ask=price, ask_size=5000)])
    floor.send([Order(by="OF1", id="B", series=series, side="buy", qty=250, price=price, account="customer")])
    holding = world.inventory.holdings["MM1", "XYZ"]
    sold = -holding.contracts[series]
    assert sold > 100
    assert world.inventory.lean("MM1", series) == 1
    assert world.around(series, 30 * CENT, 1) > world.around(series, 30 * CENT)
    floor.send(floor.simulator.trader(Quoting).requote(book))
    assert book.quote_of("MM1").bid_size == pytest.approx(2 * book.quote_of("MM1").ask_size, abs=5)
    floor.run(8)
    assert holding.shares == pytest.approx(sold * 100 * world.values.delta(series), abs=150)
    restarted = Simulator()
    restarted.start(floor.state)
    restarted.trader(Hedging).begin()
    assert restarted.world.inventory.holdings["MM1", "XYZ"].contracts == holding.contracts


def test_shouts_that_the_stock_has_passed_are_changed_or_withdrawn():
    floor = Floor(Crowd, Pit)
    series, state = floor.series, floor.state
    legs = (Leg(series, "buy", 2), Leg(series.replace(" C ", " P "), "sell"))
    asks = [SizeQuoteRequest(by="FB1", id="Q", series=series, side="buy", qty=300), CallMarket(by="FB1", series=series)]
    floor.send([*asks, SpreadRequest(by="FB1", id="R", qty=10, legs=legs)])
    floor.run(10)
    assert len(state[SizeQuotes].open["Q"].responses) > 3
    assert state[Calls].shouts(series, "sell")
    assert state[Spreads].inquiry("R").responses
    floor.move(0.04)
    floor.run(12)
    value = floor.world.value(series) - 5 * CENT
    responses = state[SizeQuotes].open["Q"].responses.values()
    assert responses
    assert all(each.price >= value for each in (*responses, *state[Calls].shouts(series, "sell")))
    net = sum(leg.weight * floor.world.value(leg.series) for leg in legs)
    assert all(each.net >= net - 10 * CENT for each in state[Spreads].inquiry("R").responses.values())


def test_a_neglected_customer_chases_complains_and_cancels():
    floor = Floor(Patience)
    bid = floor.state.books[floor.series].nbbo().bid
    ticket = {"series": floor.series, "side": "buy", "account": "customer", "to": "FB1"}
    floor.send(
        [
            Order(by="OF1", id="SLOW", qty=20, **ticket),
            Order(by="OF1", id="LOW", qty=20, price=bid // 2 // 500 * 500, **ticket),
        ]
    )
    floor.run(1500, step=20 * SECOND)
    complaints = [each for each in floor.events if isinstance(each, Alerted) and each.code == "deck.complaint"]
    assert "OF1 complains about SLOW: It is offered at" in complaints[0].reason
    assert complaints[0].who == "FB1"
    assert floor.state.orders["SLOW"].cancelled == 20
    assert floor.state.orders["LOW"].price > bid * 0.8


def test_orders_keep_coming_to_a_broker_who_works_none():
    floor = Floor(Customers, Patience)
    customers = floor.simulator.trader(Customers)
    for _ in range(8):
        floor.run(240, step=20 * SECOND)
        for _ in range(4):
            floor.send(customers.for_the_deck())
    assert max(order.at for order in floor.state.orders.live.values() if order.broker) > floor.state.now - 480 * SECOND
