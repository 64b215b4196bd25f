"""The adapter and the test venue joined in memory, with no QuickFIX, thread or clock: for the many orderings."""

from collections import deque
from pathlib import Path
from uuid import uuid4

from terminal.exchange.fix.adapter import FixVenue
from terminal.exchange.fix.notes import Note
from terminal.exchange.fix.venue import load_venue
from terminal.floor.wiring import EngineState
from terminal.formats.rulebooks import load_rulebook
from terminal.formats.wire import event_as_written
from terminal.journal.store import JournalError
from terminal.model.clock import SECOND
from terminal.model.day.business_day import FloorOpened
from terminal.session.core import Session
from terminal.session.rebuild import rebuild
from terminal.views.replica import FloorReplica
from tests.exchange.fix.counterparty import SOH, Counterparty, Heard, in_42
from tests.exchange.fix.support import SERIES, Reader, check_books, utc, venue_file
from tests.support import Made, picture


class Pages(list):
    """A journal in memory."""

    full = False
    path = Path("no folder", "floor.journal")
    count = property(len)

    def head(self):
        return 0, b""  # so that nothing is cached on disk

    def events(self):
        return iter(self)

    def append(self, events):
        if self.full and events:
            raise JournalError("The disk is full")
        self.extend(events)


class Wire(Counterparty):
    """It is the venue, and also stands where the line and its gateway would."""

    period = "always"

    def __init__(self, venue, clock):
        super().__init__(SERIES, listens=False, version=venue.session.version)
        self.clock = clock
        self.feeds, self.log, self.outcomes = {}, self, {}
        self.venue, self.notes, self.wake, self.up = venue, deque(), lambda: None, False

    def settle(self, feed, number, outcome):
        self.outcomes.setdefault(int(number), []).append(outcome)

    def open(self):
        self.reconnect()

    def reconnect(self):
        self.up = True
        self.notes.append((Note("up"), self))

    def drop(self):
        self.up = False
        self.notes.append((Note("down", "The venue closed the connection"), None))

    def ask(self, ask):
        if ask.do == "send" and self.up:
            self.heard.append(Heard(ask.body))
            self._act(self.heard[-1])

    def _write(self, kind, number, fields, again=False):
        fields = in_42(fields) if self.version == "4.2" else fields
        raw = "".join(f"{tag}={value}{SOH}" for tag, value in [(35, kind), (34, number), *fields] if value is not None)
        if self.up and not self.mute:
            self.notes.append((Note("report", raw=raw.encode()), self))

    def repeat(self, number=0):
        self._write(self.sent[number - 1][0], number, self.sent[number - 1][1])


class Joined(Reader):
    stall = 0  # between a decision and its sending

    def __init__(self, folder, **parts):
        venue, self.now = load_venue(venue_file(folder, 1, **parts)), utc("2006-02-08 15:00")
        date, rules = venue.schedule.next_session(self.now), load_rulebook().edition
        opened = FloorOpened(
            at=self.now, rulebook=rules, date=date, phase="preopen", series=(), roster=venue.roster(), mode="live"
        )
        self.wire, self.journal = Wire(venue, lambda: self.now + self.stall), Pages()
        self.session = Session(self.journal, FixVenue(self.wire), opened)
        self.step()

    @property
    def day(self):
        return self.session.floor.state

    def step(self, *requests):
        """Until the venue has nothing more to say."""
        events = self.session.step(self.now, requests)[0]
        while self.wire.notes and not self.session.fault:
            events += self.session.step(self.now)[0]
        assert self.journal.full or not self.session.fault
        return Made(map(event_as_written, events))

    def run(self, sent, key=None):
        return self.step((sent, key or uuid4().hex))

    def skip(self, seconds):
        self.now += round(seconds * SECOND)
        return self.step()

    def bounce(self):
        self.wire.drop()
        self.step()
        self.wire.reconnect()
        return self.step()

    def check(self):
        check_books(self.day)
        assert picture(rebuild(EngineState, self.journal)) == picture(self.day)
        assert all(event.audit_text() for event in self.journal if event.audited)
        rebuild(FloorReplica, self.journal)
