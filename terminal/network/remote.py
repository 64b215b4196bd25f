"""A link to a floor that a host runs. Its day is a replica, built from what this member may be told."""

import logging
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from uuid import uuid4

import msgspec
from msgspec.structs import replace

from terminal import __version__
from terminal.exchange.fix.log import Logged
from terminal.journal.progress import progress
from terminal.model.base import Command, Event, Rejected, Wait
from terminal.model.day.lessons import Attendee
from terminal.model.members import Role
from terminal.network import NetworkError, timing
from terminal.network.addresses import Address
from terminal.network.badges import Badge
from terminal.network.marks import Mark
from terminal.network.messages import (
    LONGEST_COMMAND,
    Act,
    Approval,
    Bulletin,
    Decide,
    Do,
    Frame,
    Paper,
    ReadMarks,
    Seating,
    Sit,
    Stamp,
    decompressed,
    events_in,
)
from terminal.network.receiver import Receiver
from terminal.network.rejoining import HostKeeping, KeptDay
from terminal.network.shared import Done
from terminal.session.link import Abilities, Reply, Status, Update
from terminal.session.rebuild import rebuild
from terminal.views.replica import FloorReplica

_PUMP_BUDGET = 0.015
_REMOVED = "This badge has been removed from the floor"

log = logging.getLogger(__name__)


class RemoteLink:
    day: FloorReplica
    seating: Seating
    roll: list[Attendee]

    def __init__(
        self,
        addresses: Sequence[Address],
        badge: Badge,
        post: int | None = None,
        folder: Path | None = None,
        *,
        terminal: str = "",
        drill: bool = False,
    ) -> None:
        """Signs in and catches up, at the host of `post` or else the first. Raises NetworkError.

        With a data `folder`, it starts from what it had when it last left.
        """
        self._folder = folder
        self._kept: KeptDay | None = None
        self._position = 0
        self._addresses, self._badge = addresses, badge
        self.approvals: list[Approval] = []
        self.status = self._hosts_status = Status()
        self._packed_status = msgspec.Raw()
        self._stamp, self._heard = Stamp(0, 0.0), float("-inf")
        self._broken = ""
        self._waiting: dict[str, Command] = {}
        self._refused: list[Reply] = []
        self._told: dict[str, Done] = {}
        self.receiver = Receiver(addresses, badge, terminal, drill=drill)
        try:
            host = self._choose(post)
            self.venue_title = host.venue
            self.receiver.name = name = host.seating.name or badge.name
            self.seating, self.roll = host.seating, host.roll
            self._kept = (
                KeptDay(folder, badge.user + name * (name != badge.name), host, self.receiver) if folder else None
            )
            if self._kept and (day := self._kept.read()):
                self.day = day
                self._position = self._kept.position
            self.receiver.sign_in(host.floor, self._position)
            self._catch_up(host.entries)
        except BaseException:
            self.receiver.close()
            raise
        self.keeping = HostKeeping(self.receiver)
        self.seats: dict[Role, str] = {self.day.members[name].role: name}
        self.venue_file = self.log_folder = None
        live = self.day.opened.mode == "live"
        self.can = Abilities(
            pace=not live,
            skip=not live,
            leave=not live,
            instruct=not (live or self.seating.trainee),
            share=True,
            reach_venue=live,
        )

    def _choose(self, post: int | None) -> Bulletin:
        began, settled = time.monotonic(), None
        while time.monotonic() - began < timing.SIGN_IN:
            if self.receiver.dismissed:
                raise NetworkError(_REMOVED)
            heard = [
                each for each, _ in self.receiver.bulletins() if post in (None, *(line.post for line in each.posts))
            ]
            if heard and settled is None:
                settled = time.monotonic()
            # The other hosts get a moment to answer, and longer if the first has no place for this member.
            waited = time.monotonic() - settled if settled else -1
            heard.sort(key=lambda each: (bool(each.refusal), min((line.post for line in each.posts), default=0)))
            if heard and waited > (2 if heard[0].refusal else 0.1):
                if heard[0].version != __version__:
                    raise NetworkError(f"The host runs Floor Terminal {heard[0].version}, and this is {__version__}")
                if heard[0].refusal:
                    raise NetworkError(heard[0].refusal)
                return heard[0]
            time.sleep(0.02)
        raise NetworkError(f"The server answers, but no host is running {f'post {post}' if post else 'a floor'} on it")

    def _catch_up(self, entries: int) -> None:
        start = self._position
        while not self.fresh:
            if not self.receiver.wait(timing.SIGN_IN):
                raise NetworkError(_REMOVED if self.receiver.dismissed else "The host stopped answering: try again")
            while self.receiver.frames:
                self._apply(*self.receiver.frames.popleft())
                if self._broken:
                    raise NetworkError(self._broken)
                progress.report("Catching up with the floor", self._position - start, entries - start)
                if self._kept and self._position < entries:
                    self._kept.put_away(self.day, entries)
        self.status = self._status()

    @property
    def fresh(self) -> bool:
        """Whether `day` is the floor as it is now."""
        stopped = self._broken or self.receiver.dismissed or self.receiver.renamed
        return time.monotonic() - self._heard < timing.STALE_AFTER and not stopped

    @property
    def first(self) -> bool:
        return self.seating.terminals[:1] == (self.receiver.terminal,)

    def sit(self, asked: Sit) -> None:
        self.receiver.say(replace(asked, terminal=self.receiver.terminal))

    def papers(self) -> list[Paper]:
        return [self.receiver.papers.popleft() for _ in range(len(self.receiver.papers))]

    def ask_for_marks(self) -> None:
        self.receiver.say(ReadMarks())

    def marks(self) -> list[Mark] | None:
        packed, self.receiver.marks = self.receiver.marks, b""
        return msgspec.json.decode(decompressed(packed), type=list[Mark]) if packed else None

    def replaced(self) -> bool:
        return self.receiver.renamed or all(
            bulletin.floor != self.receiver.floor for bulletin, _ in self.receiver.bulletins()
        )

    def unanswered(self) -> int:
        return len(self._waiting)

    def hosts(self) -> list[tuple[Bulletin, str]]:
        return [
            (bulletin, "silent" if not answers else "here" if bulletin.floor == self.receiver.floor else "elsewhere")
            for bulletin, answers in self.receiver.bulletins()
        ]

    def messages(self, *, routine: bool) -> list[Logged]:
        self.receiver.read_log(routine=routine)
        return self.receiver.log.latest(routine=routine)

    def move(self, post: int | None, *, drill: bool = False) -> "RemoteLink":
        here = (line.post for bulletin, host in self.hosts() if host == "here" for line in bulletin.posts)
        post = next(here, None) if post is None else post
        return RemoteLink(
            self._addresses, self._badge, post, self._folder, terminal=self.receiver.terminal, drill=drill
        )

    def _status(self) -> Status:
        hosts = self._hosts_status
        if self.fresh:
            return hosts
        if self._broken or self.receiver.dismissed:
            return replace(hosts, up=False, text="Stopped" if self._broken else "Signed out")
        return replace(hosts, up=False, text="Catching up" if self.receiver.frames else "No signal")

    def trouble(self) -> str:
        if self.fresh:
            return ""
        if self._broken or self.receiver.dismissed:
            return self._broken or _REMOVED
        if self.receiver.renamed:
            return "Your role has changed"
        if self.replaced():
            return "A new floor has been started in this one's place"
        return f"{self._status().text}: this screen is {time.monotonic() - self._heard:.0f} s old"

    def send(self, command: Command, key: str) -> None:
        self._request(Do(key, self._stamp, msgspec.json.encode(command)), command)

    def decide(self, approval: Approval, approve: bool, done: Done) -> None:
        self._ask(Decide(uuid4().hex, self._stamp, approval.id, approve), done)

    def act(self, name: str, arguments: Mapping[str, Any], done: Done) -> None:
        self._ask(Act(uuid4().hex, self._stamp, name, dict(arguments)), done)

    def set_pace(self, speed: int, paused: bool) -> None:
        self.act("pace", {"speed": speed, "paused": paused}, lambda _: None)

    def skip(self, seconds: float) -> None:
        self.act("skip", {"seconds": seconds}, lambda _: None)

    def _ask(self, request: Decide | Act, done: Done) -> None:
        self._told[request.key] = done
        self._request(request, Wait(by=self.receiver.name))

    def _request(self, request: Do | Decide | Act, command: Command) -> None:
        if request.key in self._waiting:
            return
        if not self.fresh:
            self._refuse(request.key, command, "network.stale", f"Not sent. {self.trouble()}")
        elif isinstance(request, Do) and len(request.command) > LONGEST_COMMAND:
            self._refuse(request.key, command, "floor.input", "Not sent: it is far too long")
        else:
            self._waiting[request.key] = command
            self.receiver.send(request)

    def _refuse(self, key: str, command: Command, code: str, text: str) -> None:
        self._refused.append(Reply(key, Rejected.of(command, self.day.rules.refusal(code, text))))

    def _apply(self, came: float, frame: Frame) -> list[Event]:
        try:
            events = events_in(frame.events)
            if frame.after == 0:
                self.day = rebuild(FloorReplica, events)
            else:
                for event in events:
                    self.day.apply(event)
        except Exception as error:
            log.exception("The replica failed")
            self._broken = f"This terminal cannot follow the floor ({error!r}). The floor itself is unharmed"
            return []
        self._position = frame.upto
        if frame.clock is not None:
            self._heard, self._stamp = came, Stamp(frame.term, frame.clock)
            self.approvals = frame.approvals
            if frame.status != self._packed_status:
                self._packed_status, status = frame.status.copy(), msgspec.msgpack.decode(frame.status, type=Status)
                self._hosts_status = replace(status, text="Shared floor") if status.up else status
            self.day.now = max(self.day.now, frame.now)
        return events

    def _shown(self) -> object:
        return self.day.now, self.approvals, self.seating, self.roll

    def pump(self) -> list[Update]:
        events, replies, frames = list[Event](), list[Reply](), self.receiver.frames
        before, until = self._shown(), time.monotonic() + _PUMP_BUDGET
        for bulletin, _ in self.receiver.bulletins():
            if bulletin.floor == self.receiver.floor:
                self.seating, self.roll = bulletin.seating, bulletin.roll
        while frames and not self._broken and time.monotonic() < until:
            came, frame = frames.popleft()
            events += self._apply(came, frame)
            if frame.replies:
                replies += [reply for reply in frame.replies if self._waiting.pop(reply.key, None)]
        if self._broken or (self.receiver.dismissed and not frames):
            for key, command in self._waiting.items():
                self._refuse(key, command, "floor.state", f"{self.trouble()}. Ask an official whether this was done")
            self._waiting.clear()
        replies, self._refused = replies + self._refused, []
        status, self.status = self.status, self._status()
        for reply in replies:
            if done := self._told.pop(reply.key, None):
                done(reply.refusal)
        changed = events or replies or status != self.status or before != self._shown()
        return [Update(self.day.now, self.status, events, replies)] if changed else []

    def close(self) -> None:
        kept, self._kept = self._kept, None
        if kept and not self._broken:
            kept.write(self.day, self._position, answering=any(host == "here" for _, host in self.hosts()))
        self.receiver.close()
