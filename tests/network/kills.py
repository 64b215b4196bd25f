"""Kills the host and the stream's leader in turn, while terminals trade."""

import threading
import time
from collections import Counter
from itertools import count

from terminal.model.book.orders import OrderAccepted
from tests.exchange.fix.support import until
from tests.support import command, picture

HOSTS = ("one", "two", "three")


class Trader(threading.Thread):
    def __init__(self, terminal, side):
        super().__init__(daemon=True)
        self.terminal, self.side, self.going = terminal, side, True
        self.done, self.refused, self.last_sent = [], [], 0.0

    def run(self):
        name, terminal = self.terminal.name, self.terminal
        for number in count():
            if not self.going:
                return
            id = f"{name}-O{number}"
            terminal.until(lambda: terminal.link.fresh)
            key = terminal.send(command(name, "order", id=id, side=self.side, qty=1, price="1.00", account="firm"))
            sent = time.monotonic()
            if refusal := terminal.answer(key):
                self.refused.append((id, refusal))
            else:
                self.done.append(id)
                self.last_sent = sent


def run_kills(floors, victims):
    """Returns each kill's victim and the seconds until every terminal had traded again, and the commands done."""
    floors.cluster()
    hosts = [floors.host(name=name, scripted={}) for name in HOSTS]
    until(lambda: sorted(host.doing for host in hosts) == ["Hosting", "Standing", "Standing"])
    official = floors.join("TO1")
    traders = [Trader(floors.join(name), side) for name, side in (("FB1", "buy"), ("FB2", "sell"), ("MM1", "buy"))]
    for trader in traders:
        trader.start()
    times = []
    for victim in victims:
        _trading_after(traders, time.monotonic())
        process = until(floors.leader if victim == "leader" else lambda: _in_charge(hosts))
        process.kill()
        _trading_after(traders, killed := time.monotonic())
        times.append((victim, round(time.monotonic() - killed, 1)))
        process.start()
    for trader in traders:
        trader.going = False
        trader.join()
    done = [id for trader in traders for id in trader.done]
    assert {refusal.code for trader in traders for _, refusal in trader.refused} <= {"network.stale"}
    until(lambda: sorted(host.doing for host in hosts) == ["Hosting", "Standing", "Standing"])
    for name in HOSTS:
        until(lambda name=name: sum(isinstance(each, OrderAccepted) for each in floors.journal(name)) >= len(done))
        entered = Counter(event.id for event in floors.journal(name) if isinstance(event, OrderAccepted))
        assert entered == Counter(done), "what was acknowledged is there once, and what was refused is not there"
    # Doing one twice would show as a refusal of its id, and losing one as a different size.
    latecomer = floors.join("TO2")
    official.until(lambda: latecomer.pump() or official.day.counts == latecomer.day.counts)
    assert picture(official.day) == picture(latecomer.day)
    for trader in traders:
        day = trader.terminal.day
        trader.terminal.until(lambda day=day: len(day.trades.by_id) >= len(official.day.trades.by_id))
        assert [id for id, order in day.orders.by_id.items() if order.owner == trader.terminal.name] == trader.done
        assert day.trades.by_id.keys() == official.day.trades.by_id.keys()
    return times, len(done)


def _trading_after(traders, moment):
    until(lambda: all(trader.last_sent > moment for trader in traders))


def _in_charge(hosts):
    """Once another is ready to take its place."""
    doing = [host.doing for host in hosts]
    return hosts[doing.index("Hosting")] if doing.count("Hosting") == 1 and "Standing" in doing else None
