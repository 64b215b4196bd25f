"""Starts the incidents that an instructor asks for."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.traders.away import AwayExchanges
from terminal.exchange.sim.traders.errors import FatFingers
from terminal.exchange.sim.traders.incidents import Incidents
from terminal.exchange.sim.traders.stock import Stocks
from terminal.exchange.sim.world import Trader
from terminal.model.base import Command, Event
from terminal.model.day.lessons import Injected
from terminal.model.market import SIDES

_LASTS = 300  # seconds
_NEARBY = 12  # series tried, when the chosen one cannot take a fat finger


class Instructor(Trader):
    def hear(self, event: Event) -> None:
        if isinstance(event, Injected):
            self.world.later(0, partial(self._start, event))

    def _start(self, asked: Injected) -> Iterator[Command]:
        book = self.state.books[asked.series]
        if asked.incident == "news":
            self.world.trader(Incidents).break_news(book.terms.root, self.dice.choice((-0.05, 0.05)))
        elif asked.incident == "inverted":
            self.world.trader(Stocks).disturb(book.terms.root, "inverted", _LASTS)
        elif asked.incident == "fat_finger":
            yield from self._fat_finger(asked)
        elif book.away:
            self.world.trader(AwayExchanges).go_stale(self.dice.choice(sorted(book.away)), asked.series, _LASTS)

    def _fat_finger(self, asked: Injected) -> Iterator[Command]:
        """In the series asked for or, where a booked order is in the way, the nearest that is free."""
        own = self.state.books[asked.series].terms
        books = sorted(
            self.state.class_of(asked.series).books,
            key=lambda book: (book.terms.expiry != own.expiry, abs(book.terms.strike - own.strike), book.terms != own),
        )
        for book in books[:_NEARBY]:
            for side in SIDES:
                made = False
                for command in self.world.trader(FatFingers).fat_finger(book.series, side, stands=0):
                    made = True
                    yield command
                if made:
                    return
