"""`floorctl host --live`, against the tests' own FIX venue."""

import signal
from contextlib import closing, contextmanager

import pytest

from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.model.venue import LinkChanged
from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.support import need_engine, venue_file_for_now
from tests.network.patience import TAKE_OVER
from tests.support import command
from widgets.extras.live.frame import LiveBar

SERIES = "XYZ 2099-03-20 C 25"


@pytest.fixture
def venue():
    need_engine()
    with closing(Counterparty([SERIES])) as made:
        yield made


@pytest.fixture
def live(venue, floors):
    floors.flags = "--live", venue_file_for_now(floors.folder, venue.port)
    floors.running = floors.host(*floors.flags).wait_for("Hosting")
    return floors


def ready(terminal):
    day = terminal.day
    terminal.until(lambda: SERIES in day[Mirror].depth and day.books[SERIES].phase == "open")


def bid(broker, id, qty=5, price="2.05", **more):
    ready(broker)
    broker.ok(
        id.partition("-")[0], "order", id=id, series=SERIES, side="buy", qty=qty, price=price, account="firm", **more
    )
    broker.until(lambda: broker.day.orders[id].place == "book")


def test_members_share_one_venue_and_cancel_only_their_own(live, venue):
    first, second, official = map(live.join, ("FB1", "FB2", "TO1"))
    assert first.link.status.mode == "live"
    bid(first, "FB1-O1")
    bid(second, "FB2-O1")
    assert [each.party.member for each in second.day[VenueLedger].working.values()] == ["FB2"]
    bid(second, "FB2-O2", price="2.00")
    venue.ignoring = {"F"}
    second.ok("FB2", "cancel", id="FB2-O1")
    second.until(lambda: venue.of("F"))
    venue.ignoring = set()
    second.ok("FB2", "cancel_all")  # a cancel that is still pending does not stand in its way
    venue.answer(venue.of("F")[0])
    official.until(lambda: "FB2-O2" in official.day.orders.by_id and list(official.day.orders.live) == ["FB1-O1"])
    assert [venue.order(id).leaves for id in ("FB1-O1", "FB2-O1", "FB2-O2")] == [5, 0, 0]
    assert "an official reviews" in first.run(command("FB1", "review_difference", difference="D1")).reason
    assert "it has no simulator" in official.act("pace", speed=5, paused=True).reason
    assert live.running.stop() == 0
    assert [each.parent.stat().st_mode & 0o077 for each in live.folder.rglob("live/*/floor.journal")] == [0]
    assert "another kind of floor" in live.host().failure()


def test_a_standby_carries_on_the_fix_session_and_hands_it_back(live, venue):
    """It has its own folder, so all that it knows of the sequence numbers comes from the stream."""
    standby = live.host(*live.flags, name="standby", shared=True)
    broker, official = live.join("FB1"), live.join("TO1")
    bid(broker, "FB1-O1", 10)
    venue.fill(held := venue.order("FB1-O1"), 1)
    broker.until(lambda: broker.day.orders["FB1-O1"].traded == 1)
    standby.wait_for("Standing")

    @contextmanager
    def taking_over():
        with official.changing_host():
            yield
        official.until(lambda: any(isinstance(each, LinkChanged) and each.up for each in official.heard))
        official.until(lambda: not official.day[VenueLedger].open)

    with taking_over():
        live.running.child.send_signal(signal.SIGSTOP)
        venue.fill(held, 2)  # the frozen host never stores it
        venue.expected += 3  # and what it sent last is in no entry
        standby.child.send_signal(TAKE_OVER)
    live.running.child.send_signal(signal.SIGCONT)
    live.running.wait_for("Standing")
    venue.fill(held, 3)
    official.until(lambda: official.day.orders["FB1-O1"].traded == 6)
    with taking_over():
        assert standby.stop() == 0
    assert (venue.logons, "".join(each[35] for each in venue.heard if each[35] in ("A", "5", "D"))) == (3, "ADA5A")
    assert [each.event.qty for each in official.day.trades.by_id.values()] == [1, 2, 3]
    assert not official.day[VenueLedger].differences
    official.ok("TO1", "cancel_all")
    official.until(lambda: not held.leaves)


def test_only_an_official_reads_the_message_log(live, sit):
    broker, screen = live.join("FB1"), sit("TO1")
    assert screen.window.findChild(LiveBar).title.text() == "LIVE · Test Options Exchange · TEST SYSTEM"
    bid(broker, "FB1-O1", client="PENSION")
    messages = screen.panel("messages")
    screen.type(messages.search, "pension")
    screen.until(lambda: [(row["Way"], row["Type"]) for row in messages.grid.texts()] == [("→ Out", "New order")])
    screen.type(messages.search, "35=W")
    assert not messages.grid.rows
    screen.tap(messages.routine)
    screen.until(lambda: len(messages.grid.rows) == 2)

    broker.link.messages(routine=True)
    broker.settle()  # an answer would have come before this one
    assert broker.link.messages(routine=True) == []
