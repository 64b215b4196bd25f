"""A link to a recording: it plays, pauses and seeks, and takes no commands."""

import logging
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import TypeGuard

from msgspec.structs import replace

from terminal.exchange.sim.floors import chain_floor, seats_on
from terminal.journal.store import Journal
from terminal.model.base import Command, Rejected, Wait
from terminal.model.chain import Chain, ChainQuote
from terminal.model.clock import SECOND, Time, time_text
from terminal.model.day.business_day import FloorOpened
from terminal.session.link import Abilities, Link, Reply, Status, Update
from terminal.session.turns import turns
from terminal.training.excerpt import excerpt_as_scenario
from terminal.training.recording import Recording
from terminal.views.replica import FloorReplica

log = logging.getLogger(__name__)


class ReplayLink:
    """A long journal can be used while the rest of it is being prepared."""

    can = Abilities(pace=True, leave=True, seek=True)

    def __init__(self, path: Path) -> None:
        self.recording = Recording(path)
        self.keeping = self.recording.keeping
        self.seats = seats_on(self.recording.opened)
        self.day = self.recording.day_at(self.recording.prepared_until)
        self.status = Status(mode="replay", text=f"{path.name}, read-only", paused=True)
        self._replies: list[Reply] = []
        self.opening_series = ""  # for the window to select
        self._changed = False
        self._wanted: Time | None = None
        self._seeking: Future[FloorReplica] | None = None
        self._worker = ThreadPoolExecutor(1, "seek")
        self._pumped = time.monotonic()
        self._outcome = self.note = ""  # of work on other threads: as they leave it, and as last pumped
        self._preparing = self.recording.prepared < self.recording.entries
        self._worker.submit(self._prepare)

    def _prepare(self) -> None:
        """It shares one thread with the seeks, and goes to the back of the queue after each piece."""
        recording = self.recording
        if self._preparing:
            turns.wait_for_frame()
            try:
                recording.prepare()
            except Exception as error:
                log.exception("The replay stopped short")
                self._outcome = (
                    f"✕ The journal cannot be followed past {time_text(recording.prepared_until)}: {error!r}"
                )
                self._preparing = False
            else:
                if recording.prepared == recording.entries:
                    self._preparing = False
                with suppress(RuntimeError):  # closed meanwhile
                    self._worker.submit(self._prepare)

    def scenario(self, start: Time, end: Time) -> bytes:
        """For another thread than the window's. `note` then says how true it is."""
        self._outcome = "Checking the scenario against the journal…"
        try:
            text, self._outcome = excerpt_as_scenario(self.recording, start, end)
        except Exception:
            self._outcome = ""
            raise
        return text.encode()

    @property
    def seeking(self) -> bool:
        return self._wanted is not None or self._seeking is not None

    def seek(self, at: Time) -> None:
        """While one seek runs, later ones merge into the last, so a drag never queues up."""
        self._wanted = max(self.recording.start, min(at, self.recording.end))

    def open_at(self, at: Time) -> None:
        """Before a window shows it. A moment that is not prepared yet is sought, and `note` says so."""
        if at <= self.recording.prepared_until:
            self.day = self._worker.submit(self.recording.day_at, max(at, self.recording.start)).result()
        else:
            self.seek(at)

    def skip(self, seconds: float) -> None:
        self.seek(self.day.now + round(seconds * SECOND))

    def send(self, command: Command, key: str) -> None:
        refusal = self.day.rules.refusal("floor.state", "This is a replay. To act, carry on from here in sim")
        self._replies.append(Reply(key, None if isinstance(command, Wait) else Rejected.of(command, refusal)))

    def set_pace(self, speed: int, paused: bool) -> None:
        self.status, self._changed = replace(self.status, speed=speed, paused=paused), True

    def pump(self) -> list[Update]:
        elapsed, self._pumped = time.monotonic() - self._pumped, time.monotonic()
        events = []
        if self._seeking and self._seeking.done():
            found, self._seeking = self._seeking, None
            self.day, self._changed = found.result(), True
        preparing, ready = self._preparing, self.recording.prepared_until
        if self._wanted is not None and self._seeking is None:
            if self._wanted <= ready or not preparing:
                self._seeking, self._wanted = self._worker.submit(self.recording.day_at, min(self._wanted, ready)), None
        elif not (self.status.paused or self.seeking):
            until = self._played_to(self.day.now + round(min(elapsed, 0.2) * self.status.speed * SECOND))
            events = list(self.recording.events(self.recording.entry_at(self.day.now), self.recording.entry_at(until)))
            for event in events:
                self.day.apply(event)
            self.day.now = until
            self.set_pace(self.status.speed, until == self.recording.end)
        share = 100 * self.recording.prepared // self.recording.entries
        waits = f". It will go to {time_text(self._wanted)}" if self._wanted and self._wanted > ready else ""
        if (note := self._outcome or f"Reading the journal: {share}%{waits}" * preparing) != self.note:
            self.note, self._changed = note, True
        if not (self._changed or self._replies):
            return []
        replies, self._replies, self._changed = self._replies, [], False
        return [Update(self.day.now, self.status, events, replies)]

    def _played_to(self, at: Time) -> Time:
        """Nights are skipped."""
        return next((max(at, first) for first, last in self.recording.days if at <= last), self.recording.end)

    def close(self) -> None:
        self._worker.shutdown(cancel_futures=True)
        self.recording.close()


def _as_practice(day: FloorReplica) -> FloorOpened:
    """A scenario's or a live floor gains a pricing model from its own quotes, and the simulated crowd."""
    opened = day.opened
    markets = {book.terms: book.nbbo() for book in day.books.values()}
    quotes = tuple(ChainQuote(terms, nbbo.bid, nbbo.ask, 0) for terms, nbbo in markets.items() if nbbo.ask_size)
    if opened.pricing or {quote.terms.root for quote in quotes} != set(day.classes) or not quotes:
        return replace(opened, mode="sim")
    spots = {root: each.underlying.last for root, each in day.classes.items() if each.underlying}
    indexes = frozenset(root for root, each in day.classes.items() if each.listing.index)
    model = chain_floor(day.rules, opened.seed, Chain(quotes=quotes, day=day.date, spots=spots, indexes=indexes))
    crowd = tuple(member for member in model.roster if member.name not in day.members)
    liquidity = opened.liquidity or model.liquidity
    return replace(opened, mode="sim", pricing=model.pricing, roster=opened.roster + crowd, liquidity=liquidity)


def branch(recording: Recording, at: Time, path: Path) -> None:
    """Write a new simulated journal that is the recording up to a moment."""
    events = chain([_as_practice(recording.day_at(at))], recording.events(1, recording.entry_at(at)))
    with Journal(path) as journal:
        while batch := list(islice(events, 20_000)):
            journal.append(batch)


def can_seek(link: Link) -> TypeGuard[ReplayLink]:
    return link.can.seek
