"""A link to a live venue. Its floor runs on the wall clock, in a journal that the simulator never touches."""

import logging
import threading
import time
from collections import deque
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from terminal.exchange.fix.adapter import FixVenue
from terminal.exchange.fix.line import Clock, Line, require_engine, wall_clock
from terminal.exchange.fix.log import Logged
from terminal.exchange.fix.venue import load_venue
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.store import Journal, JournalError
from terminal.model.base import Command
from terminal.model.day.business_day import FloorOpened
from terminal.model.members import Role
from terminal.session.core import Request, Session
from terminal.session.keeping import JournalKeeping
from terminal.session.link import Abilities, Status, Update
from terminal.session.local import keep_day, take_updates
from terminal.session.refresher import Refresher
from terminal.session.snapshot import reopen
from terminal.views.replica import FloorReplica

_TICK, _RETRY = 0.1, 1.0  # seconds between steps when nothing happens, and after a fault


log = logging.getLogger(__name__)


def live_floor(path: Path, data_dir: Path, clock: Clock = wall_clock) -> tuple[FloorOpened, FixVenue]:
    """What a venue file's journal would open with, and its adapter, which connects when it is first polled."""
    require_engine()
    venue, now = load_venue(path), clock()
    opened = FloorOpened(
        at=now,
        rulebook=load_rulebook(venue.rulebook, path.parent).edition,
        date=venue.schedule.next_session(now),
        phase="preopen",
        series=(),
        roster=venue.roster(),
        mode="live",
    )
    return opened, FixVenue(Line(venue, venue.folder(data_dir), clock))


def open_live(path: Path, data_dir: Path, clock: Clock = wall_clock) -> "LiveLink":
    """Raises FormatError or JournalError. It does not wait for the venue: the link's status says how that goes."""
    opened, exchange = live_floor(path, data_dir, clock)
    with ExitStack() as undo:
        journal = undo.enter_context(Journal(exchange.line.journal))
        first = next(journal.events(), opened)
        if not isinstance(first, FloorOpened) or first.mode != "live":
            raise JournalError(f"{journal.path} is a simulated floor's journal, which live mode never writes to")
        undo.callback(exchange.stop)
        link = LiveLink(Session(journal, exchange, opened), exchange.line, path)
        undo.pop_all()
    return link


class LiveLink:
    can = Abilities(reach_venue=True)

    def __init__(self, session: Session, line: Line, path: Path) -> None:
        self.line = line
        self.venue = line.venue
        self.venue_title = line.venue.title
        self.venue_file = path
        self.log_folder = line.log.folder
        self.seats: dict[Role, str] = dict(self.venue.seats.items())
        self._session, self._refresher = session, Refresher(session.journal)
        self._requests: SimpleQueue[Request | None] = SimpleQueue()
        self._updates: deque[Update] = deque()
        self._closing = False
        line.wake = lambda: self._requests.put(None)
        session.step(line.clock())  # before any request, since the journal may still say that the link is up
        self.day = reopen(FloorReplica, session.journal)
        self.keeping = JournalKeeping(session.journal)
        self.status = self._status()
        self._thread = threading.Thread(target=self._run, name="floor", daemon=True)
        self._thread.start()

    def send(self, command: Command, key: str) -> None:
        self._requests.put((command, key))

    def pump(self) -> list[Update]:
        taken = take_updates(self._updates, self.day)
        if taken:
            self.status = taken[-1].status
        return taken

    def messages(self, *, routine: bool) -> list[Logged]:
        return self.line.log.latest(routine=routine)

    def set_pace(self, speed: int, paused: bool) -> None:
        """A live clock cannot be changed."""

    def skip(self, seconds: float) -> None:
        """A live clock cannot be changed."""

    def close(self) -> None:
        self._closing = True
        self._requests.put(None)
        self._thread.join()
        keep_day(self._updates, self.day, self._session.journal)

    def _status(self) -> Status:
        up, text = self._session.exchange.connection()
        return Status(mode="live", up=up, text=text, fault=self._session.fault)

    def _run(self) -> None:
        try:
            while not (self._closing and self._requests.empty()):
                requests = self._waiting()
                events, replies = self._session.step(self.line.clock(), requests)
                self._refresher.follow()
                self._updates.append(Update(self._session.now, self._status(), events, replies))
        except Exception as error:
            log.exception("The live link stopped")
            fault = f"The link to the venue failed: {error!r}. Start the terminal again."
            self._updates.append(Update(self._session.now, Status(mode="live", up=False, text="Stopped", fault=fault)))
        finally:
            self._refresher.stop()
            self._session.close()

    def _waiting(self) -> list[Request]:
        if self._session.spoiled:
            time.sleep(_RETRY)  # each try rebuilds the floor
        jobs = []
        with suppress(Empty):
            jobs.append(self._requests.get(timeout=_TICK))
            while True:
                jobs.append(self._requests.get_nowait())
        return [job for job in jobs if job]
