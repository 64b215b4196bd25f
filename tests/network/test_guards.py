"""What a member may not read or do, tried against a real server and host."""

import asyncio
import time

import nats
import pytest

from terminal.cli import main
from terminal.journal.codec import encode as encode_event
from terminal.model.base import Rejected
from terminal.model.members import Member
from terminal.network import NetworkError
from terminal.network.badges import Badge
from terminal.network.messages import Do, Stamp, encode, from_user, to_user
from terminal.network.remote import RemoteLink
from tests.exchange.fix.support import LONG, until
from tests.support import X, command


def test_the_host_enforces_roles_and_senders(hosted):
    broker, maker, official = map(hosted.join, ("FB1", "MM1", "TO1"))
    assert broker.link.seats == {"broker": "FB1"}
    broker.order("FB1-O1", "buy", 5, "1.00", by="FB1")
    tried = [
        (maker, command("FB1", "cancel", id="FB1-O1"), "MM1 cannot act as 'FB1'"),
        (maker, command("MM1", "cancel", id="FB1-O1"), "is not MM1's order"),
        (maker, command("MM1", "cancel", id="#1"), "another member's order"),
        (broker, command("TO1", "halt", reason="x", second="TO2"), "FB1 cannot act as 'TO1'"),
        (broker, command("FB1", "halt", reason="x", second="TO1"), "This is for a Trading Official"),
        (official, command("FEED", "underlying", bid="1", ask="2", last="1"), "TO1 cannot act as 'FEED'"),
        (official, command("TO1", "underlying", bid="1", ask="2", last="1"), "This is for a data feed"),
        (maker, command("MM1", "quote", who="MM2", bid="1", bid_size=1, ask="1.1", ask_size=1), "Only a broker"),
        (maker, command("MM1", "order", id="FB1-O2", side="buy", qty=1, account="firm"), "is for FB1 to use"),
    ]
    assert "far too long" in maker.run(command("MM1", "cancel", id="x" * 100_000)).reason
    broker.order("FB1-O3", "buy", 5, "1.00", by="FB1", to="FB1")
    assert "FB1" not in hosted.join("FB2").run(command("FB2", "pick_up", id="FB1-O3")).reason
    for terminal, sent, reason in tried:
        assert reason in terminal.run(sent).reason
    assert "Only a Trading Official" in broker.act("pace", speed=60, paused=False).reason
    assert "Only a Trading Official" in maker.act("skip", seconds=60).reason
    assert "no action 'crash'" in official.act("crash").reason
    assert "forward" in official.act("skip", seconds=-1).reason
    assert official.act("pace", speed=5, paused=True) is None
    broker.until(lambda: (broker.link.status.speed, broker.link.status.paused) == (5, True))
    day = official.settle()
    assert day.orders["FB1-O1"].leaves == 5
    assert not day.classes["XYZ"].halt
    assert day.counts[Rejected] >= len(tried) + 4, "each attempt is on the official's record"


def test_one_member_cannot_use_up_the_key_of_another(hosted):
    first, second = hosted.join("FB1"), hosted.join("FB2")
    for terminal in (first, second, first):
        sent = command(terminal.name, "order", id=f"{terminal.name}-O1", side="buy", qty=5, price="1", account="firm")
        assert terminal.answer(terminal.send(sent, "same")) is None
    assert first.settle().books[X].ours().bid_size == 10


def test_the_server_keeps_a_member_to_its_own_subjects(hosted):
    mine, theirs = hosted.badge("MM1"), hosted.badge("TO1")
    official = hosted.join("TO1")
    reads = [to_user(theirs.user), "floor.to.*", "floor.from.*.*", "floor.post.*", "_INBOX.>", ">"]
    writes = [from_user(theirs.user, official.link.receiver.floor), to_user(theirs.user), "floor.post.all"]
    writes += [f"$JS.API.STREAM.MSG.GET.{official.link.receiver.floor}", "$JS.API.CONSUMER.CREATE.FLOOR"]

    async def attempt():
        denied, heard = [], []

        async def note(found):
            (denied if isinstance(found, Exception) else heard).append(found)

        client = await nats.connect(
            f"nats://{hosted.addresses[0]}", user=mine.user, password=mine.secret, error_cb=note, connect_timeout=LONG
        )
        for subject in reads:
            await client.subscribe(subject, cb=note)
        for subject in writes:
            await client.publish(subject, b"{}")
        for junk in (b"", b"\xc1", encode({"type": "Do"}), encode(Do("no good", Stamp(0, 0), b"{}"))):
            await client.publish(from_user(mine.user, official.link.receiver.floor), junk)
        await asyncio.to_thread(until, lambda: len(denied) == len(reads + writes))
        await asyncio.to_thread(official.settle)
        await client.close()
        return list(map(str, denied)), heard

    denied, heard = asyncio.run(attempt())
    assert all("permissions violation" in each for each in denied)
    assert not heard


def test_a_deck_and_its_clients_stay_off_the_wire(hosted):
    broker, rival, maker, official = map(hosted.join, ("FB1", "FB2", "MM1", "TO1"))
    broker.order("FB1-O1", "buy", 700, "1.00", by="FB1", to="FB1", client="PENSION", give_up="CLEARCO")
    broker.order("FB1-O2", "buy", 10, "1.00", by="FB1", client="PENSION", give_up="CLEARCO")
    rival.order("FB2-O1", "sell", 4, "1.00", by="FB2")
    for terminal in (rival, maker):
        frames = []
        link = hosted.link(terminal.name)  # signs in late, so it is sent the whole day
        link.close()
        for each in (link.day, terminal.settle()):
            frames += [repr(order) for order in each.orders.by_id.values()] + [repr(each.trades["T1"].event)]
            assert each.books[X].ours().bid_size == 6
        assert not [word for word in ("PENSION", "CLEARCO", "FB1", "700") if f"'{word}" in "".join(frames)]
        assert "qty=700" not in "".join(frames)
        wire = b"".join(map(encode_event, terminal.ever_heard))
        assert b'"T1"' in wire
        assert not [word for word in (b"PENSION", b"CLEARCO", b"FB1", b'"qty":700') if word in wire]
    assert official.settle().orders["FB1-O1"].client == "PENSION"
    assert broker.settle().trades["T1"].event.selling.member == "undisclosed"


def test_two_officials_take_two_sign_ins(hosted):
    first, broker = hosted.join("TO1"), hosted.join("FB1")
    halt = command("TO1", "halt", reason="News pending", second="TO2")
    assert "not signed in" in first.run(halt).reason
    assert "two Trading Officials" in first.run(command("TO1", "halt", reason="x", second="TO1")).reason
    assert "official's terminal" in first.run(command("TO1", "halt", reason="x", second="FB1")).reason
    second = hosted.join("TO2")

    def decide(terminal, approval, approve):
        answers = []
        terminal.link.decide(approval, approve, answers.append)
        return terminal.until(answers.copy)[0]

    key = first.send(halt)
    (asked,) = second.until(lambda: second.link.approvals)
    assert asked.what == "Halt (class: XYZ; reason: News pending)"
    assert "Only TO2" in decide(first, asked, True).reason
    assert "No such action" in decide(broker, asked, True).reason
    assert not broker.link.approvals
    assert not first.settle().classes["XYZ"].halt
    assert decide(second, asked, False) is None
    assert first.answer(key).reason == "TO2 declined it"

    key = first.send(halt)
    (asked,) = second.until(lambda: second.link.approvals)
    assert decide(second, asked, True) is None
    assert first.answer(key) is None
    assert broker.settle().classes["XYZ"].halt.officials == ("TO1", "TO2")
    assert "No such action" in decide(second, asked, True).reason


def test_a_member_is_added_to_a_running_floor_and_cut_off(hosted, record_property):
    site = ["--site", str(hosted.site.folder)]

    def reloads():
        return (hosted.folder / "host/host/nats.log").read_text().count("Reloaded server configuration")

    assert main(["member", "add", "Ana B", "--role", "maker", *site]) == 0
    until(reloads)
    badge, maker, official = hosted.badge("Ana B"), hosted.join("Ana B"), hosted.join("TO1")
    assert maker.quote("Ana B", "1.00", "1.10").refusal is None
    began = time.monotonic()
    assert main(["member", "remove", "ana b", *site]) == 0
    maker.link.send(command("Ana B", "order", id="late", side="buy", qty=1, price="0.50", account="firm"), "late")
    maker.until(lambda: maker.link.status.text == "Signed out")
    record_property("seconds to sign out", round(time.monotonic() - began, 2))
    assert maker.answer("late")
    official.until(lambda: "Ana B" not in official.day.members)
    assert not official.day.orders.by_id
    assert not official.day.books[X].makers()
    until(lambda: reloads() == 2)
    for _ in range(5):  # a refused link must end, whatever it was doing
        with pytest.raises(NetworkError, match="does not accept this badge"):
            RemoteLink(hosted.addresses, badge)
    with pytest.raises(NetworkError, match="does not accept this badge"):
        RemoteLink(hosted.addresses, Badge("TO1", hosted.badge("TO1").user, "guess", badge.authority))


def test_a_removed_maker_with_a_live_order_no_longer_quotes(floors):
    floors.host(scripted={}).wait_for("Hosting")
    maker, official = floors.join("MM1"), floors.join("TO1")
    maker.quote("MM1", "1.00", "1.10")
    maker.ok("MM1", "order", id="MM1-O1", side="buy", qty=1, price="0.50", account="market_maker")
    floors.site.remove("MM1")
    official.until(lambda: not official.day.members["MM1"].present)
    assert not official.day.books[X].makers()


def test_removal_holds_on_a_server_that_was_never_reloaded(floors):
    floors.cluster()
    floors.host(scripted={}).wait_for("Hosting")
    broker, official, old = floors.join("FB1"), floors.join("TO1"), floors.badge("FB1")
    floors.site.remove("FB1")
    floors.site.add([Member("FB1", "broker")])  # a lost badge is replaced
    broker.link.send(command("FB1", "order", id="late", side="buy", qty=1, price="0.50", account="firm"), "late")
    broker.until(lambda: broker.link.status.text == "Signed out")
    assert not official.settle().orders.by_id
    with pytest.raises(NetworkError, match="removed"):
        RemoteLink(floors.addresses, old)
