"""What the gateway sees on the wire: it logs each message, keeps each inbound body, and learns why a session ended."""

import re
import ssl
import time
from collections.abc import Callable
from itertools import count

from terminal.exchange.fix.envelope import SESSION_TYPES, envelope, routing, unwrapped
from terminal.exchange.fix.fields import SOH, Message, is_plain, plain, split, stamp
from terminal.exchange.fix.notes import Note, Start, Way
from terminal.exchange.fix.venue import SECRET_TAGS
from terminal.model.clock import SECOND, Time

_MOST_SKEW = 120  # seconds; the standard's own suggestion


class Tap:
    """Written on the relay's thread. QuickFIX's thread takes a body only after the relay has passed on its envelope."""

    def __init__(self, start: Start, tell: Callable[[Note], None]) -> None:
        self.start, self._tell = start, tell
        self.held: dict[int, tuple[int, bytes]] = {}  # by token: each message's number and bytes, until it is taken
        self.highest = 0  # of the numbers seen
        self.cause = ""
        self.clocks = ""  # how far they differ, if that is too far
        self.closed_at: float | None = None
        self.logged_on = self.stopping = self.garbled = False
        self._answered = False  # with a logon, which QuickFIX may not have read yet
        self._tokens = count(1)
        self._garbled: set[bytes] = set()
        self._begin = f"8=FIX.{start.venue.session.version}{SOH}".encode()
        rename = start.venue.tags.rename
        self._secret_tags = {*SECRET_TAGS, *(rename.get(tag, tag) for tag in SECRET_TAGS)}
        # Only a message with one of these is taken apart to be logged.
        self._delicate = re.compile(
            rb"\x01(?:35=[35A]\x01|(?:58|%b)=)" % b"|".join(b"%d" % tag for tag in self._secret_tags)
        )

    def hidden(self, text: str) -> str:
        return text.replace(self.start.password, "***") if self.start.password else text

    def inward(self, raw: bytes, sound: bool) -> bytes:
        self._log("in", raw)
        header = routing(raw)
        number = header.get(b"34", b"")
        if not (sound and number.isdigit() and header.get(b"35")):
            self._note_garbled(number)
            return b""
        if not raw.startswith(self._begin):
            spoken, wanted = raw[6:9].decode("ascii", "replace"), self.start.venue.session.version
            self.cause = f"The venue speaks FIX {spoken}, and the venue file says {wanted}: check session.version"
        session, ids = self.start.venue.session, (header.get(b"56", b""), header.get(b"49", b""))
        if ids != (session.sender.encode(), session.target.encode()):
            ours, theirs = (plain(each.decode("latin-1"))[:64] for each in ids)
            self.cause = f"The venue writes as {theirs} to {ours}: check sender and target"
        if self.start.password and b"\x0158=" in raw:  # a venue may echo it
            secret = self.start.password.encode()
            raw = re.sub(rb"(?<=\x0158=)[^\x01]*", lambda said: said[0].replace(secret, b"***"), raw)
        token = next(self._tokens)
        self.held[token] = (int(number), raw)
        self.highest = int(number) if header[b"35"] == b"A" else max(self.highest, int(number))
        return envelope(raw, header, token, stamp(Time(time.time_ns() // 1000)).encode())

    def _note_garbled(self, number: bytes) -> None:
        """As the standard says, it is ignored, and the gap that it leaves is asked for."""
        self.garbled = True
        if number in self._garbled:
            which = number.decode("ascii", "replace")[:12] or "with no number"
            self._tell(Note("lost", f"The venue's message {which} keeps arriving garbled, and cannot be read"))
        self._garbled.add(number)

    def take_between(self, first: int, end: int) -> dict[int, bytes]:
        """By number, what has arrived out of turn from `first` up to `end`. Anything older is a repeat."""
        found: dict[int, bytes] = {}
        for token, (number, raw) in self.held.copy().items():
            if first <= number < end:
                found[number] = raw if routing(raw)[b"35"] not in SESSION_TYPES else found.get(number, b"")
            elif number < first:
                self.held.pop(token, None)
        return dict(sorted(found.items()))

    def outward(self, raw: bytes) -> bytes:
        self._log("out", raw := unwrapped(raw))
        return raw

    def closed(self, error: OSError | None) -> None:
        self.closed_at = time.monotonic()
        if isinstance(error, ssl.SSLError) and "ALERT" in (error.reason or ""):
            self.cause = f"The venue refused our TLS ({error.reason}): check cert_file and key_file"

    def _log(self, way: Way, raw: bytes) -> None:
        if is_plain(raw) and not self._delicate.search(raw):
            self._tell(Note(way, raw[:-1].decode()))
            return
        fields = split(raw)
        heard = Message(fields)
        self._answered |= way == "in" and heard[35] == "A"
        if way == "in" and heard[35] in ("A", "5", "3") and not self.logged_on:
            self._compare_clocks(heard)
        refusal = heard[35] == "3" and way == "in" and not self._answered
        if (heard[35] == "5" or refusal) and not self.cause and not self.stopping:
            who = "The venue " + ("logged us out" if self.logged_on else "refused our logon")
            self.cause = f"{who if way == 'in' else 'We logged out'}: {heard[58] or 'no reason given'}"
        shown = (
            (tag, "***" if tag in self._secret_tags else self.hidden(value) if tag == 58 else value)
            for tag, value in fields
        )
        self._tell(Note(way, SOH.join(f"{tag}={value}" for tag, value in shown)))

    def _compare_clocks(self, heard: Message) -> None:
        if (sent := heard.time(52)) and abs(ahead := round(sent / SECOND - time.time())) > _MOST_SKEW:
            self.clocks = (
                f"The clocks differ: the venue's is {abs(ahead)} s {'ahead of' if ahead > 0 else 'behind'} this "
                f"machine's, and FIX allows {_MOST_SKEW} s. Check this machine's clock"
            )
