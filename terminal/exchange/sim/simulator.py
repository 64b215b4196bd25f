"""The simulator as an exchange adapter. Our own book matches; the simulator confirms what the floor reports."""

from collections.abc import Iterator, Sequence
from itertools import chain

from terminal.exchange.contract import Connection, Inbound
from terminal.exchange.sim.world import Trader, World
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event
from terminal.model.discovery import descendants
from terminal.model.members import FEED
from terminal.model.trades import ConfirmTrade


class Simulator:
    """A floor that was opened without a pricing model, such as a scenario's, has no traders."""

    def start(self, state: FloorState) -> None:
        self.world = World(state)
        kinds = descendants(Trader, "terminal.exchange.sim.traders") if state.opened.pricing else []
        self._traders = [kind(self.world) for kind in sorted(kinds, key=lambda kind: kind.turn)]
        self._reported = list(state.trades.pending)
        self._ticked: int | None = None

    def poll(self) -> Iterator[Inbound]:
        return map(Inbound, chain(self._confirmations(), self._trading()))

    def _confirmations(self) -> Iterator[Command]:
        state, reported, self._reported = self.world.state, self._reported, []
        return (
            ConfirmTrade(by=FEED, trade=id) for id in reported if id in state.trades.pending and FEED in state.members
        )

    def _trading(self) -> Iterator[Command]:
        now, ticked = self.world.state.now, self._ticked
        self._ticked = now
        if ticked is None:
            for trader in self._traders:
                yield from trader.begin()
        elif now > ticked:
            for trader in self._traders:
                yield from trader.tick()
            yield from self.world.due()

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
