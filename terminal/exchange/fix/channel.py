"""One FIX session as the adapter sees it: its health, and what is waiting to go out on it."""

from collections import OrderedDict

from msgspec.structs import replace

from terminal.exchange.fix.fields import Message, from_venue, split
from terminal.exchange.fix.line import Line, Process
from terminal.exchange.fix.notes import Ask, Note, Numbers
from terminal.exchange.fix.outbound import Outbound, encoded
from terminal.exchange.fix.pacer import Pacer

_REMEMBERED = 10_000  # sent messages that a reject could still name by sequence number
_REF_TAGS = (548, 571, 117, 11)


class Channel:
    def __init__(self, line: Line) -> None:
        self.line, self.venue = line, line.venue
        self.process: Process | None = None  # while the session is up
        self.text = "Connecting"
        self.pacer = Pacer(self.venue.connection.rate)
        self.numbers: Numbers | None = None  # as far as the adapter has yielded
        self.taken: list[tuple[Note, Process | None]] = []  # yielded, and not yet stored
        self.sent: OrderedDict[str, tuple[str, str]] = OrderedDict()  # the type and the ref, by sequence number

    def parse(self, raw: bytes) -> Message:
        return Message(from_venue(split(raw), self.venue.tags))

    def note_sent(self, note: Note, process: Process | None) -> None:
        sent = self.parse(note.text.encode())
        if sent[43] != "Y":
            self.count(process, "sent", sent[34])
            self.sent[sent[34]] = (sent[35], next(filter(None, (sent[tag] for tag in _REF_TAGS)), ""))
        if len(self.sent) > _REMEMBERED:
            self.sent.popitem(last=False)

    def count(self, process: Process | None, way: str, number: str) -> None:
        if process and (self.numbers is None or self.numbers.period != process.period):
            self.numbers = Numbers(process.period)
        if process and self.numbers and number.isdecimal():
            self.numbers = replace(self.numbers, **{way: int(number)})

    def stored(self) -> None:
        for note, process in self.taken:
            if note.waits and process:
                process.ask(Ask("stored"))
        self.taken = []

    def transmit(self, message: Outbound, ref: str = "") -> None:
        assert self.process
        self.process.ask(Ask("send", ref, encoded(self.venue, message)))

    def give_back(self, note: Note) -> None:
        """Something of ours, to be heard in the next step."""
        self.line.notes.append((note, None))
        self.line.wake()
