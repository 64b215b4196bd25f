"""What a released shared floor stored still opens."""

import tarfile
from pathlib import Path

import bcrypt
import msgspec
import pytest

from terminal.journal.codec import decoder
from terminal.model.members import Member
from terminal.network.badges import read_badge
from terminal.network.host.stream import StreamEntry
from terminal.network.marks import read_marks
from terminal.network.messages import decompressed
from terminal.network.site import Site

SAMPLES = Path(__file__).parent / "samples"


def test_a_format_1_badge_matches_its_register():
    badge, register = read_badge(SAMPLES / "format-1.badge"), Site(SAMPLES).register()
    members = [Member("FB3", "broker"), Member("Zoë", "maker", classes=("XYZ",))]
    assert ([each.member for each in register.holders.values()], register.removed) == (members, ["FB4"])
    assert bcrypt.checkpw(badge.secret.encode(), register.holders[badge.user].hashed.encode())


def test_format_1_marks():
    (mark,), faults = read_marks(SAMPLES / "marks-1.jsonl")
    assert (mark.person, mark.trainee, mark.standing.score, faults) == ("Ruiz, Ana", "ARU", 100, [])


def test_a_format_1_stream_entry():
    entry = msgspec.msgpack.decode(decompressed((SAMPLES / "format-1-entry.bin").read_bytes()), type=StreamEntry)
    assert (entry.host, entry.speed, entry.paused, entry.replies[0].key) == ("host-a", 5, True, "k1")
    assert [decoder().decode(body).who for body in entry.events] == ["FB4"]


@pytest.mark.parametrize("lost", ["nothing", "*.journal"])
def test_a_first_release_hosts_stream_and_journal_carry_on(floors, lost):
    with tarfile.open(SAMPLES / "format-1-host.tar.xz") as sample:
        sample.extractall(floors.folder / "host", filter="data")
    for path in (floors.folder / "host/host").glob(lost):
        path.unlink()
    said = floors.host(scripted={}).wait_for("Hosting").said
    broker = floors.join("FB1")
    assert broker.order("FB1-O3", "sell", 1, "1.00", by="FB1").refusal is None
    assert (broker.day.orders["FB1-O1"].leaves, list(broker.day.trades.by_id)) == (2, ["T1", "T2"])
    assert ("Refilling" in said, "damaged" in said) == (False, False)
