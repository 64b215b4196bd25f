"""A real live link, gateway process and journal, for tests to drive."""

import os
import time
from datetime import UTC, datetime
from importlib.util import find_spec
from uuid import uuid4

import pytest

from terminal.exchange.fix import line
from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.formats.wire import event_as_written
from terminal.journal.store import JournalReader
from terminal.model.clock import SECOND
from terminal.model.venue import VENUE
from terminal.session.live import open_live
from terminal.session.rebuild import rebuild
from terminal.views.book.blotter import order_row
from terminal.views.replica import FloorReplica
from tests.support import FAR, PUT, Made, Verbs, X, command, picture

LONG = 300  # seconds: only a hang takes this long
SERIES = [X, PUT, FAR]
VENUE_FILE = """
name = "Test Options Exchange"
test_system = true
{top}

[connection]
host = "127.0.0.1"
port = {port}
reconnect = 0.1
heartbeat = 3600
{connection}

[session]
sender = "FLOOR"
target = "VENUE"
{session}

[seats]
broker = "FB1"
maker = "MM1"
official = "TO1"

[crowd]
lmm = "LMM"
makers = ["MM2", "MM3"]
officials = ["TO2"]

[limits]
size = 1000
premium = "250,000"
band_percent = 20
stale_seconds = {stale}
{more}
"""


SECOND_SESSION = """
[{feed}.connection]
host = "127.0.0.1"
port = {port}
tls = false
reconnect = 0.1
heartbeat = 3600

[{feed}.session]
sender = "FLOOR"
target = "{target}"
"""


def second_session(feed, counterparty):
    return SECOND_SESSION.format(feed=feed, port=counterparty.port, target=counterparty.name)


def need(found, what):
    """Skips where something is missing, except in CI, which installs it all."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def need_engine():
    need(find_spec("quickfix") and find_spec("keyring"), "the extra `live`")
    stretch_the_line()


def venue_file(folder, port, top="", connection="tls = false", session="", stale=600, more=""):
    path = folder / "venue.toml"
    path.write_text(
        VENUE_FILE.format(port=port, top=top, connection=connection, session=session, stale=stale, more=more)
    )
    return path


def venue_file_for_now(folder, port, **parts):
    """For a terminal on the real clock: it is midday at the venue, and no answer is late."""
    zone = f"Etc/GMT{datetime.now(UTC).hour - 12:+d}"
    rulebook = f'rulebook = "{patient_rulebook(folder)}"'
    return venue_file(folder, port, top=rulebook, more=f'[schedule]\nzone = "{zone}"', **parts)


def patient_rulebook(folder, edition="pcx-2006"):
    if not (path := folder / f"patient-{edition}.toml").exists():
        path.write_text(f'extends = "{edition}"\n[network]\nstale = {LONG}\napproval = {LONG}\n[live]\nanswer = {LONG}')
    return str(path)


def stretch_the_line():
    """So that a busy machine is never taken for a silent venue."""
    line._LOGON_SECONDS, line._LOGOUT_SECONDS, line._LONGEST_PAUSE = LONG, LONG // 10, 1


def utc(when):
    return int(datetime.fromisoformat(when).replace(tzinfo=UTC).timestamp()) * SECOND


class Clock:
    """Stands at a morning in 2006 until it is moved. QuickFIX keeps the real time for its own headers."""

    def __init__(self, start="2006-02-08 15:00"):
        self.set(start)

    def set(self, when):
        self.now = utc(when)

    def skip(self, seconds):
        self.now += seconds * SECOND

    def __call__(self):
        return self.now


def until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + LONG
    while True:
        meanwhile()
        if found := condition():
            return found
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


def check_books(state):
    for order in state.orders.by_id.values():
        assert order.qty == order.traded + order.cancelled + order.leaves
        assert min(order.leaves, order.cancelled) >= 0
        assert order.traded == sum(state.trades[id].event.qty for id in order.trades)
        assert (order.id in state.orders.live) == bool(order.leaves)
        if working := state[VenueLedger].holding(order.id):
            assert working.at_venue.leaves == order.leaves
    for side in (side for book in state.books.values() for side in book.sides.values()):
        for each in side.resting.values():
            assert each.quote or each.member == VENUE or state.orders[each.name].leaves == each.qty


class Reader(Verbs):
    """Shorthand on top of `day` and `run`."""

    @property
    def ledger(self):
        return self.day[VenueLedger]

    @property
    def differences(self):
        return [each.text for each in self.ledger.differences.values()]

    def do(self, by, do, **fields):
        return self.run(command(by, do, **fields))

    def order(self, id, side, qty, price=None, account="customer", by="FB1", **more):
        return super().order(id, side, qty, price, account, by, **more)

    def row(self, id):
        return order_row(self.day, self.day.orders[id])

    def ref(self, id):
        """The venue's ClOrdID for one of our orders."""
        return self.ledger.latest[id].ref

    @property
    def standing(self):
        return [(each.event.qty, each.price) for each in self.day.trades.by_id.values() if each.stands]

    def sizes(self, id):
        """Filled by trades that stand, and left."""
        return self.row(id).filled, self.day.orders[id].leaves


class Terminal(Reader):
    def __init__(self, path, folder, clock=None):
        self.path, self.folder, self.clock = path, folder, clock or Clock()
        self.events, self._replies = [], {}
        self.start()

    def start(self):
        self.link = open_live(self.path, self.folder, self.clock)

    def restart(self):
        self.close()
        self.start()

    def close(self):
        self.link.close()
        while self.pump():
            pass
        assert not self.link.status.fault
        check_books(self.day)
        with JournalReader(self.journal) as journal:
            events = list(journal.events())
        assert picture(rebuild(FloorReplica, events)) == picture(self.day)
        assert all(event.audit_text() for event in events if event.audited)

    @property
    def day(self):
        return self.link.day

    @property
    def journal(self):
        return self.link.line.journal

    def pump(self):
        updates = self.link.pump()
        for update in updates:
            self.events += update.events
            self._replies |= {reply.key: update for reply in update.replies}
        return updates

    def until(self, condition):
        return until(condition, self.pump)

    def ready(self):
        """Logged on, with every series open and priced, and nothing left unanswered."""
        books, depth = (lambda: self.day.books.values()), (lambda: self.day[Mirror].depth)
        self.until(lambda: books() and all(each.phase == "open" and each.series in depth() for each in books()))
        return self.settled()

    def heard_all(self, venue):
        """Until the floor has had all that the venue has sent."""
        venue.send("B", [(148, mark := uuid4().hex), (33, 0)])
        self.until(lambda: any(mark in getattr(each, "reason", "") for each in self.events[-50:]))
        return self

    def settled(self):
        self.until(lambda: self.ledger.up and not self.ledger.open)
        return self

    def run(self, sent, key=None):
        self.link.send(sent, key := key or uuid4().hex)
        return Made(map(event_as_written, self.until(lambda: self._replies.pop(key, None)).events))
