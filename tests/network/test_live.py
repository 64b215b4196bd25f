"""`floorctl host --live`, against the tests' own FIX venue."""

from terminal.floor.ledgers.venue import Mirror, VenueLedger
from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.support import need_engine, venue_file_for_now
from tests.support import command

SERIES = "XYZ 2099-03-20 C 25"


def test_members_share_one_venue_and_cancel_only_their_own(floors):
    need_engine()
    venue = Counterparty([SERIES])
    try:
        path = venue_file_for_now(floors.folder, venue.port)
        running = floors.host("--live", path).wait_for("Hosting")
        first, second, official = map(floors.join, ("FB1", "FB2", "TO1"))
        first.until(lambda: SERIES in first.day[Mirror].depth and first.day.books[SERIES].phase == "open")
        assert first.link.status.mode == "live"
        for broker in (first, second):
            broker.ok(
                broker.name,
                "order",
                id=f"{broker.name}-O1",
                series=SERIES,
                side="buy",
                qty=5,
                price="2.05",
                account="firm",
            )
            broker.until(lambda broker=broker: broker.day.orders[f"{broker.name}-O1"].place == "book")
        assert [each.party.member for each in second.day[VenueLedger].working.values()] == ["FB2"]
        second.ok("FB2", "order", id="FB2-O2", series=SERIES, side="buy", qty=5, price="2.00", account="firm")
        second.until(lambda: second.day.orders["FB2-O2"].place == "book")
        venue.ignoring = {"F"}
        second.ok("FB2", "cancel", id="FB2-O1")
        second.until(lambda: venue.of("F"))
        venue.ignoring = set()
        second.ok("FB2", "cancel_all")  # a cancel that is still pending does not stand in its way
        venue.answer(venue.of("F")[0])
        official.until(lambda: list(official.day.orders.live) == ["FB1-O1"])
        assert sorted(held.leaves for held in {id(each): each for each in venue.orders.values()}.values()) == [0, 0, 5]
        assert "an official reviews" in first.run(command("FB1", "review_difference", difference="D1")).reason
        assert "it has no simulator" in official.act("pace", speed=5, paused=True).reason
        assert running.stop() == 0
        assert [each.parent.stat().st_mode & 0o077 for each in floors.folder.rglob("live/*/floor.journal")] == [0]
        assert "another kind of floor" in floors.host().failure()
    finally:
        venue.close()
