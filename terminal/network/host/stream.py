"""A floor's record in JetStream. A write names the entry that it follows, so only one host can ever write next."""

import asyncio
import json
import secrets
import time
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
from terminal.network.messages import WHOLE_FLOOR, compressed, decompressed, encode
from terminal.session.link import Reply

_PART = 512 << 10  # bytes; a server takes 1 MB in a message unless it is told otherwise
_FIRST, _LAST = 1, 2
_MOST_READS = 64
_PATIENCE = 60  # seconds for a cluster to elect its leaders when a host starts
_NO_MESSAGE, _OTHER_STREAM = 10037, 10060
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


class Fenced(Exception):
    """Another host wrote first."""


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


async def _ask_or_raise(line: Line, what: str, body: object = None) -> dict[str, Any]:
    answer = await _ask(line, what, body, 5)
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
        self._parts: list[bytes] = []

    async def _message(self, seq: int) -> bytes | None:
        answer = await _ask(self._line, f"MSG.GET.{self.name}", {"seq": seq})
        if _error_code(answer) == _NO_MESSAGE:
            return None
        if _error_code(answer):
            raise Unreachable(answer["error"].get("description", ""))
        return b64decode(answer["message"]["data"])

    async def read(self) -> AsyncIterator[StreamEntry]:
        """Every whole entry not yet read. Raises Unreachable."""
        width = 1
        while True:
            asked = (self._message(self.seq + 1 + ahead) for ahead in range(width))
            for message in await asyncio.gather(*asked, return_exceptions=True):
                if isinstance(message, BaseException):
                    raise message
                if message is None:
                    return
                self.seq += 1
                if message[0] & _FIRST:
                    self._parts = []  # a host that died in the middle of an entry left it unfinished
                self._parts.append(message[1:])
                if message[0] & _LAST:
                    yield msgspec.msgpack.decode(decompressed(b"".join(self._parts)), type=StreamEntry)
            width = min(width * 2, _MOST_READS)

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
        with suppress(*TROUBLE):
            answer = json.loads(await self._line.request(self._subject, message, 0.5, headers))
            if not _error_code(answer):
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
    }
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
