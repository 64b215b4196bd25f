import pickle

import pytest

from terminal.floor.ledgers.day.presence import Presence
from tests.support import X


def test_a_member_who_joins_can_act_until_it_leaves(pit):
    assert pit.quote("MM9", "2.00", "2.20").refusal
    pit.ok("FEED", "join", who="MM9", role="maker")
    assert not pit.quote("MM9", "2.00", "2.20").refusal
    pit.ok("TO1", "leave", who="MM9")
    assert pit.state.books[X].makers() == []
    assert "not a member" in pit.quote("MM9", "2.00", "2.20").refusal["reason"]
    assert not pickle.loads(pickle.dumps(pit.state.members))["MM9"].present
    assert pit.do("TO1", "join", who="MM9", role="broker").refusal["field"] == "role"
    pit.ok("TO1", "join", who="MM9", role="maker", remote=True)
    assert not pit.state.members["MM9"].at_post("XYZ")


@pytest.mark.parametrize("name", ["", " A", "mm1", "FIRM", "O1", "A\nB", "x" * 33])
def test_a_name_must_be_new_and_printable(pit, name):
    pit.order("O1", "buy", 1, "1.00")
    assert pit.do("TO1", "join", who=name, role="broker").refusal["field"] == "who"


def test_who_may_change_the_roster(pit):
    assert pit.do("FB1", "join", who="FB9", role="broker").refusal
    assert pit.do("TO1", "join", who="FB9", role="broker", remote=True).refusal["field"] == "remote"
    assert pit.do("TO1", "join", who="MM9", role="maker", classes=["ABC"]).refusal
    assert all(pit.do("TO1", "leave", who=who).refusal for who in ("LMM", "TO1", "FEED", "NOBODY"))


def test_nobody_leaves_with_a_live_order(pit):
    pit.order("O1", "buy", 5, "1.00", to="FB2")
    assert "O1" in pit.do("TO1", "leave", who="FB2").refusal["reason"]
    pit.ok("OF1", "cancel", id="O1")
    pit.ok("TO1", "leave", who="FB2")


def test_a_maker_who_is_away_has_no_voice(pit):
    pit.ok("MM1", "presence", present=False)
    assert pit.quote("MM1", "2.00", "2.20", via="outcry").rule == "6.73"
    assert pit.do("MM1", "presence", present=False).refusal
    assert pit.do("MM2", "presence", who="MM1", present=True).refusal
    pit.ok("TO1", "presence", who="MM1", present=True, at="07:03:00")
    assert not pit.quote("MM1", "2.00", "2.20", via="outcry").refusal
    (absence,) = pit.state[Presence].absences
    assert absence.until - absence.since == 180_000_000


def test_an_lmm_away_with_no_backup_is_alerted_at_once(pit):
    assert pit.ok("LMM", "presence", present=False).alerts == ["6.82(c)(5)"]
    assert pit.state.classes["XYZ"].lmm == "LMM"
    assert pit.ok("MM1", "presence", present=False).alerts == []


def test_the_backup_does_not_take_the_electronic_share_while_the_lmm_is_away(pit):
    pit.ok("LMM", "backup_lmm", who="MM2")
    assert pit.ok("LMM", "presence", present=False).alerts == []
    for maker in ("MM1", "MM2", "MM3", "MM4"):
        pit.quote(maker, "2.00", "2.20")
    assert ("O1", "MM2", 13, "2.20") in pit.order("O1", "buy", 50, "2.20").trades
    assert pit.ok("MM2", "presence", present=False).alerts == ["6.82(c)(5)"]
    pit.ok("LMM", "presence", present=True)
    assert pit.state.classes["XYZ"].lmm == "LMM"


def test_who_can_be_and_name_a_backup(pit):
    pit.ok("FEED", "join", who="RMM", role="maker", remote=True)
    assert pit.do("MM1", "backup_lmm", who="MM2").rule == "6.82(c)(5)"
    assert all(pit.do("LMM", "backup_lmm", who=who).refusal for who in ("LMM", "RMM", "FB1"))
    pit.ok("TO1", "backup_lmm", who="MM2")
    pit.ok("LMM", "presence", present=False)
    assert pit.ok("TO1", "leave", who="MM2").alerts == ["6.82(c)(5)"]


@pytest.mark.parametrize(("back", "alerts"), [(True, []), (False, ["6.82(c)(5)"])])
def test_a_long_absence_is_alerted_across_a_restart(pit, back, alerts):
    pit.ok("LMM", "backup_lmm", who="MM2")
    pit.ok("LMM", "presence", present=False)
    assert pit.wait("07:14:59").alerts == []
    pit.restart()
    if back:
        pit.ok("LMM", "presence", present=True)
    assert pit.wait("07:15:00").alerts == alerts


def test_going_home_after_the_close_is_no_fault(pit):
    assert pit.ok("LMM", "presence", present=False, at="13:05:00").alerts == []
    assert pit.wait("14:00:00").alerts == []
