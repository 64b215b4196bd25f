"""The simulator's fat fingers, claimants and quarrels, run alone on a scripted floor."""

import pytest

from terminal.exchange.sim.traders.disputes import Disputers
from terminal.exchange.sim.traders.errors import Claimants, FatFingers, Volumes
from terminal.exchange.sim.world import World
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.ledgers.oversight.uncompared import UncomparedTrades
from terminal.views.oversight.errors import preview
from tests.mistakes import EDITIONS, mistake, outcry
from tests.support import X


class Stage:
    def __init__(self, pit, seed):
        self.pit, self.world, self.heard = pit, World(pit.state), len(pit.events)
        self.world.dice.seed(seed)
        self.fingers, self.claimants, self.quarrels = (kind(self.world) for kind in (FatFingers, Claimants, Disputers))

    def play(self, commands):
        for command in commands:
            assert self.pit.run(command).refusal is None
            assert command.by not in self.world.people

    def run(self, seconds):
        for _ in range(seconds // 5):
            fresh, self.heard = self.pit.events[self.heard :], len(self.pit.events)
            for event in fresh:
                self.claimants.hear(event)
                self.quarrels.hear(event)
            self.pit.skip(5)
            self.play(self.world.due())


@pytest.mark.parametrize("edition", EDITIONS)
def test_fat_fingers_are_flagged_claimed_and_end_every_way(new_pit, edition):
    ends = set()
    for seed in range(24):
        pit = new_pit(rulebook=edition, liquidity=["ISE"])
        pit.away("ISE", "2.80", "3.00")
        for maker in ("LMM", "MM2"):
            pit.quote(maker, "2.75", "3.10")
        stage = Stage(pit, seed)
        stage.play(stage.fingers.fat_finger(X, ("buy", "sell")[seed % 2]))
        stage.run(3000)
        assert list(pit.state[Claims].suspects) == ["T1"]
        assert not pit.state.books[X].makers()
        ends |= {(claim.stage, claim.closed.agreed) for claim in pit.state[Claims].history}
    assert ends >= {("adjusted", True), ("busted", False)}


def test_no_fat_finger_goes_through_a_booked_order(pit):
    pit.away("ISE", "2.80", "3.00")
    pit.order("O1", "sell", 5, "3.10")
    assert not list(Stage(pit, 1).fingers.fat_finger(X, "buy"))


def test_the_other_official_rules_when_the_user_is_a_party_even_after_a_restart(new_pit):
    pit = new_pit(liquidity=["ISE"])
    mistake(pit)
    pit.ok("FB1", "error_claim", id="E1", trade="T1")
    pit.restart()
    stage = Stage(pit, 1)
    stage.claimants.begin()
    stage.run(45)
    assert pit.state[Claims].by_id["E1"].ruling.by == "TO2"


def test_volumes_cover_the_look_back_once(new_pit):
    pit = new_pit(liquidity=["ISE", "CBOE"])
    stage = Stage(pit, 1)
    stage.play(Volumes(stage.world).begin())
    assert not list(Volumes(stage.world).begin())
    mistake(pit)
    assert preview(pit.state, pit.state.trades["T1"], "FB1").steps[0].text.startswith("Volume from 2005-12-07")


def test_a_left_out_maker_disputes_and_a_party_calls_it_out_again(pit):
    pit.quote("MM3", "2.80", "3.00")
    stage = Stage(pit, 1)
    outcry(pit, "3.00", by="FB2")
    stage.run(20)
    stage.play(stage.quarrels.fail_to_compare("T1"))
    pit.ok("TO1", "dispute_revocalize", dispute="D1", comments="Not heard")
    stage.run(200)
    dispute = pit.state[Disputes].by_id["D1"]
    assert (dispute.revocalized.who, dispute.ruling) == ("FB2", None)
    assert (dispute.raised.who, dispute.raised.ground) == ("MM3", "whisper")
    assert list(pit.state[UncomparedTrades].by_trade) == ["T1"]


@pytest.mark.parametrize(
    ("voices", "wronged"),
    [
        ([("MM2", "3.00"), ("MM3", "3.00")], []),
        ([("MM3", "3.10"), ("MM2", "3.00")], []),
        ([("MM3", "3.00"), ("MM2", "3.00")], [("MM3", "sequence")]),
        ([("MM2", "3.00"), ("MM3", "2.95")], [("MM3", "priority")]),
    ],
)
def test_a_maker_disputes_only_what_wronged_it(pit, voices, wronged):
    stage = Stage(pit, 1)
    pit.ok("FB2", "call_market")
    for who, offer in voices:
        pit.skip(1)
        pit.quote(who, "2.80", offer, via="outcry")
    outcry(pit, "3.00", by="FB2")
    stage.run(30)
    assert [(each.raised.who, each.raised.ground) for each in pit.state[Disputes].by_id.values()] == wronged


def test_nobody_here_claims_for_another_exchange(pit):
    pit.quote("LMM", "2.60", "3.00")
    pit.ok("FEED", "linkage_order", id="N1", exchange="ISE", kind="principal", side="buy", qty=10, price="3.00")
    claimants = Stage(pit, 1).claimants
    assert [[each.by for each in claimants.claim("T1", side)] for side in ("buy", "sell")] == [[], ["LMM"]]
