"""Reports from the crowd, and requests for an official's assignment."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.outcry import AssignmentEnded, AssignmentRequested, OutcryTraded
from terminal.model.day.business_day import DayBegan
from terminal.model.day.halts import Halted
from terminal.model.series import Series


class Outcries(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.last: dict[Series, OutcryTraded] = {}  # what earns split-price priority

    @on(OutcryTraded)
    def _traded(self, event: OutcryTraded) -> None:
        self.last[event.series] = event
        self.state.used_ids.add(event.id)

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        for book in self.state.classes[event.root].books:
            self.last.pop(book.series, None)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.last.clear()


class Assignment(Struct):
    request: AssignmentRequested
    ended: AssignmentEnded | None = None


class Assignments(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Assignment] = {}  # today's
        self.open: dict[str, Assignment] = {}

    @on(AssignmentRequested)
    def _requested(self, event: AssignmentRequested) -> None:
        self.by_id[event.id] = self.open[event.id] = Assignment(event)
        self.state.used_ids.add(event.id)

    @on(AssignmentEnded)
    def _ended(self, event: AssignmentEnded) -> None:
        self.open.pop(event.id).ended = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.by_id.clear()
