"""One seeded stream of orders for every book, and the books that are not ours. It imports nothing of the terminal."""

import json
import random
import time
from collections import deque

from sortedcontainers import SortedDict

MIDDLE, STEP = 1000, 10  # in cents


class BareBook:
    """Price and time, and no rule at all."""

    def __init__(self):
        self.sides = {True: SortedDict(), False: SortedDict()}
        self.orders = {}

    def add(self, id, buy, cents, qty):
        """Returns the ids that it filled."""
        facing, key, filled = self.sides[not buy], -cents if buy else cents, []
        while qty and facing and (best := facing.peekitem(0))[0] <= -key:
            for other, size in list(best[1].items()):
                taken = min(qty, size)
                qty -= taken
                best[1][other] -= taken
                if taken == size:
                    self.cancel(other)
                    filled.append(other)
                if not qty:
                    break
        if qty:
            self.sides[buy].setdefault(key, {})[id] = qty
            self.orders[id] = buy, key
        return filled

    def cancel(self, id):
        buy, key = self.orders.pop(id)
        level = self.sides[buy][key]
        del level[id]
        if not level:
            del self.sides[buy][key]


def operations(count, seed=1):
    """55% resting adds, 35% cancels of a live order and 10% marketable: (id, buy, cents, qty), or (id,)."""
    dice, book, resting, made = random.Random(seed), BareBook(), [], []
    for number in range(count):
        roll, buy = dice.random(), dice.random() < 0.5
        if roll < 0.35 and book.orders:
            while (id := _pop_any(resting, dice)) not in book.orders:
                pass
            book.cancel(id)
            made.append((id,))
        else:
            back = -5 if roll >= 0.9 else dice.randint(1, 20)
            made.append((f"O{number}", buy, MIDDLE + STEP * (-back if buy else back), dice.randint(1, 100)))
            book.add(*made[-1])
            resting.append(made[-1][0])
    return made


def write_scenario(path, count):
    """The same stream for `floorctl run`, a millisecond apart."""
    series = "XYZ 2006-03-18 C 25"
    lines = [{"do": "setup", "at": "07:00:00", "date": "2006-02-08", "series": [series]}]
    for number, (id, *order) in enumerate(operations(count)):
        line = {
            "at": f"07:{number // 60_000:02d}:{number % 60_000 / 1000:06.3f}",
            "do": "cancel",
            "by": "OF1",
            "id": id,
        }
        if order:
            buy, cents, qty = order
            line |= {"do": "order", "series": series, "side": "buy" if buy else "sell", "qty": qty}
            line |= {"price": f"{cents / 100:.2f}", "account": "customer"}
        lines.append(line)
    path.write_text("".join(f"{json.dumps(line)}\n" for line in lines))


def _pop_any(ids, dice):
    place = dice.randrange(len(ids))
    ids[place], ids[-1] = ids[-1], ids[place]
    return ids.pop()


def rate(add, cancel, stream):
    """Operations a second of processor time. Making each order is counted, for every book alike."""
    began = time.process_time()
    deque((add(*each) if len(each) > 1 else cancel(*each) for each in stream), maxlen=0)
    return len(stream) / (time.process_time() - began)


def bare(count):
    book = BareBook()
    return rate(book.add, book.cancel, operations(count))


def pyorderbook(count):
    from pyorderbook import Book, ask, bid

    book, orders = Book(), {}

    def add(id, buy, cents, qty):
        order = orders[id] = (bid if buy else ask)("XYZ", cents / 100, qty)
        book.match(order)

    return rate(add, lambda id: book.cancel(orders.pop(id)), operations(count))


def liquibook(count):
    from liquibook import DepthOrderBook, SimpleOrder

    book, orders = DepthOrderBook(), {}

    def add(id, buy, cents, qty):
        orders[id] = SimpleOrder(buy, cents, qty)
        book.add(orders[id])

    return rate(add, lambda id: book.cancel(orders[id]), operations(count))
