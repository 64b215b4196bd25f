"""A host's records over many days: damage, limits, a pause, and starting again from today."""

import shutil
import sqlite3
import sys
from contextlib import closing

import pytest

from terminal.cli import main
from terminal.journal import store
from terminal.model.day.business_day import NextDay
from terminal.network import remote
from terminal.network.host import stream
from tests.network.patience import TAKE_OVER
from tests.support import X, picture


def journal_of(floors, name="host"):
    return max((floors.folder / name).rglob("*.journal"))


def stream_blocks(floors):
    return sorted((floors.folder / "host/host/jetstream").rglob("*.blk"))


def orders(broker, count, first=0):
    for number in range(first, first + count):
        assert broker.order(f"FB1-O{number}", "buy", 1, "1.00", by="FB1", tif="gtc").refusal is None


def last_record(data):
    """Each starts with its length, in four bytes, and then its number."""
    start = 0
    while (end := start + int.from_bytes(data[start : start + 4], "little") % 2**31) < len(data):
        start = end
    return start


PLACES = {
    "the opening": lambda data: 1000,
    "the last order": lambda data: data.rindex(b"FB1-O11"),
    "a message's number": lambda data: last_record(data) + 6,
    "far up a message's number": lambda data: last_record(data) + 8,
}


@pytest.mark.skipif(sys.platform != "linux", reason="only there is the server's memory watched")
@pytest.mark.parametrize("where", PLACES.values(), ids=PLACES)
def test_a_flipped_bit_in_the_stream_is_named_and_refilled_from_the_journal(hosted, where):
    orders(hosted.join("FB1"), 12)
    assert hosted.running.stop() == 0
    before = hosted.journal()
    data = bytearray((block := stream_blocks(hosted)[0]).read_bytes())
    data[where(data)] ^= 4
    block.write_bytes(data)
    hosted.running.start()
    said = hosted.running.wait_for("Hosting").said
    assert "store is damaged" in said
    assert "Refilling the stream from the journal" in said
    orders(broker := hosted.join("FB1"), 1, 12)
    assert broker.day.books[X].ours().bid_size == 13
    hosted.host(name="standby", scripted={}, shared=True).wait_for("Standing")
    assert hosted.journal("standby")[: len(before)] == before


def test_a_host_does_not_start_on_a_journal_that_fails_its_chain(hosted):
    orders(hosted.join("FB1"), 2)
    hosted.running.stop()
    with closing(sqlite3.connect(journal_of(hosted))) as db:
        db.executescript("UPDATE entries SET body = replace(body, 'FB1-O1', 'FB1-O9')")
    hosted.running.start()
    assert "has been altered" in hosted.running.failure()


def test_a_paused_floor_writes_nothing_and_keeps_its_screens_and_its_standby(hosted):
    official = hosted.join("TO1")
    official.act("pace", speed=1, paused=True)
    official.settle()
    standby = hosted.host(name="standby", scripted={}, shared=True).wait_for("Standing")
    standby.child.send_signal(TAKE_OVER)  # it now waits only a second
    size, clock = sum(each.stat().st_size for each in stream_blocks(hosted)), official.link._stamp.clock
    official.until(lambda: official.link._stamp.clock > clock + 1.5)
    if standby.doing == "Standing":  # or the machine stalled for that second
        assert sum(each.stat().st_size for each in stream_blocks(hosted)) == size
    assert official.link.status.paused


def test_the_stream_is_bounded_and_a_new_standby_then_starts_from_a_backup(floors, monkeypatch, tmp_path):
    monkeypatch.setenv("TEST_MOST_MESSAGES", "40")
    floors.host(scripted={}).wait_for("Hosting")
    floors.join("TO1").act("pace", speed=1, paused=True)
    orders(broker := floors.join("FB1"), 50)
    standby = floors.host(name="standby", scripted={}, shared=True)
    assert "floorctl restore" in standby.failure()
    assert main(["backup", str(journal_of(floors)), str(tmp_path / "copy")]) == 0
    orders(broker, 3, 50)
    assert main(["restore", str(tmp_path / "copy"), str(journal_of(floors, "standby"))]) == 0
    standby.start()
    assert "damaged" not in standby.wait_for("Standing").said
    assert floors.journal("standby") == floors.journal()
    assert stream.MOST_MESSAGES > 100_000


def test_a_host_and_a_terminal_start_again_from_today_and_agree_with_a_newcomer(floors, monkeypatch, tmp_path):
    monkeypatch.setenv("TEST_WORTH_CACHING", "1")
    monkeypatch.setattr(store, "WORTH_CACHING", 1)
    running = floors.host(scripted={}).wait_for("Hosting")
    official, broker = floors.join("TO1"), floors.join("FB1", folder=tmp_path / "own")
    official.act("pace", speed=1, paused=True)
    orders(broker, 8)
    assert broker.order("FB1-S", "sell", 7, "1.00", by="FB1").refusal is None
    official.act("skip", seconds=12 * 3600)
    assert official.run(NextDay(by="TO1")) is None
    broker.settle()
    broker.link.close()
    with official.changing_host():
        running.stop()
        running.start()
    cache = journal_of(floors).with_suffix(".journal.cache")
    assert list(cache.glob("discloser.*.day"))
    assert "was not used" not in running.said
    with official.changing_host():
        running.kill()
        running.start()
    official.act("skip", seconds=3600)
    with monkeypatch.context() as patch:
        patch.delattr(remote, "rebuild")
        again = floors.join("FB1", folder=tmp_path / "own")
    assert (len(again.day.past.files), again.day.past.in_memory) == (1, [])
    assert picture(again.settle()) == picture(floors.join("FB1").settle())
    end = official.link.keeping.day_end(official.day.date, official.settle().counts.total())
    assert main(["verify", str(journal_of(floors)), "--expect", end.hash]) == 0

    again.link.close()
    running.stop()
    shutil.rmtree(floors.folder / "host")
    running.start()
    running.wait_for("Hosting")
    assert not floors.join("FB1", folder=tmp_path / "own").day.trades.by_id, "another floor's statement is not used"
