"""A session whose events are durable only once the stream has them, and the simulator as a host runs it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from msgspec.structs import replace

from terminal.exchange.contract import Connection, Exchange, Inbound
from terminal.exchange.sim.floors import seats_on
from terminal.exchange.sim.simulator import Simulator
from terminal.floor.state import FloorState
from terminal.floor.wiring import floor_on
from terminal.model.base import Command, Event, Rejected
from terminal.model.clock import Time
from terminal.network.host.record import Record
from terminal.session.core import Request, Session
from terminal.session.link import Reply

Action = Callable[["SharedSimulator", Mapping[str, Any]], Iterable[Command]]
A = TypeVar("A", bound=Action)

ACTIONS: dict[str, Action] = {}


def simulator_action(name: str) -> Callable[[A], A]:
    """`run(simulator, arguments)` is what an official's `link.act(name, arguments, done)` does on the host.

    It returns the commands to run. It may raise ValueError first, and the official then reads its text.
    """

    def register(run: A) -> A:
        assert name not in ACTIONS, name
        ACTIONS[name] = run
        return run

    return register


class SharedSimulator(Simulator):
    """It never acts or speaks as a member who has a badge."""

    def __init__(self) -> None:
        super().__init__()
        self.badged: set[str] = set()
        self._asked: list[Iterable[Command]] = []

    def ask(self, commands: Iterable[Command]) -> None:
        self._asked.append(commands)

    def poll(self) -> Iterator[Inbound]:
        state, asked, self._asked = self.world.state, self._asked, []
        self.world.people.clear()
        self.world.people.update(
            name for name in (*seats_on(state.opened).values(), *self.badged) if name in state.members
        )
        for source in (super().poll(), *(map(Inbound, commands) for commands in asked)):
            for inbound in source:
                if not self._speaks_for_a_person(inbound.command):
                    yield inbound

    def _speaks_for_a_person(self, command: Command) -> bool:
        return not self.badged.isdisjoint((command.by, getattr(command, "second", ""), getattr(command, "who", "")))


class _Held:
    """Keeps events from the exchange until they are durable."""

    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        self._held: Sequence[Event] | None = None

    def start(self, state: FloorState) -> None:
        self._exchange.start(state)

    def poll(self) -> Iterator[Inbound]:
        return self._exchange.poll()

    def send(self, events: Sequence[Event]) -> None:
        self._held = events

    def release(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            self._exchange.send(held)

    def connection(self) -> Connection:
        return self._exchange.connection()

    def stop(self) -> None:
        self._exchange.stop()


class HostSession(Session):
    """After each `step`: write its events to the stream, copy them, and `release`."""

    def __init__(self, record: Record, exchange: Exchange) -> None:
        self._record, self._held = record, _Held(exchange)
        self.own_refusals: list[Rejected] = []  # made by the host itself; the next step records them
        super().__init__(record.journal, self._held)

    def _resume(self) -> None:
        self.floor = floor_on(self._record.state_for_engine())
        self.exchange.start(self.floor.state)
        self._spoiled = False

    def _decide(self, at: Time, requests: Sequence[Request]) -> tuple[list[Event], list[Reply]]:
        refusals, self.own_refusals = self.own_refusals, []
        events, replies = super()._decide(at, requests)
        for refusal in refusals:
            events.append(stamped := replace(refusal, at=self.now))
            self.floor.state.apply(stamped)
        return events, replies

    def release(self) -> None:
        self._held.release()
