import shutil
import signal
from contextlib import closing

from tests.network.kills import run_kills
from tests.network.patience import TAKE_OVER
from tests.support import X, command, picture


def test_twenty_kills_lose_and_double_nothing(floors, record_property, monkeypatch):
    # To keep this short, a standby waits less and the leader dies less often than in the benchmark.
    monkeypatch.setenv("TEST_SILENCE", "1.2")
    times, done = run_kills(floors, (["host"] * 3 + ["leader"] + ["host"] * 3) * 2 + ["host"] * 5 + ["leader"])
    record_property("seconds until trading", times)
    assert len(times) == 20
    assert done > 60


def test_a_host_that_wakes_after_a_takeover_is_fenced(hosted):
    server_owner = hosted.running
    standby = hosted.host(name="standby", scripted={}, shared=True).wait_for("Standing")
    broker, official = hosted.join("FB1"), hosted.join("TO1")
    official.act("pace", speed=5, paused=True)
    with official.changing_host():
        server_owner.child.send_signal(signal.SIGSTOP)
        key = broker.send(command("FB1", "order", id="FB1-O1", side="buy", qty=1, price="1.00", account="firm"))
        standby.child.send_signal(TAKE_OVER)
    assert "the host changed" in broker.answer(key).reason
    assert broker.order("FB1-O2", "buy", 2, "1.00", by="FB1").refusal is None
    server_owner.child.send_signal(signal.SIGCONT)  # with the first order waiting in its socket
    server_owner.wait_for("Standing")
    assert "Fenced" in server_owner.said
    assert list(official.settle().orders.by_id) == ["FB1-O2"]
    assert (official.link.status.speed, official.link.status.paused) == (5, True)
    with broker.changing_host():
        assert standby.stop() == 0
    assert broker.settle().books[X].ours().bid_size == 2
    assert hosted.journal()[: len(hosted.journal("standby"))] == hosted.journal("standby")


def test_a_killed_host_and_its_server_resume(hosted):
    broker = hosted.join("FB1")
    broker.order("FB1-O1", "buy", 3, "1.00", by="FB1")
    with broker.changing_host():
        hosted.running.kill()
        hosted.running.start()  # at once, as a supervisor would
    assert broker.order("FB1-O2", "buy", 4, "1.00", by="FB1").refusal is None
    assert broker.day.books[X].ours().bid_size == 7
    assert picture(broker.day) == picture(hosted.join("FB1").day)


def test_a_lost_store_is_refilled_from_the_journal_and_new_starts_afresh(hosted):
    broker = hosted.join("FB1")
    broker.order("FB1-O1", "buy", 3, "1.00", by="FB1")
    hosted.running.stop()
    shutil.rmtree(hosted.folder / "host/host/jetstream")
    hosted.running.start()
    broker.until(broker.link.replaced)
    assert hosted.join("FB1").day.orders["FB1-O1"].leaves == 3
    hosted.running.stop()
    assert "add --new" in hosted.host("--seed", "9", scripted={}).failure()
    hosted.host("--new", scripted={}).wait_for("Hosting")
    assert not hosted.join("FB1").day.orders.by_id
    assert len(list((hosted.folder / "host/host").glob("*.journal"))) == 2


def test_posts_are_divided_among_hosts_and_none_trades_twice(floors, really):
    floors.host("--posts", "1").wait_for("Hosting")
    second = floors.host("--posts", "2,3", name="second", shared=True)
    rivals = {
        "a class trades in one market": floors.host("--posts", "1,2", name="overlap", shared=True),
        "stop it before": floors.host("--posts", "1", "--new", name="usurper", shared=True),
        "posts are 1, 2, 3": floors.host("--posts", "7", name="nowhere", shared=True),
    }
    for cause, rival in rivals.items():
        assert cause in rival.failure()
    second.wait_for("Hosting")
    official, maker = floors.join("TO1", post=1), floors.join("MM1", post=3)
    assert list(official.day.classes) == ["ACME", "XYZ"]
    assert list(maker.day.classes) == ["BRIX", "PXQ"]

    def overview():
        return {line.root: (host, each.signed_in) for each, host in official.link.hosts() for line in each.posts}

    there, here = ("elsewhere", ["MM1"]), ("here", ["TO1"])
    official.until(lambda: overview() == {"ACME": here, "XYZ": here, "BRIX": there, "PXQ": there})
    assert all(line.alerts is None for each, _ in maker.link.hosts() for line in each.posts)
    with closing(maker.link.move(None)) as again:
        assert list(again.day.classes) == ["BRIX", "PXQ"], "as after a drill: back to the same host"
    second.stop()
    with really("HOST_GONE_AFTER"):
        official.until(lambda: overview()["PXQ"][0] == "silent")
