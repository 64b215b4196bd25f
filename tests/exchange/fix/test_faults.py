"""Exactly once, whatever fails: over real sockets, with QuickFIX's own recovery."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from terminal.journal.store import Journal, JournalError
from terminal.session.live import open_live
from terminal.session.practice import open_session
from tests.exchange.fix.support import LONG, Clock, need_engine, venue_file
from tests.support import X, command

CRASH = """
import os, sys
from pathlib import Path
from terminal.exchange.fix.adapter import FixVenue
from terminal.journal.store import Journal
from terminal.model.trades import Traded
from tests.exchange.fix.support import Terminal, stretch_the_line

stretch_the_line()
live = Terminal(Path(sys.argv[1]), Path(sys.argv[1]).parent).ready()
if sys.argv[2] == "before the send":
    FixVenue._instruct = lambda *_: os.kill(os.getpid(), 9)
else:
    append = Journal.append
    Journal.append = lambda self, events: (
        os.kill(os.getpid(), 9) if any(isinstance(each, Traded) for each in events) else append(self, events)
    )
live.order("A", "buy", 10, "2.20")
live.until(lambda: False)
"""


def crash(venue, folder, when):
    need_engine()
    line = [sys.executable, "-c", CRASH, venue_file(folder, venue.port), when]
    assert subprocess.run(line, cwd=Path(__file__).parents[3], timeout=LONG, check=False).returncode == -signal.SIGKILL


def later():
    return Clock("2006-02-08 15:05")


def test_a_resent_fill_a_double_tap_and_a_fill_across_a_cancel(live, venue):
    order = command("FB1", "order", id="A", side="buy", qty=10, price="2.05", account="customer")
    for key in ("tap", "tap", "another tap"):
        live.run(order, key)
    assert len(live.settled() and venue.of("D")) == 1

    held = venue.order("A")
    venue.fill(held, 3)
    venue.send("8", [(97, "Y"), *venue.sent[-1][1]])  # under a new sequence number, which QuickFIX cannot catch
    venue.ignoring = {"F"}
    live.until(lambda: live.sizes("A") == (3, 7))
    live.ok("FB1", "cancel", id="A")
    assert "yet to answer A's cancel" in live.do("FB1", "cancel", id="A").refusal["reason"]
    (cancel,) = live.until(lambda: venue.of("F"))
    venue.fill(held, 4)
    venue.answer(cancel)
    assert (live.settled().sizes("A"), live.day.orders["A"].cancelled, live.differences) == ((7, 0), 3, [])


def test_a_second_drop_during_recovery(live, venue):
    live.order("A", "buy", 10, "2.05")
    held = live.settled() and venue.order("A")
    venue.drop(stay_away=True)
    live.until(lambda: not live.ledger.up)
    assert live.row("A").status == "? Unknown"
    for refused in (live.order("B", "buy", 1, "2.05"), live.do("FB1", "cancel", id="A")):
        assert "the link to the venue is down" in refused.refusal["reason"]
    with venue.lock:
        for qty in (1, 2, 3):
            venue.fill(held, qty)
        venue.drop_in_resend, venue.admits = 1, True
    assert (live.ready().sizes("A"), live.row("A").status, live.differences) == ((6, 4), "In the book", [])
    assert (venue.logons, len(live.day.trades.by_id), len(venue.of("D")), venue.of("F")) == (3, 3, 1, [])


def test_a_crash_between_journal_and_send(connect, venue, tmp_path):
    crash(venue, tmp_path, "before the send")
    live = connect(later()).ready()
    assert (venue.of("D"), live.sizes("A"), live.row("A").status) == ([], (0, 0), "✕ Rejected")
    assert "The venue has no record of the order A" in live.differences[0]


def test_a_crash_between_a_fill_and_its_journal_entry(connect, venue, tmp_path):
    crash(venue, tmp_path, "before the fill is stored")
    live = connect(later()).ready()
    assert (len(venue.of("D")), live.sizes("A"), live.differences) == (1, (10, 0), [])


def test_an_order_lost_on_the_way_is_never_sent_again(live, venue):
    venue.ignoring = {"D"}
    live.order("A", "buy", 10, "2.20")
    (lost,) = live.until(lambda: venue.of("D"))
    with venue.lock:
        venue.expected, venue.ignoring = int(lost[34]), set()  # so the venue asks for it at the next logon
        live.link.line._process.popen.kill()
    live.until(lambda: venue.logons == 2 and live.differences)
    assert (len(venue.of("D")), len(venue.of("4")), live.row("A").status) == (1, 1, "✕ Rejected")


def test_sequence_numbers_survive_a_restart_and_reset_on_the_venues_schedule(connect, venue):
    schedule = '[schedule]\nzone = "America/Chicago"\nstart = "17:00"\nend = "16:00"'
    live = connect(Clock("2006-02-07 23:30"), more=schedule).ready()
    live.order("G", "buy", 5, "2.05", tif="gtc")
    live.settled().close()
    # QuickFIX would start again by itself in a store that it made before midnight, UTC.
    (made,) = live.link.line.folder.glob("sequence/*/*.session")
    made.write_text("20060207-23:30:00")
    live.clock.set("2006-02-08 00:30")
    live.start()
    live.until(lambda: venue.logons == 2)
    assert live.ready().sizes("G") == (0, 5)
    assert int(venue.of("A")[1][34]) == int(venue.of("5")[0][34]) + 1

    live.clock.set("2006-02-08 22:00")
    live.until(lambda: live.day.closed and "it opens 2006-02-08 17:00 CST" in live.link.status.text)
    venue.reset()
    venue.fill(venue.order("G"), 2, tell=False)
    live.clock.set("2006-02-08 23:00")
    live.until(lambda: live.differences)
    assert (venue.of("A")[2][34], str(live.day.date), live.ready().sizes("G")) == ("1", "2006-02-09", (2, 3))
    assert live.day.books[X].ours().bid_size == 3


def test_a_session_whose_lease_runs_out_is_left_free_until_it_is_renewed(live, venue):
    live.order("A", "buy", 10, "2.05")
    live.settled().link.line.lease(0)
    live.until(lambda: "left the session free for a standby" in live.link.status.text)
    venue.fill(venue.order("A"), 4)
    live.link.line.lease(LONG)
    assert (live.ready().sizes("A"), venue.logons, live.differences) == ((4, 6), 2, [])


def test_sim_and_live_never_share_a_journal(connect, new_pit, tmp_path):
    live = connect()
    live.close()
    with pytest.raises(JournalError, match="live floor's journal"):
        open_session(live.link.line.journal)
    live.link.line.journal.rename(kept := tmp_path / "kept")
    with Journal(live.link.line.journal) as journal:
        journal.append(new_pit().events)
    with pytest.raises(JournalError, match="simulated floor's journal"):
        open_live(live.path, tmp_path)
    kept.replace(live.link.line.journal)
