"""The crowd's voices: answers to SizeQuotes and to calls for a market, and second thoughts when the stock moves."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.model.base import Command, Event
from terminal.model.crowd.calls import MarketCalled
from terminal.model.crowd.consent import WithdrawShout
from terminal.model.crowd.sizequote import SizeQuoteRequested, SizeQuoteRespond, SizeQuoteResponded
from terminal.model.day.business_day import Opened
from terminal.model.market import Quote, QuoteSpoken, better_for, opposite
from terminal.model.price import Price
from terminal.model.series import Series

_LOOKS_EVERY = 3  # seconds, at a shout that still stands


class Crowd(Trader):
    def begin(self) -> list[Command]:
        for sizequote in self.state[SizeQuotes].open.values():
            if not sizequote.responses:
                self.hear(sizequote.request)
            for response in sizequote.responses.values():
                self.hear(response)
        for call in self.state[Calls].latest.values():
            if call.open:
                self.hear(call.event)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, Opened):  # a halt ended the responses to any request that waited through it
            for sizequote in self.state[SizeQuotes].open.values():
                if sizequote.request.series == event.series and not sizequote.responses:
                    self.hear(sizequote.request)
        if isinstance(event, SizeQuoteResponded | QuoteSpoken) and event.who in self.world.makers:
            if not event.keyed_by and event.who not in self.world.people:
                self._look_later(event)
        elif isinstance(event, SizeQuoteRequested | MarketCalled):
            for who in self.world.crowd(event.series):
                habits = self.world.makers[who]
                answer = self._respond if isinstance(event, SizeQuoteRequested) else self._answer
                if self.dice.random() >= habits.lapses / 3:
                    self.world.later(habits.delay * self.dice.uniform(0.6, 1.5), partial(answer, event.id, who))

    def tick(self) -> Iterator[Command]:
        if self.world.chance(2) and (series := self.world.lively_series()) and (crowd := self.world.crowd(series)):
            yield from self._speak(series, self.dice.choice(crowd))

    def _look_later(self, shout: SizeQuoteResponded | QuoteSpoken) -> None:
        seconds = _LOOKS_EVERY + self.world.makers[shout.who].delay
        if isinstance(shout, QuoteSpoken):
            self.world.later(seconds, partial(self._review_quote, shout))
        else:
            self.world.later(seconds, partial(self._review_response, shout))

    def _review_quote(self, shout: QuoteSpoken) -> Iterator[Command]:
        """A maker whose bid or offer the value has passed says that it is out, or speaks again if a call is open."""
        calls = self.state[Calls]
        if calls.voice(shout.series, shout.who) != shout:
            return
        value = self.world.value(shout.series)
        step = self.state.class_of(shout.series).increments.at(Price(round(value)))
        quote = shout.quote
        if quote.bid - step / 2 <= value and not (quote.ask_size and value > quote.ask + step / 2):
            self._look_later(shout)
        elif calls.open_in(shout.series):
            yield from self._speak(shout.series, shout.who)
        else:
            yield WithdrawShout(by=shout.who, series=shout.series)

    def _review_response(self, response: SizeQuoteResponded) -> Iterator[Command]:
        """It changes a price that now loses money or that the screen has left far behind. The wary just withdraw."""
        sizequote = self.state[SizeQuotes].open.get(response.id)
        if sizequote is None or sizequote.responses.get(response.who) != response:
            return
        asked = sizequote.request
        ladder = self.state.class_of(asked.series).increments
        screen = self.state.books[asked.series].nbbo().price(opposite(asked.side))
        losing = better_for(asked.side, response.price, Price(round(self.world.value(asked.series))))
        behind = screen is not None and better_for(
            asked.side, screen, ladder.improved_for(asked.side, response.price, 2)
        )
        match = sizequote.matches.get(response.who)
        if not (losing or behind) or (match and match.answer in ("asked", "yes") and not losing):
            self._look_later(response)
            return
        wary = losing and self.dice.random() < self.world.makers[response.who].edge - 0.7
        price = None if wary else self._price(asked, response.who)
        if price is None:
            yield WithdrawShout(by=response.who, id=response.id)
        elif price == response.price:
            self._look_later(response)
        else:
            yield SizeQuoteRespond(by=response.who, id=response.id, price=price, qty=response.qty)

    def _price(self, asked: SizeQuoteRequested, who: str) -> Price | None:
        """Keen makers better the screen, the more so to reduce what they hold, but never past the option's value."""
        book = self.state.books[asked.series]
        ladder = self.state.class_of(asked.series).increments
        price = book.nbbo().price(opposite(asked.side))
        if book.phase != "open" or price is None:
            return None
        wariness = self.world.makers[who].edge - self._appetite(asked, who) / 2
        value = Price(round(self.world.value(asked.series)))
        keener = ladder.improved_for(asked.side, price, 1)
        if self.dice.random() > wariness - 0.4 and better_for(asked.side, value, keener):
            price = keener
        elif self.dice.random() < wariness - 0.8:
            price = ladder.improved_for(opposite(asked.side), price, 1)
        if better_for(asked.side, price, value):
            price = ladder.at_or_above(value) if asked.side == "buy" else ladder.at_or_below(value)
        return price or None

    def _appetite(self, asked: SizeQuoteRequested, who: str) -> float:
        """From -1 to 1, for the other side of the order."""
        return self.world.inventory.lean(who, asked.series) * (-1 if asked.side == "buy" else 1)

    def _respond(self, id: str, who: str) -> Iterator[Command]:
        sizequote = self.state[SizeQuotes].open.get(id)
        if sizequote is None or who in sizequote.responses or who not in self.world.crowd(sizequote.request.series):
            return
        asked = sizequote.request
        if price := self._price(asked, who):
            wanted = self.world.makers[who].size * self.dice.uniform(1, 3) * (1 + self._appetite(asked, who) / 2)
            yield SizeQuoteRespond(by=who, id=id, price=price, qty=min(asked.qty, max(25, round(wanted / 25) * 25)))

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
        width = limit * (1.9 if lapse < habits.lapses * 0.7 else min(habits.edge, 1.0))
        lean = self.world.inventory.lean(who, series)
        bid, ask = self.world.around(series, width, lean, mark=self.world.value(series))
        size = 5 if habits.lapses * 0.7 <= lapse < habits.lapses else habits.size
        yield Quote(by=who, series=series, bid=bid, bid_size=size, ask=ask, ask_size=size, via="outcry")
