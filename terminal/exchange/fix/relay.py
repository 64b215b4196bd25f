"""Carries bytes between QuickFIX and the venue, and shows each whole message on its way."""

import re
import selectors
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, TypeVar

Way = Literal["in", "out"]
T = TypeVar("T")

_END = re.compile(rb"\x0110=[0-9]{3}\x01")
_CHUNK, _LONGEST = 1 << 16, 1 << 24


def relay(
    near: socket.socket,
    far: socket.socket,
    show: Callable[[Way, bytes], None],
    closed: Callable[[OSError | None], None],
) -> None:
    """One thread for both ways, since a TLS socket cannot be shared. `closed` is called if the far end goes first."""
    queued, unshown = {near: bytearray(), far: bytearray()}, {near: b"", far: b""}
    selector = selectors.DefaultSelector()
    for each in (near, far):
        each.setblocking(False)
        selector.register(each, selectors.EVENT_READ)

    def carry(source: socket.socket, sink: socket.socket) -> bool:
        data = _moved(source.recv, _CHUNK)
        if data:
            queued[sink] += data
            held, at = unshown[source] + data, 0
            for end in _END.finditer(held):
                show("out" if source is near else "in", held[at : end.end()])
                at = end.end()
            unshown[source] = held[at:][-_LONGEST:]
        if queued[sink]:
            del queued[sink][: _moved(sink.send, queued[sink][:_CHUNK]) or 0]
        selector.modify(sink, selectors.EVENT_READ | selectors.EVENT_WRITE * bool(queued[sink]))
        return data != b""

    try:
        while carry(near, far):
            if not carry(far, near):
                closed(None)
                break
            selector.select(0 if isinstance(far, ssl.SSLSocket) and far.pending() else None)
    except OSError as error:
        closed(error)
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
