"""The quote sheet against the test venue."""

import pytest

from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.views.book.quote_sheet import next_command
from tests.floor.book.test_quote_sheet import worth

CLASS = [f"XYZ 2006-03-18 {'C' if strike > 26 else 'P'} {strike}" for strike in range(12, 42)]
RATE = 10


@pytest.fixture
def live(join, monkeypatch):
    monkeypatch.setattr("tests.exchange.fix.joined.SERIES", CLASS)
    live = join(connection=f"rate = {RATE}", stale=30)
    follow(live, "2.10", 6)
    live.ok("MM1", "sheet_start", contracts=500, seconds=60)
    follow(live, "2.10", 7)
    return live


def follow(live, value, seconds):
    """As a window does, twice a second. Returns the most quotes that ever waited."""
    most = 0
    for _ in range(seconds * 2):
        if command := next_command(live.day, worth(value, spot=26.02), "XYZ"):
            assert not live.run(command).alerts
        most = max(most, len(live.ledger.open))
        live.skip(0.5)
    return most


def bids(live):
    return {live.day.books[series].quote_of("MM1").bid for series in CLASS}


def test_a_class_is_quoted_within_the_rate_and_no_queue_builds_up(live):
    assert (bids(live), len(live.wire.of("S"))) == ({20000}, len(CLASS))
    assert follow(live, "2.25", 1) <= RATE // 2
    assert len(live.wire.of("S")) - len(CLASS) <= RATE
    follow(live, "2.25", 6)
    assert bids(live) == {21500}


def test_a_lost_link_turns_it_off_and_the_pulls_go_when_the_link_is_back(live):
    live.wire.drop()
    live.step()
    assert live.day[QuoteSheets].pulled["MM1", "XYZ"].unsent
    live.wire.reconnect()
    follow(live, "2.10", 8)
    pulled = live.day[QuoteSheets].pulled["MM1", "XYZ"]
    assert (pulled.reason, pulled.unsent, bids(live)) == ("The link to the venue was lost", False, {0})


@pytest.mark.parametrize("do", ["cancel_all", "pull_quotes"])
def test_it_stays_off_after_everything_is_pulled(live, do):
    live.ok("MM1", do)
    follow(live, "2.10", 6)
    assert (bids(live), live.day[QuoteSheets].running) == ({0}, {})


def test_stale_market_data_pulls_it(live):
    live.wire.on_V = lambda message: None
    follow(live, "2.10", 35)
    assert (bids(live), "stale" in live.day[QuoteSheets].pulled["MM1", "XYZ"].reason) == ({0}, True)
