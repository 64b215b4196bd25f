"""The simulator as an exchange adapter. Our own book matches; the simulator confirms what the floor reports."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

from terminal.exchange.contract import Connection, Inbound
from terminal.exchange.sim.traders.away import AwayExchanges
from terminal.exchange.sim.traders.quoting import Quoting
from terminal.exchange.sim.traders.stock import Stocks
from terminal.exchange.sim.world import Trader, World
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event
from terminal.model.clock import moment
from terminal.model.crowd.calls import CallMarket
from terminal.model.day.business_day import NextDay
from terminal.model.discovery import descendants
from terminal.model.members import FEED
from terminal.model.trades import ConfirmTrade
from terminal.rules.day.calendar import next_business_day

T = TypeVar("T", bound=Trader)

_PRICES = (Stocks, AwayExchanges, Quoting)


class Simulator:
    """A floor that was opened without a pricing model, such as a scenario's, has no traders."""

    quiet = False  # prices move and the crowd answers, but nobody starts anything

    def start(self, state: FloorState) -> None:
        self.world = World(state)
        kinds = descendants(Trader, "terminal.exchange.sim.traders") if state.opened.pricing else []
        self._traders = [kind(self.world) for kind in sorted(kinds, key=lambda kind: kind.turn)]
        self.world.traders = self._traders
        self._reported = list(state.trades.pending)
        self._ticked: int | None = None
        self._date = state.date

    def trader(self, kind: type[T]) -> T:
        """For a drill or a test that starts an incident."""
        return self.world.trader(kind)

    def poll(self) -> Iterator[Inbound]:
        return map(Inbound, chain(self._confirmations(), self._trading()))

    def _confirmations(self) -> Iterator[Command]:
        state, reported, self._reported = self.world.state, self._reported, []
        return (
            ConfirmTrade(by=FEED, trade=id) for id in reported if id in state.trades.pending and FEED in state.members
        )

    def _trading(self) -> Iterator[Command]:
        state, ticked = self.world.state, self._ticked
        if self._traders and self._morning_has_come():
            yield NextDay(by=FEED)
        self._ticked = state.now
        # A restart may fall between the start of a day and its first quotes.
        unprepared = ticked is None and state.previous_date and not any(book.away for book in state.books.values())
        if self._date != state.date or unprepared:
            self._date = state.date
            self.world.marks.clear()
            for trader in self._traders:
                yield from trader.new_day()
        if ticked is None:
            for trader in self._traders:
                yield from trader.begin()
        elif state.now > ticked:
            for trader in self._traders:
                if not self.quiet or isinstance(trader, _PRICES):
                    yield from trader.tick()
            for command in self.world.due():
                if not (self.quiet and self._brings_work(command)):
                    yield command

    def _brings_work(self, command: Command) -> bool:
        """To a person. It may have been planned before the quiet began."""
        return isinstance(command, CallMarket) or getattr(command, "to", "") in self.world.people

    def _morning_has_come(self) -> bool:
        """A clock left running through the night starts the next day by itself."""
        state = self.world.state
        if not state.closed or state[Rotations].waiting:
            return False
        return state.now >= moment(next_business_day(state.date), state.rules.time("day.open"))

    def send(self, events: Sequence[Event]) -> None:
        self._reported = list(self.world.state.trades.pending)
        for event in events:
            if event.audited:
                for trader in self._traders:
                    trader.hear(event)

    def connection(self) -> Connection:
        return Connection(True, "Simulated exchange")

    def stop(self) -> None:
        self._traders = []
