"""How much market data a live terminal takes, from a venue on this machine's loopback to the window's day.

python -m tests.benchmarks.market_data [--messages 20000] [--series 200]
"""

import argparse
import os
import time
from contextlib import closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from tests.exchange.fix.counterparty import Counterparty, option
from tests.exchange.fix.support import Terminal, venue_file

LAST = 77_777  # the size in the last message


def processor_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def flood(venue, messages):
    """The messages are made first, so that making them is not timed."""
    dice, recorded = Random(1), bytearray()
    with venue.lock:
        peer, venue._peer = venue._peer, SimpleNamespace(sendall=recorded.extend)
        for _ in range(messages - 1):
            kind = dice.randrange(2)
            price = f"{2.2 + dice.randrange(5) / 20 if kind else 2 - dice.randrange(5) / 20:.2f}"
            entry = [(279, 0), (269, kind), *option(dice.choice(venue.series)), (270, price)]
            venue.send("X", [(268, 1), *entry, (271, dice.randint(1, 500))])
        venue.send("X", [(268, 1), (279, 1), (269, 0), *option(venue.series[0]), (270, "2.00"), (271, LAST)])
        venue._peer = peer
    return lambda: peer.sendall(recorded)


def measure(folder, messages, count):
    series = [f"XYZ 2006-03-18 {'CP'[number % 2]} {20 + number // 2}" for number in range(count)]
    with closing(Counterparty(series)) as venue, closing(Terminal(venue_file(folder, venue.port), folder)) as live:
        live.ready()
        venue.snapshot(series[0], [(269, 0), (270, "1.95"), (271, 1)])  # a second level shows that the feed has depth
        send, processes = flood(venue, messages), (os.getpid(), live.link.line._process.popen.pid)
        before, began = list(map(processor_seconds, processes)), time.monotonic()
        with venue.lock:
            send()
        live.until(lambda: live.day.books[series[0]].ours().bid_size == LAST)
        took = time.monotonic() - began
        terminal, gateway = (
            (processor_seconds(pid) - was) / messages * 1e6 for pid, was in zip(processes, before, strict=True)
        )
    print(f"{messages:,} increments in {count} series: {messages / took:,.0f} a second")
    print(f"Processor time for each: {terminal:.0f} µs in the terminal, {gateway:.0f} µs in the gateway")


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--messages", type=int, default=20_000)
    flags.add_argument("--series", type=int, default=200)
    args = flags.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} before the run")
    with TemporaryDirectory() as scratch:
        measure(Path(scratch), args.messages, args.series)
