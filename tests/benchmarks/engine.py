"""Our engine with every rule on: its rate on the common stream, and its cost per command as the floor grows."""

import time
from pathlib import Path

from msgspec.structs import replace

from terminal.exchange.sim.floors import practice, practice_floor
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.store import Journal
from terminal.model.base import Rejected
from terminal.model.book.orders import Cancel, Order
from terminal.model.market import AwayQuote
from terminal.model.price import CENT
from terminal.session.collector import keep_pauses_short
from terminal.session.rebuild import blank
from tests.benchmarks.stream import MIDDLE, STEP, operations, rate


def wide_floor(series):
    """The practice floor's classes and months, with as many strikes as make this many series."""
    plan = practice()
    classes = [replace(each, strike_step="0.05") for each in plan.classes]
    each_side = series // (4 * len(classes) * len(plan.months)) + 1
    opened = practice_floor(load_rulebook(), 1, replace(plan, classes=classes, strikes_each_side=each_side))
    assert len(opened.series) >= series
    return replace(opened, series=opened.series[:series])


class Book:
    """A floor behind `add` and `cancel`. It records each command, as it does for a window."""

    def __init__(self, series=1, journal=None):
        keep_pauses_short()
        opened = wide_floor(series)
        self.floor, self.journal = floor_on(blank(EngineState, opened)), journal
        self.series, self.now, self.unstored = opened.series[0], opened.at, list(self.floor.open())
        far = {"bid": (MIDDLE - 60 * STEP) * CENT, "bid_size": 100, "ask": (MIDDLE + 60 * STEP) * CENT, "ask_size": 100}
        for name in opened.series:
            self.run(AwayQuote(by="FEED", exchange=opened.liquidity[0], series=name, **far))

    def run(self, command):
        self.now += 100
        events = self.floor.handle(command, self.now)
        if self.journal:
            self.unstored += events
            if len(self.unstored) >= 300:  # about a hundred commands to a commit
                self.journal.append(self.unstored)
                self.unstored = []

    def add(self, id, buy, cents, qty):
        side = "buy" if buy else "sell"
        self.run(Order(by="OF1", id=id, series=self.series, side=side, qty=qty, price=cents * CENT, account="customer"))

    def cancel(self, id):
        self.run(Cancel(by="OF1", id=id))

    def rate(self, stream):
        found = rate(self.add, self.cancel, stream)
        assert not self.floor.state.counts[Rejected], "a refusal is no operation"
        return found


def ours(count):
    return Book().rate(operations(count))


def durable(count):
    """By the wall clock, since the disk is waited for."""
    book, stream = Book(journal=Journal(Path("floor.journal"))), operations(count)
    began = time.perf_counter()
    book.rate(stream)
    return count / (time.perf_counter() - began)


def cost(series, resting, history):
    """Microseconds a command with the journal on, after `history` commands and with so many more orders resting."""
    book = Book(series, Journal(Path("floor.journal")))
    for number in range(history // 2):
        book.add(f"H{number}", True, MIDDLE, 1)
        book.add(f"G{number}", False, MIDDLE, 1) if number % 5 == 0 else book.cancel(f"H{number}")
    for number in range(resting):  # behind the prices that the stream trades at, and among those that it rests at
        back = STEP * (6 + number // 2 % 40)
        book.add(f"R{number}", number % 2, MIDDLE + (-back if number % 2 else back), 10)
    return 1e6 / book.rate(operations(30_000))
