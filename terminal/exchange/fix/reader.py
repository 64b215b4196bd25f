"""Turns each message from a venue into commands. No message yields nothing unless a reader here has kept it."""

from collections.abc import Iterator

from msgspec.structs import replace

from terminal.exchange.contract import Inbound
from terminal.exchange.fix import inbound
from terminal.exchange.fix.channel import Channel
from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.instruments import Instruments
from terminal.exchange.fix.line import wall_clock
from terminal.exchange.fix.listings import Listings
from terminal.exchange.fix.log import title
from terminal.exchange.fix.market import MarketData
from terminal.exchange.fix.outbound import CROSS_SIDES
from terminal.exchange.fix.venue import Venue
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.members import FEED
from terminal.model.venue import VenueNotice, VenueReport, VenueSays, VenueTrouble

KEPT = ("W", "X", "y", "d", "f", "h")  # these change what is kept here, which reaches the floor when it can
_LISTINGS = {"y": Listings.read_list, "d": Listings.read_list, "f": Listings.read_status, "h": Listings.read_session}
_LESS = {"5": "no depth", "6": "no increments", "7": "no totals by price", "8": "no trades"}  # by MDReqRejReason
_LONGEST = 600  # characters of a venue's own text


class Reader:
    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.instruments = Instruments()
        self.listings = Listings(self.instruments, venue.classes)
        self.unsupported: set[str] = set()  # as the venue's rejects have shown
        self.declined: set[str] = set()  # keys of _LESS
        self.forget_prices()

    def forget_prices(self) -> None:
        feed = self.venue.market_data
        self.market = MarketData((feed and feed.session.market) or self.venue.session.market, self.instruments)

    def start(self, state: FloorState) -> None:
        self._state, self._ledger = state, state[VenueLedger]
        self.instruments.listed = state.books
        self.market.again()

    def read(self, channel: Channel, message: Message) -> Iterator[Inbound]:
        """Raises ValueError for a message that cannot be read, before any of it is yielded."""
        kind, state = message[35], self._state
        if kind in ("W", "X"):
            if channel.process:  # or else it is resent from before the logon, and is asked for afresh
                self.market.time(message, wall_clock())
                (self.market.snapshot if kind == "W" else self.market.increment)(message)
        elif kind in inbound.REPORTS:
            reports = [self._ours(says) for says in inbound.REPORTS[kind](message, self.instruments)]
            # A trade report lists the other side too.
            ours = [says for says in reports if says.ref in self._ledger.instructions]
            yield from (self.report(says, channel.venue.feed) for says in ours or reports[-1:])
        elif kind in _LISTINGS:
            yield from map(Inbound, _LISTINGS[kind](self.listings, state, message))
        elif kind == "Y" and (code := message[281]) in _LESS and f"/{code}" not in message[262]:
            if code not in self.declined:
                self.declined.add(code)
                yield Inbound(
                    VenueNotice(by=FEED, text=f"The venue's market data has {_LESS[code]}, so it is asked for without.")
                )
        elif kind in ("3", "j", "Y"):
            yield self._rejected(channel, message)
        elif kind in ("B", "C"):
            lines = (value for tag, value in message.fields if tag in (147, 148, 58))
            yield Inbound(VenueNotice(by=FEED, text=f"From the venue: {'. '.join(lines)[:_LONGEST]}"))
        else:
            raise ValueError("this terminal does not read that kind of message")

    def own_ref(self, ref: str) -> str:
        """A cross's two sides answer as the cross."""
        return ref[:-1] if ref[-1:] in CROSS_SIDES.values() and ref[:-1] in self._ledger.instructions else ref

    def _ours(self, says: VenueSays) -> VenueSays:
        """By our own ref, which a report may leave to the venue's id for the order."""
        ledger, ref = self._ledger, self.own_ref(says.ref)
        if ref != says.ref and not says.side:
            says = replace(says, side=next(side for side, letter in CROSS_SIDES.items() if says.ref.endswith(letter)))
        if ref not in ledger.instructions and says.of not in ledger.instructions and says.venue_id:
            known = ledger.by_venue_id.get(says.venue_id)
            # A venue's ids come round again, so another ClOrdID is taken for ours only while our order works.
            if known and (not ref or known.at_venue.leaves):
                ref = known.at_venue.current
            elif not ref:
                ref = ledger.filled_as.get(says.venue_id, "")
        return replace(says, ref=ref)

    def report(self, says: VenueSays, feed: str = "") -> Inbound:
        """Any ExecID acts once. It may come round again on another day, but never on the same order."""
        if feed and not says.source:
            says = replace(says, source=feed.replace("_", " "))
        once = says.exec_id not in ("", "0") and (says.restated or says.kind not in ("status", "not_found"))
        ref = self._ledger.first_ref(says.ref) if says.kind in ("fill", "bust", "correct") else says.ref
        key = f"{ref or says.venue_id} {says.kind} {says.side} {says.series} {says.exec_id}"
        if says.kind in ("fill", "correct"):  # the floor must hear of each source, and of other terms under one id
            key += f" {says.qty} {says.price} {says.filled} {says.source * (says.kind == 'fill')}"
        return Inbound(VenueReport(by=FEED, says=says), key if once else "")

    def _rejected(self, channel: Channel, message: Message) -> Inbound:
        sent_kind, sent_ref = channel.sent.get(message[45].lstrip("0"), ("", ""))
        kind = "V" if message[35] == "Y" else message[372] or sent_kind
        ref, text = self.own_ref(message[379]), inbound.reject_text(message)
        ref = ref if ref in self._ledger.instructions else self.own_ref(sent_ref)
        if ref in self._ledger.instructions and kind != "H":
            return self.report(VenueSays(kind="rejected", ref=ref, text=text))
        if ref in self._ledger.instructions and message[380] == "1":
            return self.report(VenueSays(kind="not_found", ref=ref, text=text))
        advice = ""
        if kind and (message[380] == "3" or message[373] == "11"):
            self.unsupported.add(kind)
            advice = f' Add "{"x" if kind == "c" else kind[:8]}" to session.unsupported in the venue file.'
        return Inbound(VenueTrouble(by=FEED, text=f"The venue refused our {title(kind)}: {text}.{advice}"))
