"""What several members share in the crowd reaches each of their terminals."""

from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.views.book import blotter_rows
from terminal.views.broker import positions
from tests.floor.crowd.test_outcry import with_public
from tests.floor.crowd.test_spreads import STOCK, shared
from tests.floor.linkage.test_trade_throughs import claim, markets, trade
from tests.replicas import Replicas
from tests.support import X


def days(pit):
    return Replicas().hear(pit.stored()).check().days


def test_a_directed_share_fills_an_order_that_the_reporter_never_learns_of(pit):
    pit.quote("LMM", "2.00", "2.20", 100)
    pit.order("THEIRS", "sell", 30, "2.20", to="FB2")
    with_public(pit, 100, ("MM1", 100), directed=25)
    seen = days(pit)
    assert (seen["FB2"].orders["THEIRS"].leaves, "THEIRS" in seen["FB1"].orders.by_id) == (5, False)
    assert ("FB2", 25) in [(fill.contra, fill.qty) for fill in blotter_rows.fills(seen["FB1"], "FB1")]


def test_a_satisfaction_fill_is_on_its_members_blotter(pit):
    trade(markets(pit))
    claim(pit)
    pit.ok("FB1", "satisfy", trade="T1")
    day = days(pit)["FB1"]
    assert [(fill.contra, fill.qty) for fill in blotter_rows.fills(day, "FB1")] == [("CBOE", 50), ("MM1", 100)]
    assert [row.net for row in positions.positions_of(day, "FB1", positions.accounts(day, "FB1"))] == [100, 50]


def test_every_taker_of_a_spread_hears_that_it_is_one(pit):
    shared(pit, ("MM1", 6, 1), ("MM2", 6, 2), legs=[(X, "sell", "2.10")], stock=STOCK)
    assert days(pit)["MM2"][Spreads].held["P1"].agreed.parties == {"FB1", "MM1", "MM2"}
