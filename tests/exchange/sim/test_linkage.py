"""The simulated exchanges and members, on a small floor with only their own traders."""

import pytest

from terminal.exchange.sim.traders.away import AwayExchanges
from terminal.exchange.sim.traders.linkage import LinkedMembers
from terminal.exchange.sim.world import World
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.model.base import Rejected
from tests.support import X


class Stage:
    def __init__(self, pit):
        self.pit, self.heard = pit, len(pit.events)
        self.world = World(pit.state)
        self.world.chance = lambda _: False
        self.away, self.members = AwayExchanges(self.world), LinkedMembers(self.world)
        self.away.slowness = 0

    def run(self, commands):
        for command in commands:
            self.pit.run(command)

    def play(self, seconds):
        for _ in range(seconds):
            events, self.heard = self.pit.events[self.heard :], len(self.pit.events)
            for event in events:
                self.away.hear(event)
                self.members.hear(event)
            self.pit.skip(1)
            self.run(self.away.tick())
            self.run(self.world.due())
        assert not [event for event in self.pit.events if isinstance(event, Rejected)]


@pytest.fixture
def stage(new_pit):
    pit = new_pit(liquidity=["CBOE"])
    pit.quote("LMM", "2.70", "3.00", 100)
    pit.away("CBOE", "2.60", "2.90", 50)
    return Stage(pit)


def test_a_pa_order_is_filled_for_the_size_shown_and_the_away_quote_moves(stage):
    pit = stage.pit
    pit.order("C1", "buy", 80, "2.90")
    pit.ok("FB1", "pa_request", order="C1")
    stage.play(15)
    assert (pit.state.orders["C1"].traded, str(pit.state.books[X].away["CBOE"].quote)) == (50, "2.60 ×50 – 2.95 ×50")


def test_a_slow_exchange_answers_late(stage):
    stage.away.slowness = 1
    stage.run(stage.members.send_principal("LMM", X, "buy", 10))
    stage.play(45)
    (order,) = stage.pit.state[Linkage].by_id.values()
    assert (order.answer.late, order.settled is not None) == (True, True)


def test_a_restart_picks_up_an_incoming_order(stage):
    stage.run(stage.away.send_order(X, "sell", 150))
    stage.pit.restart()
    stage = Stage(stage.pit)
    stage.run([*stage.away.begin(), *stage.members.begin()])
    stage.play(10)
    assert [order.filled for order in stage.pit.state[Linkage].by_id.values()] == [100]


def test_the_lmm_claims_for_a_customer_once_a_person_has_had_the_chance(stage):
    stage.pit.order("C1", "buy", 5, "2.75")
    stage.run(stage.away.trade_through_us())
    stage.play(110)
    assert not stage.pit.state[TradeThroughs].by_id
    stage.play(20)
    assert [(order.sent.member, order.sent.qty) for order in stage.pit.state[TradeThroughs].by_id.values()] == [
        ("LMM", 5)
    ]


def test_a_simulated_member_satisfies_a_claim(stage):
    crowd = [{"who": "MM1", "qty": 20, "turn": 1}]
    stage.pit.ok(
        "FB2",
        "outcry_trade",
        id="O1",
        side="buy",
        qty=20,
        price="2.95",
        account="firm",
        crowd=crowd,
        trade_through=True,
    )
    stage.run(stage.away.claim("T1", stage.pit.state[TradeThroughs].ours[0].event.passed[0]))
    stage.play(60)
    assert stage.pit.state[TradeThroughs].ours[0].orders[0].filled >= 10


def test_a_stale_quote_sticks_until_it_recovers_and_the_lmm_complains(stage):
    pit, book = stage.pit, stage.pit.state.books[X]
    stuck = book.away["CBOE"].quote
    stage.away.go_stale("CBOE", X, 120)
    pit.away("CBOE", "2.70", "3.10")
    stage.play(61)
    assert (book.away["CBOE"].quote, list(pit.state[Declarations].by_id)) == (stuck, ["U1"])
    stage.play(61)
    assert book.away["CBOE"].quote == book.ours()
