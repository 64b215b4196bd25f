"""A FIX venue as an exchange adapter. It sends what the journal holds as instructed, once, and never again."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from terminal.exchange.contract import Connection, Inbound
from terminal.exchange.fix import inbound
from terminal.exchange.fix.fields import Message, from_venue, joined, split, to_venue
from terminal.exchange.fix.line import Line, Process, wall_clock
from terminal.exchange.fix.log import TITLES
from terminal.exchange.fix.market import MarketData
from terminal.exchange.fix.notes import Ask, Note, Numbers
from terminal.exchange.fix.outbound import CROSS_SIDES, Outbound, message_for
from terminal.exchange.fix.requests import Requests
from terminal.floor.desks.venue.limits import OURS
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event
from terminal.model.clock import EPOCH, SECOND
from terminal.model.day.business_day import SeriesListed
from terminal.model.day.presence import Join
from terminal.model.market import TwoSided
from terminal.model.members import FEED
from terminal.model.series import terms
from terminal.model.venue import (
    Answered,
    Instructed,
    LinkChanged,
    VenueDay,
    VenueLink,
    VenueReport,
    VenueSays,
    VenueSeries,
    VenueStatus,
    VenueTrouble,
)

_MOST_NOTES = 500  # in one step, so that a flood of market data cannot keep a cancel waiting
_REMEMBERED = 10_000  # sent messages that a reject could still name by sequence number
_REF_TAGS = (548, 571, 117, 11)


class FixVenue:
    def __init__(self, line: Line) -> None:
        self.line, self.venue = line, line.venue
        self.numbers: Numbers | None = None  # as far as `poll` has yielded
        self._process: Process | None = None  # while the link is up
        self._text = "Connecting"
        self._taken: list[tuple[Note, Process | None]] = []  # yielded, and not yet stored
        self._refs: OrderedDict[str, str] = OrderedDict()
        self._market = MarketData(self.venue.session.market)
        self._requests = Requests(self.venue, EPOCH)
        self._started = self._in_hand = False

    def start(self, state: FloorState) -> None:
        self._state, self._ledger = state, state[VenueLedger]
        if self._in_hand and (note := self._taken[-1][0]).raw:
            # Taken again it would stop the floor again, and with it every cancel.
            self._taken[-1] = (replace(note, text="the terminal failed on it"), self._taken[-1][1])
        self.line.notes.extendleft(reversed(self._taken))
        self._taken, self._in_hand = [], False
        self._market.again()
        self._settled = False

    def poll(self) -> Iterator[Inbound]:
        if not self._started:
            self._started = True
            self.line.open()
        if not self._settled:
            yield from map(Inbound, self._take_up())
        yield from map(Inbound, self._calendar())
        notes = self.line.notes
        for _ in range(min(len(notes), _MOST_NOTES)):
            self._taken.append(notes.popleft())
            self._in_hand = True
            yield from self._heard(*self._taken[-1])
            self._in_hand = False
        if self._process:
            yield from map(Inbound, self._market.commands(self._state))
        if notes:
            self.line.wake()

    def _take_up(self) -> Iterator[Command]:
        """The journal may say that the link is up, from before a crash."""
        state = self._state
        for member in self.venue.roster():
            if member.name not in state.members:
                yield Join(by=FEED, who=member.name, role=member.role)
        yield from self._link()
        if any(series not in state.books and terms(series).expiry >= state.date for series in self.venue.series):
            yield VenueSeries(by=FEED, series=self.venue.series)

    def _link(self) -> Iterator[Command]:
        known, now = self._ledger.link, (self._process is not None, self._text, self.venue.guards())
        if known is None or (known.up, known.text, known.limits) != now:
            yield VenueLink(by=FEED, up=now[0], text=now[1], limits=now[2])

    def _calendar(self) -> Iterator[Command]:
        state = self._state
        day = self.venue.schedule.session(state.now)
        if (day is None and not state.closed) or (day and (day > state.date or (state.closed and day == state.date))):
            yield VenueDay(by=FEED, date=day)
            if day:
                yield VenueDay(by=FEED, date=day, begins=True)
        if not self.venue.takes("e") and not state.closed:  # nobody will say that they have opened
            for root, option_class in state.classes.items():
                if any(book.phase == "preopen" for book in option_class.books):
                    yield VenueStatus(by=FEED, root=root, status="open")

    def _heard(self, note: Note, process: Process | None) -> Iterator[Inbound]:
        if note.kind in ("up", "down"):
            self._process, self._text = process, note.text or f"Logged on to {self.venue.name}"
            self._market = MarketData(self.venue.session.market)
            yield from map(Inbound, self._link())
        elif note.kind == "out":
            sent = Message(from_venue(split(note.text.encode()), self.venue.tags))
            if process and sent[43] != "Y":
                self._count(process, "sent", sent[34])
            self._refs[sent[34]] = next(filter(None, (sent[tag] for tag in _REF_TAGS)), "") if sent[35] != "H" else ""
            if len(self._refs) > _REMEMBERED:
                self._refs.popitem(last=False)
        elif note.kind == "unsent" and note.ref:
            yield self._report(VenueSays(kind="unsent", ref=note.ref, text=f"{OURS}: {note.text}"))
        elif note.raw:
            message = Message(from_venue(split(note.raw), self.venue.tags))
            fault = note.text
            if process:
                self._count(process, "heard", message[34])
            try:
                yield from () if fault else self._message(message)
            except ValueError as error:
                fault = str(error)
            if fault:
                about = f" on {message[11]}" if message[11] else ""
                text = f"The venue's {_title(message[35])}{about} could not be read: {fault}. See the message log."
                yield Inbound(VenueTrouble(by=FEED, text=text))

    def _count(self, process: Process, way: str, number: str) -> None:
        if self.numbers is None or self.numbers.period != process.period:
            self.numbers = Numbers(process.period)
        if number.isdecimal():
            self.numbers = replace(self.numbers, **{way: int(number)})

    def _message(self, message: Message) -> Iterator[Inbound]:
        kind, state = message[35], self._state
        if kind in inbound.REPORTS:
            if says := inbound.REPORTS[kind](message):
                yield self._report(says)
        elif kind in ("3", "j", "Y"):
            yield self._rejected(message)
        elif kind in ("W", "X") and message[43] != "Y":  # resent prices are old prices
            self._market.time(message, wall_clock())
            (self._market.snapshot if kind == "W" else self._market.increment)(message)
        elif kind == "y":
            listed = filter(None, (entry.series() for entry in message.entries(146)))
            wanted = [each for each in listed if not self.venue.classes or terms(each).root in self.venue.classes]
            if new := tuple(each for each in wanted if each not in state.books):
                yield Inbound(VenueSeries(by=FEED, series=new))
        elif kind == "f" and (status := inbound.STATUSES.get(message[326])):
            root, series = message[55].upper(), message.series()
            if root in state.classes and (series in state.books or not (series or message[202])):
                yield Inbound(VenueStatus(by=FEED, root=root, series=series, status=status, text=message[58]))

    def _own_ref(self, ref: str) -> str:
        """A cross's two sides answer as the cross."""
        return ref[:-1] if ref[-1:] in CROSS_SIDES.values() and ref[:-1] in self._ledger.instructions else ref

    def _report(self, says: VenueSays) -> Inbound:
        """An ExecID may come round again on another day, but never on the same order."""
        says = replace(says, ref=self._own_ref(says.ref))
        if not says.ref and says.venue_id and (working := self._ledger.by_venue_id.get(says.venue_id)):
            says = replace(says, ref=working.ref)
        once = says.exec_id and says.kind in ("fill", "bust", "correct")
        key = f"{self._ledger.first_ref(says.ref)} {says.kind} {says.side} {says.series} {says.exec_id}" if once else ""
        return Inbound(VenueReport(by=FEED, says=says), key)

    def _rejected(self, message: Message) -> Inbound:
        ref, text = self._own_ref(message[379] or self._refs.get(message[45], "")), inbound.reject_text(message)
        if ref in self._ledger.instructions and message[372] != "H":
            return self._report(VenueSays(kind="rejected", ref=ref, text=text))
        kind = "V" if message[35] == "Y" else message[372]
        return Inbound(VenueTrouble(by=FEED, text=f"The venue refused our {_title(kind)}: {text}."))

    def send(self, events: Sequence[Event]) -> None:
        for note, process in self._taken:
            if note.kind == "report" and process:
                process.ask(Ask("stored"))
        self._taken, self._settled = [], True
        state, ledger = self._state, self._ledger
        relinked = any(isinstance(each, LinkChanged) for each in events)  # a logon asks after everything
        for event in events:
            if isinstance(event, Instructed):
                # One that our own guards stopped is already rejected. One that met a drop must not wait for a logon.
                if ledger.instructions[event.ref].open:
                    self._instruct(event)
            elif isinstance(event, LinkChanged) and event is ledger.link and event.up:
                self._requests = Requests(self.venue, state.now)
                self._ask(self._requests.opening(state))
            elif isinstance(event, SeriesListed) and self._process:
                self._ask(self._requests.subscriptions(state))
            elif isinstance(event, Answered) and event.standing == "unknown" and not relinked:
                self._ask(self._requests.after(state, [ledger.instructions[event.ref]]))
        self._ask(self._requests.refreshes(state, self._market.spoiled))

    def _instruct(self, event: Instructed) -> None:
        kind, fields = message_for(self._state, event)
        if not self.venue.takes(kind):
            cause = f"the venue file says that this venue takes no {_title(kind)}"
        elif self._process is None or self._ledger.instructions[event.ref].standing != "pending":
            cause = "the link to the venue had just dropped"
        elif self._too_late(event):
            cause = "it was held up on its way out, and the market may have moved"
        else:
            return self._transmit((kind, fields), event.ref)
        self.line.notes.append((Note("unsent", cause, event.ref), None))
        return self.line.wake()

    def _too_late(self, event: Instructed) -> bool:
        """Storing it can stall, as when a shared floor's host loses its cluster. Taking risk off is never too late."""
        harmless = event.kind in ("cancel", "bust", "adjust") or event.quote == TwoSided()
        return not harmless and self.line.clock() - event.at > self.venue.limits.stale_seconds * SECOND

    def _ask(self, requests: Iterable[Outbound]) -> None:
        for request in requests if self._process else ():
            if self.venue.takes(request[0]):
                self._transmit(request)

    def _transmit(self, message: Outbound, ref: str = "") -> None:
        assert self._process
        kind, fields = message
        self._process.ask(Ask("send", ref, joined([(35, kind), *to_venue(kind, fields, self.venue.tags)])))

    def connection(self) -> Connection:
        return Connection(self._process is not None, self._text)

    def stop(self) -> None:
        self.line.close()


def _title(kind: str) -> str:
    return f"{TITLES.get(kind, 'message').lower()} ({kind or '?'})"
