from datetime import time

from terminal.model.trades import Traded
from terminal.session.rebuild import rebuild
from terminal.views.oversight import evidence
from terminal.views.oversight.audit import AuditTrail, TrailFilter, trail_page
from terminal.views.oversight.members import member_file
from terminal.views.replica import FloorReplica
from tests.days import run, small_session
from tests.support import PUT


def levels(found):
    return [(row.side, row.price, row.who) for row in found.book]


def test_a_trade_shows_the_book_and_the_crowd_as_they_were_before_it(pit):
    pit.quote("LMM", "2.00", "2.20")
    pit.order("R", "sell", 9, "2.20")
    pit.ok("OF1", "replace", id="R", qty=5)
    pit.ok("MM3", "presence", present=False)
    pit.skip(10)
    pit.order("B", "buy", 15, "2.20", "market_maker", by="MM1")
    pit.skip(10)
    pit.ok("MM3", "presence", present=True)
    pit.quote("LMM", "2.50", "2.70")
    found = evidence.at_trade(pit.day(), "T2")
    assert levels(found) == [("sell", 22000, "customer R 5, LMM 50"), ("buy", 20000, "LMM 50")]
    assert (found.who, found.absent, [price for _, price in found.chart.bought]) == ("MM1", ("MM3",), [22000] * 2)
    assert [row.entry.text for row in found.acts if row.chief] == [
        "T2: MM1 (B) bought 10 XYZ 2006-03-18 C 25 from LMM at 2.20 (electronic)"
    ]


def test_an_alert_keeps_its_book_overnight_and_the_member_its_days(pit):
    pit.quote("LMM", "2.00", "2.20")
    pit.quote("MM4", "2.00", "2.90", via="outcry")
    pit.ok("MM4", "presence", present=False)
    pit.skip(90)
    pit.ok("MM4", "presence", present=True)
    pit.wait("13:30:00")
    pit.ok("FEED", "next_day")
    found = evidence.at_alert(pit.day(), "A1")
    assert levels(found) == [("sell", 22000, "LMM 50"), ("buy", 20000, "LMM 50")]
    assert [price for _, price in found.chart.spoken] == [20000, 29000]
    days = member_file(pit.day(), "MM4").days
    assert [(each.away, each.too_wide, each.alerts) for each in days] == [(0, 0, 0), (90_000_000, 1, 1)]


def test_the_book_worked_out_afterwards_is_the_one_that_each_trade_met(tmp_path):
    session = small_session(tmp_path / "day.journal", 3)
    run(session, 150, after=session.floor.state.today_at("day.open"))
    day = rebuild(FloorReplica, session.journal.events())
    session.close()
    events = (entry.event for entry in day[AuditTrail].entries)
    trades = [each for each in events if isinstance(each, Traded) and each.venue == "electronic"][-25:]
    assert len(trades) > 10
    for trade in trades:
        side = "sell" if trade.taker == "buy" else "buy"
        rows = [row for row in evidence.at_trade(day, trade.id).book if row.side == side]
        best = rows[-1] if side == "sell" else rows[0]
        assert (best.price, best.qty) == (trade.market.ours.price(side), trade.market.ours.size(side))


def test_each_filter_goes_by_reference(pit):
    pit.quote("MM1", "1.00", "1.10")
    for number in range(1, 12):
        pit.skip(1)
        pit.order(f"O{number}", "buy", 1, "1.10")
    pit.order("T1x", "buy", 1, "0.50", series=PUT, by="FB2")
    day = pit.day()

    def kinds(**wanted):
        return [row.kind for row in trail_page(day, TrailFilter(day.date, **wanted)).rows][::-1]

    assert kinds(trade="T1") == ["trade"]
    assert kinds(order="O1") == kinds(since=time(7, 0, 2), until=time(7, 0, 2)) == ["order accepted", "trade"]
    assert kinds(series=PUT, kind="booked", member="FB2", root="XYZ") == ["booked"]
    assert kinds(member="MM1", kind="trade") == ["trade"] * 11
