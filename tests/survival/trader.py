"""A process to be killed: it sends keyed orders into a busy floor, and prints each key once acknowledged."""

import sys
from pathlib import Path

from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import load_rulebook
from terminal.model.book.orders import Order
from terminal.session.practice import open_session


def main(path, life, first):
    session = open_session(Path(path), small_floor(load_rulebook(), 1))
    series = next(iter(session.floor.state.books))
    # Like a terminal whose reply was lost, it starts by sending the last life's next command again.
    for key in (first, *(f"{life}-{number}" for number in range(100_000))):
        order = Order(
            by="FB1", id=key, series=series, side="buy", qty=1, price=500, account="customer", to="FB1", tif="gtc"
        )
        _, [reply] = session.step(session.now + TICK, [(order, key)])
        assert reply.refusal is None, reply
        print(key, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
