"""Calls for a market, and the quotes spoken in the crowd."""

from msgspec import Struct

from terminal.floor.ledgers.broker.deck import IN_THE_CROWD
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.clock import Time
from terminal.model.crowd.calls import CallAnswered, CallEnded, Duty, MarketCalled
from terminal.model.crowd.consent import ShoutWithdrawn
from terminal.model.crowd.outcry import Voice
from terminal.model.day.business_day import DayBegan, DayClosed
from terminal.model.day.halts import Halted
from terminal.model.day.presence import MemberLeft, PresenceChanged
from terminal.model.day.rotations import SeriesClosed
from terminal.model.market import SIDES, QuoteSpoken, Side, best_for, better_for, opposite
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.model.trades import Traded


class Shout(Struct, frozen=True):
    """One side of a spoken quote. `qty` is what has not traded since."""

    who: str
    price: Price
    qty: int
    at: Time


class Call(Struct):
    event: MarketCalled
    voices: dict[str, QuoteSpoken] = {}  # in the order spoken
    answers: dict[str, CallAnswered] = {}
    open: bool = True
    excused: bool = False


class Spoken(Struct):
    """A maker's latest spoken quote in a series, whether or not it answered a call."""

    event: QuoteSpoken
    traded: dict[Side, int] = {}
    passed: bool = False  # a trade has printed through it


def _made_here_now(trade: Traded) -> bool:
    """A transfer, an as-of print and another exchange's fill are not trades that the crowd could have had."""
    return trade.made_here and trade.venue != "transfer" and trade.market != UNKNOWN_MARKET


class Calls(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Call] = {}
        self.latest: dict[Series, Call] = {}
        self._asked: dict[Series, dict[str, Time]] = {}  # when each member last called
        self.spoken: dict[Series, dict[str, Spoken]] = {}  # in the order spoken
        self.passed: dict[str, list[tuple[Side, Shout]]] = {}  # by today's trade: the better voices that it passed over

    def _stands(self, at: Time) -> bool:
        return self.state.now <= self.lapses(at)

    def standing(self, series: Series) -> Call | None:
        """The latest call, for as long as it counts."""
        call = self.latest.get(series)
        return call if call and series in self._asked and self._stands(call.event.at) else None

    def lapses(self, spoken: Time) -> Time:
        """The last moment at which a call, or a voice, from then still counts."""
        return spoken + self.state.rules.span("outcry.call_stands")

    def called_for(self, broker: str, series: Series) -> bool:
        """Lately, by this broker or by an official."""
        asked = self._asked.get(series, {}).items()
        return any(self._stands(at) and (by == broker or self.state.members[by].role == "official") for by, at in asked)

    def voice(self, series: Series, who: str) -> QuoteSpoken | None:
        """The maker's spoken quote, while it stands."""
        spoken = self.spoken.get(series, {}).get(who)
        return spoken.event if spoken and self._stands(spoken.event.at) else None

    def shouts(self, series: Series, side: Side) -> list[Shout]:
        """The standing bids for "buy", or offers for "sell", in the order spoken."""
        return [
            Shout(who, price, max(each.event.quote.size(side) - each.traded.get(side, 0), 0), each.event.at)
            for who, each in self.spoken.get(series, {}).items()
            if self._stands(each.event.at) and (price := each.event.quote.price(side)) is not None
        ]

    def better_than(self, series: Series, price: Price, but: str) -> list[tuple[Side, Shout]]:
        """The standing bids above a price and offers below it."""
        return [
            (side, each)
            for side in SIDES
            for each in self.shouts(series, side)
            if each.qty and each.who != but and better_for(side, price, each.price)
        ]

    def best_price(self, series: Series, side: Side, but: str) -> Price | None:
        """The best for an order on `side`, in our book or spoken in the crowd."""
        spoken = (each.price for each in self.shouts(series, opposite(side)) if each.qty and each.who != but)
        return best_for(side, self.state.books[series].ours().price(opposite(side)), *spoken)

    def voices_at(self, series: Series, side: Side, price: Price, but: str) -> tuple[Voice, ...]:
        """Who would trade with an order on `side` at this price. Answers that came at one moment share a turn."""
        shouts = self.shouts(series, opposite(side))
        willing = [each for each in shouts if each.qty and each.who != but and not better_for(side, price, each.price)]
        moments = sorted({each.at for each in willing})
        return tuple(Voice(each.who, each.qty, moments.index(each.at) + 1) for each in willing)

    def open_in(self, series: Series) -> Call | None:
        call = self.latest.get(series)
        return call if call and call.open else None

    def owed_by(self, who: str) -> list[tuple[Call, Duty]]:
        """The open calls that a maker has yet to answer."""
        waiting = (call for call in self.latest.values() if call.open and who not in call.answers)
        return [(call, duty) for call in waiting for duty in call.event.duties if duty.who == who]

    @on(MarketCalled)
    def _called(self, event: MarketCalled) -> None:
        self.by_id[event.id] = self.latest[event.series] = Call(event)
        self._asked.setdefault(event.series, {})[event.by] = event.at

    @on(QuoteSpoken)
    def _spoken(self, event: QuoteSpoken) -> None:
        if call := self.open_in(event.series):
            call.voices.pop(event.who, None)
            call.voices[event.who] = event
        voices = self.spoken.setdefault(event.series, {})
        voices.pop(event.who, None)
        voices[event.who] = Spoken(event)

    @on(ShoutWithdrawn)
    def _withdrawn(self, event: ShoutWithdrawn) -> None:
        """If it answered a call that is still open, the maker owes an answer again."""
        if event.kind == "quote":
            del self.spoken[event.subject][event.who]
            if call := self.open_in(event.subject):
                call.voices.pop(event.who, None)
                call.answers.pop(event.who, None)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        voices = self.spoken.get(event.series)
        if not voices or not _made_here_now(event):
            return
        reporter = event.party(event.taker).member if event.taker else ""
        better = self.better_than(event.series, event.price, reporter)
        # The book cannot hear the crowd, so only its first trade through a voice is news.
        if passed := [each for each in better if event.venue in IN_THE_CROWD or not voices[each[1].who].passed]:
            self.passed[event.id] = passed
        for _, shout in passed:
            voices[shout.who].passed = True
        for side in SIDES if event.venue in ("outcry", "cross") else ():
            party = event.party(side)
            if (voice := voices.get(party.name)) and not party.quote:
                voice.traded[side] = voice.traded.get(side, 0) + event.qty

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        for book in self.state.classes[event.root].books:
            self.spoken.pop(book.series, None)
            self._asked.pop(book.series, None)

    @on(DayClosed)
    def _day_closed(self, _: DayClosed) -> None:
        self.spoken.clear()
        self._asked.clear()

    @on(SeriesClosed)
    def _series_closed(self, event: SeriesClosed) -> None:
        self.spoken.pop(event.series, None)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.passed.clear()

    @on(MemberLeft, PresenceChanged)
    def _gone(self, event: MemberLeft | PresenceChanged) -> None:
        """A voice counts only at the post, and does not come back with its maker."""
        for voices in self.spoken.values():
            voices.pop(event.who, None)

    @on(CallAnswered)
    def _answered(self, event: CallAnswered) -> None:
        self.by_id[event.id].answers[event.who] = event

    @on(CallEnded)
    def _ended(self, event: CallEnded) -> None:
        call = self.by_id[event.id]
        call.open, call.excused = False, event.excused
