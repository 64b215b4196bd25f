"""QuickFIX numbers and orders the messages, and never sees what is in them.

It rejects or rearranges any body that its dictionary does not foresee. So it is given only an envelope of session
fields: an inbound body waits here under a token, and an outbound one travels through it as one opaque field.
"""

import re
from base64 import b64decode, b64encode
from collections.abc import Iterator

SESSION_TYPES = (b"0", b"1", b"2", b"4", b"5", b"A")  # a Reject is left out, as QuickFIX counts one that is out of turn
TOKEN = 58
WRAPPED = "U"

_START = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,8})\x01")
_TRAILER = re.compile(rb"10=([0-9]{3})\x01")
_ROUTING = re.compile(rb"(?<=\x01)(35|34|49|56|43)=([^\x01]*)\x01")
_SESSION_FIELDS = re.compile(rb"(?<=\x01)(?:7|16|36|98|108|112|123|141)=[^\x01]+\x01")
_OUTBOUND = re.compile(rb"35=%b\x01(.*\x01)%d=([^\x01]*)\x01" % (WRAPPED.encode(), TOKEN), re.DOTALL)
_TRAILER_LENGTH = 7
_LONGEST_START = 32


class Framer:
    """Cuts a stream into messages by their stated lengths."""

    def __init__(self) -> None:
        self._held = b""

    def feed(self, data: bytes) -> Iterator[tuple[bytes, bool]]:
        """Each message, and whether its length and checksum are right."""
        held, at = self._held + data, 0
        while start := _START.search(held, at):
            if start.start() > at:
                yield held[at : start.start()], False
                at = start.start()
            end = start.end() + int(start[1])
            if len(held) < end + _TRAILER_LENGTH:
                break
            if trailer := _TRAILER.match(held, end):
                yield held[at : trailer.end()], sum(held[at:end]) % 256 == int(trailer[1])
                at = trailer.end()
            elif trailer := _TRAILER.search(held, start.end()):
                yield held[at : trailer.end()], False
                at = trailer.end()
            else:
                break
        self._held = held[at:] if start else held[at:][-_LONGEST_START:]


def framed(begin: bytes, body: bytes) -> bytes:
    message = b"%b\x019=%d\x01%b" % (begin, len(body), body)
    return message + b"10=%03d\x01" % (sum(message) % 256)


def routing(raw: bytes) -> dict[bytes, bytes]:
    """The header fields that say whose a message is and where it comes in the sequence."""
    return dict(reversed(_ROUTING.findall(raw)))


def envelope(raw: bytes, header: dict[bytes, bytes], token: int, now: bytes) -> bytes:
    """An inbound message as QuickFIX gets it. The times are ours, so that a clock is never why one is lost."""
    kind = header[b"35"]
    body = b"35=%b\x01" % (kind if kind in SESSION_TYPES else WRAPPED.encode())
    body += b"".join(b"%b=%b\x01" % each for each in header.items() if each[0] != b"35")
    body += b"52=%b\x01122=%b\x01%d=%d\x01" % (now, now, TOKEN, token)
    if kind in SESSION_TYPES:
        body += b"".join(_SESSION_FIELDS.findall(raw))
    return framed(raw[: raw.index(b"\x01")], body)


def wrapped(body: str) -> str:
    """`body` starts with its 35."""
    return b64encode(body.encode()).decode()


def unwrapped(raw: bytes) -> bytes:
    """What QuickFIX wrote, as the venue gets it."""
    begin, _, rest = raw.split(b"\x01", 2)
    if not (found := _OUTBOUND.match(rest)):
        return raw
    kind, _, body = b64decode(found[2]).partition(b"\x01")
    return framed(begin, kind + b"\x01" + found[1] + body)
