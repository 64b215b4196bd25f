"""One host's time in charge: decide, write to the stream, and only then tell anyone."""

import asyncio
import time
from collections.abc import Sequence
from contextlib import suppress

import msgspec
from msgspec.structs import replace

from terminal.exchange.contract import Exchange
from terminal.exchange.fix.adapter import FixVenue
from terminal.exchange.sim.world import TICK
from terminal.journal.codec import encode as encode_event
from terminal.model.base import Event
from terminal.model.clock import HOUR, SECOND
from terminal.model.day.lessons import LessonReported
from terminal.model.members import Member
from terminal.network import timing
from terminal.network.host.archive import Slice
from terminal.network.host.audience import Audience
from terminal.network.host.classroom import Classroom, MakeExaminer
from terminal.network.host.engine import ACTIONS, HostSession, SharedSimulator
from terminal.network.host.fix import VenueSession
from terminal.network.host.gate import Gate, floor_key, split_key
from terminal.network.host.record import Record
from terminal.network.host.stream import Stream, StreamEntry
from terminal.network.line import Line
from terminal.network.messages import (
    Act,
    Bulletin,
    Dismissed,
    Frame,
    Hello,
    Here,
    LogPage,
    MarksPage,
    ReadLog,
    ReadMarks,
    Sit,
    Upward,
    Vouched,
    compressed,
    encode,
    to_user,
)
from terminal.network.site import Site
from terminal.session.core import Request
from terminal.session.link import Reply, Status
from terminal.session.local import FASTEST

_LIVE_TICK, _LIVE_RETRY = 0.1, 1.0  # seconds between a live floor's steps when nothing happens, and after a fault
_STOPPED = "The host could not finish its last step: an official has the cause."  # which might name an order


class _Pace(msgspec.Struct, forbid_unknown_fields=True):
    speed: int
    paused: bool


class _Skip(msgspec.Struct, forbid_unknown_fields=True):
    seconds: float


class Term:
    def __init__(
        self, line: Line, stream: Stream, record: Record, site: Site, exchange: Exchange, examiner: MakeExaminer
    ) -> None:
        """The host's claim is the last entry in the stream, and numbers the term."""
        assert record.state
        self._line, self._stream, self._record, self._state = line, stream, record, record.state
        self._number, self._host = stream.seq, record.last.host
        self._now = max(record.last.now, self._state.now)
        self._speed, self._paused = record.last.speed, record.last.paused
        self._simulator = exchange if isinstance(exchange, SharedSimulator) else None
        self._session = HostSession(record, exchange)
        self._woken = asyncio.Event()
        self._venue = None
        if isinstance(exchange, FixVenue):
            self._venue = VenueSession(exchange, record.last.numbers, self._number, self._woken)
        self._audience = Audience(site, stream.name, self._state, self._venue.title if self._venue else "")
        self.classroom = Classroom(site, self._audience, self._state, record.journal.path, examiner)
        self._gate = Gate(record.discloser, self._number, self._act, self._audience.is_signed_in, self.classroom)
        self._secret = site.host_badge().secret
        self._vouched: dict[str, tuple[int, bytes]] = {}  # by member: the position last asked about, and its hash
        self._again: list[Reply] = []  # answers that a terminal missed
        self._roster_due = self._enrolling = False
        self._ticked = self._wrote = time.monotonic()

    async def hear(self, user: str, message: Upward) -> None:
        await self._reread()
        member = self._audience.members.get(user)
        if member is None:
            await self._line.publish(to_user(user), encode(Dismissed()))
        elif isinstance(message, Hello):
            # A badge just added is not turned away while its member is on the way to the roster.
            if not ((self._roster_due or self._enrolling) and self._audience.refusal(member)):
                await self._line.publish(to_user(user), encode(self._bulletin(user, message.position)))
        elif self._audience.refusal(member):
            return
        elif isinstance(message, Here):
            await self._attend(user, member, message)
        elif isinstance(message, Sit):
            if paper := self.classroom.sit(user, member, message):
                await self._line.publish(to_user(user), encode(paper))
        elif isinstance(message, ReadMarks):
            if self.classroom.instructs(member):
                marks = compressed(msgspec.json.encode(self.classroom.markbook.read()))
                await self._line.publish(to_user(user), encode(MarksPage(marks)))
        elif isinstance(message, ReadLog):
            # It names every member's orders, clients and contras.
            if self._venue and member.role == "official" and (lines := self._venue.page(message)):
                await self._line.publish(to_user(user), encode(LogPage(self._stream.name, lines)))
        elif message.stamp.term <= self._number:  # or else it is for the host that has replaced this one
            self._audience.hear(user)
            key = floor_key(member.name, message.key)
            if key in self._record.replies:
                self._again.append(self._record.replies[key])
            else:
                self._gate.offer(user, key, message)
            self._woken.set()

    async def _attend(self, user: str, member: Member, here: Here) -> None:
        attendance = self.classroom.attendance
        before = attendance.whereabouts(user), attendance.terminals(user)
        attendance.hear(user, here)
        if attendance.terminals(user):
            self._audience.hear(user)
        else:
            self._audience.forget(user)
        if before != (attendance.whereabouts(user), attendance.terminals(user)):
            self._woken.set()
        if here.after is not None and not here.leaving:
            await self._catch_up(user, member, here.after)

    def _bulletin(self, user: str, position: int) -> Bulletin:
        member = self._audience.members[user]
        record, bulletin = self._record, self._audience.bulletin(member)
        bulletin.seating = self.classroom.seating(user)
        bulletin.roll = self.classroom.roll() if self.classroom.instructs(member) else []
        official = member.role == "official" and not bulletin.refusal
        bulletin.entries = record.archive.head
        bulletin.warnings = record.warnings if official else []
        if position > record.archive.head:
            bulletin.vouched = Vouched(position, b"")
        elif 0 < position <= record.journal.count:
            if self._vouched.get(member.name, (0,))[0] != position:  # it is asked every second
                self._vouched[member.name] = position, record.journal.hash_of(position)
            found = self._vouched[member.name][1]
            bulletin.vouched = Vouched(position, record.mark(self._secret, found), found.hex() if official else "")
        return bulletin

    async def _reread(self) -> None:
        before = self._audience.members
        if (gone := self._audience.reread()) is not None:
            self._roster_due = True
            self._woken.set()
            if self._simulator:
                self._simulator.badged = {member.name for member in self._audience.members.values()}
            for user in gone:
                await self._line.publish(to_user(user), encode(Dismissed()))
            for user, member in self._audience.members.items():
                if before.get(user, member).name != member.name:  # its terminals must hear this before any frame
                    await self._line.publish(to_user(user), encode(self._bulletin(user, 0)))

    async def _catch_up(self, user: str, member: Member, after: int) -> None:
        if 0 <= after < self._record.archive.head:
            page = self._record.archive.page(after)
            frame = Frame(self._stream.name, self._number, after, page.upto, page.seen_by(member))
            await self._line.publish(to_user(user), encode(frame))

    def _act(self, asked: Act) -> None:
        if self._simulator is None:
            raise ValueError("This floor is live: it has no simulator")
        if asked.name == "pace":
            pace = msgspec.convert(asked.arguments, _Pace)
            self._speed, self._paused = max(1, min(pace.speed, FASTEST)), pace.paused
            self._ticked, self._session.fault = time.monotonic(), ""
        elif asked.name == "skip":
            span = msgspec.convert(asked.arguments, _Skip).seconds * SECOND
            if not 0 <= span <= 24 * HOUR:
                raise ValueError("The clock skips forward, by a day at most")
            self._now += round(span)
        elif asked.name in ACTIONS:
            self._simulator.ask(ACTIONS[asked.name](self._simulator, asked.arguments))
        else:
            raise ValueError(f"The simulator has no action {asked.name[:40]!r}")

    async def warm_up(self, span: int) -> None:
        await self._reread()
        self.classroom.keep_marks()
        for _ in range(span // TICK):
            self._now += TICK
            await self._turn()

    async def serve(self, stopping: asyncio.Event) -> None:
        """Until told to stop. Raises Fenced."""
        while not stopping.is_set():
            period = TICK / SECOND / self._speed if self._simulator else _LIVE_TICK
            due = min(self._wrote + timing.BEAT, float("inf") if self._paused else self._ticked + period)
            with suppress(TimeoutError):
                async with asyncio.timeout(max(0.0, due - time.monotonic())):
                    await self._woken.wait()
            self._woken.clear()
            await self._reread()
            if self._venue:
                self._now, self._ticked = max(self._now, self._venue.clock()), time.monotonic()
            elif not self._paused and time.monotonic() >= self._ticked + period:
                # A slow machine skips the steps that it missed, and does not run them late.
                self._ticked = max(self._ticked + period, time.monotonic() - period)
                self._now += TICK
            await self._turn()
            if self._session.spoiled and self._venue:
                await asyncio.sleep(_LIVE_RETRY)  # each try rebuilds the floor
        if self._venue:  # first, or the venue would refuse the standby's logon
            await asyncio.to_thread(self.end)
        await self._stream.write(replace(self._entry([], []), resigned=True))

    async def _turn(self) -> None:
        passed = self._gate.take(self._audience.members, self._record.replies)
        self._enrolling, self._roster_due = self._roster_due, False
        roster = self._audience.roster_changes() if self._enrolling else []
        requests: list[Request] = [(change, "") for change in (*roster, *self._audience.terminal_changes())]
        requests += [(pull, "") for pull in self._audience.vanished_makers()]
        requests += [(change, "") for change in self.classroom.attendance_changes(roster)]
        requests += [(report, "") for report in self.classroom.exam_reports()]
        requests += passed.requests
        requests += [(report, "") for report in self.classroom.leavers()]
        self._session.own_refusals = [reply.refusal for reply in passed.replies if reply.refusal]
        events, replies = self._session.step(self._now, requests)
        if not self._session.spoiled:
            self._now = max(self._now, self._session.now)
            if self._venue:
                self._venue.stepped()
        elif self._simulator and not requests:
            self._paused = True  # it would only fail again
        replies = passed.replies + [reply for reply in replies if reply.key]
        if events or replies or self._again or time.monotonic() >= self._wrote + timing.BEAT:
            await self._commit(events, replies)
        self._enrolling = False
        self._session.release()
        if requests and events:
            self._woken.set()  # for the exchange's answer, even while paused

    def _entry(self, events: Sequence[Event], replies: list[Reply]) -> StreamEntry:
        bodies, numbers = list(map(encode_event, events)), self._venue.numbers if self._venue else None
        after = self._record.streamed
        return StreamEntry(
            self._host, self._now, self._speed, self._paused, bodies, replies, numbers=numbers, after=after
        )

    async def _commit(self, events: Sequence[Event], replies: list[Reply]) -> None:
        entry, began = self._entry(events, replies), time.monotonic()
        if not (self._paused and entry == replace(self._record.last, events=[], replies=[], after=entry.after)):
            await self._stream.write(entry)
        elif not await self._stream.confirm():  # nothing is new, so nothing is written
            self._wrote = time.monotonic()
            return
        self._wrote, after = time.monotonic(), self._record.archive.head
        slices = self._record.take(entry, events)
        replies, self._again = replies + self._again, []
        await self._tell(after, slices, replies)
        await asyncio.sleep(0)  # so that the frames are sent before the journal copy is written
        self._record.copy()
        if LessonReported in map(type, events):
            self.classroom.keep_marks()
        if self._venue:
            self._venue.renew(began)

    async def _tell(self, after: int, slices: list[Slice], replies: list[Reply]) -> None:
        await self._reread()
        answers: dict[str, list[Reply]] = {}
        for reply in replies:
            name, key = split_key(reply.key)
            refusal = reply.refusal and self._record.discloser.refusal(reply.refusal)
            answers.setdefault(name, []).append(Reply(key, refusal))
        apart = {*answers, *self._gate.deciding(), *(name for each in slices for name in each.named())}
        made: dict[tuple[bool, str], list[bytes]] = {}  # most members are told the same
        for user, member in self._audience.signed_in().items():
            if (like := (member.role == "official", member.name if member.name in apart else "")) not in made:
                made[like] = self._frames(member, after, slices, answers.get(member.name, []))
            for frame in made[like]:
                await self._line.publish(to_user(user), frame)

    def _frames(self, member: Member, after: int, slices: list[Slice], replies: list[Reply]) -> list[bytes]:
        floor, term = self._stream.name, self._number
        frames = [Frame(floor, term, each.after, each.upto, each.seen_by(member)) for each in slices]
        last = frames.pop() if frames else Frame(floor, term, after, after, b"")
        last.clock, last.now, last.status = self._wrote, self._now, msgspec.Raw(encode(self._status(member)))
        last.replies, last.approvals = replies, self._gate.approvals(member.name)
        return [*map(encode, frames), encode(last)]

    def _status(self, member: Member) -> Status:
        (up, text), fault = self._session.exchange.connection(), self._session.fault
        return Status(
            mode="live" if self._state.opened.mode == "live" else "sim",
            up=up,
            text=text,
            fault=_STOPPED if fault and member.role != "official" else fault,
            speed=self._speed,
            paused=self._paused,
        )

    def end(self) -> None:
        self._session.exchange.stop()
