"""The day's outages of order entry."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.broker.outages import OutageConfirmed, OutageEnded
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan


class Outage(Struct):
    confirmed: OutageConfirmed
    ended: OutageEnded | None = None

    def covers(self, at: Time) -> bool:
        return self.confirmed.since <= at and (self.ended is None or at <= self.ended.at)


class Outages(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.today: list[Outage] = []

    @property
    def current(self) -> Outage | None:
        return self.today[-1] if self.today and self.today[-1].ended is None else None

    @on(OutageConfirmed)
    def _confirmed(self, event: OutageConfirmed) -> None:
        self.today.append(Outage(event))

    @on(OutageEnded)
    def _ended(self, event: OutageEnded) -> None:
        self.today[-1].ended = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.today = [outage for outage in self.today if outage.ended is None]
