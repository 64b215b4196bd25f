"""TLS, secrets, and what the connection test says when something is wrong."""

import shutil
import socket
import ssl
import subprocess
import sys
from types import SimpleNamespace

import pytest

from terminal.exchange.fix import line
from terminal.exchange.fix.dial import Unreachable, dial
from terminal.exchange.fix.probe import probe
from terminal.exchange.fix.venue import Address, load_venue, password_for
from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.support import SERIES, need, need_engine, venue_file, venue_file_for_now
from widgets import launch

SECRET = "hunter2-Zq9"


@pytest.fixture
def secure(tmp_path):
    need(shutil.which("openssl"), "openssl")
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=venue.test"
    make += " -addext subjectAltName=DNS:venue.test -keyout key.pem -out venue.pem"
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "venue.pem", tmp_path / "key.pem")
    yield (made := Counterparty(SERIES, context))
    made.close()


def test_trading_over_tls_leaves_the_password_nowhere(connect, secure, tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("VENUE_PASSWORD", SECRET)
    secure.password = SECRET
    tls = 'ca_file = "venue.pem"\nserver_name = "venue.test"'
    live = connect(port=secure.port, connection=tls, session='username = "me"\npassword_env = "VENUE_PASSWORD"').ready()
    live.order("A", "buy", 10, "2.20")
    live.until(lambda: live.sizes("A") == (10, 0))
    secure.password = "changed"
    secure.drop()
    live.until(lambda: live.link.status.text == "The venue refused our logon: Bad password ***")
    live.close()
    shown = " ".join(each.text for each in live.link.line.log.latest(routine=True))
    assert "554=***" in shown
    assert "certificate verified" in shown
    stored = [path.read_bytes().decode("latin-1") for path in tmp_path.rglob("*") if path.is_file()]
    assert SECRET not in "".join([shown, *stored, *capfd.readouterr()])


def test_a_certificate_must_be_trusted_and_for_the_host(secure, venue, tmp_path):
    trusted = str(tmp_path / "venue.pem")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        for port, more, cause in (
            (secure.port, {"server_name": "venue.test"}, "certificate is not trusted"),
            (secure.port, {"ca_file": trusted}, "certificate is not for 127.0.0.1"),
            (secure.port, {"ca_file": trusted, "server_name": "other.test"}, "certificate is not for other.test"),
            (secure.port, {"ca_file": str(tmp_path / "key.pem")}, "holds no PEM certificate"),
            (unused.getsockname()[1], {}, "Nothing is listening"),
        ):
            with pytest.raises(Unreachable, match=cause):
                dial(Address(host="127.0.0.1", port=port, **more))
    assert secure.heard == []


def test_the_password_comes_from_the_keyring(tmp_path, monkeypatch):
    need_engine()
    kept = {("floor-terminal", "me@VENUE"): SECRET}
    monkeypatch.setattr("keyring.get_password", lambda *name: kept.get(name))
    assert password_for(load_venue(venue_file(tmp_path, 1, session='username = "me"'))) == SECRET
    steps = probe(venue_file_for_now(tmp_path, 1, session='username = "you"'), tmp_path)
    assert steps[-1] == (False, "There is no password: store it with `keyring set floor-terminal you@VENUE`")


def test_a_test_of_the_connection_says_why_a_logon_failed(venue, tmp_path):
    need_engine()
    venue.expected = 40
    assert probe(venue_file_for_now(tmp_path, venue.port), tmp_path)[1:] == [
        (True, f"Connected to 127.0.0.1:{venue.port}, not encrypted"),
        (False, "The venue refused our logon: MsgSeqNum too low, expecting 40 but received 1"),
    ]


def test_without_the_extra_live_mode_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(line, "importlib", SimpleNamespace(util=SimpleNamespace(find_spec=lambda _: None)))
    assert launch.main(["--live", str(venue_file(tmp_path, 1)), "--data-dir", str(tmp_path)]) == 2
    (said,) = capsys.readouterr().err.splitlines()
    assert said.endswith("pip install '.[live]'")


def test_no_module_needs_the_extra_to_be_imported():
    check = (
        "import sys; sys.modules.update(quickfix=None, keyring=None); from terminal.model.discovery import load;"
        "load('terminal.exchange'); load('terminal.session'); import terminal.cli.certify, widgets.modes.live"
    )
    assert subprocess.call([sys.executable, "-c", check]) == 0
