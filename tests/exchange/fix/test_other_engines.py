"""Against FIX engines and a dictionary that we did not write."""

import gzip
import json
import os
import shutil
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import get_args

import pytest

from terminal.exchange.fix.venue import Sent
from tests.exchange.fix.support import need, need_engine
from tests.support import FAR, PUT, X

ROOT = Path(__file__).parents[3]
JSPUREFIX = Path(__file__).parent / "jspurefix"
DICTIONARIES = {each: JSPUREFIX / f"node_modules/jspurefix/data/FIX{each[::2]}.xml" for each in ("4.2", "4.4")}
EXECUTOR = Path("/usr/share/doc/libquickfix-doc/examples/executor/C++")
PORT = "5001"  # each namespace has its own

SETTINGS = f"""[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={PORT}
FileStorePath=store
StartTime={{start:%H:%M:%S}}
EndTime={{end:%H:%M:%S}}
SenderCompID=VENUE
TargetCompID=FLOOR
[SESSION]
BeginString=FIX.4.2
DataDictionary={DICTIONARIES["4.2"]}
[SESSION]
BeginString=FIX.4.4
DataDictionary={DICTIONARIES["4.4"]}
"""
VALIDATE = """
import json, sys, quickfix
dictionary, faults = quickfix.DataDictionary(sys.argv[1]), {}
for number, raw in enumerate(json.load(sys.stdin)):
    try:
        dictionary.validate(quickfix.Message(raw, dictionary, True))
    except Exception as error:
        faults[number] = f"{error} in {raw}"
print(json.dumps(faults))
"""


def need_jspurefix():
    need_engine()
    need(shutil.which("node") and DICTIONARIES["4.4"].exists(), f"Node, and `npm ci` in {JSPUREFIX.relative_to(ROOT)}")


def in_a_namespace(folder, version, *engine):
    need(shutil.which("unshare") and shutil.which("ip"), "unshare and iproute2")
    # Ubuntu keeps user namespaces from ordinary users.
    ways = (["unshare", "-rn"], ["sudo", "-n", "unshare", "-n", "env", f"PATH={os.environ['PATH']}"])
    usable = (
        way for way in ways if shutil.which(way[0]) and not subprocess.call([*way, "ip", "link", "set", "lo", "up"])
    )
    need(way := next(usable, None), "the right to make a network namespace")
    line = [*way, sys.executable, "-B", "-m", "tests.exchange.fix.namespaced", folder, PORT, version, *engine]
    done = subprocess.run(line, cwd=ROOT, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_orders_against_jspurefix(tmp_path):
    need_jspurefix()
    assert in_a_namespace(tmp_path, "4.4", "node", JSPUREFIX / "acceptor.js", PORT) == {
        "orders": {"A": ["Filled", 10, 10, 22000], "B": ["Cancelled", 20, 0, None]},
        "refused": [],
        "differences": [],
    }


def test_orders_against_quickfixs_executor(tmp_path):
    need_jspurefix()  # for its dictionary
    need(shutil.which("g++") and EXECUTOR.exists(), "g++, libquickfix-dev and libquickfix-doc")
    for source in EXECUTOR.iterdir():
        if (name := source.name.removesuffix(".gz")).endswith((".cpp", ".h")):
            data = source.read_bytes()
            (tmp_path / name).write_bytes(gzip.decompress(data) if source.suffix == ".gz" else data)
    (tmp_path / "config.h").touch()
    now, hours = datetime.now(UTC), timedelta(hours=3)  # a session of the whole day would end at midnight
    (tmp_path / "executor.cfg").write_text(SETTINGS.format(start=now - hours, end=now + hours))
    (tmp_path / "whole.cpp").write_text('#include "Application.cpp"\n#include "executor.cpp"\n')  # its headers are slow
    build = ["g++", "-std=c++14", "-w", "whole.cpp", "-o", "executor", "-lquickfix", "-pthread"]
    subprocess.run(build, cwd=tmp_path, check=True)
    for version in DICTIONARIES:
        (folder := tmp_path / version).mkdir()
        assert in_a_namespace(folder, version, tmp_path / "executor", tmp_path / "executor.cfg") == {
            "orders": {"A": ["Filled", 10, 10, 22000], "B": ["Filled", 5, 5, 22500]},
            "refused": ["The venue refused it: Unsupported Message Type"],
            "differences": [],
        }


@pytest.mark.parametrize(("version", "lacking"), [("4.4", set()), ("4.2", {"s", "AB", "AE", "AF", "x"})])
def test_every_message_that_we_send_passes_their_dictionary(connect, venue, monkeypatch, version, lacking):
    need_jspurefix()
    venue.version = version
    monkeypatch.setenv("VENUE_PASSWORD", "secret")
    venue.depth[FAR] = ([], [("0.05", 10)])
    session = f'version = "{version}"\nusername = "me"\npassword_env = "VENUE_PASSWORD"'
    live = connect(top='classes = ["XYZ"]', session=session).ready()
    live.order("A", "buy", 10, "2.05", tif="gtc", client="Smith", give_up="551")
    live.order("M", "sell", 1, by="MM1", account="market_maker", position="close", tif="ioc")
    live.settled().ok("FB1", "replace", id="A", qty=20)
    live.quote("MM1", "0", "2.15", bid_size=0)
    crowd = [{"who": "MM2", "qty": 5, "turn": 1}]
    live.ok("FB1", "outcry_trade", id="C", side="buy", qty=5, price="2.10", account="firm", crowd=crowd, give_up="551")
    legs = [{"series": X, "side": "buy", "price": "2.10"}, {"series": PUT, "side": "sell", "price": "2.15", "ratio": 2}]
    live.ok("FB1", "spread_trade", id="S", qty=7, account="away_market_maker", contra="MM2", legs=legs)
    for id, side in (("K1", "sell"), ("K2", "buy")):
        live.ok("FB1", "cabinet_order", id=id, series=FAR, side=side, qty=5, account="customer", position="close")
    crossed = live.settled().day.orders["C"].trades[0]
    rulings = () if lacking else ({"action": "adjust", "price": "2.15"}, {"action": "nullify"})
    for number, ruling in enumerate(rulings, 1):
        live.ok("FB1", "dispute", trade=crossed, ground="whisper", reason="Misheard")
        live.ok("TO1", "dispute_rule", dispute=f"D{number}", second="TO2", reason="The crowd agrees", **ruling)
        live.settled()
    with venue.lock:
        venue.mute = True
        venue.send("B", [(148, "Lost"), (33, 1), (58, "so that we ask for it again")])
        venue.mute, venue.expected = False, venue.expected - 1
        venue.drop()
    live.until(lambda: venue.logons == 2)
    live.until(lambda: venue.of("Z"))
    live.settled().ok("FB1", "cancel_all")
    venue.send("1", [(112, "there?")])
    live.until(lambda: venue.of("0"))
    live.settled().close()

    assert {each[35] for each in venue.heard} == {*get_args(Sent), *"01245A", *"c" * bool(lacking)} - lacking
    sent = [each.raw for each in venue.heard]
    sent.append(venue.of("D")[0].raw.replace("\x0177=O\x01", "\x0177=P\x01").replace("\x0121=1\x01", "\x0121=0\x01"))
    line = [sys.executable, "-c", VALIDATE, DICTIONARIES[version]]
    faults = json.loads(subprocess.run(line, input=json.dumps(sent), capture_output=True, text=True, check=True).stdout)
    assert "Value is incorrect" in faults.pop(str(len(sent) - 1))  # spoilt with its checksum kept, as a control
    assert faults == {}
