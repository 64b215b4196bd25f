"""A floor's record in JetStream. A write names the entry that it follows, so only one host can ever write next."""

import asyncio
import json
import secrets
import time
import zlib
from base64 import b64decode
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from typing import Any

import msgspec
from msgspec import Struct

from terminal.exchange.fix.notes import Numbers
from terminal.model.clock import EPOCH, Time
from terminal.network import NetworkError, timing
from terminal.network.line import TROUBLE, Line
from terminal.network.messages import WHOLE_FLOOR, compressed, decompressed, encode, still_hosting
from terminal.session.link import Reply

_PART = 512 << 10  # bytes; a server takes 1 MB in a message unless it is told otherwise
_FIRST, _LAST = 1, 2
_MOST_READS = 64
_LONG_HOLE = 10_000  # messages
MOST_MESSAGES = 500_000  # in a stream: about ten practice days. The journals keep what is older
_TRIES, _AGAIN = 4, 0.25  # before a message counts as lost, and the seconds between
_PATIENCE = 60  # seconds for a cluster to elect its leaders when a host starts
_NO_MESSAGE, _OTHER_STREAM, _WRONG_LAST = 10037, 10060, 10071
_MOST_REFUSALS = 100  # in a row, which takes over five seconds
_PASSING = (10008, 10071, 10164)  # no leader just now, or a write that may be our own


class StreamEntry(Struct, omit_defaults=True):
    """One commit: all of it counts, or none."""

    host: str
    now: Time = EPOCH
    speed: int = 1
    paused: bool = False
    events: list[bytes] = []
    replies: list[Reply] = []
    resigned: bool = False  # so a standby takes over at once
    numbers: Numbers | None = None  # a live floor's FIX session, for a standby to carry on
    after: int | None = None  # how many events came before these; the first release did not say
    refilling_to: int = 0  # the stream is being refilled from a journal, and is short until it has so many


class Fenced(Exception):
    """Another host wrote first."""


class Damaged(Fenced):
    """The stream no longer ends with this host's last write, nor has it another's."""


class Unreachable(Exception):
    """The stream has no leader just now, or the line is down."""


def posts_name(posts: Sequence[int]) -> str:
    return "-".join(map(str, sorted(set(posts)))) or WHOLE_FLOOR


def _subjects(name: str) -> list[str]:
    """No two streams can share a subject, so no two floors can share a post."""
    return [f"floor.post.{post}" for post in (["*"] if name == WHOLE_FLOOR else name.split("-"))]


async def _ask(line: Line, what: str, body: object = None, seconds: float = 1) -> dict[str, Any]:
    try:
        payload = b"" if body is None else json.dumps(body).encode()
        answer: dict[str, Any] = json.loads(await line.request(f"$JS.API.STREAM.{what}", payload, seconds))
    except TROUBLE as error:
        raise Unreachable(str(error)) from None
    return answer


def _error_code(answer: dict[str, Any]) -> int:
    return int(answer["error"].get("err_code", -1)) if "error" in answer else 0


def _bounds() -> dict[str, Any]:
    return {"max_msgs": MOST_MESSAGES, "discard": "old"}


async def _ask_or_raise(line: Line, what: str, body: object = None, seconds: float = 5) -> dict[str, Any]:
    answer = await _ask(line, what, body, seconds)
    if _error_code(answer):
        raise Unreachable(answer["error"].get("description", ""))
    return answer


class Stream:
    def __init__(self, line: Line, config: dict[str, Any]) -> None:
        self.name: str = config["name"]
        self.journal: str = config["metadata"]["journal"]  # the name of each host's copy
        self.seq = 0  # the last message read or written
        self.trouble: Callable[[str], object] = lambda _: None
        self._line, self._subject = line, config["subjects"][0].replace("*", WHOLE_FLOOR)
        self.damaged = False
        self._config = config
        self._parts: list[bytes] | None = []  # None after a gap, until an entry begins
        self._refusals = 0  # of one write, with nothing in its way

    async def _message(self, seq: int) -> bytes | None:
        answer = await _ask(self._line, f"MSG.GET.{self.name}", {"seq": seq})
        if _error_code(answer) == _NO_MESSAGE:  # the end, a hole or a failed checksum
            return None
        if _error_code(answer):
            raise Unreachable(answer["error"].get("description", ""))
        return b64decode(answer["message"]["data"])

    async def _ends(self) -> tuple[int, int]:
        state = (await _ask_or_raise(self._line, f"INFO.{self.name}", seconds=1))["state"]
        return state["first_seq"], state["last_seq"]

    async def _found(self, seq: int, tries: int) -> bytes | None:
        """One that the stream says it has. A new leader may take a moment to have it too."""
        for _ in range(tries - 1):
            if (message := await self._message(seq)) is not None:
                return message
            await asyncio.sleep(_AGAIN)
        return await self._message(seq)

    async def _next_stored(self, seq: int) -> int:
        """The number of the first readable message from there on, or 0."""
        answer = await _ask(self._line, f"MSG.GET.{self.name}", {"seq": seq, "next_by_subj": ">"})
        if _error_code(answer) not in (0, _NO_MESSAGE):
            raise Unreachable(answer["error"].get("description", ""))
        return int(answer["message"]["seq"]) if "message" in answer else 0

    def _note_damage(self, what: str) -> None:
        if not self.damaged:
            self.damaged = True
            self.trouble(f"The stream's store is damaged: {what}")

    async def read(self) -> AsyncIterator[StreamEntry | None]:
        """Every whole entry not yet read, and None for each gap. Raises Unreachable."""
        first, last = await self._ends()
        if last < self.seq and await self._found(self.seq, _TRIES) is None:
            self._note_damage(f"it ends at message {last}, and had {self.seq}")
        if self.seq + 1 < first:  # the oldest have made room
            self.seq = first - 1
            self._parts = None
            yield None
        missing = 0
        while self.seq < last:
            if missing >= _LONG_HOLE:  # it may be millions of messages long
                self.seq = min(await self._next_stored(self.seq + 1) or last + 1, last + 1) - 1
            wanted = range(self.seq + 1, min(self.seq + _MOST_READS, last) + 1)
            asked = (self._found(seq, 1 if self.damaged else _TRIES) for seq in wanted)
            for message in await asyncio.gather(*asked, return_exceptions=True):
                if isinstance(message, BaseException):
                    raise message
                self.seq += 1
                missing = 0 if message else missing + 1
                try:
                    entry = self._entry_ending_with(message)
                except (ValueError, zlib.error):
                    if self.seq >= (first if self.damaged else (await self._ends())[0]):
                        self._note_damage(f"message {self.seq} cannot be read")
                    self._parts = None
                    yield None
                else:
                    if entry:
                        yield entry

    def _entry_ending_with(self, message: bytes | None) -> StreamEntry | None:
        if not message:
            raise ValueError("it is missing")
        if message[0] & _FIRST:
            self._parts = []  # a host that died in the middle of an entry left it unfinished
        if self._parts is None:
            return None
        self._parts.append(message[1:])
        whole = message[0] & _LAST
        return msgspec.msgpack.decode(decompressed(b"".join(self._parts)), type=StreamEntry) if whole else None

    async def confirm(self) -> bool:
        """Without writing: whether this host's was the last write, as far as can be told. Raises Fenced."""
        try:
            if await self._message(self.seq + 1) is not None:
                raise Fenced
        except Unreachable:
            return False
        await self._line.publish(still_hosting(self.name), b"")
        return True

    async def bound(self) -> None:
        """The first release's stream had no limit. Only a host that has copied all of it gives it one."""
        if self._config.get("max_msgs", -1) < 0:
            with suppress(Unreachable):
                self._config = (await _ask_or_raise(self._line, f"UPDATE.{self.name}", self._config | _bounds()))[
                    "config"
                ]

    async def replaced(self, posts: str) -> "Stream":
        """An empty one takes over its posts. What can still be read of this one is kept. Raises Unreachable."""
        await _retire(self._line, await _ask_or_raise(self._line, f"INFO.{self.name}"), 0)
        return await open_stream(self._line, posts, self.journal, 0, new=False)

    async def write(self, entry: StreamEntry) -> None:
        """Durable on return, however long that takes. Raises Fenced."""
        data = compressed(encode(entry))
        for start in range(0, len(data), _PART):
            marks = _FIRST * (start == 0) | _LAST * (start + _PART >= len(data))
            message = bytes([marks]) + data[start : start + _PART]
            while not await self._stored(message):
                await asyncio.sleep(0.05)
            self.seq += 1

    async def _stored(self, message: bytes) -> bool:
        headers = {"Nats-Expected-Stream": self.name, "Nats-Expected-Last-Sequence": str(self.seq)}
        answer: dict[str, Any] = {}
        with suppress(*TROUBLE):
            answer = json.loads(await self._line.request(self._subject, message, 0.5, headers))
            if not _error_code(answer):
                self._refusals = 0
                return True
            if _error_code(answer) == _OTHER_STREAM:
                raise NetworkError("A new floor has been started on these posts: start this host again to follow it")
            if _error_code(answer) not in _PASSING:
                self.trouble(f"The stream takes no writes: {answer['error'].get('description')}")
        # After an error or a timeout, an earlier try may still have been stored. Read it back to find out.
        try:
            found = await self._message(self.seq + 1)
        except Unreachable:
            return False
        if found not in (None, message):
            raise Fenced
        self._refusals = self._refusals + 1 if found is None and _error_code(answer) == _WRONG_LAST else 0
        if self._refusals > _MOST_REFUSALS:
            self._note_damage(f"it no longer ends at message {self.seq}")
            raise Damaged
        return found is not None


async def _streams_on_posts(line: Line, posts: str) -> list[dict[str, Any]]:
    """The streams that hold any of these posts."""
    names: set[str] = set()
    for subject in _subjects(posts):
        names.update((await _ask_or_raise(line, "NAMES", {"subject": subject})).get("streams") or ())
    return [await _ask_or_raise(line, f"INFO.{name}") for name in sorted(names)]


async def _retire(line: Line, info: dict[str, Any], patience: float) -> None:
    """Frees a stream's posts for a new floor, and keeps its entries."""
    config, until = info["config"], time.monotonic() + patience
    while time.monotonic() < until:
        await asyncio.sleep(timing.BEAT)
        if (await _ask_or_raise(line, f"INFO.{config['name']}"))["state"]["last_seq"] != info["state"]["last_seq"]:
            raise NetworkError(f"A host is running {_posts_text(config)}: stop it before you start a new floor")
    await _ask_or_raise(line, f"UPDATE.{config['name']}", config | {"subjects": [f"floor.retired.{config['name']}"]})


def _posts_text(config: dict[str, Any]) -> str:
    posts = config["metadata"]["posts"]
    return "every post" if posts == WHOLE_FLOOR else f"post {posts.replace('-', ', ')}"


async def open_stream(line: Line, posts: str, journal: str, patience: float, *, new: bool) -> Stream:
    """The stream of these posts, made if there is none. `journal` names the copies of one that is made.

    A `new` one replaces only a stream that nobody writes to for `patience` seconds.
    """
    name, until = f"FLOOR_{posts}_{secrets.token_hex(4)}", time.monotonic() + _PATIENCE
    config = {
        "name": name,
        "subjects": _subjects(posts),
        "storage": "file",
        "num_replicas": 3 if line.clustered else 1,
        "deny_delete": True,
        "deny_purge": True,
        "metadata": {"posts": posts, "journal": journal},
    } | _bounds()
    while True:
        try:
            for info in await _streams_on_posts(line, posts):
                if new and not info["config"]["metadata"]["journal"].endswith(".journal"):
                    raise NetworkError("This server holds a live floor, which --new never replaces")
                if new and info["config"]["name"] != name:
                    await _retire(line, info, patience)
                elif info["config"]["metadata"]["posts"] == posts:
                    return Stream(line, info["config"])
                else:
                    cause = f"Another floor holds {_posts_text(info['config'])}, and a class trades in one market"
                    raise NetworkError(f"{cause}: give the same --posts, or --new to replace it")
            return Stream(line, (await _ask_or_raise(line, f"CREATE.{name}", config))["config"])
        except Unreachable as error:
            if time.monotonic() > until:
                raise NetworkError(f"JetStream is not available: {error}") from None
            await asyncio.sleep(0.2)
