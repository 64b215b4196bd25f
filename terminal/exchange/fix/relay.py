"""Carries whole messages between QuickFIX and the venue, no faster than the venue allows."""

import selectors
import socket
import ssl
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from terminal.exchange.fix.envelope import Framer

T = TypeVar("T")

_CHUNK = 1 << 16
_WINDOW = 1.03  # seconds; a little over one, as the network can bunch messages


class Ends(Protocol):
    def inward(self, raw: bytes, sound: bool) -> bytes:
        """What QuickFIX gets for a message of the venue's."""

    def outward(self, raw: bytes) -> bytes:
        """What the venue gets for a message of QuickFIX's."""

    def closed(self, error: OSError | None) -> None:
        """The far end went first."""


def relay(near: socket.socket, far: socket.socket, ends: Ends, rate: int) -> None:
    """One thread for both ways, since a TLS socket cannot be shared.

    The terminal paces its own messages by priority. The `rate` here also counts heartbeats and resend requests.
    """
    queued = {near: bytearray(), far: bytearray()}
    ours, theirs = Framer(), Framer()
    waiting: deque[bytes] = deque()
    sent: deque[float] = deque(maxlen=rate)
    selector = selectors.DefaultSelector()
    for each in (near, far):
        each.setblocking(False)
        selector.register(each, selectors.EVENT_READ)

    def pause() -> float:
        return max(0, sent[0] + _WINDOW - time.monotonic()) if rate and len(sent) == rate else 0

    try:
        while (data := _moved(near.recv, _CHUNK)) != b"":
            waiting.extend(raw for raw, _ in ours.feed(data or b""))
            while waiting and not pause():
                queued[far] += ends.outward(waiting.popleft())
                sent.append(time.monotonic())
            if (data := _moved(far.recv, _CHUNK)) == b"":
                ends.closed(None)
                break
            for raw, sound in theirs.feed(data) if data else ():
                queued[near] += ends.inward(raw, sound)
            for sink, unsent in queued.items():
                if unsent:
                    del unsent[: _moved(sink.send, unsent[:_CHUNK]) or 0]
                selector.modify(sink, selectors.EVENT_READ | selectors.EVENT_WRITE * bool(unsent))
            buffered = isinstance(far, ssl.SSLSocket) and far.pending()
            selector.select(0 if buffered else pause() if waiting else None)
    except OSError as error:
        with suppress(OSError):  # a write can fail while the venue's last words are still unread
            while data := far.recv(_CHUNK):
                for raw, sound in theirs.feed(data):
                    queued[near] += ends.inward(raw, sound)
        ends.closed(error)
    far.close()
    with suppress(OSError):  # QuickFIX gets all that the venue sent before it hears of the end
        near.setblocking(True)
        near.sendall(queued[near])
        near.shutdown(socket.SHUT_WR)
        while near.recv(_CHUNK):
            pass


def _moved(move: Callable[[Any], T], what: Any) -> T | None:
    try:
        return move(what)
    except (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError):
        return None
