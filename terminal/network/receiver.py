"""A terminal's end of the line, on a thread of its own: frames in order, and requests until they are answered."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from uuid import uuid4

import msgspec
from msgspec.structs import replace
from nats.aio.msg import Msg

from terminal.exchange.fix.log import Recent
from terminal.network import timing
from terminal.network.addresses import Address
from terminal.network.badges import Badge
from terminal.network.line import Line
from terminal.network.messages import (
    EVERY_HOST,
    Act,
    Bulletin,
    Decide,
    Dismissed,
    Do,
    Frame,
    Hello,
    Here,
    LogPage,
    MarksPage,
    Paper,
    ReadLog,
    ReadMarks,
    Sit,
    Upward,
    encode,
    from_user,
    read_downward,
    to_user,
)

_ROUND = 0.25  # seconds between looks at what is unanswered
_GREET_EVERY = 1.0
_RESEND_AFTER = 0.75
_MOST_FRAMES = 2000  # frames that the window has not taken yet; later ones wait at the host
_MOST_PAPERS = 50  # each repeats what is still unacknowledged


class Receiver:
    """The window's thread reads the public attributes, and calls the public methods."""

    def __init__(self, addresses: Sequence[Address], badge: Badge, terminal: str = "", *, drill: bool = False) -> None:
        """Raises NetworkError if no server takes the badge."""
        self.frames: deque[tuple[float, Frame]] = deque()  # each with the time that it came
        self.floor = ""  # setting it signs in at that floor
        self.name = ""  # the member that it signed in as
        self.renamed = False  # the badge has changed role, so later frames are another member's
        self.terminal = terminal or uuid4().hex
        self.papers: deque[Paper] = deque(maxlen=_MOST_PAPERS)
        self.marks = b""
        self.log = Recent()
        self._here = Here(terminal=self.terminal, link=uuid4().hex, drill=drill)
        self._bell = threading.Lock()  # released for each frame, at a fraction of an Event's cost
        self._dismissed = False
        self._bulletins: dict[str, tuple[float, Bulletin]] = {}
        self._user = badge.user
        self._position = self._term = self._about = 0
        self._current = self._asked = self._greeted = float("-inf")
        self._unanswered: dict[str, tuple[float, Upward]] = {}
        self._outbox: asyncio.Queue[Upward] = asyncio.Queue()
        self._line = Line(addresses, badge)
        self._line.listen(to_user(badge.user), self._heard)
        dialled: Future[None] = Future()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._run(dialled)), name="line", daemon=True)
        self._thread.start()
        dialled.result()

    @property
    def dismissed(self) -> bool:
        return self._dismissed or self._line.denied

    def bulletins(self) -> list[tuple[Bulletin, bool]]:
        """Each host's last, and whether that host still answers."""
        now = time.monotonic()
        return [(bulletin, now - at < timing.HOST_GONE_AFTER) for at, bulletin in self._bulletins.values()]

    def wait(self, seconds: float) -> bool:
        """Until there is a frame. False if none came."""
        while not self.frames:
            if not self._bell.acquire(timeout=seconds):
                return False
        return True

    def ask_about(self, position: int) -> None:
        """The bulletins vouch for it from now on."""
        self._about = position
        self._loop.call_soon_threadsafe(self._outbox.put_nowait, Hello(position))

    def sign_in(self, floor: str, position: int = 0) -> None:
        self._position = position
        self.floor = floor
        self._loop.call_soon_threadsafe(self._ask_for_more)

    def send(self, request: Do | Decide | Act) -> None:
        self._loop.call_soon_threadsafe(self._send, request)

    def say(self, message: ReadMarks | Sit) -> None:
        """Once, with no promise that it arrives."""
        with suppress(RuntimeError):  # it is closed already
            self._loop.call_soon_threadsafe(self._outbox.put_nowait, message)

    def read_log(self, *, routine: bool) -> None:
        """Asks once for what `log` lacks."""
        last = [kept[-1].number if kept else 0 for kept in (self.log.business, self.log.routine)]
        self._loop.call_soon_threadsafe(self._outbox.put_nowait, ReadLog(last[0], last[1] if routine else None))

    def close(self) -> None:
        with suppress(RuntimeError):  # it is closed already
            self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    async def _run(self, dialled: Future[None]) -> None:
        self._loop, self._closing = asyncio.get_running_loop(), asyncio.Event()
        try:
            await self._line.dial()
        except Exception as error:
            dialled.set_exception(error)
            await self._line.shut_down([])
            return
        dialled.set_result(None)
        tasks = [asyncio.create_task(work()) for work in (self._line.keep, self._speak, self._remind)]
        await self._closing.wait()
        if self.floor:
            self._here = replace(self._here, leaving=True)
            self._outbox.put_nowait(self._here)
            with suppress(TimeoutError):  # the host then finds out from the silence
                await asyncio.wait_for(self._outbox.join(), _ROUND)
        await self._line.shut_down(tasks)

    async def _speak(self) -> None:
        while True:
            message = await self._outbox.get()
            floor = EVERY_HOST if isinstance(message, Hello) else self.floor
            await self._line.publish(from_user(self._user, floor), encode(message))
            self._outbox.task_done()

    def _send(self, request: Do | Decide | Act) -> None:
        self._unanswered[request.key] = time.monotonic(), request
        self._outbox.put_nowait(request)

    def _ask_for_more(self) -> None:
        self._asked = time.monotonic()
        self._outbox.put_nowait(replace(self._here, after=self._position if len(self.frames) < _MOST_FRAMES else None))

    async def _remind(self) -> None:
        while True:
            now = time.monotonic()
            if now - self._greeted >= _GREET_EVERY or not self.floor:
                self._greeted = now
                self._outbox.put_nowait(Hello(self._about))
                if self.floor:
                    self._outbox.put_nowait(self._here)
            if self.floor and now - max(self._current, self._asked) > _RESEND_AFTER:
                self._ask_for_more()
            for key, (sent, request) in self._unanswered.items():
                if now - sent > _RESEND_AFTER:
                    self._unanswered[key] = now, request
                    self._outbox.put_nowait(request)
            await asyncio.sleep(_ROUND)

    async def _heard(self, message: Msg) -> None:
        try:
            said = read_downward.decode(message.data)
        except msgspec.DecodeError:
            return
        self._dismissed = isinstance(said, Dismissed)
        if isinstance(said, Frame):
            if said.floor == self.floor and said.term >= self._term and not self.renamed:
                self._take(said)
        elif isinstance(said, Bulletin):
            self.renamed |= said.floor == self.floor and self.name not in ("", said.seating.name)
            posts = {line.post for line in said.posts}
            others = {
                floor: kept
                for floor, kept in self._bulletins.items()
                if posts.isdisjoint(line.post for line in kept[1].posts)
            }
            self._bulletins = others | {said.floor: (time.monotonic(), said)}
        elif isinstance(said, Paper):
            self.papers.append(said)
        elif isinstance(said, MarksPage):
            self.marks = said.marks
        elif isinstance(said, LogPage) and said.floor == self.floor:
            for line in said.lines:
                self.log.keep(line)

    def _take(self, frame: Frame) -> None:
        now, self._term = time.monotonic(), frame.term
        if frame.after != self._position or len(self.frames) >= _MOST_FRAMES:
            if frame.after > self._position and self._current > self._asked:  # the first sign of a gap
                self._ask_for_more()
            return
        self._position = frame.upto
        if frame.clock is None:
            self._ask_for_more()
        else:
            self._current = now
        if frame.replies:
            frame.replies = [reply for reply in frame.replies if self._unanswered.pop(reply.key, None)]
        self.frames.append((now, frame))
        if self._bell.locked():
            self._bell.release()
