"""The crowd's voices: answers to SizeQuotes and to calls for a market."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model.base import Command, Event
from terminal.model.crowd.calls import MarketCalled
from terminal.model.crowd.sizequote import SizeQuoteRequested, SizeQuoteRespond
from terminal.model.day.business_day import Opened
from terminal.model.market import Quote, better_for, opposite
from terminal.model.price import Price
from terminal.model.series import Series


class Crowd(Trader):
    def begin(self) -> list[Command]:
        for sizequote in self.state[SizeQuotes].open.values():
            if not sizequote.responses:
                self.hear(sizequote.request)
        for call in self.state[Calls].latest.values():
            if call.open:
                self.hear(call.event)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, Opened):  # a halt ended the responses to any request that waited through it
            for sizequote in self.state[SizeQuotes].open.values():
                if sizequote.request.series == event.series and not sizequote.responses:
                    self.hear(sizequote.request)
        if isinstance(event, SizeQuoteRequested | MarketCalled):
            for who in self.world.crowd(event.series):
                habits = self.world.makers[who]
                answer = self._respond if isinstance(event, SizeQuoteRequested) else self._answer
                if self.dice.random() >= habits.lapses / 3:
                    self.world.later(habits.delay * self.dice.uniform(0.6, 1.5), partial(answer, event.id, who))

    def tick(self) -> Iterator[Command]:
        if self.world.chance(2) and (series := self.world.lively_series()) and (crowd := self.world.crowd(series)):
            yield from self._speak(series, self.dice.choice(crowd))

    def _respond(self, id: str, who: str) -> Iterator[Command]:
        sizequote = self.state[SizeQuotes].open.get(id)
        if sizequote is None or who in sizequote.responses or who not in self.world.crowd(sizequote.request.series):
            return
        asked, habits = sizequote.request, self.world.makers[who]
        book, ladder = self.state.books[asked.series], self.state.class_of(asked.series).increments
        price = book.nbbo().price(opposite(asked.side))
        if book.phase != "open" or price is None:
            return
        # Keen makers better the screen, but never past what they think the option is worth.
        keener = ladder.improved_for(asked.side, price, 1)
        if self.dice.random() > habits.edge - 0.4 and better_for(
            asked.side, Price(round(self.world.mark(asked.series))), keener
        ):
            price = keener
        elif self.dice.random() < habits.edge - 0.8:
            price = ladder.improved_for(opposite(asked.side), price, 1)
        if price:
            qty = min(asked.qty, max(25, round(habits.size * self.dice.uniform(1, 3) / 25) * 25))
            yield SizeQuoteRespond(by=who, id=id, price=price, qty=qty)

    def _answer(self, id: str, who: str) -> Iterator[Command]:
        call = self.state[Calls].by_id[id]
        if call.open and who not in call.voices:
            yield from self._speak(call.event.series, who)

    def _speak(self, series: Series, who: str) -> Iterator[Command]:
        if self.state.books[series].phase in ("halted", "closed") or who not in self.world.crowd(series):
            return
        habits, lapse = self.world.makers[who], self.dice.random()
        low = Price(round(self.world.mark(series) * 0.85))
        limit = width_limit(self.state, series, who, low, electronic=False).amount
        bid, ask = self.world.around(series, limit * (1.9 if lapse < habits.lapses * 0.7 else min(habits.edge, 1.0)))
        size = 5 if habits.lapses * 0.7 <= lapse < habits.lapses else habits.size
        yield Quote(by=who, series=series, bid=bid, bid_size=size, ask=ask, ask_size=size, via="outcry")
