"""A floor, its journal and its exchange, on one thread. Nothing leaves here before it is durable."""

import logging
from collections.abc import Sequence

from terminal.exchange.contract import Exchange
from terminal.floor.wiring import EngineState, floor_on
from terminal.journal.store import Journal, JournalError
from terminal.model.base import Command, Event, Rejected, name_of
from terminal.model.clock import Time
from terminal.model.day.business_day import FloorOpened
from terminal.session.link import Reply
from terminal.session.rebuild import blank
from terminal.session.snapshot import keep, reopen

Request = tuple[Command, str]  # with its key

log = logging.getLogger(__name__)


class Session:
    def __init__(self, journal: Journal, exchange: Exchange, opened: FloorOpened | None = None) -> None:
        """`opened` starts a new floor in an empty journal. Any other journal resumes where it stopped."""
        self.journal = journal
        self.exchange = exchange
        self.fault = ""
        if not journal.count and opened:
            journal.append(floor_on(blank(EngineState, opened)).open())
        self._resume()

    def _resume(self) -> None:
        self.floor = floor_on(reopen(EngineState, self.journal))
        self.exchange.start(self.floor.state)
        self._spoiled = False

    @property
    def now(self) -> Time:
        return self.floor.now

    @property
    def spoiled(self) -> bool:
        """The last step failed, so the next begins by rebuilding the floor."""
        return self._spoiled

    def step(self, at: Time, requests: Sequence[Request] = ()) -> tuple[list[Event], list[Reply]]:
        """Move the clock, run the requests and the exchange's news, and store it all in one commit."""
        try:
            if self._spoiled:
                self._resume()
            self._spoiled = True
            events, replies = self._decide(at, requests)
            self.journal.append(events)
        except Exception as error:
            log.exception("The floor stopped")
            cause = str(error) if isinstance(error, JournalError) else f"The engine failed: {error!r}"
            self.fault = f"{cause}. Nothing was done."
            return [], [Reply(key, self._failure(command)) for command, key in requests]
        self._spoiled = False
        if events:
            self.fault = ""
        self.exchange.send(events)
        return events, replies

    def _decide(self, at: Time, requests: Sequence[Request]) -> tuple[list[Event], list[Reply]]:
        events: list[Event] = []
        replies = []
        for command, key in requests:
            made = self.floor.handle(command, at, key)
            replies.append(Reply(key, next((event for event in made if isinstance(event, Rejected)), None)))
            events += made
        events += self.floor.advance(at)
        for command, key in self.exchange.poll():
            events += self.floor.handle(command, at, key)
        return events, replies

    def _failure(self, command: Command) -> Rejected:
        do = name_of(type(command))
        return Rejected(by=command.by, do=do, code="floor.state", rule="terminal", basis="assumed", reason=self.fault)

    def close(self) -> None:
        self.exchange.stop()
        if not self._spoiled:
            keep(self.floor.state, self.journal)
        self.journal.close()
