"""Trades with another FIX engine, and prints the result. Those engines listen on every interface, so this refuses
to start one unless loopback is all there is.

    unshare -rn python -m tests.exchange.fix.namespaced FOLDER PORT VERSION ENGINE_COMMAND...
"""

import json
import socket
import subprocess
import sys
from pathlib import Path

from tests.exchange.fix.support import Terminal, stretch_the_line, until, venue_file
from tests.support import X


def listening(port):
    tables = [Path("/proc/net", name) for name in ("tcp", "tcp6")]
    rows = [row.split() for table in tables if table.exists() for row in table.read_text().splitlines()]
    return any(row[1].endswith(f":{port:04X}") and row[3] == "0A" for row in rows)


def trade(folder, port, version, rests):
    stretch_the_line()
    session = f'version = "{version}"\nunsupported = ["x", "e", "V", "AF"]'
    parts = {"top": f'series = ["{X}"]', "session": session}
    live = Terminal(venue_file(folder, port, more='[schedule]\nreset = "logon"', **parts), folder).settled()
    live.order("A", "buy", 10, "2.20", client="Smith", give_up="551")
    live.until(lambda: not live.day.orders["A"].leaves)
    if rests:
        live.order("B", "buy", 10, "2.05")
        live.settled().ok("FB1", "replace", id="B", qty=20, price="2.10")
        live.settled().ok("FB1", "cancel", id="B")
    else:
        live.order("B", "buy", 5, "2.25")
        live.settled().quote("MM1", "2.05", "2.15")
    live.settled().close()
    rows = {id: live.row(id) for id in "AB"}
    return {
        "orders": {id: [row.status, row.order.qty, row.filled, row.average] for id, row in rows.items()},
        "refused": [each.text for each in live.ledger.instructions.values() if each.standing == "rejected"],
        "differences": live.differences,
    }


def main(folder, port, version, *engine):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    links = json.loads(subprocess.run(["ip", "-json", "link", "show", "up"], check=True, capture_output=True).stdout)
    assert [each["ifname"] for each in links if each] == ["lo"], socket.if_nameindex()
    with subprocess.Popen(engine, cwd=folder, stdout=sys.stderr) as running:
        try:
            until(lambda: listening(int(port)) or running.poll() is not None)
            print(json.dumps(trade(Path(folder), int(port), version, rests=engine[0] == "node")))
        finally:
            running.kill()


if __name__ == "__main__":
    main(*sys.argv[1:])
