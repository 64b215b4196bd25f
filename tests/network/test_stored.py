"""What a released shared floor stored still opens."""

from pathlib import Path

import bcrypt
import msgspec

from terminal.journal.codec import decoder
from terminal.model.members import Member
from terminal.network.badges import read_badge
from terminal.network.host.stream import StreamEntry
from terminal.network.messages import decompressed
from terminal.network.site import Site

SAMPLES = Path(__file__).parent / "samples"


def test_a_format_1_badge_matches_its_register():
    badge, register = read_badge(SAMPLES / "format-1.badge"), Site(SAMPLES).register()
    members = [Member("FB3", "broker"), Member("Zoë", "maker", classes=("XYZ",))]
    assert ([each.member for each in register.holders.values()], register.removed) == (members, ["FB4"])
    assert bcrypt.checkpw(badge.secret.encode(), register.holders[badge.user].hashed.encode())


def test_a_format_1_stream_entry():
    entry = msgspec.msgpack.decode(decompressed((SAMPLES / "format-1-entry.bin").read_bytes()), type=StreamEntry)
    assert (entry.host, entry.speed, entry.paused, entry.replies[0].key) == ("host-a", 5, True, "k1")
    assert [decoder().decode(body).who for body in entry.events] == ["FB4"]
