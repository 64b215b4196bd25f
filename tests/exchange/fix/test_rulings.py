"""A live venue keeps the record of a trade, so a ruling here never prints one."""

import pytest

from terminal.floor.ledgers.oversight.errors import Claims
from terminal.views.oversight.errors import claim_status, reinstatement
from tests.exchange.fix.test_floor import sizequote


@pytest.fixture
def traded(joined):
    sizequote(joined)
    joined.ok("FB1", "sizequote_execute", id="Q")
    return joined


@pytest.mark.parametrize("refused", [False, True])
def test_an_overturned_bust_stands_at_the_venue_and_the_official_is_told(traded, refused):
    traded.wire.refusing["AE"] = "Too late" if refused else None
    traded.ok("FB1", "error_claim", id="E1", trade="T1")
    traded.ok("TO1", "error_rule", id="E1", theoretical="1.50")
    for who in ("FB1", "MM2"):
        traded.ok(who, "error_agree", id="E1", bust=True)
    claim = traded.day[Claims].by_id["E1"]
    assert ("not at the venue" in claim_status(claim)) == refused
    traded.ok("MM2", "error_appeal", id="E1", reason="It was fair")
    assert reinstatement(traded.day, claim)[0] == refused
    made = traded.ok("TO1", "error_review", id="E1", reviewer="The panel", reason="It was", overturn=True)
    assert ["Only the venue" in each["reason"] for each in made.of("alert")] == ([] if refused else [True])
    assert [each.stands for each in traded.day.trades.by_id.values()] == [refused]
    assert claim.stage == ("overturned" if refused else "busted")


def test_a_new_size_is_refused_and_nothing_is_sent(traded):
    traded.ok("FB1", "dispute", ground="whisper", trade="T1", reason="I heard 200")
    refusal = traded.do("TO1", "dispute_rule", dispute="D1", action="adjust", qty=200, reason="So").refusal
    assert ("Only the venue" in refusal["reason"], traded.wire.of("AE")) == (True, [])
