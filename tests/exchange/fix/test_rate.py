"""A message rate paces all that is sent, and what takes risk off goes first."""

import socket
import threading
from types import SimpleNamespace

import pytest

from terminal.exchange.fix import relay
from terminal.exchange.fix.envelope import framed
from terminal.model.market import TwoSided
from tests.exchange.fix.test_floor import resting

CLASS = [f"XYZ 2006-03-18 {right} {strike}" for strike in range(20, 50) for right in "CP"]
RATE = 5


@pytest.fixture
def paced(join, monkeypatch):
    monkeypatch.setattr("tests.exchange.fix.joined.SERIES", CLASS)
    live = join(connection=f"rate = {RATE}", stale=3)
    live.times = []
    ask = live.wire.ask
    live.wire.ask = lambda sent: (live.times.extend([live.now] * (sent.do == "send")), ask(sent))
    run_for(live, 3)
    yield live
    assert all(later - earlier > 1_000_000 for earlier, later in zip(live.times, live.times[RATE:], strict=False))


def run_for(live, seconds):
    return [alert for _ in range(seconds * 4) for alert in live.skip(0.25).of("alert")]


def quote_all(live, bid):
    for series in CLASS:
        assert live.quote("MM1", bid, "2.20", series=series).refusal is None


def test_a_whole_class_is_quoted_at_its_latest_prices_with_no_false_alarm(paced):
    quote_all(paced, "2.00")
    quote_all(paced, "2.05")
    alerts = run_for(paced, 25)
    assert {paced.day.books[series].quote_of("MM1").bid for series in CLASS} == {20500}
    assert (len(paced.wire.of("S")) <= len(CLASS) + RATE, alerts, paced.ledger.open) == (True, [], {})


def test_a_cancel_waits_for_no_quote_and_a_pull_removes_those_that_wait(paced):
    held = resting(paced)
    quote_all(paced, "2.05")
    run_for(paced, 2)
    paced.ok("FB1", "cancel", id="A")
    assert held.leaves == 0
    quoted = len(paced.wire.of("S"))
    paced.ok("MM1", "cancel_all")
    run_for(paced, 2)
    assert all(paced.day.books[series].quote_of("MM1") == TwoSided() for series in CLASS)
    assert len(paced.wire.of("S")) == quoted


def test_a_cancel_takes_its_waiting_order_along_and_an_old_order_is_not_sent(paced):
    for number in range(30):
        paced.order(f"O{number}", "buy", 1, "2.05")
    paced.ok("FB1", "cancel", id="O29")
    alerts = run_for(paced, 8)
    kinds = [(each[35], each.get(526)) for each in paced.wire.heard if each[35] in "DF"]
    assert kinds.index(("D", "O29")) + 1 == kinds.index(("F", None)) <= RATE + 1
    assert ("waited too long" in alerts[-1]["reason"], paced.row("O28").status) == (True, "✕ Rejected")


def test_what_waits_when_the_link_drops_is_known_not_to_have_gone(paced):
    for number in range(RATE + 1):
        paced.order(f"O{number}", "buy", 1, "2.05")
    paced.wire.drop()
    paced.step()
    assert [paced.row(id).status for id in ("O0", f"O{RATE}")] == ["? Unknown", "✕ Rejected"]


def test_the_relay_holds_back_even_the_sessions_own_messages(monkeypatch):
    now, passed = [0.0], []
    monkeypatch.setattr(relay, "time", SimpleNamespace(monotonic=lambda: now[0]))
    (engine, near), (far, venue) = socket.socketpair(), socket.socketpair()
    ends = SimpleNamespace(outward=lambda raw: passed.append(now[0]) or raw, inward=lambda *_: b"", closed=id)
    beat = framed(b"8=FIX.4.4", b"35=0\x01")
    running = threading.Thread(target=relay.relay, args=(near, far, ends, 2))
    running.start()
    with engine, near, venue, venue.makefile("rb") as heard:
        engine.sendall(beat * 3)
        assert heard.read(2 * len(beat)) == beat * 2
        now[0] = 2
        venue.sendall(b"\n")  # wakes it
        assert (heard.read(len(beat)), passed) == (beat, [0, 0, 2])
        engine.shutdown(socket.SHUT_WR)
        running.join()
