"""Calls for a market, and each maker's latest answer."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.crowd.calls import CallAnswered, CallEnded, Duty, MarketCalled
from terminal.model.crowd.outcry import Voice
from terminal.model.market import SIDES, QuoteSpoken, Side, best_for, better_for, opposite
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import Traded


class Shout(Struct, frozen=True):
    """One side of a market spoken to a call. `qty` is what has not traded since."""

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
    traded: dict[tuple[str, Side], int] = {}  # out of each voice


class Calls(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Call] = {}
        self.latest: dict[Series, Call] = {}
        self._asked: dict[Series, dict[str, Time]] = {}  # when each member last called

    def _stands(self, at: Time) -> bool:
        return self.state.now - at <= self.state.rules.span("outcry.call_stands")

    def standing(self, series: Series) -> Call | None:
        """The latest call, for as long as its answers count."""
        call = self.latest.get(series)
        return call if call and self._stands(call.event.at) else None

    def called_for(self, broker: str, series: Series) -> bool:
        """Lately, by this broker or by an official."""
        asked = self._asked.get(series, {}).items()
        return any(self._stands(at) and (by == broker or self.state.members[by].role == "official") for by, at in asked)

    def shouts(self, series: Series, side: Side) -> list[Shout]:
        """The standing bids for "buy", or offers for "sell", in the order spoken."""
        call, root = self.standing(series), terms(series).root
        return [
            Shout(who, price, max(voice.quote.size(side) - call.traded.get((who, side), 0), 0), voice.at)
            for who, voice in (call.voices.items() if call else ())
            if call and (price := voice.quote.price(side)) is not None and self.state.members[who].at_post(root)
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
            for side in SIDES:
                call.traded.pop((event.who, side), None)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if event.venue in ("outcry", "cross") and (call := self.latest.get(event.series)):
            for side in SIDES:
                party = event.party(side)
                if party.name in call.voices and not party.quote:
                    call.traded[party.name, side] = call.traded.get((party.name, side), 0) + event.qty

    @on(CallAnswered)
    def _answered(self, event: CallAnswered) -> None:
        self.by_id[event.id].answers[event.who] = event

    @on(CallEnded)
    def _ended(self, event: CallEnded) -> None:
        call = self.by_id[event.id]
        call.open, call.excused = False, event.excused
