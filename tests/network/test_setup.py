"""Members, TLS and the flags, as an operator meets them."""

import asyncio
import subprocess
import sys

import pytest
from msgspec.structs import replace

from terminal.cli import main
from terminal.model.members import Member
from terminal.network import NetworkError, timing
from terminal.network.addresses import Address, parse_addresses
from terminal.network.badges import read_badge
from terminal.network.remote import RemoteLink
from terminal.network.server import Server, settings
from terminal.network.site import Site
from tests.network.floors import ROOT
from widgets import launch


@pytest.fixture
def floorctl(tmp_path, capsys):
    def run(*argv):
        status = main([*map(str, argv), "--data-dir", str(tmp_path)])
        out, err = capsys.readouterr()
        assert (status, bool(err)) in ((0, False), (2, True))
        return out + err

    return run


def test_members_are_added_listed_and_removed(floorctl, tmp_path):
    assert "Nobody has a badge" in floorctl("member", "list")
    floorctl("member", "add", "FB3", "FB4", "--role", "broker")
    floorctl("member", "add", "Zoë", "--role", "maker", "--classes", "xyz,ACME")
    badge = tmp_path / "site/badges/FB3.badge"
    assert all(path.stat().st_mode & 0o077 == 0 for path in (badge, tmp_path / "site", tmp_path / "site/authority.pem"))
    assert all(
        read_badge(badge).secret not in (tmp_path / "site" / each).read_text()
        for each in ("members.json", "accounts.conf")
    )
    assert "FB3 is removed" in floorctl("member", "remove", "fb3")
    assert not badge.exists()
    assert floorctl("member", "list") == "FB4  broker    every class\nZoë  maker     XYZ, ACME\n"
    assert "has no badge" in floorctl("member", "remove", "FB3")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("fb9", "has a badge already"),
        ("MM1", "on every floor as Market Maker"),
        ("FEED", "on every floor as data feed"),
        ("firm", "cannot be a member's name"),
        ("../x", "cannot be a member's name"),
        ("Undisclosed", "cannot be a member's name"),
        ("x" * 33, "cannot be a member's name"),
    ],
)
def test_one_bad_name_adds_nobody(floorctl, tmp_path, name, cause):
    assert cause in floorctl("member", "add", "FB9", name, "--role", "broker")
    assert not Site(tmp_path / "site").register().holders
    assert not list(tmp_path.rglob("*.badge"))


def test_a_roster_is_imported_and_can_be_imported_again(floorctl, tmp_path):
    (roster := tmp_path / "class.csv").write_text("Role;Name\nFloor Broker;ANA\nclerk;BO\nMM;CY\n")
    assert "Added 2; 0 had badges already; skipped 1" in floorctl("member", "import", roster)
    assert "Added 0; 2 had badges already; skipped 1" in floorctl("member", "import", roster)


def test_a_mistyped_class_is_refused_when_the_badge_is_made(floorctl, tmp_path):
    assert "did you mean XYZ?" in floorctl("member", "add", "MM7", "--role", "maker", "--classes", "XYX")
    (people := tmp_path / "class.csv").write_text("Name,Role,Classes\nAna,maker,XYZ\nBo,maker,ACNE\n")
    assert "did you mean ACME?" in floorctl("member", "import", people)
    assert "Bo's class ACNE is not on this floor" in floorctl("class", "start", people, "--no-host")
    assert not list(tmp_path.rglob("*.badge"))
    assert "hand over" in floorctl("member", "add", "MM7", "--role", "maker", "--classes", "IBM", "--unlisted")


def test_a_name_that_the_floor_cannot_use_is_given_an_acronym(floorctl):
    said = floorctl("member", "add", "Ruiz, Ana", "Smith Jr.", "--role", "broker")
    assert [line.partition(", Floor")[0] for line in said.splitlines()] == ["ARU (Ruiz, Ana)", "SMI (Smith Jr.)"]
    assert floorctl("member", "role", "ruiz, ana", "maker") == "Ruiz, Ana is now ARUM, Market Maker\n"
    assert "ARUM is removed" in floorctl("member", "remove", "ARU")


def test_starting_a_class_again_keeps_its_badges_and_takes_the_new_address(floorctl, tmp_path):
    """No host is started."""
    (people := tmp_path / "class.csv").write_text("Ana Ruiz\n")
    assert "on this machine only" in floorctl("class", "start", people, "--no-host")
    first = read_badge(path := tmp_path / "class join files/Ana Ruiz (ARU).badge")
    people.write_text("Al Rush\nAna Ruiz\n")
    assert "ALR   Al Rush" in floorctl("class", "start", people, "--no-host", "--address", "teach.example.com")
    assert read_badge(path) == replace(first, address="teach.example.com:4222")
    assert Site(tmp_path / "site").server_certificate.exists()


def test_only_loopback_goes_without_tls(tmp_path):
    """On the settings alone: no server is started."""
    site, wide = Site(tmp_path / "site"), Address("0.0.0.0", 4222)
    site.host_badge()
    assert '"sync_interval": "always"' in settings(site, Address("127.0.0.1"), tmp_path)
    with pytest.raises(NetworkError, match="takes TLS: first run `floorctl tls"):
        settings(site, wide, tmp_path)
    site.certify(["floor.example.com"])
    assert "cert_file" in settings(site, wide, tmp_path)


def test_tls_takes_one_command_and_trusts_only_the_badges_floor(floors, tmp_path):
    assert main(["tls", "floor.example.com", "--site", str(floors.site.folder)]) == 0
    floors.host(scripted={}).wait_for("Hosting")
    assert floors.join("FB1").order("FB1-O1", "buy", 1, "1.00", by="FB1").refusal is None
    other = Site(tmp_path / "other")
    other.add([Member("FB1", "broker")])
    trusting_another = replace(floors.badge("FB1"), authority=read_badge(other.badge_path("FB1")).authority)
    with pytest.raises(NetworkError, match="is not this badge's floor"):
        RemoteLink(floors.addresses, trusting_another)


def test_what_stops_a_host_or_a_sign_in_is_said_in_one_line(hosted, floorctl, monkeypatch, capsys, tmp_path):
    assert "address already in use" in floorctl("host", "--listen", hosted.addresses[0])
    assert main(["host", "--data-dir", str(hosted.folder / "host"), "--listen", str(hosted.reserve())]) == 2
    assert "give this one its own --data-dir" in capsys.readouterr().err
    here, badge = str(hosted.addresses[0]), str(hosted.site.badge_path("FB1"))
    monkeypatch.chdir(tmp_path)
    for flags, cause in [
        (["--join", here], "Signing in takes your badge"),
        (["--join", here, "--badge", str(hosted.site.accounts)], "is not a badge"),
        (["--join", here, "--badge", badge, "--role", "official"], "This badge is a Floor Broker's"),
        (["--join", str(hosted.reserve()), "--badge", badge], "No floor answers at"),
        (["--badge", badge], "go with --join"),
    ]:
        assert launch.main([*flags, "--data-dir", str(tmp_path / "terminal")]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert cause in line
    monkeypatch.setattr(Address, "loopback", False)  # as if the test's own server were on another machine
    with pytest.raises(NetworkError, match="offers no TLS, so the badge was not sent"):
        hosted.link("FB1")


def test_no_second_server_opens_a_store_that_the_last_one_still_has(floors, tmp_path, monkeypatch):
    last, second = (Server(floors.site, floors.reserve(), tmp_path) for _ in range(2))
    asyncio.run(last.start())
    try:
        monkeypatch.setattr(timing, "HANDSHAKE", 0.1)
        with pytest.raises(NetworkError, match="last host's nats-server is still using"):
            asyncio.run(second.start())
        last.stop()
        asyncio.run(second.start())
    finally:
        last.stop()
        second.stop()


def test_addresses():
    assert parse_addresses("nats://a:1, b,[::1]:2") == [Address("a", 1), Address("b", 4222), Address("::1", 2)]
    for text in ("", "a:b", "a:0", "a:70000", "http://a", "a/b", "me:secret@a", "a..b"):
        with pytest.raises(NetworkError, match="is not an address") as error:
            parse_addresses(text)
        assert "secret" not in str(error.value)


def test_without_the_extra_everything_imports_and_says_what_to_install(tmp_path):
    program = """if True:
        import sys
        sys.modules.update(nats=None, bcrypt=None, cryptography=None)
        from terminal.cli import main
        from terminal.model.discovery import load
        from widgets import launch
        load("widgets")
        folder = ["--data-dir", sys.argv[1]]
        print(main(["host", *folder]), main(["member", "list", *folder]), launch.main(["--join", "localhost", *folder]))
    """
    done = subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "2 2 2\n", done.stderr
    assert [line.endswith("pip install '.[network]'") for line in done.stderr.splitlines()] == [True] * 3
