"""A handheld whose signal comes and goes."""

import signal
import time

from terminal.model.base import Rejected
from terminal.model.book.orders import OrderAccepted
from tests.exchange.fix.support import until
from tests.network.patience import REAL
from tests.support import X, command, picture


def order(id, qty=1, **more):
    return command(id.partition("-")[0], "order", id=id, side="buy", qty=qty, price="1.00", account="firm", **more)


def test_it_shows_the_loss_refuses_to_act_and_catches_up_exactly(hosted, really, record_property):
    air = hosted.relay()
    handheld, twin, other = hosted.join("FB1", through=air), hosted.join("FB1"), hosted.join("FB2")
    official = hosted.join("TO1")
    official.act("pace", speed=1, paused=True)
    handheld.settle()
    air.up = air.down = False
    began = time.monotonic()
    until(air.lost)
    with really("STALE_AFTER"):
        handheld.until(lambda: handheld.link.status.text == "No signal")
        record_property("seconds to show it", round(time.monotonic() - began, 2))
        assert REAL["STALE_AFTER"] < 2
        assert not handheld.link.status.up
        assert handheld.run(order("FB1-O1")).reason.startswith("Not sent. No signal: this screen is")
    for number in range(20):
        assert other.run(order(f"FB2-O{number}")) is None
    other.order("FB2-S", "sell", 7, "1.00", by="FB2")
    air.up = air.down = True
    assert handheld.settle().books[X].ours().bid_size == 13
    assert picture(handheld.day) == picture(twin.settle())
    assert "FB1-O1" not in official.settle().orders.by_id


def test_a_command_whose_reply_was_lost_acts_once(hosted):
    air = hosted.relay()
    handheld, official = hosted.join("FB1", through=air), hosted.join("TO1")
    handheld.settle()
    air.down = False
    done, refused = handheld.send(order("FB1-O1")), handheld.send(order("FB1-O2", qty=0))
    official.until(lambda: "FB1-O1" in official.day.orders.by_id and official.day.counts[Rejected])
    assert handheld.link.unanswered() == 2
    air.down = True
    assert handheld.answer(done) is None
    assert "size" in handheld.answer(refused).reason
    day = official.settle()
    assert (day.counts[OrderAccepted], day.counts[Rejected]) == (1, 1)


def test_a_command_held_up_on_the_way_is_not_done_late(floors):
    (rules := floors.folder / "hasty.toml").write_text('extends = "pcx-2006"\n[network]\nstale = 1')
    floors.host(scripted={"rulebook": str(rules)}).wait_for("Hosting")
    air = floors.relay()
    handheld = floors.join("FB1", through=air)
    air.up = air.down = False
    key, sent = handheld.send(order("FB1-O1")), time.monotonic()
    handheld.until(lambda: time.monotonic() - sent > handheld.day.rules.number("network.stale"))
    air.up = air.down = True
    assert handheld.answer(key).reason.startswith("Not done: it reached the host")
    assert not handheld.day.orders.by_id


def test_a_frozen_terminal_holds_nobody_up(floors):
    """It is a real window, stopped while the practice floor runs at full speed."""
    floors.host().wait_for("Hosting")
    official = floors.join("TO1")
    frozen = floors.puppet("FB1")
    frozen.ask("day")
    frozen.child.send_signal(signal.SIGSTOP)
    start = official.day.now
    official.act("pace", speed=60, paused=False)
    official.until(lambda: official.day.now - start > 180e6)
    assert official.act("pace", speed=1, paused=True) is None
    trades = len(official.settle().trades.by_id)
    frozen.child.send_signal(signal.SIGCONT)
    assert len(frozen.ask("day")["trades"]) == trades
    assert frozen.ask("panels")["failures"] == []
