"""A shared floor beside bare NATS, and its recovery from kills. Everything runs on this machine's loopback.

python -m tests.benchmarks.shared_floor [--terminals 50] [--commands 300]
python -m tests.benchmarks.shared_floor --kills 20
"""

import argparse
import asyncio
import multiprocessing
import os
import threading
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nats

from terminal.model.book.orders import Order, OrderBooked
from tests.network.floors import Floors
from tests.network.kills import run_kills

WAYS = {
    "bare": "Bare NATS: one publish, to every subscriber",
    "durable": "JetStream write, then that publish",
    "floor": "Command, to every terminal's day",
}
MARK = 1000  # an order's size is this plus its number, which is how the terminals know it
GAP = 0.05


async def connect(floors):
    badge = floors.site.host_badge()
    return await nats.connect(f"nats://{floors.addresses[0]}", user=badge.user, password=badge.secret)


def terminal(floors, name, pipe):
    """One process: a terminal without its window, and a bare subscriber beside it."""
    link, seen, listening = floors.link(name), {}, threading.Event()

    async def subscribe():
        async def heard(message):
            seen[message.subject.rpartition(".")[2], int(message.data)] = time.monotonic()

        client = await connect(floors)
        await client.subscribe("bench.fan.*", cb=heard)
        await client.flush()
        listening.set()
        await asyncio.Event().wait()

    def follow():
        while link.receiver.wait(60):
            for event in [event for update in link.pump() for event in update.events]:
                if isinstance(event, OrderBooked) and event.qty >= MARK:
                    seen["floor", event.qty - MARK] = time.monotonic()

    for work in (lambda: asyncio.run(subscribe()), follow):
        threading.Thread(target=work, daemon=True).start()
    listening.wait()
    pipe.send("ready")
    pipe.recv()
    pipe.send(dict(seen))


async def send_all(floors, commands):
    """The three ways take turns, so that each meets the same load."""
    client, broker, sent = await connect(floors), floors.join("FB1"), {}
    stream = client.jetstream()
    await stream.add_stream(name="BENCH", subjects=["bench.log"])
    series = max(broker.day.books, key=lambda each: broker.day.books[each].nbbo().bid)
    for number in range(commands):
        payload = b"%400d" % number  # about the size of an order's frame
        for way in WAYS:
            broker.until(lambda: broker.link.fresh and not broker.link.receiver.frames)
            sent[way, number] = time.monotonic()
            if way == "floor":
                id, qty = f"FB1-O{number}", MARK + number
                broker.link.send(
                    Order(by="FB1", id=id, series=series, side="buy", qty=qty, price=500, account="firm"), id
                )
            else:
                if way == "durable":
                    await stream.publish("bench.log", payload)
                await client.publish(f"bench.fan.{way}", payload)
            await asyncio.sleep(GAP)
    await asyncio.sleep(2)
    await client.close()
    return sent


def latency(folder, terminals, commands):
    names = [f"T{number}" for number in range(terminals)]
    roles = {name: "official" if place < 2 else "broker" if place < 12 else "maker" for place, name in enumerate(names)}
    floors, forks, pipes = (
        Floors(folder, {"FB1": "broker", **roles}, patient=False),
        multiprocessing.get_context("fork"),
        [],
    )
    try:
        floors.host().wait_for("Hosting")
        for name in names:
            ours, theirs = forks.Pipe()
            forks.Process(target=terminal, args=(floors, name, theirs), daemon=True).start()
            theirs.close()
            ours.recv()
            pipes.append(ours)
        sent = asyncio.run(send_all(floors, commands))
        for pipe in pipes:
            pipe.send("report")
        seen = [pipe.recv() for pipe in pipes]
    finally:
        floors.close()
    print(f"{terminals} terminals, {commands} commands, the practice floor at 1x. Until the last terminal has it:")
    bare = None
    for way, title in WAYS.items():
        spans = sorted(max(each[way, number] for each in seen) - sent[way, number] for number in range(commands))
        p50, p99 = median(spans) * 1000, spans[int(len(spans) * 0.99) - 1] * 1000
        bare = bare or (p50, p99)
        print(f"  {title:46} p50 {p50:6.1f} ms ({p50 / bare[0]:.1f}x)   p99 {p99:6.1f} ms ({p99 / bare[1]:.1f}x)")


def recovery(folder, kills):
    floors = Floors(folder, patient=False)
    try:
        times, done = run_kills(floors, [("host", "leader")[number % 2] for number in range(kills)])
    finally:
        floors.close()
    print(
        f"{kills} kills, {done:,} commands acknowledged, none lost or doubled. Until every terminal had traded again:"
    )
    for victim in ("host", "leader"):
        spans = sorted(span for killed, span in times if killed == victim)
        print(f"  {victim:7} median {median(spans):.1f} s, worst {spans[-1]:.1f} s: {spans}")


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--terminals", type=int, default=50)
    flags.add_argument("--commands", type=int, default=300)
    flags.add_argument("--kills", type=int, help="measure recovery instead")
    args = flags.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} before the run")
    with TemporaryDirectory() as scratch:
        if args.kills:
            recovery(Path(scratch), args.kills)
        else:
            latency(Path(scratch), args.terminals, args.commands)
