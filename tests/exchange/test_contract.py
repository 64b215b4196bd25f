"""One suite for every adapter: what a window may count on, whichever exchange is behind its link."""

from contextlib import closing

import pytest

from terminal.model.base import Wait
from terminal.model.market import TwoSided
from terminal.model.trades import TradeConfirmed, Traded
from terminal.session.practice import open_link
from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.support import SERIES, Terminal, need_engine, venue_file
from tests.support import FAR, PUT, X, command, opening


class Simulated(Terminal):
    def start(self):
        self.link = open_link(self.path, opening(), paused=True)

    @property
    def journal(self):
        return self.path

    def settled(self):
        self.run(Wait())
        return self

    ready = settled


@pytest.fixture(params=["sim", "fix"])
def floor(request, tmp_path):
    """X and PUT are 2.00 bid and offered at 2.20, 50 up. FAR has no bid."""
    if request.param == "sim":
        with closing(Simulated(tmp_path / "sim.journal", tmp_path)) as made:
            for series in (X, PUT):
                made.quote("MM3", "2.00", "2.20", series=series)
            yield made
        return
    need_engine()
    with closing(Counterparty(SERIES)) as venue:
        venue.depth[FAR] = ([], [])
        with closing(Terminal(venue_file(tmp_path, venue.port), tmp_path)) as made:
            yield made.ready()


def test_orders_and_quotes_rest_trade_change_and_end(floor):
    book = floor.day.books[X]
    assert (floor.link.status.up, bool(floor.link.status.text), book.ours()) == (
        True,
        True,
        TwoSided(20000, 50, 22000, 50),
    )
    floor.order("A", "buy", 10, "2.05")
    assert (floor.settled().row("A").status, book.ours().bid) == ("In the book", 20500)
    floor.ok("FB1", "replace", id="A", qty=15, price="2.10")
    assert (floor.settled().sizes("A"), book.ours().bid) == ((0, 15), 21000)
    floor.ok("FB1", "cancel", id="A")
    assert (floor.settled().row("A").status, book.ours().bid) == ("Cancelled", 20000)

    floor.order("B", "buy", 60, "2.20", tif="ioc")
    floor.until(lambda: floor.sizes("B") == (50, 0))
    assert (floor.row("B").average, floor.day.trades["T1"].status) == (22000, "confirmed")
    floor.quote("MM1", "2.05", "2.15", 20)
    assert floor.settled().day.books[X].quote_of("MM1") == TwoSided(20500, 20, 21500, 20)
    assert floor.order("C", "buy", 1, "2.03").rule == "6.72"


def test_each_floor_trade_is_pending_and_then_confirmed_once(floor):
    floor.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300)
    floor.ok("FB1", "sizequote_respond", id="Q", who="MM2", price="2.15", qty=100)
    floor.ok("FB1", "sizequote_execute", id="Q")
    crowd = [{"who": "MM2", "qty": 5, "turn": 1}]
    floor.ok("FB1", "outcry_trade", id="C", side="sell", qty=5, price="2.10", account="customer", crowd=crowd)
    legs = [{"series": X, "side": "buy", "price": "2.05"}, {"series": PUT, "side": "sell", "price": "2.15"}]
    floor.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=legs)
    for id, side in (("K1", "sell"), ("K2", "buy")):
        floor.ok("FB1", "cabinet_order", id=id, series=FAR, side=side, qty=5, account="customer", position="close")
    floor.until(lambda: not floor.day.trades.pending)
    made = [each for each in floor.events if isinstance(each, Traded)]
    assert [(each.qty, each.pending) for each in made] == [(qty, True) for qty in (100, 200, 5, 7, 7, 5)]
    assert [each.trade for each in floor.events if isinstance(each, TradeConfirmed)] == [each.id for each in made]


def test_a_restart_loses_nothing_and_repeats_nothing(floor):
    order = command("FB1", "order", id="A", side="buy", qty=60, price="2.20", account="customer")
    floor.run(order, "tap")
    floor.until(lambda: floor.sizes("A") == (50, 10))
    floor.restart()
    assert floor.ready().run(order, "tap").of("order_accepted") == []
    assert (floor.settled().sizes("A"), list(floor.day.trades.by_id)) == ((50, 10), ["T1"])
    floor.ok("FB1", "cancel", id="A")
    assert floor.settled().sizes("A") == (50, 0)
