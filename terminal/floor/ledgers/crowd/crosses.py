"""The day's crosses, and the official's record of what took priority, Rule 6.47 Commentary .08."""

from datetime import date
from typing import Literal

from msgspec import Struct

from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.crowd.crosses import Crossed, CrossExposed
from terminal.model.crowd.spreads import SpreadTraded
from terminal.model.day.business_day import DayBegan

PrecedenceKind = Literal["facilitation", "spread", "stock/option"]


class Crosses(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.exposed: dict[str, CrossExposed] = {}
        self.done: dict[str, Crossed] = {}  # today's

    @on(CrossExposed)
    def _exposed(self, event: CrossExposed) -> None:
        self.exposed[event.id] = event
        self.state.used_ids.add(event.id)

    @on(Crossed)
    def _crossed(self, event: Crossed) -> None:
        self.exposed.pop(event.id, None)
        self.done[event.id] = event
        self.state.used_ids.add(event.id)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.done.clear()


class Precedence(Struct, frozen=True):
    date: date
    at: Time
    id: str
    kind: PrecedenceKind
    broker: str
    trades: tuple[str, ...]
    ahead_of: str = ""


class Precedences(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.history: list[Precedence] = []  # of every day

    @on(Crossed)
    def _crossed(self, event: Crossed) -> None:
        if event.kind == "facilitation":
            self.history.append(Precedence(self.state.date, event.at, event.id, event.kind, event.by, event.trades))

    @on(SpreadTraded)
    def _spread(self, event: SpreadTraded) -> None:
        agreed = self.state[Spreads].by_id[event.id].agreed
        facilitated = any(each.own == "firm" for each in agreed.shares)
        if event.ahead_of or facilitated:
            kind: PrecedenceKind = "facilitation" if facilitated else "stock/option" if agreed.stock else "spread"
            self.history.append(
                Precedence(self.state.date, event.at, event.id, kind, agreed.broker, event.trades, event.ahead_text())
            )
