"""A host follows the stream, takes charge when no other host is writing, and stands by again if it is fenced."""

import asyncio
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout
from msgspec.structs import replace
from nats.aio.msg import Msg

from terminal.exchange.contract import Exchange
from terminal.exchange.fix.adapter import FixVenue
from terminal.exchange.sim.floors import WARM_UP
from terminal.floor.wiring import EngineState, floor_on
from terminal.journal.codec import encode
from terminal.journal.disk import disk_warnings
from terminal.model.day.business_day import FloorOpened, Listing
from terminal.model.series import terms
from terminal.network import NetworkError, timing
from terminal.network.addresses import Address
from terminal.network.host.classroom import MakeExaminer
from terminal.network.host.fix import next_sequence_numbers
from terminal.network.host.record import Record
from terminal.network.host.stream import Fenced, Stream, StreamEntry, Unreachable, open_stream, posts_name
from terminal.network.host.term import Term
from terminal.network.line import Line
from terminal.network.messages import EVERY_HOST, from_user, read_upward, still_hosting
from terminal.network.server import Server
from terminal.network.site import Site
from terminal.session.collector import keep_pauses_short
from terminal.session.rebuild import blank

_FOLLOW = 0.1
_LOOK_AT_DISK = 20  # seconds


@dataclass(frozen=True, kw_only=True)
class HostConfig:
    site: Site
    folder: Path  # this host's own: its copies of the journal, and its server's store
    opened: FloorOpened  # the floor to open, if these posts have none
    exchange: Callable[[], Exchange]  # made afresh for each term
    check: Callable[[FloorOpened], None]  # raises NetworkError if the floor in hand is not the one asked for
    examiner: MakeExaminer
    listen: Address
    cluster: Sequence[Address] = ()  # instead of a server of its own
    posts: Sequence[int] = ()
    new: bool = False
    journal: Path | None = None  # a live venue's own, which a lone terminal uses too


def at_posts(opened: FloorOpened, posts: Sequence[int]) -> FloorOpened:
    """The floor with only the classes that trade at these posts."""
    if not posts:
        return opened
    listed = {listing.root: listing for listing in opened.listings}
    post_of = {root: listed.get(root, Listing(root)).post for root in {terms(each).root for each in opened.series}}
    if missing := sorted(set(posts) - set(post_of.values())):
        there = ", ".join(map(str, sorted(set(post_of.values()))))
        raise NetworkError(f"No class trades at post {missing[0]}: this floor's posts are {there}")
    roots = {root for root, post in post_of.items() if post in posts}
    return replace(
        opened,
        series=tuple(each for each in opened.series if terms(each).root in roots),
        listings=tuple(each for each in opened.listings if each.root in roots),
        pricing={root: model for root, model in opened.pricing.items() if root in roots},
    )


class Host:
    def __init__(self, plan: HostConfig, say: Callable[[str], object]) -> None:
        self.stopping = asyncio.Event()
        self._plan, self._say = plan, say
        self._opened = at_posts(plan.opened, plan.posts)
        self._name = secrets.token_hex(8)
        self._term: Term | None = None
        self._floor = ""
        self._troubled = ""
        self._beats = 0  # heard from the host of a paused floor

    async def run(self) -> None:
        """Until `stopping` is set. Raises NetworkError or JournalError."""
        plan, badge = self._plan, self._plan.site.host_badge()
        async with AsyncExitStack() as undo:
            undo.callback(_lock(plan.folder).release)
            keepers = []
            if plan.cluster:
                line = Line(plan.cluster, badge)
            else:
                server = Server(plan.site, plan.listen, plan.folder, self._say)
                undo.callback(server.stop)
                await server.start()
                keepers.append(server.keep)
                line = Line([server.address], badge, certified_as="localhost")
            line.listen(from_user("*", "*"), self._heard)
            line.listen(still_hosting("*"), self._heard_host)
            await line.dial()
            tasks = [asyncio.create_task(keep()) for keep in (*keepers, line.keep, self._until_stopped)]
            tasks.append(asyncio.create_task(self._work(line)))
            try:
                done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                done.pop().result()
            finally:
                await line.shut_down(tasks)

    async def _until_stopped(self) -> None:
        await self.stopping.wait()
        await asyncio.sleep(timing.LAST_WORDS)

    async def _heard(self, message: Msg) -> None:
        _, _, user, floor = message.subject.split(".")
        if self._term and floor in (self._floor, EVERY_HOST):
            try:
                said = read_upward.decode(message.data)
            except (msgspec.DecodeError, ValueError, RecursionError):
                return
            await self._term.hear(user, said)

    def _trouble(self, text: str) -> None:
        if text != self._troubled:
            self._troubled = text
            self._say(text)

    async def _work(self, line: Line) -> None:
        plan, posts = self._plan, posts_name(self._plan.posts)
        kept = [] if plan.new else sorted(path.name for path in plan.folder.glob(f"posts-{posts}.*.journal"))
        fresh = f"posts-{posts}.{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.journal"
        name = plan.journal.parent.name if plan.journal else kept[-1] if kept else fresh
        alone = not plan.cluster  # nobody else can have been using a server that was down
        stream = await open_stream(line, posts, name, 0 if alone else timing.SILENCE, new=plan.new)
        if stream.journal != name and (plan.journal or not stream.journal.endswith(".journal")):
            raise NetworkError("This server holds another kind of floor: give this one its own --data-dir and server")
        keep_pauses_short()  # a long pause would make every screen go stale
        path = plan.journal or plan.folder / Path(stream.journal).name
        if path.exists():
            self._say(f"Checking {path}")
        record = Record(path)
        watching = asyncio.create_task(self._watch_disk(record))
        try:
            if record.state:
                plan.check(record.state.opened)
            self._join(stream, record)
            while await self._stand_by(stream, record, alone=alone):
                with suppress(Fenced, Unreachable):
                    if stream.damaged:
                        _require_a_floor(record)
                        stream = await stream.replaced(posts)
                        self._join(stream, record)
                        continue
                    await self._take_charge(line, stream, record)
                alone = alone and stream.damaged
                record.prepare_takeover()
        finally:
            watching.cancel()
            record.close()

    def _join(self, stream: Stream, record: Record) -> None:
        self._floor = stream.name
        stream.trouble = self._trouble
        record.join(stream)

    async def _watch_disk(self, record: Record) -> None:
        said: list[str] = []
        while True:
            record.warnings = disk_warnings(record.journal.path)
            if len(record.warnings) > len(said):
                self._say(f"Warning: {'. '.join(record.warnings)}")
            said = record.warnings
            await asyncio.sleep(_LOOK_AT_DISK)

    async def _heard_host(self, message: Msg) -> None:
        if message.subject == still_hosting(self._floor):
            self._beats += 1

    async def _stand_by(self, stream: Stream, record: Record, *, alone: bool) -> bool:
        """Follow the stream until its writer falls silent. False if told to stop first."""
        heard = read = time.monotonic()
        announced = checked = followed = False
        beats = self._beats
        while not self.stopping.is_set():
            before = stream.seq
            try:
                async for entry in stream.read():
                    record.follow(entry)
                    record.copy()
                    read = time.monotonic()
            except Unreachable as error:
                heard = time.monotonic()  # the host in charge could not have written either
                if heard - read > timing.HANDSHAKE:
                    self._trouble(f"The stream cannot be read, and this host waits for it: {error or 'no answer'}")
            else:
                read = time.monotonic()
                if record.state and not checked:
                    self._plan.check(record.state.opened)
                    checked = True
                if (stream.seq, self._beats) != (before, beats):
                    heard = time.monotonic()
                    beats = self._beats
                    if followed and not announced and not record.last.resigned:
                        announced = True
                        self._say("Standing by: another host is running this floor")
                followed = True
                if alone or not stream.seq or record.last.resigned or time.monotonic() - heard >= timing.SILENCE:
                    return True
            await asyncio.sleep(_FOLLOW)
        return False

    async def _refill(self, stream: Stream, record: Record) -> None:
        last, entries = record.last, record.journal.count
        if last.refilling_to > entries:
            raise NetworkError("Another host stopped while it refilled the stream from its journal: start it again")
        if record.streamed < entries:
            self._say(f"Refilling the stream from the journal, from entry {record.streamed + 1} to {entries}")
        for events in record.missing_from_stream():
            entry = replace(
                last, events=events, replies=[], resigned=False, after=record.streamed, refilling_to=entries
            )
            await stream.write(entry)
            record.follow(entry)

    async def _take_charge(self, line: Line, stream: Stream, record: Record) -> None:
        last, opening = record.last, not record.state
        if stream.seq:
            _require_a_floor(record)
        await self._refill(stream, record)
        events = list(map(encode, floor_on(blank(EngineState, self._opened)).open())) if opening else []
        exchange = self._plan.exchange()
        numbers = next_sequence_numbers(exchange, last, self._name) if isinstance(exchange, FixVenue) else None
        claim = StreamEntry(
            self._name, last.now, last.speed, last.paused, events, numbers=numbers, after=record.streamed
        )
        await stream.write(claim)
        record.follow(claim)
        record.copy()
        await stream.bound()
        self._plan.site.note_classes(record.state.classes if record.state else ())
        term = Term(line, stream, record, self._plan.site, exchange, self._plan.examiner)
        try:
            await term.warm_up(WARM_UP if opening and self._opened.pricing else 0)
            self._term = term
            where = ",".join(map(str, self._plan.cluster or [self._plan.listen]))
            self._say(f"Hosting at {where}. The journal is {record.journal.path}")
            await term.serve(self.stopping)
        except Fenced:
            if not stream.damaged:
                self._say("Fenced: another host has taken over, and this one has stopped deciding")
            raise
        finally:
            self._term = None
            term.end()
            term.classroom.examiner.close()


def _require_a_floor(record: Record) -> None:
    if record.state is None and record.gaps:
        raise NetworkError(f"The stream lacks this floor's start: `floorctl restore` a backup as {record.journal.path}")


def _lock(folder: Path) -> FileLock:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = FileLock(folder / "host.lock", timeout=0, thread_local=False)
        lock.acquire()
    except Timeout:
        raise NetworkError(f"Another host is using {folder}: give this one its own --data-dir") from None
    except OSError as error:
        raise NetworkError(f"{folder} cannot be written: {error.strerror}") from None
    return lock
