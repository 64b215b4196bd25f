from random import Random

import pytest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.traders.attendance import REMOTE, Attendance
from terminal.exchange.sim.traders.misconduct import Misconduct
from terminal.exchange.sim.traders.packages import Packages
from terminal.floor.ledgers.crowd.summons import Summonses
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.model.base import Rejected
from terminal.model.clock import SECOND
from terminal.session.rebuild import blank
from tests.support import command


class Practice:
    """The practice floor with no journal, at a tick a second."""

    def __init__(self):
        self.floor = floor_on(blank(EngineState, practice_floor(load_rulebook(), 1)))
        self.floor.open()
        self.state, self.refused = self.floor.state, []
        self.restart()
        self.run(40)

    def restart(self):
        self.simulator = Simulator()
        self.simulator.start(self.state)
        world = self.simulator.world
        chance = world.chance
        world.chance = lambda per_minute: per_minute > 0.1 and chance(per_minute)  # no incident but the test's
        for trader in self.simulator._traders:
            if isinstance(trader, Attendance | Misconduct | Packages):
                trader.dice = Random(0)  # so that another trader's throws cannot change these

    def handle(self, commands):
        for each in commands:
            events = self.floor.handle(each, self.state.now)
            self.refused += [event for event in events if isinstance(event, Rejected)]
            self.simulator.send(events)

    def run(self, seconds):
        for _ in range(seconds):
            self.simulator.send(self.floor.advance(self.state.now + SECOND))
            self.handle(each for each, _ in self.simulator.poll())

    def trader(self, kind):
        return kind(self.simulator.world)

    def alerts(self, *prefixes):
        return [each.raised for each in self.state[Alerts].by_id.values() if each.raised.rule.startswith(prefixes)]


@pytest.fixture
def practice():
    yield (practice := Practice())
    ours = ("transfer", "presen", "answer_call", "sign_citation", "join", "backup_lmm", "call_makers", "cite")
    assert [each for each in practice.refused if each.do.startswith(ours) or each.by == REMOTE] == []


def test_misconduct_is_alerted_only_when_staged(practice):
    practice.run(60)
    assert practice.alerts("6.90(e)", "6.86") == []
    practice.handle(practice.trader(Misconduct).client_makes_a_market())
    practice.run(45)
    assert [each.who for each in practice.alerts("6.90(e)(1)")] == ["OF1"]
    for _ in range(5):
        if not practice.alerts("6.86"):
            practice.handle(practice.trader(Misconduct).maker_backs_away())
    (alert,) = practice.alerts("6.86")
    practice.handle([command("TO1", "cite", alert=alert.id, violation="other")])
    practice.run(21)
    assert practice.state[Citations].by_id["FC1"].signed


def test_called_makers_answer_after_a_restart(practice):
    series = practice.simulator.world.lively_series()
    practice.handle([command("MM1", "presence", present=False)])
    practice.handle(
        command("TO1", "call_makers", series=series, kind=kind, reason="Thin") for kind in ("post", "continuous")
    )
    practice.restart()
    practice.run(200)
    post, remote = practice.state[Summonses].by_id.values()
    assert post.responses["MM1"].judged.result == remote.responses[REMOTE].judged.result == "met"


def test_the_backup_stands_in_until_the_lmm_returns(practice):
    practice.handle(practice.trader(Attendance).lmm_steps_away(minutes=0.5))
    assert practice.state.classes["XYZ"].lmm == "MM2"
    practice.run(31)
    assert practice.state.classes["XYZ"].lmm == "LMM"
    assert practice.alerts("6.82") == []


def test_the_crowd_sees_a_package_through(practice):
    legs = [{"series": practice.simulator.world.lively_series(), "side": "sell", "qty": 100}]
    practice.handle(
        [command("MM5", "transfer_offer", legs=legs, minutes=1), command("TO1", "transfer_approve", id="TP1")]
    )
    practice.run(125)
    transfer = practice.state[Transfers].by_id["TP1"]
    assert len(transfer.responses) > 1
    assert transfer.stage == "dispute" or transfer.ended.ending in ("done", "declined")
    practice.handle(practice.trader(Packages).maker_offers_a_package())
    assert "TP2" in practice.state[Transfers].open
