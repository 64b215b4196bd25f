"""Prices from a second session, a drop copy, and the venue's trades in time and sales."""

from contextlib import closing

import pytest

from terminal.exchange.fix.probe import probe
from terminal.session.rebuild import rebuild
from terminal.views.book.market import Tape, last_price
from terminal.views.book.tape import tape_rows
from terminal.views.replica import FloorReplica
from terminal.views.venue import session_rows
from tests.exchange.fix.counterparty import Counterparty, option
from tests.exchange.fix.support import SERIES, need_engine, second_session, venue_file
from tests.exchange.fix.test_floor import resting
from tests.support import X


@pytest.fixture
def second():
    with closing(Counterparty(SERIES, name="SECOND")) as made:
        yield made


def health(live):
    return {row.title: row.health for row in session_rows(live.day)}


def test_prices_come_and_go_apart_from_orders(connect, venue, second):
    venue.version = "4.2"
    live = connect(session='version = "4.2"', more=second_session("market_data", second)).ready()
    assert ({each[35] for each in venue.heard}, {each[35] for each in second.heard}) == ({*"A1"}, {*"A1xeV"})
    assert health(live) == {"Orders": "good", "Market data": "good"}

    second.drop(stay_away=True)
    live.until(lambda: health(live) == {"Orders": "good", "Market data": "bad"})
    assert "no market data" in live.order("M", "buy", 1).refusal["reason"]
    live.order("A", "buy", 10, "2.05")
    assert live.settled().row("A").status == "In the book"
    second.admits = True
    live.ready()

    venue.drop(stay_away=True)
    live.until(lambda: health(live) == {"Orders": "bad", "Market data": "good"})
    assert (live.day.books[X].ours().ask, live.differences) == (22000, [])


def test_a_drop_copy_books_a_fill_once_and_while_the_link_is_down(connect, venue, second):
    venue.copy = second
    live = connect(more=second_session("drop_copy", second)).ready()
    live.order("A", "buy", 10, "2.05")
    held = live.settled() and venue.order("A")
    venue.fill(held, 1)
    live.until(lambda: health(live)["Drop copy"] == "good")
    live.heard_all(venue).heard_all(second)
    venue.drop(stay_away=True)
    live.until(lambda: not live.ledger.up)
    venue.bust(held, venue.fill(held, 2))
    venue.copy = None
    venue.fill(held, 3)
    second.send("8", [(tag, "its own id" if tag == 17 else value) for tag, value in venue.sent[-1][1]])
    assert (live.heard_all(second).standing, live.row("A").status) == ([(1, 20500), (3, 20500)], "? Unknown")
    venue.admits = True
    assert (live.ready().heard_all(venue).standing, live.differences) == ([(1, 20500), (3, 20500)], [])
    assert {each[35] for each in second.heard} <= {*"A12"}


def test_a_test_of_the_connection_tries_each_session(venue, second, tmp_path):
    need_engine()
    second.turns_away = "Not entitled"
    steps = probe(venue_file(tmp_path, venue.port, more=second_session("market_data", second)), tmp_path)
    assert (True, "Sequence numbers agree, and the venue answers") in steps
    assert steps[-1] == (False, "Market data: The venue refused our logon: Not entitled")


def test_time_and_sales_has_the_venues_trades_and_ours_once(joined):
    def sale(action, id, *terms):
        joined.wire.send(
            "X", [(268, 1), (279, action), (269, 2), (278, id), *option(X), *zip((270, 271), terms, strict=False)]
        )
        joined.step()

    held = resting(joined)
    sale(0, "t1", "2.10", 7)
    sale(0, "t2", "2.05", 4)
    joined.wire.fill(held, 4)
    joined.wire.fill(held, 3)
    sale(0, "t3", "2.05", 3)
    sale(0, "t4", "2.15", 9)
    sale(0, "t5", "2.20", 1)
    sale(2, "t5")
    joined.wire.snapshot(X, [(269, 2), (270, "2.15"), (271, 9)])  # it recalls the last sale
    joined.step()
    day = rebuild(FloorReplica, joined.journal)
    shown = [(row.qty, row.mark) for row in tape_rows(day)]
    assert shown == [(1, "✕"), (9, ""), (3, "•"), (4, "•"), (7, "")]
    assert (day[Tape].volume[X], last_price(day, X)) == (23, 21500)
