"""A FIX venue as an exchange adapter. It sends what the journal holds as instructed, once, and never again.

Each message from the venue ends in one of three ways, which the message log shows: it is applied, it is a repeat of
what the journal holds, or it is a difference for a person to review.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from terminal.exchange.contract import Connection, Inbound
from terminal.exchange.fix.channel import Channel
from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.line import Line, Process
from terminal.exchange.fix.log import title
from terminal.exchange.fix.notes import Note, Numbers
from terminal.exchange.fix.outbound import Outbound, Writer
from terminal.exchange.fix.pacer import Rank, rank_of
from terminal.exchange.fix.reader import KEPT, Reader
from terminal.exchange.fix.requests import Requests
from terminal.floor.desks.venue.limits import OURS
from terminal.floor.desks.venue.orders import NOT_BY_THIS_REF
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Accepted, Command, Event, Rejected
from terminal.model.clock import SECOND
from terminal.model.day.business_day import SeriesListed
from terminal.model.day.presence import Join
from terminal.model.members import FEED
from terminal.model.venue import (
    FEED_TITLES,
    Answered,
    DifferenceFound,
    DifferenceSeenAgain,
    ExecutionEchoed,
    FeedChanged,
    Instructed,
    LinkChanged,
    StatusAsked,
    VenueDay,
    VenueFeed,
    VenueLink,
    VenueReport,
    VenueSays,
    VenueSent,
    VenueSkipped,
    VenueStatus,
    VenueTrouble,
)

_MOST_NOTES = 500  # from one session in one step, so that a flood of market data cannot keep a cancel waiting
_REQUESTS = ("x", "e", "V", "H", "AF")
_DROPPED = "the link to the venue had just dropped"


class FixVenue:
    def __init__(self, line: Line) -> None:
        self.line, self.venue = line, line.venue
        self.outcomes: Counter[str] = Counter()  # of the venue's messages, since the adapter was made
        self._orders = Channel(line)
        self._feeds = {name: Channel(each) for name, each in line.feeds.items()}
        self._channels = [self._orders, *self._feeds.values()]
        # The session that carries each kind of request: the one for market data, where it will.
        self._carriers = {kind: each for each in self._channels for kind in _REQUESTS if each.venue.wire_type(kind)}
        self._reader = Reader(self.venue)
        self._requests = Requests(self.venue, self._reader.declined)
        self._declined = 0  # how much of that the subscriptions allow for
        self._limits, self._lacks = self.venue.guards(), self.venue.lacks()
        self._left: list[str] = []  # the refs that the pacer has let go, until the floor has stored that
        self._in_hand: Channel | None = None
        self._started = False

    @property
    def numbers(self) -> Numbers | None:
        """The order session's, as far as `poll` has yielded."""
        return self._orders.numbers

    @numbers.setter
    def numbers(self, numbers: Numbers | None) -> None:
        self._orders.numbers = numbers

    def start(self, state: FloorState) -> None:
        self._state, self._ledger = state, state[VenueLedger]
        if self._in_hand and (note := self._in_hand.taken[-1][0]).raw:
            # Taken again it would stop the floor again, and with it every cancel.
            self._in_hand.taken[-1] = (replace(note, text="the terminal failed on it"), self._in_hand.taken[-1][1])
        for channel in self._channels:
            channel.line.notes.extendleft(reversed(channel.taken))
            channel.taken = []
        self._in_hand = None
        self._reader.start(state)
        self._settled = False

    def poll(self) -> Iterator[Inbound]:
        if not self._started:
            self._started = True
            self.line.open()
        if not self._settled:
            yield from map(Inbound, self._take_up())
        yield from map(Inbound, self._calendar())
        if self._left:
            yield Inbound(VenueSent(by=FEED, refs=tuple(self._left)))
        for channel in self._channels:
            notes = channel.line.notes
            for _ in range(min(len(notes), _MOST_NOTES)):
                channel.taken.append(notes.popleft())
                self._in_hand = channel
                yield from self._heard(channel, *channel.taken[-1])
                self._in_hand = None
            if notes:
                self.line.wake()
        yield from self._checked(map(Inbound, self._reader.market.commands(self._state)), "market data")

    def _take_up(self) -> Iterator[Command]:
        """The journal may say that the link is up, from before a crash."""
        state = self._state
        for member in self.venue.roster():
            if member.name not in state.members:
                yield Join(by=FEED, who=member.name, role=member.role)
        for channel in self._channels:
            yield from self._health(channel)
        yield from self._reader.listings.add(state, self.venue.series)

    def _health(self, channel: Channel) -> Iterator[Command]:
        up, text, feed = channel.process is not None, channel.text, channel.venue.feed
        if feed:
            was = self._ledger.feeds.get(feed)
            if was is None or (was.up, was.text) != (up, text):
                yield VenueFeed(by=FEED, feed=feed, up=up, text=text)
            return
        link, feeds = self._ledger.link, tuple(self._feeds)
        known = link and (link.up, link.text, link.limits, link.lacks, link.feeds)
        if known != (up, text, self._limits, self._lacks, feeds):
            yield VenueLink(by=FEED, up=up, text=text, limits=self._limits, lacks=self._lacks, feeds=feeds)

    def _calendar(self) -> Iterator[Command]:
        state = self._state
        day = self.venue.schedule.session(state.now)
        if (day is None and not state.closed) or (day and (day > state.date or (state.closed and day == state.date))):
            yield VenueDay(by=FEED, date=day)
            if day:
                yield VenueDay(by=FEED, date=day, begins=True)
        if ("e" not in self._carriers or "e" in self._reader.unsupported) and not state.closed:
            for root, option_class in state.classes.items():  # nobody will say that they have opened
                waiting = any(book.phase == "preopen" for book in option_class.books)
                if waiting and not self._reader.listings.has_status(root):
                    yield VenueStatus(by=FEED, root=root, status="open")

    def _heard(self, channel: Channel, note: Note, process: Process | None) -> Iterator[Inbound]:
        feed, prices = channel.venue.feed, channel is self._carriers.get("V", self._orders)
        if note.kind in ("up", "down"):
            channel.process, channel.text = process, note.text or f"Logged on to {self.venue.name}"
            if prices:
                self._reader.forget_prices()
            if channel is self._carriers.get("e", self._orders) and note.kind == "down":
                self._reader.listings.forget()
            for event in channel.pacer.clear():
                yield self._unsent(event.ref, _DROPPED)
            yield from map(Inbound, self._health(channel))
        elif note.kind == "out":
            channel.note_sent(note, process)
        elif note.kind == "unsent" and note.ref:
            yield self._unsent(note.ref, note.text)
        elif note.kind == "superseded":
            says = VenueSays(kind="superseded", ref=note.ref, text=f"{OURS}: a later quote took its place in the queue")
            yield Inbound(VenueReport(by=FEED, says=says))
        elif note.kind in ("skipped", "lost"):
            if prices and channel.process:
                self._reader.market.spoil()
            if note.kind == "lost" and feed != "market_data":
                where = f" on the {FEED_TITLES[feed].lower()} session" if feed else ""
                yield Inbound(VenueTrouble(by=FEED, text=f"{note.text}{where}. Check the day's fills with the venue."))
            if not feed:
                yield Inbound(VenueSkipped(by=FEED, text=note.text if note.kind == "skipped" else ""))
        elif note.raw:
            message = channel.parse(note.raw)
            if not note.text:
                channel.count(process, "heard", message[34])
            yield from self._account_for(channel, message, note.text)

    def _unsent(self, ref: str, cause: str) -> Inbound:
        return Inbound(VenueReport(by=FEED, says=VenueSays(kind="unsent", ref=ref, text=f"{OURS}: {cause}")))

    def _account_for(self, channel: Channel, message: Message, fault: str) -> Iterator[Inbound]:
        """The floor runs each command before the next is asked for, so its events show what came of the message."""
        kind = message[35]
        differences, changes = self._differences(), 0 if kind in KEPT else self._changes()
        try:
            yield from () if fault else self._checked(self._reader.read(channel, message), title(kind))
        except ValueError as error:
            fault = str(error)
        if fault:
            about = f" on {message[11][:64]}" if message[11] else ""
            text = f"The venue's {title(kind)}{about} could not be read: {fault}. See the message log."
            yield Inbound(VenueTrouble(by=FEED, text=text, ref=message[11]))
        applied = kind in KEPT or self._changes() > changes
        outcome = "difference" if self._differences() > differences else "applied" if applied else "repeat"
        self.outcomes[outcome] += 1
        self.line.log.settle(channel.venue.feed, message[34], outcome)

    def _differences(self) -> int:
        return self._state.counts[DifferenceFound] + self._state.counts[DifferenceSeenAgain]

    def _changes(self) -> int:
        counts = self._state.counts
        return counts.total() - counts[Accepted] - counts[ExecutionEchoed]

    def _checked(self, news: Iterable[Inbound], what: str) -> Iterator[Inbound]:
        """What the floor refuses is put before a person."""
        counts = self._state.counts
        for each in news:
            refusals = counts[Rejected]
            yield each
            if counts[Rejected] > refusals:
                text = f"The venue's {what} could not be applied: {self._ledger.refusal}. See the message log."
                yield Inbound(VenueTrouble(by=FEED, text=text))

    def send(self, events: Sequence[Event]) -> None:
        for channel in self._channels:
            channel.stored()
        self._settled, self._left = True, []
        state, ledger, requests = self._state, self._ledger, self._requests
        relinked = any(isinstance(each, LinkChanged) for each in events)  # a logon asks after everything
        for event in events:
            if isinstance(event, Instructed):
                # One that our own guards stopped is already rejected. One that met a drop must not wait for a logon.
                if event.ref in ledger.open:
                    self._instruct(event)
            elif isinstance(event, LinkChanged) and event is ledger.link and event.up:
                self._ask(requests.opening(state, self._carried(self._orders)))
            elif isinstance(event, FeedChanged) and event is ledger.feeds[event.feed] and event.up:
                self._ask(requests.opening(state, self._carried(self._feeds[event.feed])))
            elif isinstance(event, SeriesListed):
                self._reader.market.again(*event.series, *state.classes)
                self._ask(requests.subscriptions(state, self._carried(*self._channels)))
            elif isinstance(event, StatusAsked) and not relinked:
                self._ask([*requests.after(state, event.refs), requests.after_all(state)])
            elif isinstance(event, Answered) and not relinked and self._newly_unknown(event):
                self._ask(requests.after(state, [event.ref]))
        if len(self._reader.declined) > self._declined:
            self._declined = len(self._reader.declined)
            self._ask(requests.opening(state, ["V"]))
        market, prices = self._reader.market, self._carriers.get("V")
        if prices and prices.process and not prices.pacer.asking:  # or requests would pile up behind the rate
            self._ask(requests.refreshes(state, market.spoiled | market.unsure))
        for channel in self._channels:
            self._release(channel)

    def _newly_unknown(self, event: Answered) -> bool:
        """Where the venue's own answer left it so, asking again would only get the same."""
        return event.standing == "unknown" and event.ref in self._ledger.open and event.text != NOT_BY_THIS_REF

    def _carried(self, *channels: Channel) -> list[str]:
        return [kind for kind, each in self._carriers.items() if each in channels and each.process]

    def _instruct(self, event: Instructed) -> None:
        message, channel = Writer(self.venue, self._state).message_for(event), self._orders
        if not channel.venue.wire_type(message[0]):
            cause = f"the venue file says that this venue takes no {title(message[0])}"
        elif channel.process is None or self._ledger.instructions[event.ref].standing != "pending":
            cause = _DROPPED
        elif self._too_late(event):
            cause = "it was held up on its way out, and the market may have moved"
        else:
            for needless in channel.pacer.add(message, event):
                channel.give_back(Note("superseded", ref=needless.ref))
            return
        channel.give_back(Note("unsent", cause, event.ref))

    def _too_late(self, event: Instructed) -> bool:
        """Storing it can stall, as when a shared floor's host loses its cluster. Taking risk off is never too late."""
        harmless = rank_of(event) < Rank.ORDER or event.kind in ("bust", "adjust")
        return not harmless and self.line.clock() - event.at > self.venue.limits.stale_seconds * SECOND

    def _ask(self, requests: Iterable[Outbound]) -> None:
        for request in requests:
            channel = self._carriers.get(request[0])
            if channel and channel.process and request[0] not in self._reader.unsupported:
                channel.pacer.add(request)

    def _release(self, channel: Channel) -> None:
        """A quote that waited is still its maker's latest word, as a later one would have taken its place."""
        rate = channel.pacer.rate
        for waiting in channel.pacer.due(self.line.clock()) if channel.process else ():
            event = waiting.event
            if event and rate and event.kind != "quote" and self._too_late(event):
                cause = f"it waited too long for its turn, at {rate} messages a second"
                channel.give_back(Note("unsent", cause, event.ref))
                continue
            channel.transmit(waiting.message, event.ref if event else "")
            if event and rate:
                self._left.append(event.ref)

    def connection(self) -> Connection:
        return Connection(self._orders.process is not None, self._orders.text)

    def stop(self) -> None:
        self.line.close()
